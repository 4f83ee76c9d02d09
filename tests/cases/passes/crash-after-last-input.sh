# Right result: a script fails if its program has died of SIGABRT before the end, and no `exit` asked for that.
cat > app.c <<'END'
#include <stdio.h>
#include <stdlib.h>
int main(void) { puts("Menu"); getchar(); printf("\033[2J\033[H"); fflush(stdout); abort(); }
END
cc app.c -o app
printf '%s\n' 'spawn ./app' 'see "Menu"' 'press Enter' 'see-no "Menu"' > t.proof
if ttyproof run t.proof; then echo "passed, though the program crashed"; exit 1; fi

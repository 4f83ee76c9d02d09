# Right result: gcov reports the lines that ran, with a handler or `finally`, also confined and on a clock. Counters that are lost give a warning.
. "$CASES/common.inc"
cat > app.c <<'END'
#include <stdio.h>
int main(void) {
    puts("ready");
    while (getchar() != EOF) {}
}
END
cat > coverage.c <<'END'
#include <signal.h>
#include <stdlib.h>
__attribute__((constructor)) static void exit_on_term(void) { signal(SIGTERM, exit); }
END
cc --coverage -c app.c
cc --coverage app.o -o plain
cc --coverage app.o coverage.c -o app
has_run() {
    gcov --stdout app.c | grep -E '^ +1: +3:'
    rm app.gcda
}

script ./app
ttyproof run t.proof
test ! -e app.gcda
script "sh -c './app; true'"
TTYPROOF_COVERAGE=1 saves ttyproof run t.proof
has_run

script ./plain
loses 'a hang-up killed it' ttyproof run --coverage t.proof
ttyproof run --coverage --strict t.proof && exit 1
script strict 'finally press Ctrl+C' ./plain
loses 'SIGINT killed it' ttyproof run --coverage t.proof
script 'finally press Ctrl+D' ./plain
saves ttyproof run --coverage t.proof
has_run

script sandbox confine clock "$PWD/app"
loses GCOV_PREFIX ttyproof run --coverage t.proof
GCOV_PREFIX=. loses GCOV_PREFIX ttyproof run t.proof
test -z "$(find . -name app.gcda)"
GCOV_PREFIX=counters saves ttyproof run t.proof
cp "counters$(pwd -P)/app.gcda" .
has_run

# A program with no counters loses none.
script cat
sed -i '/^see/d' t.proof
GCOV_PREFIX=counters saves ttyproof run t.proof

# Right result: time moves on while a parent waits in vfork or posix_spawn for a child that is blocked.
cat > app.c <<'P'
#include <unistd.h>
int main(void) { if (!vfork()) { usleep(200000); _exit(0); } }
P
cc app.c -o app
printf 'clock\ntimeout 2s\nspawn ./app\nexit 0\n' > a.proof
ttyproof run a.proof

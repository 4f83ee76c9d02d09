# Right result: with `timeout 1s` on a clock, a wrong `see` fails within 10 s, though a thread polls with usleep(1).
cat > app.c <<'P'
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>
void *poller(void *unused) { for (;;) usleep(1); }
int main(void) { pthread_t t; pthread_create(&t, 0, poller, 0); puts("ready"); getchar(); }
P
cc -pthread app.c -o app
printf 'clock\ntimeout 1s\nspawn ./app\nsee "never"\n' > a.proof
code=0; timeout 10 ttyproof run a.proof || code=$?
[ $code = 1 ]

# Right result: in virtual time, a helper thread's sleep of 20 microseconds ends before 200 further keys have been typed, as in real time.
cat > app.c <<'END'
#include <pthread.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>
static _Atomic int done;
static void *helper(void *p) { usleep(20); done = 1; return p; }
int main(void) {
    struct termios t; tcgetattr(0, &t); cfmakeraw(&t); tcsetattr(0, TCSANOW, &t);
    pthread_t id; char c;
    while (read(0, &c, 1) == 1 && c != 'q') if (c == 's') pthread_create(&id, 0, helper, 0);
    printf("done: %d\r\n", done);
}
END
cc app.c -o app -pthread
printf '%s\n' 'spawn ./app' 'press s x*200 q' 'see "done: 1"' > t.proof
ttyproof run t.proof
ttyproof run --virtual-time t.proof

# Right result: in virtual time, each key arrives later than the one before, as on any real machine.
cat > app.c <<'END'
#include <stdio.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>
int main(void) {
    struct termios t; tcgetattr(0, &t); cfmakeraw(&t); tcsetattr(0, TCSANOW, &t);
    long long last = 0; int ties = 0; char c;
    while (read(0, &c, 1) == 1 && c != 'q') {
        struct timespec s; clock_gettime(CLOCK_MONOTONIC, &s);
        long long now = s.tv_sec * 1000000000LL + s.tv_nsec;
        ties += now == last; last = now;
    }
    printf("ties: %d.\r\n", ties);
}
END
cc app.c -o app
printf '%s\n' 'spawn ./app' 'press Tab Up Tab Tab q' 'see "ties: 0."' > t.proof
ttyproof run t.proof
ttyproof run --virtual-time t.proof

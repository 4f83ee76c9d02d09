# Right result: a socket's own timeout stays real on a clock, so a wait outlasts one of 0.3 s.
cat > app.c <<'P'
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>
int main(void) {
    int pair[2]; char byte; struct timeval limit = {0, 300000};
    socketpair(AF_UNIX, SOCK_STREAM, 0, pair);
    setsockopt(pair[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    return read(pair[0], &byte, 1) != -1;
}
P
cc app.c -o app
printf 'clock\nspawn ./app\nexit 0\n' > a.proof
ttyproof run a.proof

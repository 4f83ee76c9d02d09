# Right result: the clock makes a program that watches a folder, and holds only a long timer, no slower than real time does.
cat > app.c <<'END'
#include <poll.h>
#include <sys/inotify.h>
#include <termios.h>
#include <unistd.h>
int main(void) {
    struct termios t; tcgetattr(0, &t); cfmakeraw(&t); tcsetattr(0, TCSANOW, &t);
    struct pollfd p[2] = {{0, POLLIN}, {inotify_init(), POLLIN}};
    inotify_add_watch(p[1].fd, ".", IN_DELETE_SELF);
    for (char c;;) if (poll(p, 2, 500) > 0 && (read(0, &c, 1) < 1 || write(1, &c, 1) < 1)) return 0;
}
END
cc app.c -o app
{ echo 'spawn ./app'; for i in $(seq 40); do printf '%s\n' 'press x' 'see-no "y"'; done; } > t.proof
timeout 2.5 ttyproof run t.proof
timeout 2.5 ttyproof run --clock t.proof

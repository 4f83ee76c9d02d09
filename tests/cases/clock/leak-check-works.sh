# Right result: on a clock, a sanitizer passes a sound program with threads, reports a leak, and
# heeds the user's options. It needs the compiler's sanitizer libraries.
cat > a.c <<'END'
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
static _Atomic int started;
static void *hold(void *spins) {
    void *volatile own = malloc(9);
    for (started++; own;) if (!spins) sleep(100);
    return 0;
}
int main(int count, char **words) {
    pthread_t thread;
    for (long i = 0; i < 4; i++) pthread_create(&thread, 0, hold, (void *)(i / 3));
    while (started < 4) {}
    for (int i = 1; i < 9 * count - 8; i++) { void *volatile lost = malloc(7); lost = 0; }
    return 0;
}
END
for kind in address leak undefined; do cc -fsanitize=$kind -pthread a.c -o $kind; done
printf '%s\n' strict 'spawn ./address' 'exit 0' 'spawn ./leak' 'exit 0' 'spawn ./undefined' 'exit 0' \
    'spawn ./leak lose' 'exit 23' 'see "LeakSanitizer: detected memory leaks"' \
    'env ASAN_OPTIONS=exitcode=7' 'spawn ./address lose' 'exit 7' > a.proof
ttyproof run --clock a.proof
ttyproof run --virtual-time a.proof

# Right result: 500 threads that each sleep 0.1 s end within the default timeout on a clock too.
cat > app.c <<'P'
#include <pthread.h>
#include <unistd.h>
void *nap(void *unused) { usleep(100000); return 0; }
int main(void) {
    pthread_t all[500];
    for (int i = 0; i < 500; i++) pthread_create(all + i, 0, nap, 0);
    for (int i = 0; i < 500; i++) pthread_join(all[i], 0);
}
P
cc -pthread app.c -o app
printf 'spawn ./app\nexit 0\n' > a.proof
ttyproof run a.proof
ttyproof run --clock a.proof

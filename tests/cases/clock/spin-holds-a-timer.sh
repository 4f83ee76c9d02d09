# Right result: in virtual time, a thread that spins does not hold another's 10 ms timer up for ever.
cat > app.c <<'END'
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>
static void *spin(void *p) { for (volatile int i = 1; i;) {} return p; }
int main(void) { pthread_t id; getchar(); pthread_create(&id, 0, spin, 0); usleep(10000); }
END
cc app.c -o app -pthread
printf '%s\n' 'timeout 3s' 'spawn ./app' 'press Enter' 'exit 0' > t.proof
ttyproof run t.proof
ttyproof run --virtual-time t.proof

# Threads that ask for a file's time all get the program's, and the calls that other threads are
# blocked in go on, although the tracer pauses every thread to patch the C library.
cat > app.c <<'P'
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
int ends[2];
char bytes[200000];
void *send_all(void *unused) { return (void *)write(ends[1], bytes, sizeof bytes); }
void *nap(void *unused) { return (void *)(long)sleep(5); }
void *count_new(void *unused) {
    long count = 0;
    struct stat file;
    for (int i = 0; i < 500; i++) count += !stat("new", &file) && file.st_mtime > 1893000000;
    return (void *)count;
}
long result(pthread_t thread) { void *it; pthread_join(thread, &it); return (long)it; }
int main(void) {
    pthread_t sender, sleeper, askers[4];
    long count = 0, start = time(0);
    if (pipe(ends) || fclose(fopen("new", "w"))) return 1;
    pthread_create(&sender, 0, send_all, 0);
    pthread_create(&sleeper, 0, nap, 0);
    sleep(1);
    for (int i = 0; i < 4; i++) pthread_create(askers + i, 0, count_new, 0);
    for (int i = 0; i < 4; i++) count += result(askers[i]);
    if (read(ends[0], bytes, 65536) < 0 || result(sleeper)) return 1;
    for (int i = 0; i < 2; i++) if (read(ends[0], bytes, 65536) < 0 || sleep(1)) return 1;
    printf("new %ld, sent %ld, took %ld\n", count, result(sender), time(0) - start);
}
P
cc -pthread app.c -o app
printf 'virtual-time\ntimeout 20s\nspawn ./app\nsee "new 2000, sent 200000, took 7"\nexit 0\n' > a.proof
ttyproof run a.proof

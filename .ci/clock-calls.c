// Waits for time in many ways, and checks what each call gives and how long it takes on the
// program's clock. `.ci/aarch64` runs each case. Usage: clock-calls NAME
#define _GNU_SOURCE
#include <errno.h>
#include <linux/capability.h>
#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/timex.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define CHECK(fact) ((fact) ? (void)0 : (printf("line %d: not %s\n", __LINE__, #fact), exit(1)))
// A call that fails counts as giving its error, negated.
#define TAKES(milliseconds, result, call)                                          \
    do {                                                                           \
        long begun = now(), got = (call);                                          \
        got = got == -1 ? -errno : got;                                            \
        if (got != (result) || now() - begun != (milliseconds)) {                  \
            printf("line %d: %ld after %ld ms\n", __LINE__, got, now() - begun);   \
            exit(1);                                                               \
        }                                                                          \
    } while (0)
#define SECONDS(count) (&(struct timespec){count, 0})

static volatile sig_atomic_t handled;
static int ends[2];

static long now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

static struct timespec *in(clockid_t clock, int seconds) {
    static struct timespec time;
    clock_gettime(clock, &time);
    time.tv_sec += seconds;
    return &time;
}

static void count(int signal) { handled++; }

static void on_alarm(void (*handler)(int), int flags) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
}

static int watch_pipe(void) {
    int set = epoll_create1(0);
    epoll_ctl(set, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){.events = EPOLLIN});
    return set;
}

// Each wait is for 5 s, and an alarm comes after 2.
static void waits_with_alarm(long took, int is_interrupted) {
    struct epoll_event event;
    sigset_t none;
    fd_set set;
    int word = 0, epoll = watch_pipe();
    sigemptyset(&none);
    FD_ZERO(&set);
    FD_SET(ends[0], &set);
#define WAIT(timed_out, call) TAKES(took, is_interrupted ? -EINTR : timed_out, (alarm(2), call))
    struct timespec left = {};
    WAIT(0, nanosleep(SECONDS(5), &left));
    CHECK(!is_interrupted || left.tv_sec == 3);
    WAIT(0, syscall(SYS_nanosleep, SECONDS(5), NULL));
    WAIT(0, syscall(SYS_clock_nanosleep, CLOCK_MONOTONIC, TIMER_ABSTIME, in(CLOCK_MONOTONIC, 5), NULL));
    WAIT(0, poll(&(struct pollfd){ends[0], POLLIN}, 1, 5000));
    struct timeval limit = {5, 0};
    WAIT(0, select(ends[0] + 1, &set, NULL, NULL, &limit));
    CHECK(limit.tv_sec == 5 - took / 1000 && !!FD_ISSET(ends[0], &set) == is_interrupted);
    WAIT(0, epoll_wait(epoll, &event, 1, 5000));
    WAIT(-EAGAIN, sigtimedwait(&none, NULL, SECONDS(5)));
    WAIT(-ETIMEDOUT, syscall(SYS_futex, &word, FUTEX_WAIT, 0, SECONDS(5)));
    WAIT(-ETIMEDOUT, syscall(SYS_futex, &word, FUTEX_WAIT_BITSET, 0, in(CLOCK_MONOTONIC, 5), 0, -1));
}

static void handled_signal(void) {
    on_alarm(count, SA_RESTART);
    waits_with_alarm(2000, 1);
    CHECK(handled == 9);
}

static void ignored_signal(void) {
    on_alarm(SIG_IGN, 0);
    waits_with_alarm(5000, 0);
}

static void untimed_waits(void) {
    struct epoll_event event;
    sigset_t wanted;
    int epoll = watch_pipe();
    sigemptyset(&wanted);
    sigaddset(&wanted, SIGUSR1);
    sigprocmask(SIG_BLOCK, &wanted, NULL);
    on_alarm(count, SA_RESTART);
    TAKES(0, 0, epoll_wait(epoll, &event, 1, 0));
    TAKES(1000, -EINTR, (alarm(1), epoll_wait(epoll, &event, 1, -1)));
    if (fork() == 0) {
        sleep(3);
        write(ends[1], "x", 1);
        sleep(3);
        _exit(kill(getppid(), SIGUSR1));
    }
    on_alarm(SIG_IGN, 0);
    TAKES(3000, 1, (alarm(1), epoll_wait(epoll, &event, 1, -1)));
    TAKES(3000, SIGUSR1, (alarm(1), sigwaitinfo(&wanted, NULL)));
}

static void stopped_sleep(void) {
    int status, child = fork();
    if (child == 0) {
        TAKES(5000, 0, nanosleep(SECONDS(5), NULL));
        _exit(7);
    }
    sleep(2);
    kill(child, SIGSTOP);
    CHECK(waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status));
    sleep(1);
    kill(child, SIGCONT);
    TAKES(2000, child, waitpid(child, &status, 0));
    CHECK(WEXITSTATUS(status) == 7);
}

static void bad_arguments(void) {
    TAKES(0, -EINVAL, nanosleep(SECONDS(-1), NULL));
    TAKES(0, -EFAULT, syscall(SYS_nanosleep, 8, NULL));
    TAKES(0, -EFAULT, syscall(SYS_clock_gettime, CLOCK_MONOTONIC, 8));
    TAKES(0, -EBADF, epoll_wait(99, &(struct epoll_event){}, 1, -1));
}

static void timer_descriptor(void) {
    uint64_t ticks;
    int timer = timerfd_create(CLOCK_MONOTONIC, 0);
    TAKES(0, 0, timerfd_settime(timer, 0, &(struct itimerspec){{1, 0}, {2, 0}}, NULL));
    TAKES(2000, 8, read(timer, &ticks, 8));
    usleep(3500000);
    CHECK(read(timer, &ticks, 8) == 8 && ticks == 3);
}

static void interval_timer(void) {
    struct itimerval left;
    on_alarm(count, 0);
    TAKES(0, 0, setitimer(ITIMER_REAL, &(struct itimerval){{1, 0}, {2, 0}}, NULL));
    TAKES(2000, -EINTR, pause());
    TAKES(1000, -EINTR, pause());
    CHECK(getitimer(ITIMER_REAL, &left) == 0 && left.it_value.tv_sec == 1 && handled == 2);
}

static void posix_timer(void) {
    timer_t timer;
    siginfo_t info;
    sigset_t wanted;
    sigemptyset(&wanted);
    sigaddset(&wanted, SIGUSR1);
    sigprocmask(SIG_BLOCK, &wanted, NULL);
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1, .sigev_value = {42}};
    timer_create(CLOCK_REALTIME, &event, &timer);
    TAKES(0, 0, timer_settime(timer, 0, &(struct itimerspec){{}, {4, 0}}, NULL));
    TAKES(4000, SIGUSR1, sigwaitinfo(&wanted, &info));
    CHECK(info.si_code == SI_TIMER && info.si_value.sival_int == 42);
}

static void timed_read(void) {
    char key;
    struct termios settings;
    tcgetattr(0, &settings);
    settings.c_lflag &= ~ICANON;
    settings.c_cc[VMIN] = 0;
    settings.c_cc[VTIME] = 15;
    tcsetattr(0, TCSANOW, &settings);
    CHECK(tcgetattr(0, &settings) == 0 && settings.c_cc[VTIME] == 15 && settings.c_cc[VMIN] == 0);
    TAKES(1500, 0, read(0, &key, 1));
    TAKES(1500, 0, read(dup(0), &key, 1));
    on_alarm(count, 0);
    TAKES(1000, -EINTR, (alarm(1), read(0, &key, 1)));
}

static void *nap(void *seconds) {
    TAKES((long)seconds * 1000, 0, sleep((long)seconds));
    return NULL;
}

static void threads(void) {
    pthread_t all[4];
    for (long at = 0; at < 4; at++) pthread_create(&all[at], NULL, nap, (void *)(at + 2));
    TAKES(1000, ETIMEDOUT, pthread_timedjoin_np(all[0], NULL, in(CLOCK_REALTIME, 1)));
    for (int at = 0; at < 4; at++) TAKES(1000, 0, pthread_join(all[at], NULL));
}

static void *become_sleep(void *unused) {
    sleep(1);
    execlp("sleep", "sleep", "60", NULL);
    exit(1);
}

static void exec_in_thread(void) {
    int status, child = fork();
    if (child == 0) {
        pthread_create(&(pthread_t){0}, NULL, become_sleep, NULL);
        _exit(sleep(30) + 1);
    }
    TAKES(61000, child, wait(&status));
    CHECK(status == 0);
}

static void spin(void) {
    for (long begun = now(); now() - begun < 20;) {}
}

static void set_time(void) {
    // Without the capability, a call that got through would not change the machine's date.
    struct __user_cap_data_struct none[2] = {};
    CHECK(syscall(SYS_capset, &(struct __user_cap_header_struct){_LINUX_CAPABILITY_VERSION_3}, none) == 0);
    uint64_t ticks;
    struct timex state = {};
    int timer = timerfd_create(CLOCK_REALTIME, 0);
    TAKES(0, 0, clock_settime(CLOCK_REALTIME, SECONDS(1000000000)));
    timerfd_settime(timer, TFD_TIMER_ABSTIME, &(struct itimerspec){{}, {1000000060, 0}}, NULL);
    TAKES(0, 0, syscall(SYS_settimeofday, &(struct timeval){1000000058, 0}, NULL));
    TAKES(2000, 8, read(timer, &ticks, 8));
    CHECK(adjtimex(&state) == TIME_OK && state.time.tv_sec == 1000000060);
    TAKES(0, -EPERM, syscall(SYS_adjtimex, &(struct timex){.modes = ADJ_SETOFFSET}));
    TAKES(0, -EINVAL, clock_settime(CLOCK_MONOTONIC, SECONDS(1000000000)));
}

#define CASE(name) {#name, name}
static const struct {
    const char *name;
    void (*run)(void);
} cases[] = {
    CASE(handled_signal),
    CASE(ignored_signal),
    CASE(untimed_waits),
    CASE(stopped_sleep),
    CASE(bad_arguments),
    CASE(timer_descriptor),
    CASE(interval_timer),
    CASE(posix_timer),
    CASE(timed_read),
    CASE(threads),
    CASE(exec_in_thread),
    CASE(spin),
    CASE(set_time),
};

int main(int argc, char **argv) {
    CHECK(argc == 2 && pipe(ends) == 0);
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        if (strcmp(cases[at].name, argv[1]) == 0) return cases[at].run(), 0;
    }
    CHECK(!"a known case");
}

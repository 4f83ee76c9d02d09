# Right result: a program that starts under its parent's seccomp filter, which forbids the calls that
# map the clock's vDSO, has the clock's time all the same.
cat > p.c <<'END'
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
int main(void) {
    struct sock_filter code[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_memfd_create, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    struct sock_fprog filter = {4, code};
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
    execlp("date", "date", "+%F", (char *)0);
}
END
cc -o p p.c
printf '%s\n' 'spawn ./p' 'exit 0' 'see "2030-01-01"' > t.proof
ttyproof run --clock t.proof
ttyproof run --virtual-time t.proof

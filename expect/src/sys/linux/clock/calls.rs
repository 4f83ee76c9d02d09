//! The system calls that read or wait for time, and the filter that stops a thread in them.

use std::ffi::c_long;

use libc::sock_filter;

pub(super) const FUTEX_WAITV: c_long = 449;
pub(super) const FUTEX_WAIT: c_long = 455;
/// `FUTEX_WAIT`, `LOCK_PI`, `WAIT_BITSET`, `WAIT_REQUEUE_PI` and `LOCK_PI2`.
const FUTEX_WAITS: &[u32] = &[0, 6, 9, 11, 13];
/// `TCGETS` and `TCGETS2`, and the three ways to set each.
pub(super) const GET_SETTINGS: [u32; 2] = [0x5401, 0x802c_542a];
const SETTINGS: &[u32] =
    &[0x5401, 0x5402, 0x5403, 0x5404, 0x802c_542a, 0x402c_542b, 0x402c_542c, 0x402c_542d];

/// `select`, `poll`, `epoll_wait`, `alarm` and `time`. aarch64 has only their successors.
#[cfg(target_arch = "x86_64")]
const OLD: [c_long; 5] =
    [libc::SYS_select, libc::SYS_poll, libc::SYS_epoll_wait, libc::SYS_alarm, libc::SYS_time];
#[cfg(target_arch = "aarch64")]
const OLD: [c_long; 5] = [-2, -3, -4, -5, -6];
pub(super) const SELECT: c_long = OLD[0];
pub(super) const POLL: c_long = OLD[1];
pub(super) const EPOLL_WAIT: c_long = OLD[2];
pub(super) const ALARM: c_long = OLD[3];
pub(super) const TIME: c_long = OLD[4];

/// When a call stops. The numbers are those of its arguments.
#[derive(Clone, Copy)]
enum When {
    Always,
    Pointer(u32),
    Positive(u32),
    NotZero(u32),
    OneOf(u32, &'static [u32]),
    FutexWait,
}

/// The clocks that count time, and not work.
const CLOCKS: &[u32] = &[0, 1, 4, 5, 6, 7, 8, 9, 11];

const STOPS: &[(c_long, When)] = &[
    (libc::SYS_futex, When::FutexWait),
    (libc::SYS_ioctl, When::OneOf(1, SETTINGS)),
    (libc::SYS_clock_gettime, When::OneOf(0, CLOCKS)),
    (libc::SYS_gettimeofday, When::Always),
    (TIME, When::Always),
    (libc::SYS_clock_settime, When::Always),
    (libc::SYS_settimeofday, When::Always),
    (libc::SYS_adjtimex, When::Always),
    (libc::SYS_clock_adjtime, When::Always),
    (libc::SYS_nanosleep, When::Always),
    (libc::SYS_clock_nanosleep, When::OneOf(0, CLOCKS)),
    (POLL, When::Positive(2)),
    (libc::SYS_ppoll, When::Pointer(2)),
    (SELECT, When::Pointer(4)),
    (libc::SYS_pselect6, When::Pointer(4)),
    (EPOLL_WAIT, When::Positive(3)),
    (libc::SYS_epoll_pwait, When::Positive(3)),
    (libc::SYS_epoll_pwait2, When::Pointer(3)),
    (libc::SYS_rt_sigtimedwait, When::Pointer(2)),
    (FUTEX_WAITV, When::Pointer(3)),
    (FUTEX_WAIT, When::Pointer(4)),
    (libc::SYS_semtimedop, When::Pointer(3)),
    (libc::SYS_io_getevents, When::Pointer(4)),
    (libc::SYS_mq_timedsend, When::Pointer(4)),
    (libc::SYS_mq_timedreceive, When::Pointer(4)),
    (ALARM, When::Always),
    (libc::SYS_setitimer, When::OneOf(0, &[libc::ITIMER_REAL as u32])),
    (libc::SYS_getitimer, When::OneOf(0, &[libc::ITIMER_REAL as u32])),
    (libc::SYS_timer_settime, When::Always),
    (libc::SYS_timer_gettime, When::Always),
    (libc::SYS_timerfd_settime, When::Always),
    (libc::SYS_timerfd_gettime, When::Always),
    (libc::SYS_socketpair, When::Always),
    (libc::SYS_io_uring_setup, When::Always),
    (libc::SYS_ptrace, When::Always),
];

/// A signal that the program ignores still wakes a traced thread, and makes these calls fail. On
/// x86-64 they are restarted at the signal's stop. On aarch64 their first argument is lost by then,
/// so they stop even with no timeout, and are restarted at their exit.
const FRAGILE: &[(c_long, When)] = &[
    (EPOLL_WAIT, When::NotZero(3)),
    (libc::SYS_epoll_pwait, When::NotZero(3)),
    (libc::SYS_epoll_pwait2, When::Always),
    (libc::SYS_rt_sigtimedwait, When::Always),
    (libc::SYS_semtimedop, When::Always),
];

pub(super) fn is_fragile(number: c_long) -> bool {
    FRAGILE.iter().any(|(fragile, _)| *fragile == number)
}

/// Whether the call has no timeout, and has stopped only because it is fragile.
pub(super) fn is_endless(number: c_long, arguments: [u64; 6]) -> bool {
    is_fragile(number)
        && STOPS.iter().any(|&(stopping, when)| match when {
            When::Pointer(at) if stopping == number => arguments[at as usize] == 0,
            When::Positive(at) if stopping == number => (arguments[at as usize] as i32) < 0,
            _ => false,
        })
}

pub(super) fn is_time_clock(clock: i32) -> bool {
    CLOCKS.contains(&(clock as u32))
}

fn instruction(code: u32, k: u32, jt: usize, jf: usize) -> sock_filter {
    sock_filter { code: code as u16, jt: jt as u8, jf: jf as u8, k }
}

fn load(offset: u32) -> sock_filter {
    instruction(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, offset, 0, 0)
}

/// Skips `yes` or `no` instructions.
fn if_equal(value: u32, yes: usize, no: usize) -> sock_filter {
    instruction(libc::BPF_JMP | libc::BPF_JEQ | libc::BPF_K, value, yes, no)
}

fn verdict(action: u32) -> sock_filter {
    instruction(libc::BPF_RET | libc::BPF_K, action, 0, 0)
}

/// Instructions that go on below if the call is to stop, and otherwise let it pass.
fn guard(when: When) -> Vec<sock_filter> {
    let (low, pass) = (|argument: u32| load(16 + 8 * argument), verdict(libc::SECCOMP_RET_ALLOW));
    let one_of = |values: &[u32]| {
        let tests =
            values.iter().enumerate().map(|(at, value)| if_equal(*value, values.len() - at, 0));
        tests.chain([pass]).collect::<Vec<_>>()
    };
    match when {
        When::Always => Vec::new(),
        When::Pointer(at) => {
            vec![low(at), if_equal(0, 0, 3), load(20 + 8 * at), if_equal(0, 0, 1), pass]
        }
        When::Positive(at) => {
            let if_negative =
                instruction(libc::BPF_JMP | libc::BPF_JSET | libc::BPF_K, 1 << 31, 0, 1);
            vec![low(at), if_equal(0, 1, 0), if_negative, pass]
        }
        When::NotZero(at) => vec![low(at), if_equal(0, 0, 1), pass],
        When::OneOf(at, values) => [vec![low(at)], one_of(values)].concat(),
        When::FutexWait => {
            let command = instruction(libc::BPF_ALU | libc::BPF_AND | libc::BPF_K, 0x7f, 0, 0);
            [vec![low(1), command], one_of(FUTEX_WAITS), guard(When::Pointer(3))].concat()
        }
    }
}

/// A 64-bit program on x86-64 can also make the calls of i386 and x32, which are not emulated.
/// Those that set the time fail. On aarch64 only a 32-bit program can, and it is refused at its `exec`.
fn refuse_32_bit_setters() -> Vec<sock_filter> {
    const ARCH_I386: u32 = 0x4000_0003;
    const X32: u32 = 0x4000_0000;
    // `stime`, `settimeofday`, `adjtimex`, and both forms of `clock_settime` and `clock_adjtime`.
    const I386_SETTERS: [u32; 7] = [25, 79, 124, 264, 343, 404, 405];
    let refuse = |numbers: &[u32]| {
        let refusal = verdict(libc::SECCOMP_RET_ERRNO | libc::EPERM as u32);
        let tests = numbers.iter().flat_map(|number| [if_equal(*number, 0, 1), refusal]);
        [load(0)].into_iter().chain(tests).collect::<Vec<_>>()
    };
    let i386 = [refuse(&I386_SETTERS), vec![verdict(libc::SECCOMP_RET_ALLOW)]].concat();
    let x32 = refuse(&super::set_time::CALLS.map(|number| X32 | number as u32));
    [vec![load(4), if_equal(ARCH_I386, 0, i386.len())], i386, x32].concat()
}

pub(super) fn filter() -> Vec<sock_filter> {
    let mut program = if cfg!(target_arch = "x86_64") { refuse_32_bit_setters() } else { vec![] };
    program.push(load(0));
    // A call's first entry decides.
    let fragile = if cfg!(target_arch = "aarch64") { FRAGILE } else { &[] };
    for &(number, when) in fragile.iter().chain(STOPS).filter(|(number, _)| *number >= 0) {
        let guard = guard(when);
        program.push(if_equal(number as u32, 0, guard.len() + 1));
        program.extend(guard.into_iter().chain([verdict(libc::SECCOMP_RET_TRACE)]));
    }
    program.push(verdict(libc::SECCOMP_RET_ALLOW));
    program
}

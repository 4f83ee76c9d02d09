//! Subscriptions to system calls, and the seccomp filter that stops a thread in them.

use std::ffi::c_long;

use libc::sock_filter;

use super::thread::Stopped;
use crate::sys::linux::bpf::{if_any_bit, if_equal, instruction, load, load_argument, verdict};
use crate::sys::linux::syscalls::{EPOLL_WAIT, FUTEX_WAITS};

pub(crate) struct Subscriptions {
    pub(crate) calls: &'static [(c_long, When)],
    /// A 64-bit program on x86-64 can also make the calls of i386 and x32, which never stop. These
    /// fail with `EPERM`. On aarch64 only a 32-bit program can, and it is refused at its `exec`.
    pub(crate) denied_i386: &'static [c_long],
    pub(crate) denied_x32: &'static [c_long],
}

/// When a call stops. The numbers are those of its arguments.
#[derive(Clone, Copy)]
pub(crate) enum When {
    Always,
    Pointer(u32),
    Positive(u32),
    NotZero(u32),
    OneOf(u32, &'static [u32]),
    Unless(u32, u32),
    /// A futex operation that waits, with a timeout.
    FutexWait,
}

const LEAK_CHECK_FLAGS: i32 =
    libc::CLONE_VM | libc::CLONE_FS | libc::CLONE_FILES | libc::CLONE_UNTRACED;

/// These stop for every subscriber, and the tracer deals with them.
pub(super) const LEAK_CHECK_CALLS: &[(c_long, When)] = &[
    (libc::SYS_ptrace, When::Always),
    (libc::SYS_clone, When::OneOf(0, &[LEAK_CHECK_FLAGS as u32])),
    (libc::SYS_wait4, When::OneOf(2, &[libc::__WALL as u32])),
];

/// These fail with `EINTR` when tracing wakes them for nothing.
///
/// On x86-64 they are restarted at the signal's stop. On aarch64 their first argument is lost by
/// then, so they stop even with no timeout, and are restarted at their exit.
pub(super) const FAILS_WHEN_WOKEN: &[(c_long, When)] = &[
    (EPOLL_WAIT, When::NotZero(3)),
    (libc::SYS_epoll_pwait, When::NotZero(3)),
    (libc::SYS_epoll_pwait2, When::Always),
    (libc::SYS_rt_sigtimedwait, When::Always),
    (libc::SYS_semtimedop, When::Always),
    (libc::SYS_semop, When::Always),
    (libc::SYS_io_getevents, When::Always),
];

impl Subscriptions {
    /// For a call that has stopped: false if it lacks the timeout that its subscription asks for.
    pub(super) fn include(&self, thread: &Stopped) -> bool {
        let arguments = thread.arguments();
        self.calls.iter().filter(|it| it.0 == thread.number()).any(|&(_, when)| match when {
            When::Pointer(at) => arguments[at as usize] != 0,
            When::Positive(at) => arguments[at as usize] as i32 > 0,
            _ => true,
        })
    }

    pub(super) fn filter(&self) -> Vec<sock_filter> {
        let (mut program, restarted) = match cfg!(target_arch = "x86_64") {
            true => (self.deny_32_bit_calls(), &[][..]),
            false => (Vec::new(), FAILS_WHEN_WOKEN),
        };
        program.push(load(0));
        // A call's first entry decides.
        let all = restarted.iter().chain(self.calls).chain(LEAK_CHECK_CALLS);
        for &(number, when) in all.filter(|(number, _)| *number >= 0) {
            let guard = guard(when);
            program.push(if_equal(number as u32, 0, guard.len() + 1));
            program.extend(guard.into_iter().chain([verdict(libc::SECCOMP_RET_TRACE)]));
        }
        program.push(verdict(libc::SECCOMP_RET_ALLOW));
        program
    }

    fn deny_32_bit_calls(&self) -> Vec<sock_filter> {
        const ARCH_I386: u32 = 0x4000_0003;
        const X32_BIT: u32 = 0x4000_0000;
        let deny = |numbers: &[c_long], bit: u32| {
            let denial = verdict(libc::SECCOMP_RET_ERRNO | libc::EPERM as u32);
            let tests = numbers.iter().flat_map(|it| [if_equal(*it as u32 | bit, 0, 1), denial]);
            [load(0)].into_iter().chain(tests).collect::<Vec<_>>()
        };
        let i386 = [deny(self.denied_i386, 0), vec![verdict(libc::SECCOMP_RET_ALLOW)]].concat();
        let x32 = deny(self.denied_x32, X32_BIT);
        [vec![load(4), if_equal(ARCH_I386, 0, i386.len())], i386, x32].concat()
    }
}

/// Instructions that go on below if the call is to stop, and otherwise let it pass.
fn guard(when: When) -> Vec<sock_filter> {
    let (low, pass) = (load_argument, verdict(libc::SECCOMP_RET_ALLOW));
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
            let if_negative = if_any_bit(1 << 31, 0, 1);
            vec![low(at), if_equal(0, 1, 0), if_negative, pass]
        }
        When::NotZero(at) => vec![low(at), if_equal(0, 0, 1), pass],
        When::Unless(at, value) => vec![low(at), if_equal(value, 0, 1), pass],
        When::OneOf(at, values) => [vec![low(at)], one_of(values)].concat(),
        When::FutexWait => {
            let command = instruction(libc::BPF_ALU | libc::BPF_AND | libc::BPF_K, 0x7f, 0, 0);
            [vec![low(1), command], one_of(FUTEX_WAITS), guard(When::Pointer(3))].concat()
        }
    }
}

//! The seccomp filter that closes what Landlock leaves open.

use std::ffi::c_int;

use libc::{EACCES, ENOSYS, EOPNOTSUPP, EPROTONOSUPPORT, sock_filter};

use super::bpf::{if_any_bit, if_equal, instruction, load, load_argument, verdict};

const IPPROTO_SMC: c_int = 256;
const IPPROTO_MPTCP: c_int = 262;
const AF_SMC: c_int = 43;
/// These two have one number in every ABI.
const IO_URING_SETUP: u32 = 425;
const OPENAT2: u32 = 437;

/// What the filter is to close.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    /// Landlock checks `bind` and `connect` on plain TCP sockets, and no other way to a TCP port.
    pub(super) tcp: bool,
    /// Before Linux 6.2 it lets a file be cut short without being opened for writing.
    pub(super) truncation: bool,
}

/// The numbers of the calls in one ABI.
struct Calls {
    socket: u32,
    /// Each with the index of its flags.
    sends: &'static [(u32, u32)],
    opens: &'static [(u32, u32)],
    truncates: &'static [u32],
    /// It takes its arguments in memory, which a filter cannot read.
    socketcall: Option<u32>,
}

const NATIVE: Calls = Calls {
    socket: libc::SYS_socket as u32,
    sends: &[
        (libc::SYS_sendto as u32, 3),
        (libc::SYS_sendmsg as u32, 2),
        (libc::SYS_sendmmsg as u32, 3),
    ],
    opens: &[
        (libc::SYS_openat as u32, 2),
        #[cfg(target_arch = "x86_64")]
        (libc::SYS_open as u32, 1),
    ],
    truncates: &[libc::SYS_truncate as u32],
    socketcall: None,
};
const I386: Calls = Calls {
    socket: 359,
    sends: &[(369, 3), (370, 2), (345, 3)],
    opens: &[(5, 1), (295, 2)],
    truncates: &[92, 193],
    socketcall: Some(102),
};
const ARM: Calls = Calls {
    socket: 281,
    sends: &[(290, 3), (296, 2), (374, 3)],
    opens: &[(5, 1), (322, 2)],
    truncates: &[92, 193],
    socketcall: None,
};

/// Of one argument, by its index.
#[derive(Clone, Copy)]
enum Test {
    Is(u32, c_int),
    Has(u32, c_int),
    Lacks(u32, c_int),
}

pub(super) fn filter(gaps: Gaps) -> Vec<sock_filter> {
    const X32_BIT: u32 = 0x4000_0000;
    let mut program = Vec::new();
    for (architecture, calls) in [(0x4000_0003, I386), (0x4000_0028, ARM)] {
        let rules = rules(&calls, gaps);
        program.extend([load(4), if_equal(architecture, 0, rules.len())].into_iter().chain(rules));
    }
    if cfg!(target_arch = "x86_64") {
        // A tracer skips a call by making its number -1.
        let at_least = libc::BPF_JMP | libc::BPF_JGE | libc::BPF_K;
        let x32 = [instruction(at_least, 2 * X32_BIT, 2, 0), if_any_bit(X32_BIT, 0, 1)];
        program.extend([load(0)].into_iter().chain(x32).chain([failure(ENOSYS)]));
    }
    program.extend(rules(&NATIVE, gaps));
    program
}

/// The errors are those of a kernel without the feature, so that a program goes on the plain way.
fn rules(calls: &Calls, gaps: Gaps) -> Vec<sock_filter> {
    use Test::{Has, Is, Lacks};
    // Its operations pass no filter.
    let mut rules = refuse(IO_URING_SETUP, &[], ENOSYS);
    if gaps.tcp {
        for family in [libc::AF_INET, libc::AF_INET6] {
            for protocol in [IPPROTO_MPTCP, IPPROTO_SMC] {
                rules.extend(refuse(
                    calls.socket,
                    &[Is(0, family), Is(2, protocol)],
                    EPROTONOSUPPORT,
                ));
            }
        }
        for family in [AF_SMC, libc::AF_RDS] {
            rules.extend(refuse(calls.socket, &[Is(0, family)], libc::EAFNOSUPPORT));
        }
        for &(call, flags) in calls.sends {
            rules.extend(refuse(call, &[Has(flags, libc::MSG_FASTOPEN)], EOPNOTSUPP));
        }
        // Its `socket`, `sendto`, `sendmsg` and `sendmmsg`.
        for (call, operation) in
            calls.socketcall.into_iter().flat_map(|it| [1, 11, 16, 20].map(|to| (it, to)))
        {
            rules.extend(refuse(call, &[Is(0, operation)], ENOSYS));
        }
    }
    if gaps.truncation {
        rules.extend(calls.truncates.iter().flat_map(|call| refuse(*call, &[], EACCES)));
        rules.extend(refuse(OPENAT2, &[], ENOSYS));
        for &(call, flags) in calls.opens {
            let (cuts, [one, other]) = (Has(flags, libc::O_TRUNC), [libc::O_WRONLY, libc::O_RDWR]);
            rules.extend(refuse(call, &[cuts, Lacks(flags, one | other)], EACCES));
            // Both bits together open a file for neither reading nor writing.
            rules.extend(refuse(call, &[cuts, Has(flags, one), Has(flags, other)], EACCES));
        }
    }
    rules.push(verdict(libc::SECCOMP_RET_ALLOW));
    rules
}

/// Fails the call if all tests hold, and otherwise goes on below.
fn refuse(call: u32, tests: &[Test], error: c_int) -> Vec<sock_filter> {
    let mut rule = vec![load(0), if_equal(call, 0, 2 * tests.len() + 1)];
    for (test, later) in tests.iter().zip((0..tests.len()).rev()) {
        let rest = 2 * later + 1;
        rule.extend(match *test {
            Test::Is(at, value) => [load_argument(at), if_equal(value as u32, 0, rest)],
            Test::Has(at, bits) => [load_argument(at), if_any_bit(bits as u32, 0, rest)],
            Test::Lacks(at, bits) => [load_argument(at), if_any_bit(bits as u32, rest, 0)],
        });
    }
    rule.push(failure(error));
    rule
}

fn failure(error: c_int) -> sock_filter {
    verdict(libc::SECCOMP_RET_ERRNO | error as u32)
}

//! The instructions of a seccomp filter.

use libc::sock_filter;

pub(super) fn instruction(code: u32, k: u32, jt: usize, jf: usize) -> sock_filter {
    sock_filter { code: code as u16, jt: jt as u8, jf: jf as u8, k }
}

pub(super) fn load(offset: u32) -> sock_filter {
    instruction(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, offset, 0, 0)
}

/// Skips `yes` or `no` instructions.
pub(super) fn if_equal(value: u32, yes: usize, no: usize) -> sock_filter {
    instruction(libc::BPF_JMP | libc::BPF_JEQ | libc::BPF_K, value, yes, no)
}

pub(super) fn verdict(action: u32) -> sock_filter {
    instruction(libc::BPF_RET | libc::BPF_K, action, 0, 0)
}

/// The lower 32 bits of one.
pub(super) fn load_argument(index: u32) -> sock_filter {
    load(16 + 8 * index + if cfg!(target_endian = "big") { 4 } else { 0 })
}

pub(super) fn if_any_bit(bits: u32, yes: usize, no: usize) -> sock_filter {
    instruction(libc::BPF_JMP | libc::BPF_JSET | libc::BPF_K, bits, yes, no)
}

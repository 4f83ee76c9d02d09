//! Takes the kernel's vDSO away from a new program, since that reads the real time with no call.
//!
//! On x86-64 the program gets one of ours instead, which reads the dial's file. Where that cannot
//! be mapped, each read of the clock is a system call that stops.

use std::io;

use super::dial::Dial;
#[cfg(target_arch = "x86_64")]
use super::shim::map;
use super::thread::Stopped;

/// For a thread that has just left `exec`.
pub(super) fn replace(thread: &Stopped, dial: &Dial) -> io::Result<()> {
    let [arguments] = thread.read(thread.stack())?;
    let mut at = thread.stack() + 8 * (arguments + 2);
    // Past the environment lie the kernel's pairs of a kind and a value.
    while thread.read(at)? != [0] {
        at += 8;
    }
    at += 8;
    loop {
        match thread.read(at)? {
            [libc::AT_NULL] => return Ok(()),
            [libc::AT_SYSINFO_EHDR] => break,
            _ => at += 16,
        }
    }
    match map(thread, dial)? {
        Some(address) => thread.write(at + 8, &[address]),
        None => thread.write(at, &[libc::AT_IGNORE, 0]),
    }
}

#[cfg(target_arch = "aarch64")]
fn map(_: &Stopped, _: &Dial) -> io::Result<Option<u64>> {
    Ok(None)
}

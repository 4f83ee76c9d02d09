//! The virtual clock's calls that have no safe wrapper.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_long};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::thread::{self, CapabilitySet};

use crate::sys::unix::raw::checked;

/// Sends a signal as the POSIX timer `id` would, to a process or to one of its threads.
pub(super) fn signal_as_timer(
    process: u32,
    thread: Option<u32>,
    signal: c_int,
    id: c_int,
    value: u64,
    overruns: u64,
) -> io::Result<()> {
    let mut info = [0 as c_int; 32];
    info[..8].copy_from_slice(&[
        signal,
        0,
        libc::SI_TIMER,
        0,
        id,
        overruns.try_into().unwrap_or(c_int::MAX),
        value as c_int,
        (value >> 32) as c_int,
    ]);
    let (process, signal, info) = (process as c_long, signal as c_long, &raw const info);
    // SAFETY: the kernel reads one `siginfo_t`, which has 128 bytes.
    checked(unsafe {
        match thread {
            Some(id) => {
                libc::syscall(libc::SYS_rt_tgsigqueueinfo, process, id as c_long, signal, info)
            }
            None => libc::syscall(libc::SYS_rt_sigqueueinfo, process, signal, info),
        }
    } as c_int)
}

/// Makes a timer descriptor readable, with this count of ticks.
pub(super) fn set_ticks(timer: &OwnedFd, ticks: u64) -> io::Result<()> {
    const TFD_IOC_SET_TICKS: u32 = 0x4008_5400;
    // SAFETY: the kernel reads one 64-bit number.
    checked(unsafe { libc::ioctl(timer.as_raw_fd(), TFD_IOC_SET_TICKS as _, &raw const ticks) })
}

/// Closes the ways to the machine's time that no filter sees, such as the hardware clock's device.
/// The tracer sets `no_new_privs`, so no `exec` gives the capability back.
pub(super) fn drop_right_to_set_time(command: &mut Command) {
    let drop_it = || {
        let mut sets = thread::capabilities(None)?;
        if sets.permitted.contains(CapabilitySet::SYS_TIME) {
            let _ = thread::remove_capability_from_bounding_set(CapabilitySet::SYS_TIME);
            for set in [&mut sets.effective, &mut sets.permitted, &mut sets.inheritable] {
                set.remove(CapabilitySet::SYS_TIME);
            }
            thread::set_capabilities(None, sets)?;
        }
        Ok(())
    };
    // SAFETY: the closure neither allocates nor locks, so it may run between fork and exec.
    unsafe { command.pre_exec(drop_it) };
}

/// Writes to a stopped thread's memory, even where it may only read. Its process gets its own copy.
pub(super) fn poke(thread: u32, address: u64, words: &[u64]) -> io::Result<()> {
    let (request, thread) = (libc::PTRACE_POKETEXT as c_long, thread as c_long);
    words.iter().zip((address..).step_by(8)).try_for_each(|(word, at)| {
        // SAFETY: the address is in another process, and the word is passed by value.
        checked(unsafe { libc::syscall(libc::SYS_ptrace, request, thread, at, *word) } as c_int)
    })
}

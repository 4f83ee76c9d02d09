//! Replaces the kernel's vDSO in a new program, since that reads the real time with no call.
//!
//! On x86-64 the program gets one of ours instead, which reads virtual time from a shared page. Where that cannot
//! be mapped, each read of the clock is a system call that stops.

use std::cell::OnceCell;
use std::io;

use rustix::thread::gettid;

use super::clocks::{Clocks, TimePage};
use super::kernel_vdso::redirect;
#[cfg(target_arch = "x86_64")]
use super::vdso_image::{functions, map};
use crate::sys::linux::task::status_field;
use crate::sys::linux::tracer::Stopped;

/// Each holds a descriptor of ours.
const MAX_PAGES: usize = 64;

/// Our vDSO in a process.
#[derive(Clone)]
pub(super) struct Vdso {
    pub(super) address: u64,
    /// Where it reads the time, unless that is the page of the drift.
    pub(super) page: Option<TimePage>,
}

/// For a thread that has just left `exec`.
pub(super) fn replace(thread: &Stopped, clocks: &mut Clocks) -> io::Result<Option<Vdso>> {
    let [arguments] = thread.read(thread.stack())?;
    let mut at = thread.stack() + 8 * (arguments + 2);
    // Past the environment lie the kernel's pairs of a kind and a value.
    while thread.read(at)? != [0] {
        at += 8;
    }
    at += 8;
    let original = loop {
        match thread.read(at)? {
            [libc::AT_NULL, _] => return Ok(None),
            [libc::AT_SYSINFO_EHDR, address] => break address,
            _ => at += 16,
        }
    };
    let may_map =
        clocks.count_pages() < MAX_PAGES && !has_own_filter(thread.id, clocks.is_confined);
    let mapped = if may_map { map(thread)? } else { None };
    redirect(thread, original, mapped.as_ref().map(|it| functions(it.0)))?;
    let Some((address, file)) = mapped else {
        return thread.write(at, &[libc::AT_IGNORE, 0]).map(|()| None);
    };
    thread.write(at + 8, &[address])?;
    #[cfg(target_arch = "x86_64")]
    if let Some(drift) = &clocks.drift {
        // Where the common page cannot be mapped, a page of zeros sends each read to the kernel.
        file.set_len(2 * super::clocks::DATA)?;
        drift.page.map_into(thread, address + super::clocks::DATA)?;
        return Ok(Some(Vdso { address, page: None }));
    }
    Ok(Some(Vdso { address, page: Some(clocks.add_page(file)?) }))
}

/// Whether the process has inherited a seccomp filter from the program, beside those of ours. That
/// might kill it for a call that we have it make.
fn has_own_filter(id: u32, is_confined: bool) -> bool {
    let count = |id| status_field(id, "Seccomp_filters:")?.parse::<u32>().ok();
    thread_local!(static OURS: OnceCell<Option<u32>> = const { OnceCell::new() });
    let ours = OURS.with(|it| *it.get_or_init(|| count(gettid().as_raw_pid() as u32)));
    ours.is_some_and(|ours| count(id) > Some(ours + 1 + u32::from(is_confined)))
}

#[cfg(target_arch = "aarch64")]
fn map(_: &Stopped) -> io::Result<Option<(u64, std::fs::File)>> {
    Ok(None)
}

#[cfg(target_arch = "aarch64")]
fn functions(address: u64) -> [u64; 3] {
    [address; 3]
}

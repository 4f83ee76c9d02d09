//! The system calls that read or set the times of a file.

use std::ffi::c_long;
use std::io;
use std::time::Duration;

use super::calls::{FUTIMESAT, LSTAT, STAT, TRANSLATE_ONLY, UTIME, UTIMES};
use super::clocks::Clocks;
use super::file_times::FileTimes;
use super::raw::poke;
use super::vdso::Vdso;
use crate::sys::linux::tracer::{Stopped, Tracees};

pub(super) const CALLS: [c_long; 9] = [
    libc::SYS_newfstatat,
    libc::SYS_fstat,
    libc::SYS_statx,
    STAT,
    LSTAT,
    libc::SYS_utimensat,
    UTIME,
    UTIMES,
    FUTIMESAT,
];

/// Where a structure has its fields, in words. Each time is seconds and nanoseconds.
pub(super) struct Layout {
    /// The word, and the bit at which the file's mode starts in it.
    mode: (usize, u32),
    /// The times of the last write and the last change, which programs compare between files.
    ordered: [usize; 2],
    others: &'static [usize],
}

const STAT_LAYOUT: Layout = Layout {
    mode: (if cfg!(target_arch = "x86_64") { 3 } else { 2 }, 0),
    ordered: [11, 13],
    others: &[9],
};
const STATX_LAYOUT: Layout = Layout { mode: (3, 32), ordered: [14, 12], others: &[8, 10] };

/// What is left to do at a call's exit, with the address of its structure.
#[derive(Clone, Copy)]
pub(super) enum FileCall {
    Translate(u64, &'static Layout),
    /// Puts back so many of the program's own words.
    Restore(u64, [u64; 4], usize),
}

impl FileCall {
    pub(super) fn begin(thread: &Stopped, times: &mut FileTimes) -> Option<Self> {
        let arguments @ [_, b, c, ..] = thread.arguments();
        match thread.number() {
            libc::SYS_utimensat => replace_times(thread, c, 1, times),
            FUTIMESAT => replace_times(thread, c, 1000, times),
            UTIMES => replace_times(thread, b, 1000, times),
            UTIME => replace_times(thread, b, 1_000_000_000, times),
            number => result_of(number).map(|(at, layout)| Self::Translate(arguments[at], layout)),
        }
    }

    pub(super) fn finish(
        self,
        thread: &Stopped,
        times: &mut FileTimes,
        clocks: &mut Clocks,
    ) -> io::Result<()> {
        match self {
            Self::Translate(address, layout) if thread.result() == 0 => {
                return translate(thread, address, layout, times, clocks);
            }
            Self::Translate(..) => {}
            // Another thread may have unmapped them.
            Self::Restore(address, words, count) => _ = poke(thread.id, address, &words[..count]),
        }
        Ok(())
    }
}

/// For a `stat` call: the argument that points to its result, and the layout of that.
fn result_of(number: c_long) -> Option<(usize, &'static Layout)> {
    match number {
        libc::SYS_fstat | STAT | LSTAT => Some((1, &STAT_LAYOUT)),
        libc::SYS_newfstatat => Some((2, &STAT_LAYOUT)),
        libc::SYS_statx => Some((4, &STATX_LAYOUT)),
        _ => None,
    }
}

/// At a call's entry: if a stub has made it already, translates its result and returns true.
pub(super) fn serve_stub(
    thread: &Stopped,
    times: &mut FileTimes,
    clocks: &mut Clocks,
) -> io::Result<bool> {
    let arguments = thread.arguments();
    match result_of(thread.number()).filter(|_| arguments[5] == u64::from(TRANSLATE_ONLY)) {
        Some((at, layout)) => {
            translate(thread, arguments[at], layout, times, clocks).map(|()| true)
        }
        None => Ok(false),
    }
}

/// At the entry of a thread's `count`th call: tries to spare it the stops of further ones.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables, reason = "there are no stubs"))]
pub(super) fn speed_up(
    thread: &Stopped,
    count: u32,
    vdso: &Vdso,
    times: &FileTimes,
    tracees: &mut Tracees,
) {
    // A patch costs as much as a few calls, which is all that many programs make.
    let address = count.is_multiple_of(5).then_some(vdso.address);
    #[cfg(target_arch = "x86_64")]
    if let Some(((argument, layout), address)) = result_of(thread.number()).zip(address) {
        use super::stat_patch::{Check, patch};
        let words = [layout.ordered[0], layout.ordered[1], layout.others[0]];
        let check = Check { argument, words, seconds: times.test_start.as_secs() };
        // If it fails, the call keeps its stops.
        let _ = patch(thread, address, &check, tracees);
    }
}

fn translate(
    thread: &Stopped,
    address: u64,
    layout: &Layout,
    times: &mut FileTimes,
    clocks: &mut Clocks,
) -> io::Result<()> {
    let Ok(real) = thread.read::<16>(address) else { return Ok(()) };
    let kind = (real[layout.mode.0] >> layout.mode.1) as u32 & libc::S_IFMT;
    let is_stored = matches!(kind, libc::S_IFREG | libc::S_IFDIR | libc::S_IFLNK);
    let ordered = layout.ordered.into_iter().map(|at| (at, is_stored));
    let mut shown = real;
    for (at, is_ordered) in ordered.chain(layout.others.iter().map(|at| (*at, false))) {
        let stamp = time(real[at], real[at + 1], 1);
        if let Some(date) = stamp.and_then(|it| times.date_of(it, is_ordered)) {
            (shown[at], shown[at + 1]) = (date.as_secs(), date.subsec_nanos().into());
            times.make_room(date, clocks)?;
        }
    }
    if shown != real {
        let _ = thread.write(address, &shown);
    }
    Ok(())
}

/// `None` before 1970, for a wrong fraction, and for `UTIME_NOW` and `UTIME_OMIT`.
fn time(seconds: u64, fraction: u64, unit: u32) -> Option<Duration> {
    let is_valid = i64::try_from(seconds).is_ok() && fraction < u64::from(1_000_000_000 / unit);
    is_valid.then(|| Duration::new(seconds, fraction as u32 * unit))
}

/// Puts real stamps in the place of two dates whose fractions count `unit` nanoseconds. Whole seconds
/// have no word for a fraction. What cannot be read is left to the kernel to refuse.
fn replace_times(
    thread: &Stopped,
    address: u64,
    unit: u32,
    times: &mut FileTimes,
) -> Option<FileCall> {
    let (width, own) = match unit {
        1_000_000_000 => (1, thread.read(address).map(|[a, b]| [a, b, 0, 0]).ok()?),
        _ => (2, thread.read(address).ok()?),
    };
    let mut stored = own;
    for words in stored[..2 * width].chunks_mut(width) {
        let date = time(words[0], words.get(1).copied().unwrap_or(0), unit);
        if let Some(stamp) = date.and_then(|it| times.stamp_for(it, unit)) {
            words
                .copy_from_slice(&[stamp.as_secs(), (stamp.subsec_nanos() / unit).into()][..width]);
        }
    }
    let is_replaced = stored != own && poke(thread.id, address, &stored[..2 * width]).is_ok();
    is_replaced.then_some(FileCall::Restore(address, own, 2 * width))
}

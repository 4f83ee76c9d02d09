//! The system calls that read or set the times of a file.

use std::ffi::c_long;
use std::io;
use std::time::Duration;

use super::calls::{FUTIMESAT, LSTAT, STAT, UTIME, UTIMES};
use super::clocks::Clocks;
use super::file_times::FileTimes;
use super::raw::poke;
use crate::sys::linux::tracer::Stopped;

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
        let [_, b, c, _, e, _] = thread.arguments();
        match thread.number() {
            libc::SYS_newfstatat => Some(Self::Translate(c, &STAT_LAYOUT)),
            libc::SYS_statx => Some(Self::Translate(e, &STATX_LAYOUT)),
            libc::SYS_utimensat => replace_times(thread, c, 1, times),
            FUTIMESAT => replace_times(thread, c, 1000, times),
            UTIMES => replace_times(thread, b, 1000, times),
            UTIME => replace_times(thread, b, 1_000_000_000, times),
            _ => Some(Self::Translate(b, &STAT_LAYOUT)),
        }
    }

    pub(super) fn finish(
        self,
        thread: &Stopped,
        times: &mut FileTimes,
        clocks: &mut Clocks,
    ) -> io::Result<()> {
        let (address, layout) = match self {
            Self::Translate(address, layout) if thread.result() == 0 => (address, layout),
            Self::Translate(..) => return Ok(()),
            Self::Restore(address, words, count) => {
                // Another thread may have unmapped them.
                let _ = poke(thread.id, address, &words[..count]);
                return Ok(());
            }
        };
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

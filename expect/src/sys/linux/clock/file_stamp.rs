//! The real times that the kernel gives to files. They are called stamps here, and count from 1970.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use rustix::fs::{MemfdFlags, Timespec, Timestamps, UTIME_NOW, futimens, memfd_create};
use rustix::time::{ClockId, clock_gettime};

use crate::sys::sync::lock;

pub(super) fn read(clock: ClockId) -> Duration {
    clock_gettime(clock).try_into().unwrap_or_default()
}

/// A stamp that no later write lies before. If `is_exact`, every earlier write does.
///
/// Stamps usually move in ticks of some milliseconds, in which hours of virtual time may pass. From
/// Linux 6.13 on, a file that is changed twice in a tick, and looked at in between, gets a finer
/// stamp, and no later one is lower. On an older kernel, to be exact is to wait for the next tick.
pub(super) fn boundary(is_exact: bool) -> Duration {
    let tick = read(ClockId::RealtimeCoarse);
    let fine = (0..2).find_map(|_| touch().filter(|it| *it > read(ClockId::RealtimeCoarse)));
    fine.unwrap_or_else(|| {
        while is_exact && read(ClockId::RealtimeCoarse) == tick {
            std::thread::sleep(Duration::from_micros(200));
        }
        read(ClockId::RealtimeCoarse)
    })
}

fn touch() -> Option<Duration> {
    static PROBE: LazyLock<Mutex<Option<File>>> = LazyLock::new(|| {
        Mutex::new(memfd_create("ttyproof-stamp", MemfdFlags::CLOEXEC).ok().map(File::from))
    });
    let (probe, now) = (lock(&PROBE), Timespec { tv_sec: 0, tv_nsec: UTIME_NOW });
    let file = probe.as_ref()?;
    futimens(file, &Timestamps { last_access: now, last_modification: now }).ok()?;
    let changed = file.metadata().ok()?;
    Some(Duration::new(changed.ctime().try_into().ok()?, changed.ctime_nsec() as u32))
}

/// When this process was started, to a hundredth of a second.
pub(super) fn process_start() -> Option<Duration> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks: u64 = stat.rsplit_once(") ")?.1.split(' ').nth(19)?.parse().ok()?;
    let age = read(ClockId::Boottime).saturating_sub(Duration::from_millis(ticks * 10));
    read(ClockId::Realtime).checked_sub(age)
}

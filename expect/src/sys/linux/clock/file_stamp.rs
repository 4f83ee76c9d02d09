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
    // The first may be one that an earlier write shares, since all files take the latest fine stamp.
    let earlier = touch().unwrap_or_else(|| read(ClockId::RealtimeCoarse));
    touch().filter(|it| *it > earlier).unwrap_or_else(|| {
        while is_exact && read(ClockId::RealtimeCoarse) <= earlier {
            std::thread::sleep(Duration::from_micros(200));
        }
        read(ClockId::RealtimeCoarse).max(earlier)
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

#[test]
fn a_boundary_parts_the_files_before_it_from_those_after_it() {
    let stamp = |file: &File| {
        let created = file.metadata().unwrap();
        Duration::new(created.ctime() as u64, created.ctime_nsec() as u32)
    };
    let new_file = || File::from(memfd_create("test", MemfdFlags::CLOEXEC).unwrap());
    for _ in 0..50 {
        let (mut before, _) = (new_file(), boundary(false));
        // A write after a look gets a fine stamp, as a program's beside this one would.
        for _ in 0..2 {
            stamp(&before);
            std::io::Write::write_all(&mut before, b"x").unwrap();
        }
        let between = boundary(true);
        assert!(stamp(&before) < between && between <= stamp(&new_file()));
    }
}

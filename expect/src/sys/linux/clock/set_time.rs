//! The system calls that set or adjust the time. All are answered here, and none by the kernel.

use std::io;
use std::time::Duration;

use super::calls::is_time_clock;
use super::clocks::{Clocks, LEAP_SECONDS};
use crate::sys::linux::tracer::Stopped;
use crate::timeline::Timeline;

/// The kernel's limits for a new time, in 2232, and for a time zone's minutes from Greenwich.
const LATEST: Duration = Duration::from_secs(8_277_292_036);
const MAX_ZONE: u32 = 15 * 60;

/// Returns the call's result.
pub(super) fn set_time(
    thread: &Stopped,
    clocks: &mut Clocks,
    timeline: &mut Timeline,
) -> io::Result<i64> {
    let ([a, b, ..], now) = (thread.arguments(), timeline.now());
    // A negative id names a process's CPU time or, with these bits, a device.
    let (clock, is_cpu_time) = (a as i32, (a as i32) < 0 && a & 7 != 3);
    let refuse = |code: i32| Ok(-i64::from(code));
    let (time, zone) = match thread.number() {
        libc::SYS_settimeofday => (
            (a != 0).then(|| thread.read_time(a, 1000)).transpose()?,
            (b != 0).then(|| thread.read(b)).transpose()?,
        ),
        libc::SYS_clock_settime => match clock {
            libc::CLOCK_REALTIME => (Some(thread.read_time(b, 1)?), None),
            _ => return refuse(if is_cpu_time { libc::EPERM } else { libc::EINVAL }),
        },
        libc::SYS_adjtimex => return adjtimex(thread, a, clocks, now),
        _ if clock == libc::CLOCK_REALTIME => return adjtimex(thread, b, clocks, now),
        _ => {
            thread.read::<1>(b)?;
            let exists = is_time_clock(clock) || is_cpu_time || matches!(clock, 2 | 3);
            return refuse(if exists { libc::EOPNOTSUPP } else { libc::EINVAL });
        }
    };
    // The date may not go back to before the boot, unless the test has started it there.
    let old = clocks.origin(libc::CLOCK_REALTIME);
    let allowed = old.min(clocks.origin(libc::CLOCK_MONOTONIC)) + now..LATEST;
    if time.is_some_and(|time| !allowed.contains(&time))
        || zone.is_some_and(|[zone]| (zone as i32).unsigned_abs() > MAX_ZONE)
    {
        return refuse(libc::EINVAL);
    }
    clocks.zone = zone.map_or(clocks.zone, |[zone]| zone);
    time.map_or(Ok(()), |time| set_date(time, clocks, timeline)).map(|()| 0)
}

pub(super) fn set_date(
    date: Duration,
    clocks: &mut Clocks,
    timeline: &mut Timeline,
) -> io::Result<()> {
    let (old, new) = (clocks.origin(libc::CLOCK_REALTIME), date.saturating_sub(timeline.now()));
    timeline.change_date(old, new);
    clocks.set_epoch(new)
}

/// Describes a clock that is synchronized and needs no correction.
fn adjtimex(thread: &Stopped, address: u64, clocks: &Clocks, now: Duration) -> io::Result<i64> {
    let [modes, ..] = thread.read::<26>(address)?;
    if !matches!(modes as u32, 0 | libc::ADJ_OFFSET_SS_READ) {
        return Ok(-i64::from(libc::EPERM));
    }
    let (time, mut timex) = (clocks.origin(libc::CLOCK_REALTIME) + now, [0; 21]);
    // `constant`, `precision`, `tolerance`, `time` and `tick`; then `modes` and `tai`.
    let (seconds, micros) = (time.as_secs(), time.subsec_micros().into());
    timex[6..12].copy_from_slice(&[2, 1, 500 << 16, seconds, micros, 10_000]);
    (timex[0], timex[20]) = (modes, LEAP_SECONDS.as_secs());
    thread.write(address, &timex).map(|()| libc::TIME_OK.into())
}

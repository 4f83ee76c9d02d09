//! The system calls that tell the time since the boot among other things.

use std::ffi::c_long;
use std::io;
use std::time::Duration;

use crate::sys::linux::tracer::Stopped;

pub(super) const CALLS: [c_long; 2] = [libc::SYS_times, libc::SYS_sysinfo];

/// At the exit of such a call, whose first argument was `address`.
pub(super) fn replace(thread: &mut Stopped, address: u64, uptime: Duration) -> io::Result<()> {
    match (thread.number(), thread.result()) {
        (_, -4095..0) => Ok(()),
        (libc::SYS_times, _) => {
            thread.set_result((uptime.as_millis() / 10) as i64);
            thread.store()
        }
        _ => thread.write(address, &[uptime.as_secs() + u64::from(uptime.subsec_nanos() > 0)]),
    }
}

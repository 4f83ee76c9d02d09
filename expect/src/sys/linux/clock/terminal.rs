//! The terminal's own timeout for reads, `VTIME`. The kernel is told of none, and the program is
//! told of the one that it set.

use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use rustix::termios::{OptionalActions, SpecialCodeIndex as Code, tcgetattr, tcsetattr};

use super::calls::GET_SETTINGS;
use crate::sys::linux::task::Task;
use crate::sys::linux::tracer::Stopped;
use crate::sys::unix::pty::PtyPair;
use crate::sys::unix::settings::Settings;

/// Where `VTIME` lies in the kernel's settings. `VMIN` follows it.
const VTIME_AT: u64 = 22;

pub(super) struct Terminal {
    slave: OwnedFd,
    path: PathBuf,
    device: u64,
    /// The program's `VTIME` and `VMIN`, while the kernel has others.
    timed: Option<[u8; 2]>,
}

impl Terminal {
    pub(super) fn new(pty: &PtyPair) -> io::Result<Self> {
        let slave = pty.program_end()?;
        let device = rustix::fs::fstat(&slave)?.st_rdev;
        Ok(Self { slave, path: pty.path.clone(), device, timed: None })
    }

    pub(super) fn is(&self, thread: u32, descriptor: u64) -> bool {
        let controls =
            || Task::new(thread, thread).stat().is_ok_and(|it| it.terminal == self.device);
        let target = fs::read_link(format!("/proc/{thread}/fd/{}", descriptor as u32));
        target.is_ok_and(|it| it == self.path || it.as_os_str() == "/dev/tty" && controls())
    }

    /// When a read gives up. One that has its first byte does not wait for more.
    pub(super) fn read_timeout(&self) -> Option<Duration> {
        let [tenths, _] = self.timed.filter(|[_, least]| *least == 0)?;
        Some(Duration::from_millis(100) * tenths.into())
    }

    /// At the entry of an `ioctl`: whether its exit matters.
    pub(super) fn needs_exit(&self, thread: &Stopped) -> bool {
        let [descriptor, request, ..] = thread.arguments();
        (self.timed.is_some() || !GET_SETTINGS.contains(&(request as u32)))
            && self.is(thread.id, descriptor)
    }

    pub(super) fn on_exit(&mut self, thread: &Stopped) -> io::Result<()> {
        let [_, request, address, ..] = thread.arguments();
        if thread.result() != 0 {
            return Ok(());
        } else if GET_SETTINGS.contains(&(request as u32)) {
            return self
                .timed
                .map_or(Ok(()), |codes| thread.write_bytes(address + VTIME_AT, &codes));
        }
        let Ok(mut settings) = tcgetattr(&self.slave) else { return Ok(()) };
        let codes = [Code::VTIME, Code::VMIN].map(|code| settings.special_codes[code]);
        self.timed = Settings(settings.clone()).read_rules().timeout.map(|_| codes);
        if self.timed.is_some() {
            (settings.special_codes[Code::VTIME], settings.special_codes[Code::VMIN]) = (0, 1);
            tcsetattr(&self.slave, OptionalActions::Now, &settings)?;
        }
        Ok(())
    }
}

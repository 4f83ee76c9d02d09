//! A pseudo-terminal.

use std::ffi::OsString;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{self, Winsize};
use ttyproof_vterm::Size;

use super::settings::Settings;
use crate::sys::terminal::{LineDiscipline, Written};

/// Both ends of a pseudo-terminal.
///
/// We keep the slave open: it shows unread input, and it keeps the settings and the last output
/// alive after the program has gone.
pub(crate) struct PtyPair {
    /// Never blocks.
    pub(crate) master: Arc<OwnedFd>,
    slave: OwnedFd,
    pub(crate) path: PathBuf,
    initial_settings: Settings,
    /// After a hang-up: the last settings, and what keeps the stand-in for the master silent.
    closed: Option<(Settings, UnixStream)>,
    is_revoked: bool,
}

impl PtyPair {
    pub(crate) fn open(size: Size) -> io::Result<Self> {
        let master = open_master()?;
        grantpt(&master).and_then(|()| unlockpt(&master))?;
        let path = PathBuf::from(OsString::from_vec(ptsname(&master, [])?.into_bytes()));
        // On macOS the master takes no other request before the slave is open.
        let slave = open_slave(&path)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        Settings::of(&slave)?.apply_for_utf8(&slave)?;
        let (master, initial_settings) = (Arc::new(master), Settings::of(&slave)?);
        let pty = Self { master, slave, path, initial_settings, closed: None, is_revoked: false };
        pty.resize(size).map(|()| pty)
    }

    /// A descriptor for the program, with flags of its own.
    pub(crate) fn program_end(&self) -> io::Result<OwnedFd> {
        open_slave(&self.path)
    }

    pub(crate) fn resize(&self, size: Size) -> io::Result<()> {
        let (ws_xpixel, ws_ypixel) = size.pixels();
        let size = Winsize { ws_col: size.cols(), ws_row: size.rows(), ws_xpixel, ws_ypixel };
        Ok(termios::tcsetwinsize(&self.master, size)?)
    }

    /// One read of the output, which may bring nothing.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> usize {
        let read = rustix::io::retry_on_intr(|| rustix::io::read(&self.master, &mut *buffer));
        self.is_revoked = matches!(read, Ok(0) | Err(Errno::IO));
        read.unwrap_or(0)
    }

    pub(crate) fn write(&self, input: &[u8]) -> Written {
        match rustix::io::retry_on_intr(|| rustix::io::write(&self.master, input)) {
            Ok(0) | Err(Errno::AGAIN) => Written::NoRoom,
            Ok(length) => Written::Bytes(length),
            Err(_) => Written::Refused,
        }
    }

    /// Lets go of the master, and puts a descriptor that is never readable in its place.
    pub(crate) fn hang_up(&mut self) -> io::Result<()> {
        let (stand_in, peer) = UnixStream::pair()?;
        stand_in.set_nonblocking(true)?;
        (self.closed, self.master) = (Some((self.settings()?, peer)), Arc::new(stand_in.into()));
        Ok(())
    }

    /// When a session's leader exits, macOS and the BSDs take the slave from all who hold it, us
    /// too. The master is then always readable, and gives nothing.
    pub(crate) fn is_revoked(&self) -> bool {
        self.is_revoked
    }

    /// What those systems do to our own slave.
    #[cfg(test)]
    pub(crate) fn imitate_revocation(&mut self) {
        self.slave = std::fs::File::open("/dev/null").unwrap().into();
    }

    pub(crate) fn foreground_group(&self) -> Option<u32> {
        termios::tcgetpgrp(&self.master).ok().map(|group| group.as_raw_pid() as u32)
    }

    pub(crate) fn has_output(&self) -> bool {
        // On Linux, a count never sleeps until the kernel has passed output on, as `poll` does.
        // On macOS it counts the input, at both ends.
        match cfg!(all(target_os = "linux", not(ttyproof_no_proc))) {
            true => rustix::io::ioctl_fionread(&self.master) != Ok(0),
            false => self.polls_as_having_output(),
        }
    }

    fn polls_as_having_output(&self) -> bool {
        !self.is_revoked && readiness(&self.master).is_ok_and(|it| it.contains(PollFlags::IN))
    }
}

impl LineDiscipline<Settings> for PtyPair {
    fn initial_settings(&self) -> &Settings {
        &self.initial_settings
    }

    fn settings(&self) -> io::Result<Settings> {
        if let Some((last, _)) = &self.closed {
            return Ok(last.clone());
        }
        Settings::of(&self.slave).or_else(|_| Settings::of(&self.master))
    }

    fn finish_delivery(&self) {
        // Counting takes a lock that the kernel holds from handing input over until that wake-up.
        if self.has_unread_input() {
            self.unread_input();
        }
    }

    fn unread_input(&self) -> u64 {
        rustix::io::ioctl_fionread(&self.slave).unwrap_or(0)
    }

    fn input_left_behind(&self) -> u64 {
        let Ok(settings) = termios::tcgetattr(&self.slave) else { return 0 };
        let apply = |it| termios::tcsetattr(&self.slave, termios::OptionalActions::Now, it);
        let mut bytewise = settings.clone();
        bytewise.local_modes -= termios::LocalModes::ICANON;
        is_readable(&self.slave);
        let count = apply(&bytewise).map_or(0, |()| self.unread_input());
        let _ = apply(&settings);
        count
    }

    fn has_unread_input(&self) -> bool {
        const GONE: PollFlags = PollFlags::HUP.union(PollFlags::NVAL);
        match self.closed.is_some() {
            true => readiness(&self.slave).is_ok_and(|it| !it.intersects(GONE)),
            false => !self.is_revoked && is_readable(&self.slave),
        }
    }
}

/// Asking also makes the kernel deliver what it still has queued for this side of a terminal.
pub(crate) fn is_readable(terminal: &OwnedFd) -> bool {
    readiness(terminal).ok().is_none_or(|it| it == PollFlags::IN)
}

fn readiness(terminal: &OwnedFd) -> rustix::io::Result<PollFlags> {
    let mut side = [PollFd::new(terminal, PollFlags::IN)];
    poll(&mut side, Some(&Timespec::default())).map(|_| side[0].revents())
}

#[cfg(not(target_vendor = "apple"))]
fn open_master() -> rustix::io::Result<OwnedFd> {
    openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)
}

#[cfg(target_vendor = "apple")]
fn open_master() -> rustix::io::Result<OwnedFd> {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).map(|()| master)
}

pub(super) fn open_slave(path: &Path) -> io::Result<OwnedFd> {
    Ok(rustix::fs::open(path, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_poll_for_output_does_not_take_input_for_it() {
        let mut pty = PtyPair::open(Size::default()).unwrap();
        let mut raw = termios::tcgetattr(&pty.slave).unwrap();
        raw.make_raw();
        termios::tcsetattr(&pty.slave, termios::OptionalActions::Now, &raw).unwrap();
        assert!(matches!(pty.write(b"key"), Written::Bytes(3)));
        assert!(pty.has_unread_input() && !pty.polls_as_having_output());
        rustix::io::write(&pty.slave, b"frame").unwrap();
        assert!(pty.polls_as_having_output());
        assert_eq!(pty.read(&mut [0; 16]), 5);
        assert!(!pty.polls_as_having_output());
    }
}

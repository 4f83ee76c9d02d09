use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::termios::{self, InputModes, OptionalActions, Termios, Winsize};
use ttyproof_vterm::Size;

use super::raw;

/// Both ends of a pseudo-terminal.
///
/// We keep the slave open: it shows unread input, and it keeps the settings and the last output
/// alive after the program has gone.
pub(crate) struct PtyPair {
    /// Never blocks.
    pub(crate) master: Arc<OwnedFd>,
    slave: OwnedFd,
    pub(crate) path: PathBuf,
    /// After a hang-up: the last settings, and what keeps the stand-in for the master silent.
    closed: Option<(Termios, UnixStream)>,
}

impl PtyPair {
    pub(crate) fn open(size: Size) -> io::Result<Self> {
        // Only the pair is taken from portable-pty. Its writer types on drop, and its spawn
        // hides exec errors and leaves job control signals ignored.
        let pair = portable_pty::native_pty_system()
            .openpty(Default::default())
            .map_err(io::Error::other)?;
        let path = pair.master.tty_name().ok_or(io::ErrorKind::NotFound)?;
        let master = Arc::new(raw::duplicate_master(&*pair.master)?);
        rustix::io::ioctl_fionbio(&master, true)?;
        let pty = Self { master, slave: open_slave(&path)?, path, closed: None };
        pty.resize(size)?;
        let mut settings = pty.settings()?;
        settings.input_modes |= InputModes::IUTF8;
        termios::tcsetattr(&pty.slave, OptionalActions::Now, &settings)?;
        Ok(pty)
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

    /// Lets go of the master, and puts a descriptor that is never readable in its place.
    pub(crate) fn hang_up(&mut self) -> io::Result<()> {
        let (stand_in, peer) = UnixStream::pair()?;
        stand_in.set_nonblocking(true)?;
        (self.closed, self.master) = (Some((self.settings()?, peer)), Arc::new(stand_in.into()));
        Ok(())
    }

    pub(crate) fn is_hung_up(&self) -> bool {
        self.closed.is_some()
    }

    pub(crate) fn settings(&self) -> io::Result<Termios> {
        if let Some((last, _)) = &self.closed {
            return Ok(last.clone());
        }
        Ok(termios::tcgetattr(&self.slave).or_else(|_| termios::tcgetattr(&self.master))?)
    }

    pub(crate) fn foreground_group(&self) -> Option<u32> {
        termios::tcgetpgrp(&self.master).ok().map(|group| group.as_raw_pid() as u32)
    }

    /// Unlike `poll` and `read`, this never sleeps until the kernel has passed output on.
    pub(crate) fn has_output(&self) -> bool {
        rustix::io::ioctl_fionread(&self.master) != Ok(0)
    }

    /// Returns once the input that has been written has woken whoever waits for it.
    pub(crate) fn finish_delivery(&self) {
        // Counting takes a lock that the kernel holds from handing input over until that wake-up.
        if self.has_unread_input() {
            let _ = rustix::io::ioctl_fionread(&self.slave);
        }
    }

    /// Whether a read by the program would return something, or a hang-up is still on its way: a
    /// child that another thread is starting holds the master until its `exec`.
    pub(crate) fn has_unread_input(&self) -> bool {
        match self.is_hung_up() {
            true => readiness(&self.slave).is_ok_and(|it| !it.contains(PollFlags::HUP)),
            false => is_readable(&self.slave),
        }
    }
}

/// Asking also makes the kernel deliver what it still has queued for this side of a terminal.
pub(super) fn is_readable(terminal: &OwnedFd) -> bool {
    readiness(terminal).ok().is_none_or(|it| it == PollFlags::IN)
}

fn readiness(terminal: &OwnedFd) -> rustix::io::Result<PollFlags> {
    let mut side = [PollFd::new(terminal, PollFlags::IN)];
    poll(&mut side, Some(&Timespec::default())).map(|_| side[0].revents())
}

fn open_slave(path: &std::path::Path) -> io::Result<OwnedFd> {
    Ok(rustix::fs::open(path, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?)
}

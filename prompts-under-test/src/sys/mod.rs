//! The operating system. No other part of the crate calls it, beyond the portable standard library.

mod modes;
mod readiness;
mod signals;

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;

pub(crate) use std::os::fd::{AsFd, OwnedFd};
pub(crate) use std::os::unix::net::UnixStream as Channel;

pub(crate) use self::modes::{CTRL_C, CTRL_Z, Mode, Modes};
pub(crate) use self::readiness::await_readable;
pub(crate) use self::signals::{Trap, was_interrupted};

/// Columns and rows, if the terminal knows them.
pub(crate) fn window(terminal: &File) -> Option<(usize, usize)> {
    let size = rustix::termios::tcgetwinsize(terminal).ok()?;
    (size.ws_col > 0 && size.ws_row > 0).then(|| (size.ws_col.into(), size.ws_row.into()))
}

pub(crate) fn discard_input(terminal: &File) {
    let _ = rustix::termios::tcflush(terminal, rustix::termios::QueueSelector::IFlush);
}

/// Does what Ctrl+Z would have done.
pub(crate) fn suspend() {
    let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
}

/// What a terminal that has hung up answers to everything. On macOS, one that is revoked has its own.
pub(crate) fn is_hang_up(error: &io::Error) -> bool {
    let code = error.raw_os_error();
    code == Some(libc::EIO) || cfg!(target_vendor = "apple") && code == Some(libc::ENXIO)
}

pub(crate) fn private_folder() -> Permissions {
    Permissions::from_mode(0o700)
}

pub(crate) fn private_file() -> Permissions {
    Permissions::from_mode(0o600)
}

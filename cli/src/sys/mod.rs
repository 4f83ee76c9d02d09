//! The operating system. No other part of the command calls it, beyond the portable standard library.
//! `windows` has what the subcommands need that work there.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(crate) use self::unix::{Source, await_readable, files, signals, sockets, streams};
#[cfg(windows)]
pub(crate) use self::windows::{files, signals, streams};

//! How a program is named, found and started.

use std::ffi::{OsStr, OsString};
use std::io::{self, PipeReader, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use super::events::Source;

pub(crate) const DEFAULT_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
pub(crate) const NULL_DEVICE: &str = "/dev/null";
/// The variable that names the user's home directory.
pub(crate) const HOME: &str = "HOME";

/// What can be a child's standard stream.
pub(crate) type Stream = OwnedFd;

/// The one spelling of an environment variable's name.
pub(crate) fn variable_name(name: &OsStr) -> OsString {
    name.to_owned()
}

/// The files that this path of a program may mean, given the value of `PATHEXT`.
pub(crate) fn with_extensions(path: PathBuf, _: Option<&OsString>) -> Vec<PathBuf> {
    vec![path]
}

/// The name by which the program is to know itself.
pub(crate) fn set_name(command: &mut Command, name: &OsStr) {
    command.arg0(name);
}

/// The command line for portable-pty, which has only its first word for both the file and the name.
#[cfg(feature = "portable")]
pub(crate) fn words(
    name: Option<&OsStr>,
    file: PathBuf,
    arguments: &[OsString],
) -> Result<Vec<OsString>, String> {
    let first = name.map_or(file.into(), OsStr::to_owned);
    Ok([first].into_iter().chain(arguments.iter().cloned()).collect())
}

/// Makes Backspace erase a whole character in a line, as on any terminal of today.
#[cfg(feature = "portable")]
pub(crate) fn use_utf8(master: &dyn portable_pty::MasterPty) {
    use super::settings::Settings;
    if let Some(Ok(terminal)) = master.tty_name().map(|it| super::pty::open_slave(&it)) {
        let _ = Settings::of(&terminal).and_then(|it| it.apply_for_utf8(&terminal));
    }
}

/// A helper's output. A read never blocks.
pub(crate) struct OutputPipe(PipeReader);

impl OutputPipe {
    /// With the end for the helper.
    pub(crate) fn new() -> io::Result<(Self, Stream)> {
        let (reader, writer) = io::pipe()?;
        super::files::set_blocking(&reader, false)?;
        Ok((Self(reader), writer.into()))
    }

    /// What to wait for, if the system can wait for a pipe.
    pub(crate) fn source(&self) -> Option<Source<'_>> {
        Some(self.0.as_fd())
    }
}

impl Read for &OutputPipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&self.0).read(buffer)
    }
}

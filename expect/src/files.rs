//! Files in a command's working directory, independent of any session.

use std::path::Path;

use ttyproof_vterm::Pattern;

use crate::command::{Command, Helper};
use crate::error::{ErrorKind, Place, Result};
use crate::file_text::FileText;
use crate::host::{self, Host, block_on};
use crate::session::Session;
use crate::verbs::files::{FileCheck, Wish};

/// Writes and checks files when no program is running, or several are. Paths are relative to the
/// [command's](Command::files) working directory, or with `~/` to its home.
///
/// A check retries while one of the given sessions, or a process of a given helper command, is
/// running. It uses the masks and the timeout of the session that it waits on, or else the
/// command's.
///
/// ```
/// let sandbox = ttyproof_expect::Sandbox::new()?;
/// let mut sort = ttyproof_expect::Command::new("sort");
/// sort.args(["fruit", "-o", "sorted"]).in_sandbox(&sandbox);
/// sort.files().write("fruit", "pear\napple\n")?;
/// let helper = sort.run()?;
/// sort.files().after([&helper]).check_file("sorted", "apple\npear")?;
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Debug)]
pub struct Files<'a> {
    command: &'a Command,
    sessions: Vec<&'a mut Session>,
    helpers: Vec<&'a Helper>,
}

impl Command {
    /// The files in the command's working directory. It does not start the program.
    pub fn files(&self) -> Files<'_> {
        Files { command: self, sessions: Vec::new(), helpers: Vec::new() }
    }
}

impl<'a> Files<'a> {
    /// Sessions that may write the files. A check waits on the first that is alive.
    pub fn beside(&mut self, sessions: impl IntoIterator<Item = &'a mut Session>) -> &mut Self {
        self.sessions.extend(sessions);
        self
    }

    /// Helper commands that may have left a process running that writes the files.
    pub fn after(&mut self, helpers: impl IntoIterator<Item = &'a Helper>) -> &mut Self {
        self.helpers.extend(helpers);
        self
    }

    /// As [`Sandbox::write`](crate::Sandbox::write). It needs [`Command::in_sandbox`].
    #[track_caller]
    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
        let place = Place::caller();
        let missing = || place.error(ErrorKind::Invalid, "files are written only in a sandbox");
        let sandbox = self.command.shared_sandbox().ok_or_else(missing)?;
        let written = sandbox.write_from(&self.command.folders(), path.as_ref(), contents.as_ref());
        written.map_err(|fault| fault.at(place))
    }

    /// As [`Session::check_file`].
    #[track_caller]
    pub fn check_file(&mut self, path: impl AsRef<Path>, text: &str) -> Result<()> {
        self.check(path.as_ref(), Wish::Is(FileText::new(text)))
    }

    /// As [`Session::check_file_has`].
    #[track_caller]
    pub fn check_file_has(
        &mut self,
        path: impl AsRef<Path>,
        pattern: impl Into<Pattern>,
    ) -> Result<()> {
        self.check(path.as_ref(), Wish::Has(pattern.into()))
    }

    /// As [`Session::check_file_lacks`].
    #[track_caller]
    pub fn check_file_lacks(
        &mut self,
        path: impl AsRef<Path>,
        pattern: impl Into<Pattern>,
    ) -> Result<()> {
        self.check(path.as_ref(), Wish::Lacks(pattern.into()))
    }

    /// As [`Session::check_no_file`].
    #[track_caller]
    pub fn check_no_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.check(path.as_ref(), Wish::Absent)
    }

    #[track_caller]
    fn check(&mut self, path: &Path, wish: Wish) -> Result<()> {
        let Self { command, sessions, helpers } = self;
        let (place, check) = (Place::caller(), FileCheck::new(&command.folders(), path, wish));
        let living = sessions.iter().position(|it| it.is_alive());
        let may_change = || host::is_outlived(sessions.iter().map(|it| &**it), helpers.clone());
        match living.or_else(|| (!sessions.is_empty() && !may_change()).then_some(0)) {
            Some(it) => block_on(Host::from(&mut *sessions[it]).check_file(place, &check, false)),
            None => host::check_file(command, &check, place, &command.setup.hooks, may_change),
        }
        .map(drop)
    }
}

//! Starts a program with the portable back end.

use std::ffi::OsStr;
use std::io;

use ttyproof_vterm::Size;

use super::builder::{Command, Located};
use super::locate;
use crate::backend::{Capability, PortableBackend};
use crate::error::Fault;
use crate::sandbox::Sandbox;
use crate::sys::launch;

impl Command {
    pub(super) fn start_portable(
        &self,
        size: Size,
        sandbox: Option<&Sandbox>,
    ) -> Result<PortableBackend, Fault> {
        let needs = [
            (self.confinement.is_some(), Capability::Confine),
            (self.setup.clock.is_some(), Capability::Clock),
            (self.streams.0.iter().any(Option::is_some), Capability::Redirection),
        ];
        if let Some((_, missing)) = needs.into_iter().find(|it| it.0) {
            return Err(missing.into());
        }
        let Located { file, folder, env } = self.locate(sandbox)?;
        // portable-pty reports no failure of `exec`.
        if locate::interpreter(&file).is_some_and(|it| cfg!(unix) && !folder.join(it).exists()) {
            return Err(self.refusal(&file, io::ErrorKind::NotFound.into()));
        }
        let is_searched = !locate::is_path(&self.program) && env.contains_key(OsStr::new("PATH"));
        let words = launch::words(is_searched.then_some(&*self.program), file.clone(), &self.args);
        #[cfg(unix)]
        crate::sys::keep_exit_statuses();
        PortableBackend::start(size, words.map_err(|why| self.cannot(why))?, env, &folder)
            .map_err(|error| self.refusal(&file, error))
    }
}

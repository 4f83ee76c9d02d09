//! Starts a program with the Unix back end.

use std::path::PathBuf;
use std::sync::Arc;

use ttyproof_vterm::Size;

use super::builder::{Command, UNCONFINABLE, spawn};
use crate::backend::{Program, UnixBackend, no_terminal};
use crate::daemons::Daemons;
use crate::driver::no_clock;
use crate::error::{ErrorKind, Fault};
use crate::sandbox::Sandbox;
use crate::sys::process::Role;
use crate::sys::{self, Clock, ParentDeathPipe, PtyPair, Subject, TestStart};

impl Command {
    /// A confined program may also write in `writable`.
    pub(super) fn start_native(
        &self,
        size: Size,
        sandbox: Option<&Sandbox>,
        daemons: &Daemons,
        writable: Vec<PathBuf>,
    ) -> Result<UnixBackend, Fault> {
        let start = |pty: &_| self.start_process(pty, sandbox, daemons, writable);
        UnixBackend::start(size, Some(daemons.clone()), start)
    }

    fn start_process(
        &self,
        pty: &PtyPair,
        sandbox: Option<&Sandbox>,
        daemons: &Daemons,
        mut writable: Vec<PathBuf>,
    ) -> Result<(Program, Subject), Fault> {
        let clock =
            self.setup.clock.clone().map(|(mode, epoch)| epoch.map(|it| (mode, it))).transpose()?;
        let terminal = pty.program_end().map_err(no_terminal)?;
        let copy = || terminal.try_clone().map_err(no_terminal);
        let (mut command, path) = self.prepare(sandbox, copy()?, copy()?, Some(terminal))?;
        if let Some((sandbox, confinement)) = sandbox.zip(self.confinement) {
            let cannot = |why| Fault::new(ErrorKind::Spawn, format!("{UNCONFINABLE}: {why}"));
            let port = self.setup.server.as_ref().map(|it| it.0.address().port());
            writable.push(sandbox.root().to_owned());
            writable.extend(self.overlays.iter().map(|it| it.writable.clone()));
            sys::confine(&mut command, &writable, &pty.path, port, confinement).map_err(cannot)?;
        }
        let lineage = Arc::new(daemons.table().enroll(&mut command, Role::Program));
        let refused = |error| self.refusal(&path, error);
        if let Some((mode, epoch)) = clock {
            let test = self.test_start.clone().unwrap_or_else(TestStart::of_thread);
            let started = Clock::start(
                command,
                spawn,
                mode,
                epoch.since_1970(),
                self.confinement.is_some(),
                &test,
                pty,
            );
            let mut clock =
                started.map_err(|why| no_clock(ErrorKind::Spawn, why))?.map_err(refused)?;
            lineage.started(clock.leader());
            daemons.resume_with(&mut clock);
            let subject = Subject::Process(clock.leader(), lineage);
            return Ok((Program::Traced(clock), subject));
        }
        let child = spawn(&mut command).map_err(refused)?;
        drop(command);
        let id = child.id();
        lineage.started(id);
        Ok((
            Program::Process { death_pipe: ParentDeathPipe::attach(id).ok(), child },
            Subject::Process(id, lineage),
        ))
    }
}

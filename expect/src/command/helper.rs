//! A program that runs to its end with no terminal.

use std::fmt;
use std::io::{self, PipeReader, Read};
use std::process::Child;
use std::time::{Duration, Instant};

use ttyproof_vterm::syntax::visible;

use super::setup::Setup;
use crate::backend::Ending;
use crate::daemons::Daemons;
use crate::error::{ErrorKind, Evidence, Fault};
use crate::sandbox::Sandbox;
use crate::sys::ExitStatus;
use crate::sys::{self, Handle, Lineage, ParentDeathPipe};
use crate::wording::{duration, shorten};

/// How much of the output's end is kept, in bytes, and how many lines of that a message shows.
const KEPT: usize = 64 << 10;
const LINES_SHOWN: usize = 30;
/// The longest pause between two looks, with a notice of the exit and without.
const PAUSES: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(2)];

/// A helper that [has run](crate::Command::run). Dropping it ends what it has left running,
/// except a daemon, which ends with the [`Sandbox`].
#[derive(Debug)]
pub struct Helper {
    child: Child,
    /// It stays open, or a child in the background would die at its next write.
    pipe: PipeReader,
    output: Vec<u8>,
    _death_pipe: Option<ParentDeathPipe>,
    scope: HelperScope,
}

/// What has to outlive a helper's processes.
pub(super) struct HelperScope {
    pub(super) lineage: Lineage,
    pub(super) daemons: Daemons,
    pub(super) _sandbox: Option<Sandbox>,
}

impl fmt::Debug for HelperScope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HelperScope").finish_non_exhaustive()
    }
}

impl Helper {
    /// The last 64 KiB that it wrote to standard output and error. **Secrets are not hidden.**
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&self.output).into_owned()
    }

    pub(crate) fn has_leftovers(&self) -> bool {
        sys::has_leftovers(self.child.id()) || self.scope.lineage.has_processes()
    }

    /// `start` takes where the output goes.
    pub(super) fn run(
        name: &str,
        setup: &Setup,
        start: impl FnOnce(Handle) -> Result<(Child, HelperScope), Fault>,
    ) -> Result<Self, Fault> {
        let (pipe, writer) = io::pipe()?;
        sys::files::set_blocking(&pipe, false)?;
        let (child, scope) = start(writer.into())?;
        scope.daemons.hide(&setup.hooks.secrets);
        let _death_pipe = ParentDeathPipe::attach(child.id()).ok();
        let mut helper = Self { child, pipe, output: Vec::new(), _death_pipe, scope };
        let status = helper.wait(setup)?;
        helper.scope.daemons.guarded_table().iter().for_each(|it| it.guard());
        let (kind, what) = match status {
            Some(ExitStatus::Code(0)) => return Ok(helper),
            Some(ExitStatus::Code(code)) => {
                (ErrorKind::Mismatch, format!("exited with code {code}"))
            }
            Some(ExitStatus::Signal(it)) => {
                (ErrorKind::Mismatch, format!("was killed by signal {it}"))
            }
            None => {
                let timeout = duration(setup.timeout);
                (ErrorKind::Timeout, format!("timed out after {timeout}, and was ended"))
            }
        };
        let evidence = Evidence::Quoted(helper.last_words(setup));
        let name = shorten(name.to_owned());
        Err(Fault { evidence, ..Fault::new(kind, format!("the helper `{name}` {what}")) })
    }

    /// `None` at the timeout.
    fn wait(&mut self, setup: &Setup) -> Result<Option<ExitStatus>, Fault> {
        let (start, notice) = (Instant::now(), sys::exit_notice(self.child.id()));
        loop {
            setup.hooks.check_interrupt()?;
            let ending = Ending::of(&self.child);
            let is_open = self.read();
            let left = setup.timeout.saturating_sub(start.elapsed());
            if ending.is_some() || left.is_zero() {
                return ending.map(Ending::status).transpose();
            }
            let mut sources = Vec::from_iter(notice.iter().map(sys::source));
            sources.extend(is_open.then(|| sys::source(&self.pipe)));
            let pause = PAUSES[usize::from(notice.is_none())].min(left);
            sys::await_readable(&sources, Some(pause));
        }
    }

    /// Takes what a pipe can hold. False if no more can come.
    fn read(&mut self) -> bool {
        const LARGEST_PIPE: u64 = 1 << 20;
        let read = (&self.pipe).take(LARGEST_PIPE).read_to_end(&mut self.output);
        self.output.drain(..self.output.len().saturating_sub(KEPT));
        !read.is_ok_and(|length| (length as u64) < LARGEST_PIPE)
    }

    fn last_words(&self, setup: &Setup) -> String {
        let output = setup.hooks.secrets.redact(&self.output());
        let lines: Vec<_> = output.lines().collect();
        let shown = lines[lines.len().saturating_sub(LINES_SHOWN)..].iter();
        let shown: String = shown.map(|line| format!("  |{}\n", shorten(visible(line)))).collect();
        match lines.len() {
            0 => "It printed nothing.".to_owned(),
            1..=LINES_SHOWN => format!("its output:\n{shown}"),
            _ => format!("the end of its output:\n{shown}"),
        }
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        sys::kill_process_tree(self.child.id(), None);
        sys::poll_until(|| !matches!(self.child.try_wait(), Ok(None)));
    }
}

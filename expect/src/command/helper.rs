//! A program that runs to its end with no terminal.

use std::fmt;
use std::io::Read;
use std::process::Child;
use std::time::{Duration, Instant};

use ttyproof_vterm::Pattern;
use ttyproof_vterm::syntax::visible;

use super::setup::Setup;
use crate::backend::Ending;
use crate::daemons::Daemons;
use crate::driver::Masks;
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::file_text::{FileText, MAX_SIZE};
use crate::sandbox::Sandbox;
use crate::sys::launch::{OutputPipe, Stream};
use crate::sys::{self, ExitStatus, Lineage, ProcessTree};
use crate::verbs::files::{FileCheck, HelperOutput, Wish};
use crate::wording::{duration, shorten};

/// How much of the output's end is kept, in bytes.
const KEPT: usize = MAX_SIZE as usize;
/// The most that a message shows of it.
const BYTES_SHOWN: usize = 64 << 10;
const LINES_SHOWN: usize = 30;
/// The longest pause between two looks, with a notice of the exit and without.
const PAUSES: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(2)];

/// A helper command that [has run](crate::Command::run). Dropping it kills the processes that it
/// left running, except daemons, which end with the [`Sandbox`].
pub struct Helper {
    child: Child,
    /// It stays open, or a child in the background would die at its next write.
    pipe: OutputPipe,
    pub(crate) printed: HelperOutput,
    status: ExitStatus,
    masks: Masks,
    tree: ProcessTree,
    scope: HelperScope,
}

/// What has to outlive a helper's processes.
pub(super) struct HelperScope {
    pub(super) lineage: Lineage,
    pub(super) daemons: Daemons,
    pub(super) sandbox: Option<Sandbox>,
}

impl fmt::Debug for Helper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Helper").field("status", &self.status).finish_non_exhaustive()
    }
}

impl Helper {
    /// The last 16 MiB that it wrote to standard output and error. **Secrets are not hidden.**
    pub fn output(&self) -> String {
        self.printed.text.to_string()
    }

    /// Its exit status.
    pub fn status(&self) -> ExitStatus {
        self.status
    }

    /// Covers a pattern in each later [`check_output`](Self::check_output), as the command's masks do.
    pub fn mask(&mut self, pattern: impl Into<Pattern>) -> &mut Self {
        self.masks.patterns.push(pattern.into());
        self
    }

    /// Checks that its output is exactly this text, after the masks are applied. The style of line
    /// ends, trailing spaces and trailing blank lines are ignored.
    #[track_caller]
    pub fn check_output(&self, text: &str) -> Result<()> {
        self.check(Wish::Is(FileText::new(text)))
    }

    /// Checks that its output has the pattern.
    #[track_caller]
    pub fn check_output_has(&self, pattern: impl Into<Pattern>) -> Result<()> {
        self.check(Wish::Has(pattern.into()))
    }

    /// Checks that its output does not have the pattern.
    #[track_caller]
    pub fn check_output_lacks(&self, pattern: impl Into<Pattern>) -> Result<()> {
        self.check(Wish::Lacks(pattern.into()))
    }

    #[track_caller]
    fn check(&self, wish: Wish) -> Result<()> {
        let (place, check) = (Place::caller(), FileCheck::of_output(self.printed.clone(), wish));
        let judged = check.judge(&self.masks).and_then(|verdict| verdict.map(drop));
        judged.map_err(|fault| fault.at(place).redacted(&self.masks.secrets))
    }

    pub(crate) fn has_leftovers(&self) -> bool {
        self.tree.has_leftovers() || self.scope.lineage.has_processes()
    }

    /// `start` takes where the output goes. With no `code`, any end will do.
    pub(super) fn run(
        name: &str,
        setup: &Setup,
        code: Option<i32>,
        start: impl FnOnce(Stream) -> Result<(Child, HelperScope), Fault>,
    ) -> Result<Self, Fault> {
        let (pipe, writer) = OutputPipe::new()?;
        let (mut child, scope) = start(writer)?;
        scope.daemons.hide(&setup.hooks.secrets);
        let tree = ProcessTree::attach(child.id()).inspect_err(|_| _ = child.kill())?;
        let mut masks = Masks::new(setup.hooks.secrets.clone(), setup.masks.clone());
        masks.add_own_names(scope.sandbox.as_ref().map(Sandbox::own_name));
        let (printed, status, mut output) =
            (HelperOutput::default(), ExitStatus::Code(0), Vec::new());
        let mut helper = Self { child, pipe, printed, status, masks, tree, scope };
        let status = helper.wait(setup, &mut output)?;
        let (lost, kept) = output.split_at(output.len().saturating_sub(KEPT));
        helper.printed =
            HelperOutput { text: String::from_utf8_lossy(kept).into(), is_cut: !lost.is_empty() };
        let wanted = code
            .filter(|it| *it != 0)
            .map(|it| format!(", but was expected to exit with code {it}"));
        let wanted = wanted.unwrap_or_default();
        helper.scope.daemons.guarded_table().iter().for_each(|it| it.guard());
        let (kind, what) = match status {
            Some(status) if code.is_none_or(|code| status == ExitStatus::Code(code)) => {
                helper.status = status;
                return Ok(helper);
            }
            Some(ExitStatus::Code(code)) => {
                (ErrorKind::Mismatch, format!("exited with code {code}{wanted}"))
            }
            Some(ExitStatus::Signal(it)) => {
                (ErrorKind::Mismatch, format!("was killed by signal {it}{wanted}"))
            }
            None => {
                let timeout = duration(setup.timeout);
                (ErrorKind::Timeout, format!("timed out after {timeout}, and was killed"))
            }
        };
        let evidence = Evidence::Quoted(helper.last_words(setup));
        let name = shorten(name.to_owned());
        Err(Fault { evidence, ..Fault::new(kind, format!("the helper `{name}` {what}")) })
    }

    /// `None` at the timeout.
    fn wait(&mut self, setup: &Setup, output: &mut Vec<u8>) -> Result<Option<ExitStatus>, Fault> {
        let (start, notice) = (Instant::now(), self.tree.exit_notice());
        loop {
            setup.hooks.check_interrupt()?;
            let ending = Ending::of(self.tree.status());
            let is_open = self.read(output);
            let left = setup.timeout.saturating_sub(start.elapsed());
            if ending.is_some() || left.is_zero() {
                return ending.map(Ending::status).transpose();
            }
            let mut sources = Vec::from_iter(notice.iter().map(sys::source));
            sources.extend(self.pipe.source().filter(|_| is_open));
            let pause = PAUSES[usize::from(notice.is_none())].min(left);
            sys::await_readable(&sources, Some(pause));
        }
    }

    /// Takes what a pipe can hold. False if no more can come.
    fn read(&mut self, output: &mut Vec<u8>) -> bool {
        const LARGEST_PIPE: u64 = 1 << 20;
        let read = (&self.pipe).take(LARGEST_PIPE).read_to_end(output);
        // One byte more than is kept tells that the start is lost.
        if output.len() > KEPT + KEPT / 2 {
            output.drain(..output.len() - KEPT - 1);
        }
        !read.is_ok_and(|length| (length as u64) < LARGEST_PIPE)
    }

    fn last_words(&self, setup: &Setup) -> String {
        let text = &self.printed.text;
        let end = &text[crate::stream::floor(text, text.len().saturating_sub(BYTES_SHOWN))..];
        let output = setup.hooks.secrets.redact(end);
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
        self.tree.kill();
        sys::poll_until(|| !matches!(self.child.try_wait(), Ok(None)));
    }
}

//! Tells from its status and its output whether a program has crashed, and of what.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Engine, Size, Terminal};

use super::reports;
use crate::driver::{Driver, State};
use crate::error::{ErrorKind, Evidence, Fault};
use crate::sys::{ExitStatus, Signal};
use crate::wording::shorten;

/// How much of the end of a file that is standard error is searched, in bytes.
const ERRORS_READ: u64 = 1 << 20;
const LINES_SHOWN: usize = 16;

/// How a program has died.
pub(super) struct Crash {
    cause: String,
    pub(super) signal: Option<Signal>,
    /// The output since the last input, and then the file that is standard error.
    pub(super) text: String,
    /// Of the first of those.
    pub(super) terminal_length: usize,
    /// Where the runtime or a launcher begins to tell of it.
    pub(super) report_start: Option<usize>,
    /// Where the report that gives the cause begins.
    quote_start: Option<usize>,
}

impl Crash {
    pub(super) fn fault(&self, driver: &Driver) -> Fault {
        let quoted =
            self.quote_start.map(|at| quote(&driver.masks.secrets.redact(&self.text[at..])));
        let what = format!("the program crashed: {}", shorten(visible(&self.cause)));
        let evidence = quoted.map_or(Evidence::None, Evidence::Quoted);
        Fault { evidence, ..Fault::new(ErrorKind::Mismatch, what) }
    }
}

pub(super) fn plain_text(output: &[u8]) -> String {
    Terminal::new(Size::default(), Engine::default()).feed(output).replace('\r', "")
}

/// `None` if the program lives, or has ended without a crash.
pub(super) fn find(driver: &Driver, state: &State) -> Result<Option<Crash>, Fault> {
    let Some(ending) = state.lifecycle.ended() else { return Ok(None) };
    if let Some(panic) = state.backend().panic() {
        let (signal, text, terminal_length, report_start, quote_start) = Default::default();
        let cause = format!("a panic: {panic}");
        return Ok(Some(Crash { cause, signal, text, terminal_length, report_start, quote_start }));
    }
    let mut text = plain_text(&state.view.raw.answer());
    let terminal_length = text.len();
    text += &plain_text(&driver.error_file.as_deref().and_then(end_of).unwrap_or_default());
    let status = ending.status()?;
    let report = reports::find(&text, status == ExitStatus::Code(0));
    let relayed = match status {
        ExitStatus::Code(code) => reports::relayed_signal(&text, code),
        ExitStatus::Signal(_) => None,
    };
    let signal = match status {
        ExitStatus::Signal(signal) => Some(signal).filter(|it| it.is_a_crash()),
        ExitStatus::Code(_) => relayed.map(|(_, signal)| signal),
    };
    let cause = match (signal, &report) {
        (Some(signal), None) => format!("signal {signal}"),
        (Some(signal), Some(report)) => format!("signal {signal}, after {}", report.cause),
        (None, Some(report)) if !(report.is_farewell && state.view.is_told_to_end) => {
            report.cause.clone()
        }
        _ => return Ok(None),
    };
    let starts = report.iter().map(|it| it.first_start).chain(relayed.map(|(start, _)| start));
    let (report_start, quote_start) = (starts.min(), report.map(|it| it.start));
    Ok(Some(Crash { cause, signal, text, terminal_length, report_start, quote_start }))
}

fn end_of(path: &Path) -> Option<Vec<u8>> {
    let length = path.metadata().ok().filter(|it| it.is_file())?.len();
    let (mut file, mut bytes) = (File::open(path).ok()?, vec![b'\n']);
    file.seek(SeekFrom::Start(length.saturating_sub(ERRORS_READ))).ok()?;
    file.take(ERRORS_READ).read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// Both ends of a long one, since runtimes differ in which has the cause.
fn quote(report: &str) -> String {
    let mut lines: Vec<_> = report.trim().lines().collect();
    if lines.len() > LINES_SHOWN {
        lines.splice(LINES_SHOWN / 2..lines.len() - LINES_SHOWN / 2, ["…"]);
    }
    let shown = lines.iter().map(|line| format!("  |{}\n", shorten(visible(line.trim_end()))));
    format!("its report:\n{}", shown.collect::<String>())
}

//! `check no-crash`. Its summary names the cause alone, so that two failures can be told apart.

mod reports;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Engine, Size, Terminal};

use super::screen::reach;
use crate::driver::{Driver, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::sys::{Activity, ExitStatus, Signal};
use crate::waiting::Goal;
use crate::wording::{duration, shorten};

/// How much of the end of a file that is standard error is searched, in bytes.
const ERRORS_READ: u64 = 1 << 20;
const LINES_SHOWN: usize = 16;

/// The summaries of a program that is alive, and not ready for input.
pub mod hangs {
    /// A thread of it can run.
    pub const COMPUTES: &str = "the program hangs: it computes, and takes no input";
    /// None can.
    pub const BLOCKED: &str = "the program hangs: it is blocked, and takes no input";
    /// By a signal.
    pub const STOPPED: &str = "the program is stopped, and takes no input";
}

pub(crate) async fn check_no_crash(driver: &mut Driver, place: Place) -> Result<()> {
    let step = Step::look(place, "check no-crash".to_owned());
    let outcome = match reach(driver, Goal::RESPONSIVE).await {
        Ok(()) => driver.link.with(|state| judge_end(driver, state)),
        Err(fault) if fault.kind == ErrorKind::Timeout => {
            let waited = format!("It was given {}.\n", duration(driver.timeout));
            let hang = Fault::new(ErrorKind::Mismatch, driver.link.with(hang));
            Err(Fault { evidence: Evidence::Quoted(waited), ..hang })
        }
        Err(fault) => Err(fault),
    };
    if outcome.is_err() {
        // The crash is why an input got no answer.
        driver.link.with(|state| state.view.forget_haste());
    }
    driver.finish(step, outcome)
}

fn hang(state: &mut State) -> &'static str {
    match state.threads() {
        Some(threads) if threads.compute() => hangs::COMPUTES,
        Some(threads) if threads.any(Activity::Stopped) => hangs::STOPPED,
        _ => hangs::BLOCKED,
    }
}

fn judge_end(driver: &Driver, state: &mut State) -> Result<(), Fault> {
    let Some(ending) = state.lifecycle.ended() else { return Ok(()) };
    let crashed =
        |cause: &str| Fault::new(ErrorKind::Mismatch, format!("the program crashed: {cause}"));
    if let Some(panic) = state.backend().panic() {
        return Err(crashed(&format!("a panic: {}", shorten(visible(panic)))));
    }
    let mut output = state.view.raw.answer();
    output.extend(driver.error_file.as_deref().and_then(end_of).unwrap_or_default());
    let text = Terminal::new(Size::default(), Engine::default()).feed(&output).replace('\r', "");
    let status = ending.status()?;
    let report = reports::find(&text, status == ExitStatus::Code(0));
    let cause = match (deadly_signal(status, &text), &report) {
        (Some(signal), None) => format!("signal {signal}"),
        (Some(signal), Some(report)) => format!("signal {signal}, after {}", report.cause),
        (None, Some(report)) if !(report.is_farewell && state.view.is_told_to_end) => {
            report.cause.clone()
        }
        _ => return Ok(()),
    };
    let quoted = report.map(|it| quote(&driver.masks.secrets.redact(&text[it.start..])));
    let evidence = quoted.map_or(Evidence::None, Evidence::Quoted);
    Err(Fault { evidence, ..crashed(&shorten(visible(&cause))) })
}

/// A shell that has started the program tells of the signal, and exits with 128 more than its number.
fn deadly_signal(status: ExitStatus, output: &str) -> Option<Signal> {
    let number = match status {
        ExitStatus::Signal(signal) => signal.0,
        ExitStatus::Code(code) if reports::tells_of_signal(output) => code - 128,
        ExitStatus::Code(_) => return None,
    };
    Some(Signal(number)).filter(|it| it.is_a_crash())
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

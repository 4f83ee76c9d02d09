//! Crashes: `check no-crash`, and the same check at the end of every test. A summary names the
//! cause alone, so that two failures can be told apart.

mod expected;
mod reports;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Engine, Size, Terminal};

use self::expected::{Expectation, expectation};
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
        Ok(()) => driver
            .link
            .with(|state| find(driver, state)?.map_or(Ok(()), |it| Err(it.fault(driver)))),
        Err(fault) if fault.kind == ErrorKind::Timeout => {
            let waited = format!("It was given {}.\n", duration(driver.timeout));
            let hang = Fault::new(ErrorKind::Mismatch, driver.link.with(hang));
            Err(Fault { evidence: Evidence::Quoted(waited), ..hang })
        }
        Err(fault) => Err(fault),
    };
    if outcome.is_err() {
        // The crash is why an input got no answer.
        driver.link.with(|state| state.view.forget_early_input());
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

/// How a program has died.
struct Crash {
    cause: String,
    signal: Option<Signal>,
    /// The output since the last input, and then the file that is standard error.
    text: String,
    /// Of the first of those.
    terminal_length: usize,
    /// Where the runtime or a launcher begins to tell of it.
    report_start: Option<usize>,
    /// Where the report that gives the cause begins.
    quote_start: Option<usize>,
}

impl Crash {
    fn fault(&self, driver: &Driver) -> Fault {
        let quoted =
            self.quote_start.map(|at| quote(&driver.masks.secrets.redact(&self.text[at..])));
        let what = format!("the program crashed: {}", shorten(visible(&self.cause)));
        let evidence = quoted.map_or(Evidence::None, Evidence::Quoted);
        Fault { evidence, ..Fault::new(ErrorKind::Mismatch, what) }
    }
}

fn plain_text(output: &[u8]) -> String {
    Terminal::new(Size::default(), Engine::default()).feed(output).replace('\r', "")
}

/// `None` if the program lives, or has ended without a crash.
fn find(driver: &Driver, state: &State) -> Result<Option<Crash>, Fault> {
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

/// A crash that the test has neither caused with a signal nor asked about. A lost status is none.
fn find_unasked(driver: &Driver, state: &State) -> Option<Crash> {
    let crash = (!state.exit.is_asked).then(|| find(driver, state).ok()?)??;
    crash.signal.is_none_or(|it| !state.exit.signals.contains(&it)).then_some(crash)
}

/// For a new golden. True if it shows a crashed program, and so has to wait for an `exit`.
pub(super) fn withhold_golden(driver: &Driver, place: Place) -> bool {
    driver.link.with(|state| {
        let has_crashed = find_unasked(driver, state).is_some();
        if has_crashed {
            state.exit.crash_golden.get_or_insert(place);
        }
        has_crashed
    })
}

pub(super) fn withholds_a_golden(driver: &Driver) -> bool {
    driver.link.with(|state| state.exit.crash_golden.is_some())
}

/// At the end of a test, whose last step is at `place`.
pub(super) fn judge_end(driver: &mut Driver, place: &Place) -> Result<(), Fault> {
    let judged = driver.link.with(|state| {
        let golden = state.exit.crash_golden.clone();
        let is_news = golden.is_some() || !state.exit.is_reported;
        let crash = is_news.then(|| find_unasked(driver, state))??;
        state.view.forget_early_input();
        let status = state.lifecycle.ended()?.status().ok()?;
        Some((expectation(&crash, state), crash, golden, status))
    });
    let Some((expectation, crash, golden, status)) = judged else { return Ok(()) };
    let exit = match (status, place) {
        (ExitStatus::Code(code), Place::Code(_)) => format!("exit({code})"),
        (ExitStatus::Code(code), Place::Script(..)) => format!("exit {code}"),
        (ExitStatus::Signal(signal), Place::Code(_)) => format!("exit_signal(\"{signal}\")"),
        (ExitStatus::Signal(signal), Place::Script(..)) => format!("exit signal {signal}"),
    };
    let advice = format!("the test expects this crash, ask for it with `{exit}`");
    let fault = crash.fault(driver);
    let remark = match (golden, expectation) {
        (Some(at), _) => format!("The new golden at {at} is not stored. If {advice}.\n"),
        (None, Expectation::Asserted) => return Ok(()),
        (None, Expectation::Seen) => {
            let message = format!("{}, and no assertion names its report; if {advice}", fault.what);
            return driver.warnings.warn(place, message);
        }
        (None, Expectation::None) => format!("If {advice}.\n"),
    };
    let quoted =
        if let Evidence::Quoted(it) = &fault.evidence { format!("{it}\n") } else { "".into() };
    Err(Fault { evidence: Evidence::Quoted(quoted + &remark), ..fault })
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

//! Crashes: `check no-crash`, and the same check at the end of every test. A summary names the
//! cause alone, so that two failures can be told apart.

mod detect;
mod expected;
mod reports;

use self::detect::{Crash, find};
use self::expected::{Expectation, expectation};
use super::replies;
use super::screen::reach;
use crate::driver::{Driver, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::sys::{Activity, ExitStatus};
use crate::waiting::Goal;
use crate::wording::duration;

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
    } else {
        replies::warn_if_early(driver, &step);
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

/// A crash that the test has neither caused with a signal nor asked about. A lost status is none.
fn find_unasked(driver: &Driver, state: &State) -> Option<Crash> {
    let crash = (!state.exit.is_asked).then(|| find(driver, state).ok()?)??;
    crash.signal.is_none_or(|it| !state.exit.signals.contains(&it)).then_some(crash)
}

pub(super) fn has_crashed(driver: &Driver) -> bool {
    driver.link.with(|state| find_unasked(driver, state).is_some())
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
            let message =
                format!("{}, and no assertion matches its crash report; if {advice}", fault.what);
            return driver.warnings.warn(place, message);
        }
        (None, Expectation::None) => format!("If {advice}.\n"),
    };
    let quoted =
        if let Evidence::Quoted(it) = &fault.evidence { format!("{it}\n") } else { "".into() };
    Err(Fault { evidence: Evidence::Quoted(quoted + &remark), ..fault })
}

//! The end of a test: the program deals with its last input, and must not have crashed.

use std::any::Any;
use std::io::Write;
use std::time::Duration;

use super::{coverage, crash, server};
use crate::driver::{Driver, Progress, State, Step, block_on};
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::finally::FinalSteps;
use crate::waiting::Goal;

/// What the program gets to deal with its last input, in its own time.
const LAST_INPUT_TIME: Duration = Duration::from_secs(2);

/// Judges the test's end. A failure names the last step, and not `_caller`.
pub(crate) async fn finish(driver: &mut Driver, _caller: Place) -> Result<()> {
    if driver.is_finished {
        return Ok(());
    }
    let place = driver.log.last_place().clone();
    let judged = await_last_input(driver).await.and_then(|()| crash::judge_end(driver, &place));
    let failure = judged.and_then(|()| server::judge_end(driver)).map_err(|fault| (place, fault));
    let outcome = match failure.and_then(|()| driver.warnings.confirm_provisional()) {
        Ok(()) => Ok(()),
        Err((place, fault)) => driver.finish(Step::look(place, "end of test".into()), Err(fault)),
    };
    driver.is_finished = true;
    outcome
}

async fn await_last_input(driver: &Driver) -> Result<(), Fault> {
    // These frames belong to no step of a demo.
    let (start, is_over) = driver.link.with(|state| {
        state.view.observer = None;
        (state.own_time(), state.exit.is_asked || state.lifecycle.ended().is_some())
    });
    if is_over {
        return Ok(());
    }
    let limit = if driver.clock_time().is_some() { LAST_INPUT_TIME } else { driver.timeout };
    let waited = driver.link.until(limit, LAST_INPUT_TIME, |state| {
        let is_caught_up = state.is_at(Goal::CAUGHT_UP, driver.timeout)?;
        let left = LAST_INPUT_TIME.saturating_sub(state.own_time().saturating_sub(start));
        let gives_up = |state: &mut State| {
            !state.lifecycle.has_exited() && (left.is_zero() || sleeps_beyond(state, left))
        };
        Ok(if is_caught_up || gives_up(state) { Progress::Done(()) } else { Progress::Watch })
    });
    waited.await.or_else(|fault| if fault.kind == ErrorKind::Timeout { Ok(()) } else { Err(fault) })
}

/// Whether the program is in a sleep that outlasts this time, so that waiting would be in vain.
fn sleeps_beyond(state: &mut State, time: Duration) -> bool {
    state.clock_time().is_none()
        && state.threads().is_some_and(|threads| {
            threads.steady
                && threads.blocks().any(|it| it.sleeps)
                && threads
                    .blocks()
                    .all(|it| it.unseen.is_none() && it.timer.is_none_or(|it| it > time))
        })
}

/// A Rust test ends when it drops its session, and only a panic can fail it then.
pub(crate) fn on_drop<S: Any>(session: &mut S, driver_of: fn(&mut S) -> &mut Driver) {
    let driver = driver_of(session);
    // After a failed step, the test is most likely returning that error.
    let has_failed =
        std::thread::panicking() || driver.log.has_failed() && !crash::withholds_a_golden(driver);
    #[cfg(feature = "tokio")]
    driver.link.leave_runtime();
    let mut failures = FinalSteps::run(session, |it| &driver_of(it).final_steps);
    let driver = driver_of(session);
    if driver.ends_on_drop && !has_failed && failures.is_empty() {
        failures.extend(block_on(finish(driver, Place::caller())).err().map(|it| it.to_string()));
    }
    let ended = block_on(coverage::end_program(driver));
    if !driver.ends_on_drop {
        return;
    }
    failures.extend(ended.err().map(|it| it.to_string()));
    for warning in driver.warnings.given(&driver.masks.secrets) {
        // The test harness shows what `eprintln!` writes only if the test fails.
        let _ = writeln!(std::io::stderr(), "{warning}");
    }
    match failures.join("\n\n") {
        _ if failures.is_empty() => {}
        all if has_failed => eprintln!("The end of the test has failed too: {all}"),
        all => panic!("{all}"),
    }
}

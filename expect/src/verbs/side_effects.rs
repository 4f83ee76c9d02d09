//! Checks of what a program does beside its terminal and cannot undo, such as calling a stub.

use ttyproof_trace::Secrets;

use super::replies;
use super::screen::reach;
use crate::driver::{Driver, Progress, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Result};
use crate::sys::{self, Activity};
use crate::waiting::Goal;

/// Something that a program may do, and that leaves a record.
pub trait SideEffect: Send {
    /// Whether it has happened so far. The error says why that cannot be known.
    fn has_happened(&mut self) -> Result<bool, String>;

    /// For a check that has failed: what is amiss in one line, and what the record holds.
    fn explain(&self, secrets: &Secrets) -> (String, String);
}

/// Waits for it to happen, or with `is_wanted` false for the program to settle without it.
pub(crate) async fn check(
    driver: &mut Driver,
    step: Step,
    effect: &mut dyn SideEffect,
    is_wanted: bool,
) -> Result<()> {
    let has_happened = match is_wanted {
        true => await_effect(driver, effect).await,
        false => settle(driver, effect).await,
    };
    let outcome = has_happened.and_then(|has_happened| {
        if has_happened == is_wanted {
            return Ok(());
        }
        let (what, record) = effect.explain(&driver.masks.secrets);
        Err(Fault { evidence: Evidence::Quoted(record), ..Fault::new(ErrorKind::Mismatch, what) })
    });
    if outcome.is_ok() && !is_wanted {
        replies::warn_if_early(driver, &step);
    }
    driver.finish(step, outcome)
}

fn look(effect: &mut dyn SideEffect) -> Result<bool, Fault> {
    effect.has_happened().map_err(|why| Fault::new(ErrorKind::Io, why))
}

async fn await_effect(driver: &Driver, effect: &mut dyn SideEffect) -> Result<bool, Fault> {
    let waited = driver.until(|state| {
        // Asked first, so that the look covers all that was done until then.
        let is_final = match state.lifecycle.ended() {
            Some(_) => !is_outlived(driver, state),
            None => driver.is_quick && driver.gives_up(state),
        };
        let has_happened = look(effect)?;
        Ok(if has_happened || is_final { Progress::Done(has_happened) } else { Progress::Listen })
    });
    unless_late(waited.await, false)
}

async fn settle(driver: &Driver, effect: &mut dyn SideEffect) -> Result<bool, Fault> {
    if look(effect)? {
        return Ok(true);
    }
    reach(driver, Goal::SETTLED).await?;
    // A program may leave the work to a child, and exit.
    let waited = driver.until(|state| {
        let is_done = state.lifecycle.ended().is_none()
            || state.threads().is_none_or(|it| it.steady && !it.any(Activity::Stopped))
            || !is_outlived(driver, state);
        Ok(if is_done { Progress::Done(()) } else { Progress::Watch })
    });
    unless_late(waited.await, ())?;
    look(effect)
}

/// For a wait whose timeout is no failure.
pub(super) fn unless_late<T>(outcome: Result<T, Fault>, late: T) -> Result<T, Fault> {
    outcome.or_else(|fault| if fault.kind == ErrorKind::Timeout { Ok(late) } else { Err(fault) })
}

/// Whether something lives on that the program has started.
pub(crate) fn is_outlived(driver: &Driver, state: &State) -> bool {
    state.backend().id().is_some_and(sys::has_leftovers)
        || driver.daemons.as_ref().is_some_and(|it| it.table().has_daemons())
}

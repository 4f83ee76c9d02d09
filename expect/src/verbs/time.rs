//! Letting time pass.

use std::time::Duration;

use crate::driver::{Driver, END_OF_TIME, Progress, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Purpose;
use crate::wording::duration;

pub(crate) async fn sleep(driver: &mut Driver, place: Place, time: Duration) -> Result<()> {
    let step = Step::pause(place, format!("sleep {}", duration(time)));
    let outcome = pass_time(driver, time).await;
    driver.finish(step, outcome)
}

pub(crate) async fn advance(driver: &mut Driver, place: Place, time: Duration) -> Result<()> {
    let step = Step::pause(place, format!("advance {}", duration(time)));
    let outcome = match require_clock(driver, "advance") {
        Ok(_) => pass(driver, Purpose::Advance, time).await,
        Err(fault) => Err(fault),
    };
    driver.finish(step, outcome)
}

/// Gives the time on the program's clock.
pub(super) fn require_clock(driver: &Driver, verb: &str) -> Result<Duration, Fault> {
    driver.clock_time().ok_or_else(|| {
        let advice = "turn on virtual time with `virtual-time` before it is spawned";
        Fault::new(ErrorKind::Invalid, format!("the program has no clock to {verb}; {advice}"))
    })
}

/// Gives the time on the program's clock, if it has one, once so much more has passed.
pub(super) fn check_end_of_time(
    driver: &Driver,
    time: Duration,
) -> Result<Option<Duration>, Fault> {
    let end = driver.clock_time().map(|now| now.saturating_add(time));
    if end > Some(END_OF_TIME) {
        return Err(Fault::new(ErrorKind::Invalid, "the virtual clock runs for 50 years at most"));
    }
    Ok(end)
}

pub(super) async fn pass_time(driver: &Driver, time: Duration) -> Result<(), Fault> {
    pass(driver, Purpose::Sleep, time).await
}

pub(super) async fn pass(driver: &Driver, purpose: Purpose, time: Duration) -> Result<(), Fault> {
    let end = check_end_of_time(driver, time)?;
    let passed =
        driver.link.wait(purpose, time, driver.timeout, |state| match state.lifecycle.ended() {
            Some(_) if end.is_some() => Ok(Progress::Done(())),
            _ => Ok(Progress::Listen),
        });
    match passed.await {
        Err(fault) if fault.kind == ErrorKind::Timeout && driver.clock_time() >= end => Ok(()),
        outcome => outcome.map_err(|it| {
            let what = match driver.link.with(|state| state.overrun) {
                Some(_) => format!("for its clock to move by {}", duration(time)),
                None => "for it to block, so that its clock can move".to_owned(),
            };
            it.awaiting(what, Evidence::None)
        }),
    }
}

//! A blank screen during a slow start is no golden.

use std::time::Duration;

use crate::driver::{Driver, Progress, State};
use crate::error::{ErrorKind, Fault, Place};
use crate::waiting::Tier;
use crate::wording::duration;

/// Whether the program shows nothing, has had no input, and may yet draw by itself.
pub(crate) fn is_pending(state: &mut State, timeout: Duration) -> bool {
    state.is_blank_at_start() && !state.is_idle(timeout) && state.is_blank_at_start()
}

/// False if the first frame is still pending after `limit`.
pub(super) async fn wait(driver: &Driver, limit: Duration) -> Result<bool, Fault> {
    if !driver.link.with(State::is_blank_at_start) {
        return Ok(true);
    }
    let waited = driver.link.until(limit, driver.timeout, |state| {
        Ok(if is_pending(state, driver.timeout) { Progress::Watch } else { Progress::Done(()) })
    });
    match waited.await {
        Err(fault) if fault.kind == ErrorKind::Timeout => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

/// Before a golden that a test has asked for, and that is stored in any case.
pub(super) async fn wait_or_warn(driver: &mut Driver, place: &Place) -> Result<(), Fault> {
    // A weaker tier cannot tell a slow start from a program that waits on a blank screen.
    if driver.link.with(|state| state.tier()) != Tier::Kernel
        || wait(driver, driver.timeout).await?
        || driver.link.with(|state| state.waiter.has_seen_a_reader())
    {
        return Ok(());
    }
    let message = format!(
        "the new golden is blank: in {}, the program has shown nothing and has not read its terminal; \
         if it is still starting, put a `see` for its first screen before this",
        duration(driver.timeout)
    );
    driver.warnings.warn(place, message)
}

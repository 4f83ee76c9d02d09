//! The waits that an observer adds to a run, so that each frame that it gets is a whole one.

use super::screen::{catch_up, reach};
use super::time::pass_time;
use crate::driver::{Driver, State};
use crate::error::Fault;
use crate::observer::{FrameReason, InputEvent, ObserverHandle, RunEvent};
use crate::waiting::Goal;

/// The observer, if it wants frames.
fn watching(driver: &Driver) -> Option<ObserverHandle> {
    driver.link.with(|state| state.view.observer.clone()).filter(|it| it.lock().wants_frames())
}

pub(super) fn notify(driver: &Driver, event: RunEvent<'_>) {
    if let Some(observer) = driver.link.with(|state| state.view.observer.clone()) {
        observer.notify(event);
    }
}

/// Reports the frame that an input is about to change.
pub(super) async fn before_input(
    driver: &Driver,
    input: InputEvent,
    goal: impl Fn(&State) -> Goal,
) -> Result<(), Fault> {
    if watching(driver).is_some() {
        let goal = match driver.link.with(|state| goal(state)) {
            // Settling would move the clock, which only the observer may ask for.
            goal if driver.clock_time().is_some() => goal,
            Goal::BLOCKED => Goal::DRAWN,
            _ => Goal::SETTLED,
        };
        reach(driver, goal).await?;
        delay(driver, input).await?;
        driver.link.with(|state| state.report_frame(FrameReason::Answer));
    }
    Ok(())
}

/// Reports a frame as soon as it is whole. A program that `is_behind` first deals with its input.
pub(crate) async fn report(
    driver: &Driver,
    reason: FrameReason,
    is_behind: bool,
) -> Result<(), Fault> {
    if watching(driver).is_some() {
        if is_behind && reason == FrameReason::Answer {
            catch_up(driver).await?;
        }
        reach(driver, Goal::DRAWN).await?;
        driver.link.with(|state| state.report_frame(reason));
        if reason == FrameReason::Cut {
            delay(driver, InputEvent::Other).await?;
        }
    }
    Ok(())
}

/// Lets a program's clock run for as long as the observer wants.
async fn delay(driver: &Driver, input: InputEvent) -> Result<(), Fault> {
    while let Some(observer) = watching(driver).filter(|_| driver.clock_time().is_some()) {
        let timer = driver.link.with(|state| state.next_timer());
        let delay = observer.lock().delay(input, timer);
        if delay.is_zero() {
            break;
        }
        pass_time(driver, delay).await?;
    }
    Ok(())
}

/// Whether an observer can see a line's text typed key by key without a change in what it means: the
/// kernel collects the line, or an editor that tells typing from pasting.
pub(super) async fn is_typable(driver: &Driver, line: &[u8]) -> Result<bool, Fault> {
    if watching(driver).is_none() {
        return Ok(false);
    }
    reach(driver, driver.link.with(|state| state.goal_before(line, Goal::READY))).await?;
    driver.link.with(|state| {
        let is_line_mode = state.connection.read_rules()?.line_mode;
        Ok(is_line_mode || state.view.terminal().modes().bracketed_paste)
    })
}

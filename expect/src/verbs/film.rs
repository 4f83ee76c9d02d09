//! The waits that a demo adds to a run, so that each of its frames is a whole one.

use super::look::reach;
use super::time::pass_time;
use crate::camera::{Beat, Camera, Cue, Occasion};
use crate::driver::{Driver, State};
use crate::error::Fault;
use crate::waiting::Goal;

fn rolling(driver: &Driver) -> Option<Camera> {
    driver.link.with(|state| state.view.camera.clone()).filter(|it| it.director().is_rolling())
}

pub(super) fn cue(driver: &Driver, cue: Cue<'_>) {
    if let Some(camera) = driver.link.with(|state| state.view.camera.clone()) {
        camera.director().cue(cue);
    }
}

/// Takes the frame that an input is about to change.
pub(super) async fn lead_up(
    driver: &Driver,
    beat: Beat,
    goal: impl Fn(&State) -> Goal,
) -> Result<(), Fault> {
    if rolling(driver).is_some() {
        let goal = match driver.link.with(|state| goal(state)) {
            // Settling would move the clock, which only the director may ask for.
            goal if driver.clock_time().is_some() => goal,
            Goal::Still => Goal::Drawn,
            _ => Goal::Settled,
        };
        reach(driver, goal).await?;
        linger(driver, beat).await?;
        driver.link.with(|state| state.film(Occasion::Answer));
    }
    Ok(())
}

/// Takes a frame as soon as it is whole. It moves no clock.
pub(crate) async fn shoot(driver: &Driver, occasion: Occasion) -> Result<(), Fault> {
    if rolling(driver).is_some() {
        reach(driver, Goal::Drawn).await?;
        driver.link.with(|state| state.film(occasion));
    }
    Ok(())
}

/// Lets a program's clock run for as long as the director wants.
pub(crate) async fn linger(driver: &Driver, beat: Beat) -> Result<(), Fault> {
    while let Some(camera) = rolling(driver).filter(|_| driver.clock_time().is_some()) {
        let timer = driver.link.with(|state| {
            let clock = state.life.program.clock()?;
            Some(clock.next_timer()?.saturating_sub(clock.now()))
        });
        let delay = camera.director().delay(beat, timer);
        if delay.is_zero() {
            break;
        }
        pass_time(driver, delay).await?;
    }
    Ok(())
}

/// A line's text, if a demo can type it key by key without changing what it means: the kernel
/// collects the line, or an editor that tells typing from pasting.
pub(super) async fn typable<'a>(driver: &Driver, line: &'a [u8]) -> Result<Option<&'a str>, Fault> {
    let text = str::from_utf8(line).ok().filter(|text| !text.contains(char::is_control));
    if text.is_none() || rolling(driver).is_none() {
        return Ok(None);
    }
    reach(driver, driver.link.with(|state| state.goal_before(line, Goal::Ready))).await?;
    driver.link.with(|state| {
        let is_line_mode = state.wire.pty.settings()?.is_line_mode();
        Ok(text.filter(|_| is_line_mode || state.view.terminal().modes().bracketed_paste))
    })
}

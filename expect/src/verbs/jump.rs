//! Changing a program's time at once.

use std::io;
use std::time::Duration;

use super::time::{check_end_of_time, pass, require_clock};
use crate::driver::{Driver, Step};
use crate::epoch::Epoch;
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::sys::Clock;
use crate::waiting::{INPUT_GAP, Purpose};
use crate::wording::duration;

pub(crate) async fn jump(driver: &mut Driver, place: Place, time: Duration) -> Result<()> {
    let step = Step::pause(place, format!("jump {}", duration(time)));
    let outcome = async {
        require_clock(driver, "move")?;
        check_end_of_time(driver, time)?;
        // A runtime may sleep for microseconds on its way from an input to the timer that it sets.
        let gap = if driver.log.follows_input() { INPUT_GAP.min(time) } else { Duration::ZERO };
        pass(driver, Purpose::Advance, gap).await?;
        change_clock(driver, |clock| clock.jump(time - gap)).await
    };
    let outcome = outcome.await;
    driver.finish(step, outcome)
}

pub(crate) async fn set_clock(
    driver: &mut Driver,
    place: Place,
    instant: Result<Epoch, ttyproof_vterm::Error>,
) -> Result<()> {
    let shown = instant.as_ref().map_or(String::new(), |it| format!(" {it}"));
    let step = Step::pause(place, format!("set-clock{shown}"));
    let outcome = async {
        let date = instant?.since_1970();
        if date < require_clock(driver, "set")? {
            let why = "by that date, the program would have started before 1970";
            return Err(Fault::new(ErrorKind::Invalid, why));
        }
        change_clock(driver, |clock| clock.set_date(date)).await
    };
    let outcome = outcome.await;
    driver.finish(step, outcome)
}

/// The program deals with its input before the change, and with the timers that are due after it.
async fn change_clock(
    driver: &Driver,
    change: impl FnOnce(&mut Clock) -> io::Result<()>,
) -> Result<(), Fault> {
    pass(driver, Purpose::Advance, Duration::ZERO).await?;
    driver.link.with(|state| state.change_clock(change))?;
    pass(driver, Purpose::Advance, Duration::ZERO).await
}

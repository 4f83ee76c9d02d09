//! The steps that the statements of the test's own server are made of.

use super::input::act;
use super::replies;
use super::screen::reach;
use crate::driver::{Driver, Progress, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::observer::InputEvent;
use crate::waiting::Goal;

/// Why the server cannot do a step, or why its check does not hold.
pub type Refusal = (ErrorKind, String);

fn fault((kind, what): Refusal) -> Fault {
    Fault::new(kind, what)
}

/// Retries until `ask` has an answer. `awaited` goes after "waiting".
pub(crate) async fn wait<T>(
    driver: &mut Driver,
    place: Place,
    (label, awaited): (String, String),
    mut ask: impl FnMut() -> Result<Option<T>, Refusal>,
) -> Result<T> {
    let step = Step::look(place, label);
    let answered = driver.until(|state| {
        let is_idle = driver.is_quick && state.is_idle(driver.timeout);
        if let Some(answer) = ask().map_err(fault)? {
            return Ok(Progress::Done(answer));
        }
        state.lifecycle.check_alive()?;
        if is_idle { Err(Fault::idle()) } else { Ok(Progress::Watch) }
    });
    let outcome = answered.await.map_err(|it| it.awaiting(awaited, Evidence::None));
    driver.finish(step, outcome)
}

/// Asks once, when the program is settled.
pub(crate) async fn check(
    driver: &mut Driver,
    place: Place,
    label: String,
    ask: impl FnOnce() -> Result<(), Refusal>,
) -> Result<()> {
    let step = Step::look(place, label);
    let outcome = reach(driver, Goal::SETTLED).await.and_then(|()| ask().map_err(fault));
    if outcome.is_ok() {
        replies::warn_if_early(driver, &step);
    }
    driver.finish(step, outcome)
}

/// An input by way of the server, once the program has dealt with the one before. A program that
/// has ended is no obstacle, as it is none for a real server.
pub(crate) async fn send(
    driver: &mut Driver,
    place: Place,
    label: String,
    mut send: impl FnMut() -> Result<(), Refusal>,
) -> Result<()> {
    let step = Step::input(place, label);
    let action = |state: &mut State| {
        send().map_err(fault)?;
        state.note_input(&[])?;
        state.sync_server();
        Ok(())
    };
    let outcome = match act(driver, InputEvent::Other, |_| Goal::BLOCKED, action).await {
        Err(it) if it.kind == ErrorKind::Ended => send().map_err(fault),
        outcome => outcome,
    };
    driver.finish(step, outcome)
}

/// At the end of a Rust test, for the last program that uses the server. A script asks for itself.
pub(super) fn judge_end(driver: &Driver) -> Result<(), Fault> {
    let server = driver.server().filter(|it| driver.ends_on_drop && !it.0.is_shared());
    let complaint = server.and_then(|it| it.0.complaint());
    complaint.map_or(Ok(()), |what| Err(Fault::new(ErrorKind::Mismatch, what)))
}

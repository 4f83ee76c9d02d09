//! The steps that the statements of the test's own server are made of.

use super::input::act;
use super::side_effects::is_outlived;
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
        // Asked first, so that the answer covers all that was done until then.
        let is_gone = state.lifecycle.ended().is_some() && !is_outlived(driver, state);
        let is_idle = driver.is_quick && driver.gives_up(state);
        if let Some(answer) = ask().map_err(fault)? {
            return Ok(Progress::Done(answer));
        }
        if is_gone {
            state.lifecycle.check_alive()?;
        }
        if is_idle { Err(Fault::idle()) } else { Ok(Progress::Watch) }
    });
    let outcome = answered.await.map_err(|it| it.awaiting(awaited, Evidence::None));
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
    let outcome = match act(driver, InputEvent::Reply, |_| Goal::BLOCKED, action).await {
        Err(it) if it.kind == ErrorKind::Ended => send().map_err(fault),
        outcome => outcome,
    };
    driver.finish(step, outcome)
}

/// At the end of a Rust test, for the last program that uses the server. A script asks for itself.
pub(super) fn judge_end(driver: &Driver) -> Result<(), Fault> {
    let is_last = driver.ends_on_drop && driver.server().is_some_and(|it| !it.0.is_shared());
    if is_last { judge(driver) } else { Ok(()) }
}

pub(crate) fn judge(driver: &Driver) -> Result<(), Fault> {
    let complaint = driver.server().and_then(|it| it.0.complaint());
    complaint.map_or(Ok(()), |what| Err(Fault::new(ErrorKind::Mismatch, what)))
}

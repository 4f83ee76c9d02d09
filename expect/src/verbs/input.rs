//! Keys, text, resizes and signals.

use std::time::Duration;

use ttyproof_vterm::{Error as Invalid, KeyPress, Modes, Profile, Size, Theme};

use super::frames;
use super::screen::{catch_up, reach};
use super::time::pass_time;
use crate::driver::{Driver, Progress, State, Step, printable};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::observer::{InputEvent, RunEvent};
use crate::sys::Signal;
use crate::waiting::{Goal, InputKind};
use crate::wording::quote_start;

/// Does something to the program at the first moment at which `goal` is reached.
pub(super) async fn act(
    driver: &Driver,
    event: InputEvent,
    goal: impl Fn(&State) -> Goal,
    mut action: impl FnMut(&mut State) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let acted = driver.until(|state| {
        state.lifecycle.check_alive()?;
        if !state.is_at(goal(state), driver.timeout)? {
            return Ok(Progress::Watch);
        }
        // No action reads, so the frame can be taken while the program works on its answer.
        let outcome = action(state);
        state.view.end_frame().and(outcome).map(Progress::Done)
    });
    frames::before_input(driver, event, &goal).await.map_err(not_ready)?;
    acted.await.map_err(not_ready)?;
    frames::notify(driver, RunEvent::Input(event));
    Ok(())
}

fn not_ready(fault: Fault) -> Fault {
    fault.awaiting("for it to be ready for input", Evidence::None)
}

/// Waits for ready, and writes what `encode` makes of the modes at that moment.
pub(super) async fn input(
    driver: &Driver,
    event: InputEvent,
    encode: impl Fn(&Modes) -> Result<Vec<u8>, Invalid>,
) -> Result<(), Fault> {
    input_at(driver, event, Goal::READY, encode).await
}

async fn input_at(
    driver: &Driver,
    event: InputEvent,
    goal: Goal,
    encode: impl Fn(&Modes) -> Result<Vec<u8>, Invalid>,
) -> Result<(), Fault> {
    let bytes = |state: &State| encode(&state.view.terminal().modes()).unwrap_or_default();
    keep_pace(driver, bytes, goal).await?;
    let goal = |state: &State| state.goal_before(&bytes(state), goal);
    act(driver, event, goal, |state| state.send(&encode(&state.view.terminal().modes())?)).await?;
    deliver(driver).await
}

fn is_paced(driver: &Driver) -> bool {
    driver.link.with(|state| !state.waiter.pace.interval.is_zero())
}

/// Lets the time pass that the pace puts between the last input and these bytes.
async fn keep_pace(
    driver: &Driver,
    bytes: impl Fn(&State) -> Vec<u8>,
    usual: Goal,
) -> Result<(), Fault> {
    if !is_paced(driver) {
        return Ok(());
    }
    let remaining = driver.until(|state| {
        state.lifecycle.check_alive()?;
        let bytes = bytes(state);
        Ok(match state.is_at(state.goal_before(&bytes, usual), driver.timeout)? {
            false => Progress::Watch,
            // A clock cannot move while the program computes, and Ctrl+C has to reach it then.
            true if state.clock_time().is_some() && !state.is_between_frames() => {
                Progress::Done(Duration::ZERO)
            }
            true => Progress::Done(state.waiter.pace.remaining(InputKind::of(&bytes), state.age())),
        })
    });
    match remaining.await.map_err(not_ready)? {
        Duration::ZERO => Ok(()),
        remaining => pass_time(driver, remaining).await,
    }
}

/// Waits until the PTY has taken all of the input.
async fn deliver(driver: &Driver) -> Result<(), Fault> {
    if driver.link.with(|state| state.connection.unsent()) == 0 {
        return Ok(());
    }
    let delivered = driver.until(|state| match state.connection.unsent() {
        0 => Ok(Progress::Done(())),
        _ => state.lifecycle.check_alive().map(|()| Progress::Listen),
    });
    delivered.await.map_err(|fault| {
        let left = driver.link.with(|state| state.connection.drop_unsent());
        fault.awaiting(format!("for it to read its input ({left} bytes are left)"), Evidence::None)
    })
}

/// The keys after the first wait for `between`.
pub(super) async fn each_key(
    driver: &Driver,
    keys: impl Iterator<Item = KeyPress>,
    between: Goal,
) -> Result<(), Fault> {
    let mut goal = Goal::READY;
    let event = if between == Goal::TYPING { InputEvent::Typed } else { InputEvent::Pressed };
    for key in keys {
        input_at(driver, event(key), goal, |modes| Ok(modes.encode_key(key))).await?;
        goal = between;
    }
    Ok(())
}

async fn each_character(driver: &Driver, text: &str) -> Result<(), Fault> {
    each_key(driver, text.replace("\r\n", "\n").chars().map(KeyPress::from), Goal::TYPING).await
}

/// In one piece, unless a pace calls for single keys.
pub(super) async fn write_text(driver: &Driver, text: &str) -> Result<(), Fault> {
    match is_paced(driver) {
        true => each_character(driver, text).await,
        false => input(driver, InputEvent::Other, |_| Ok(text.into())).await,
    }
}

pub(crate) async fn type_text(
    driver: &mut Driver,
    place: Place,
    text: impl AsRef<str>,
) -> Result<()> {
    let text = text.as_ref();
    let step = Step::input(place, format!("type {}", quote_start(text.as_bytes())));
    let outcome = each_character(driver, text).await;
    driver.finish(step, outcome)
}

/// What the command sets counts before our own environment.
pub(crate) async fn type_variable(driver: &mut Driver, place: Place, name: &str) -> Result<()> {
    let own = driver.variables.get(std::ffi::OsStr::new(name)).cloned().flatten();
    let value = own.or_else(|| std::env::var_os(name)).and_then(|it| it.into_string().ok());
    type_secret(driver, place, name, value).await
}

/// `value` is what the variable `name` holds.
pub(crate) async fn type_secret(
    driver: &mut Driver,
    place: Place,
    name: &str,
    value: Option<String>,
) -> Result<()> {
    let step = Step::input(place, format!("type-secret {name}"));
    let Some(value) = value else {
        let message = format!("the environment variable {name} is not set, or is not UTF-8");
        return driver.finish(step, Err(Fault::new(ErrorKind::Invalid, message)));
    };
    driver.masks.secrets.add(&value);
    driver.log.tracer().iter().for_each(|tracer| tracer.edit(|trace| trace.secrets.add(&value)));
    let outcome = async {
        let hide = |state: &mut State| {
            state.view.set_typing_secret(true);
            Ok(())
        };
        act(driver, InputEvent::Other, |state| state.goal_before(&[], Goal::READY), hide).await?;
        frames::notify(driver, RunEvent::Secret(Some(&value)));
        each_character(driver, &value).await?;
        // The echo of the last key belongs to the secret too, and may come with the next frame.
        reach(driver, Goal::SETTLED).await?;
        driver.link.with(|state| state.view.set_typing_secret(false));
        frames::notify(driver, RunEvent::Secret(None));
        Ok(())
    };
    let outcome = outcome.await;
    driver.finish(step, outcome)
}

pub(crate) async fn press(
    driver: &mut Driver,
    place: Place,
    keys: Result<Vec<KeyPress>, Invalid>,
) -> Result<()> {
    let keys = keys.map_err(|error| Fault::from(error).at(place.clone()))?;
    let step = Step::input(place, format!("press {}", KeyPress::list(&keys)));
    let outcome = each_key(driver, keys.into_iter(), Goal::READY).await;
    driver.finish(step, outcome)
}

pub(crate) async fn send(driver: &mut Driver, place: Place, bytes: Vec<u8>) -> Result<()> {
    let step = Step::input(place, format!("send {}", quote_start(&bytes)));
    let outcome = input(driver, InputEvent::Other, |_| Ok(bytes.clone())).await;
    driver.finish(step, outcome)
}

pub(crate) async fn send_line(driver: &mut Driver, place: Place, bytes: Vec<u8>) -> Result<()> {
    let step = Step::input(place, format!("send-line {}", quote_start(&bytes)));
    let outcome = enter_line(driver, &bytes).await;
    driver.finish(step, outcome)
}

/// In one piece, unless a pace or an observer calls for single keys.
async fn enter_line(driver: &Driver, line: &[u8]) -> Result<(), Fault> {
    let (text, enter) = (printable(line), KeyPress::from('\r'));
    match text {
        Some(text)
            if is_paced(driver) || frames::is_typable(driver, line).await.map_err(not_ready)? =>
        {
            each_character(driver, &format!("{text}\n")).await
        }
        None if is_paced(driver) => {
            input(driver, InputEvent::Other, |_| Ok(line.to_vec())).await?;
            each_key(driver, [enter].into_iter(), Goal::READY).await
        }
        _ => {
            let whole = |modes: &Modes| Ok([line, &modes.encode_key(enter)].concat());
            input(driver, InputEvent::Pressed(enter), whole).await
        }
    }
}

pub(crate) async fn send_now(driver: &mut Driver, place: Place, bytes: Vec<u8>) -> Result<()> {
    let step = Step::input(place, format!("send-now {}", quote_start(&bytes)));
    frames::notify(driver, RunEvent::Input(InputEvent::Other));
    let sent = driver.until(|state| {
        state.pump();
        state.lifecycle.check_alive()?;
        state.send(&bytes).map(Progress::Done)
    });
    let outcome = match sent.await {
        Ok(()) => deliver(driver).await,
        Err(fault) => Err(fault.awaiting("to send it input", Evidence::None)),
    };
    driver.finish(step, outcome)
}

pub(crate) async fn paste(driver: &mut Driver, place: Place, text: &str) -> Result<()> {
    let step = Step::input(place, format!("paste {}", quote_start(text.as_bytes())));
    let outcome = input(driver, InputEvent::Paste, |modes| Ok(modes.encode_paste(text))).await;
    driver.finish(step, outcome)
}

pub(crate) async fn focus(driver: &mut Driver, place: Place, focused: bool) -> Result<()> {
    let step = Step::input(place, format!("focus {}", if focused { "in" } else { "out" }));
    let outcome = input(driver, InputEvent::Other, |modes| modes.encode_focus(focused)).await;
    driver.finish(step, outcome)
}

pub(crate) async fn resize(
    driver: &mut Driver,
    place: Place,
    size: Result<Size, Invalid>,
) -> Result<()> {
    let size = size.map_err(|error| Fault::from(error).at(place.clone()))?;
    let step = Step::input(place, format!("resize {size}"));
    let outcome = async {
        keep_pace(driver, |_| Vec::new(), Goal::READY).await?;
        let resize = |state: &mut State| state.view.end_frame().and_then(|()| state.resize(size));
        act(driver, InputEvent::Other, |state| state.goal_before(&[], Goal::READY), resize).await
    };
    let outcome = outcome.await;
    driver.finish(step, outcome)
}

pub(crate) async fn theme(driver: &mut Driver, place: Place, theme: Theme) -> Result<()> {
    let step =
        Step::input(place, format!("theme {}", if theme.is_dark() { "dark" } else { "light" }));
    let change = |state: &mut State| state.set_theme(theme);
    let outcome = async {
        // Only where the program may get a report does it have to be ready for input.
        if driver.link.with(|state| state.view.terminal().profile()) == Profile::Modern {
            let goal = |state: &State| state.goal_before(&[], Goal::READY);
            match act(driver, InputEvent::Other, goal, change).await {
                Err(fault) if fault.kind == ErrorKind::Ended => {}
                outcome => return outcome,
            }
        }
        catch_up(driver).await.and_then(|()| driver.link.with(change))
    };
    let outcome = outcome.await;
    driver.finish(step, outcome)
}

pub(crate) async fn signal(
    driver: &mut Driver,
    place: Place,
    signal: Result<Signal, Invalid>,
) -> Result<()> {
    let signal = signal.map_err(|error| Fault::from(error).at(place.clone()))?;
    let step = Step::input(place, format!("signal {signal}"));
    let send = |state: &mut State| {
        state.note_input(&[])?;
        state.view.is_told_to_end = signal == Signal::INT;
        if !state.exit.signals.contains(&signal) {
            state.exit.signals.push(signal);
        }
        state.backend().signal(signal)
    };
    let outcome = act(driver, InputEvent::Other, |_| Goal::BLOCKED, send).await;
    driver.finish(step, outcome)
}

pub(crate) async fn hang_up(driver: &mut Driver, place: Place) -> Result<()> {
    let step = Step::input(place, "hang-up".to_owned());
    let close = |state: &mut State| state.note_input(&[]).and_then(|()| state.connection.hang_up());
    let outcome = act(driver, InputEvent::Other, |_| Goal::BLOCKED, close)
        .await
        .and_then(|()| driver.link.release_terminal());
    driver.finish(step, outcome)
}

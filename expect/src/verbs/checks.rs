//! `check restored`, `check no-bell` and `check no-flicker`.

use ttyproof_vterm::syntax::quote;
use ttyproof_vterm::{CursorShape, MouseEncoding, MouseTracking, Screen, Style};

use super::look::reach;
use crate::driver::{Driver, Progress, State, Step};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::waiting::Goal;

pub(crate) async fn check_restored(driver: &mut Driver, place: Place) -> Result<()> {
    let step = Step::look(place, "check restored".to_owned());
    let mut left = Vec::new();
    // Settings change without output, so this look has to keep asking.
    let restored = driver.until(|state| {
        let is_idle = driver.is_quick && !left.is_empty() && state.is_idle(driver.timeout);
        if !is_idle && !state.has_reached(Goal::Settled, driver.timeout)? {
            return Ok(Progress::Watch);
        }
        left = state.wire.changed_settings()?;
        left.extend(left_on(&state.view.screen()?).map(str::to_owned));
        if left.is_empty() {
            return Ok(Progress::Done(()));
        }
        state.life.check_alive()?;
        if is_idle { Err(Fault::idle()) } else { Ok(Progress::Listen) }
    });
    let outcome = restored.await.map_err(|fault| match fault.kind {
        ErrorKind::Timeout | ErrorKind::Ended if !left.is_empty() => Fault::new(
            ErrorKind::Mismatch,
            format!("the terminal is not restored: {}", left.join(", ")),
        ),
        _ => fault.awaiting("for the screen to settle", Evidence::None),
    });
    driver.finish(step, outcome)
}

pub(crate) async fn check_no_bell(driver: &mut Driver, place: Place) -> Result<()> {
    check_never(driver, place, "check no-bell", |state| {
        Ok(match state.view.screen()?.bells() {
            0 => None,
            1 => Some("the bell rang".to_owned()),
            count => Some(format!("the bell rang {count} times")),
        })
    })
    .await
}

pub(crate) async fn check_no_flicker(driver: &mut Driver, place: Place) -> Result<()> {
    check_never(driver, place, "check no-flicker", |state| {
        let texts: Vec<_> = state.view.terminal().flickered().iter().map(quote).collect();
        let advice = "write only what changes, or redraw inside a synchronized update (mode 2026)";
        Ok((!texts.is_empty())
            .then(|| format!("flicker: {} was erased and drawn again; {advice}", texts.join(", "))))
    })
    .await
}

/// What has happened cannot be undone, so there is nothing to retry.
async fn check_never(
    driver: &mut Driver,
    place: Place,
    label: &str,
    happened: impl FnOnce(&mut State) -> Result<Option<String>, Fault>,
) -> Result<()> {
    let step = Step::look(place, label.to_owned());
    let outcome = reach(driver, Goal::Settled).await.and_then(|()| driver.link.with(happened));
    let outcome = outcome
        .and_then(|what| what.map_or(Ok(()), |what| Err(Fault::new(ErrorKind::Mismatch, what))));
    driver.finish(step, outcome)
}

fn left_on(screen: &Screen) -> impl Iterator<Item = &'static str> {
    let (modes, cursor) = (screen.modes(), screen.cursor());
    let mouse =
        modes.mouse_tracking != MouseTracking::Off || modes.mouse_encoding != MouseEncoding::Bytes;
    let faults = [
        (!cursor.visible, "the cursor is hidden"),
        (cursor.shape != CursorShape::Block, "the cursor has another shape"),
        (modes.alternate_screen, "the alternate screen is on"),
        (mouse, "a mouse mode is on"),
        (modes.bracketed_paste, "bracketed paste is on"),
        (modes.focus_reports, "focus reports are on"),
        (modes.application_cursor, "application cursor keys are on"),
        (modes.application_keypad, "the application keypad is on"),
        (modes.kitty_keyboard != 0, "the kitty keyboard protocol is on"),
        (modes.modify_other_keys != 0, "the keyboard mode modifyOtherKeys is on"),
        (modes.backspace_sends_bs || modes.newline, "Backspace or Enter sends other bytes"),
        (modes.pen != Style::PLAIN, "a text colour or style is still set"),
        (modes.colors_redefined || modes.reverse_video, "the terminal's colours are changed"),
        (modes.synchronized_update, "a synchronized update is open"),
        (modes.no_wrap, "line wrapping is off"),
        (modes.scroll_region, "a scrolling region is set"),
    ];
    faults.into_iter().filter(|(is_so, _)| *is_so).map(|(_, fault)| fault)
}

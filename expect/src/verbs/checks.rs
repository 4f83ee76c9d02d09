//! The checks of the terminal: its settings, cursor, title, clipboard, notifications, bell and flicker.

use ttyproof_vterm::syntax::quote;
use ttyproof_vterm::{
    CursorShape, MouseEncoding, MouseTracking, Notification, Pattern, Screen, Style,
};

use super::screen::{poll_until, reach};
use crate::cursor_check::CursorCheck;
use crate::driver::{Driver, State, Step};
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::waiting::Goal;
use crate::wording::quote_start;

pub(crate) async fn check_restored(driver: &mut Driver, place: Place) -> Result<()> {
    let step = Step::look(place, "check restored".to_owned());
    let restored = poll_until(driver, driver.is_quick, |state| {
        let mut left = state.connection.changed_settings()?;
        left.extend(left_on(&state.view.screen()?).map(str::to_owned));
        left.extend(state.view.leftovers().harmful.into_iter().map(str::to_owned));
        let complaint = format!("the terminal is not restored: {}", left.join(", "));
        Ok(unless(left.is_empty(), complaint))
    });
    let outcome = restored.await.and_then(|()| {
        let mut doubts = driver.link.with(doubts).into_iter();
        doubts.try_for_each(|doubt| driver.warnings.warn(&step.place, doubt))
    });
    driver.finish(step, outcome)
}

/// What a restored terminal may still have that is probably not meant.
fn doubts(state: &mut State) -> Vec<String> {
    const MODES_SHOWN: usize = 10;
    let (modes, mut doubts) = (state.view.leftovers().other_modes, Vec::new());
    if !modes.is_empty() {
        let more = if modes.len() > MODES_SHOWN { ", and more" } else { "" };
        let modes = modes[..modes.len().min(MODES_SHOWN)].join(", ");
        doubts.push(format!("the program has left the terminal changed: {modes}{more}"));
    }
    if state.lifecycle.ended().is_some() && state.connection.has_reply_left_behind() {
        let doubt = "the program has ended without reading the terminal's reply to its query, \
            so the reply would be typed into the user's shell";
        doubts.push(doubt.to_owned());
    }
    doubts
}

pub(crate) async fn check_cursor(
    driver: &mut Driver,
    place: Place,
    check: CursorCheck,
) -> Result<()> {
    let step = Step::look(place, format!("check cursor {check}"));
    let checked = poll_until(driver, driver.is_quick, |state| {
        Ok(check.complaint(&state.view.screen()?).map_or(Ok(()), |why| unless(false, why)))
    });
    let outcome = checked.await;
    driver.finish(step, outcome)
}

pub(crate) async fn check_notification(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
) -> Result<()> {
    const SHOWN: usize = 5;
    let step = Step::look(place, format!("check notification {pattern}"));
    let checked = poll_until(driver, driver.is_quick, |state| {
        let (sent, spent) =
            (|| state.view.terminal().notifications(), &state.view.notifications.spent);
        let matching = sent().filter(|it| pattern.is_in(&it.text())).map(|it| it.number);
        let (old, new): (Vec<_>, Vec<_>) = matching.partition(|it| spent.contains(it));
        let show =
            |it: &Notification| quote_start(driver.masks.secrets.redact(&it.text()).as_bytes());
        let last: Vec<_> = sent().skip(sent().len().saturating_sub(SHOWN)).map(show).collect();
        let complaint = match (old.is_empty(), last.is_empty()) {
            (_, true) => format!("the program has sent no notification, so none matches {pattern}"),
            (true, _) => format!("no notification has {pattern}; the last: {}", last.join(", ")),
            (false, _) => format!(
                "no notification has {pattern}, except one that an earlier check has already matched"
            ),
        };
        state.view.notifications.checked.extend(&new);
        Ok(unless(!new.is_empty(), complaint))
    });
    let outcome = checked.await;
    driver.finish(step, outcome)
}

fn unless(holds: bool, complaint: String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(ErrorKind::Mismatch, complaint)) }
}

pub(crate) async fn check_title(driver: &mut Driver, place: Place, pattern: Pattern) -> Result<()> {
    check_text(driver, place, "title", pattern, |it| Some(it.title()).filter(|it| !it.is_empty()))
        .await
}

pub(crate) async fn check_clipboard(
    driver: &mut Driver,
    place: Place,
    pattern: Pattern,
) -> Result<()> {
    check_text(driver, place, "clipboard", pattern, Screen::clipboard).await
}

async fn check_text(
    driver: &mut Driver,
    place: Place,
    name: &str,
    pattern: Pattern,
    text_of: fn(&Screen) -> Option<&str>,
) -> Result<()> {
    let step = Step::look(place, format!("check {name} {pattern}"));
    let checked = poll_until(driver, driver.is_quick, |state| {
        let screen = state.view.screen()?;
        let Some(text) = text_of(&screen) else {
            return Ok(unless(
                false,
                format!("the {name} is not set, so it does not match {pattern}"),
            ));
        };
        let shown = quote_start(driver.masks.secrets.redact(text).as_bytes());
        Ok(unless(
            pattern.is_in(text),
            format!("the {name} is {shown}, which does not match {pattern}"),
        ))
    });
    let outcome = checked.await;
    driver.finish(step, outcome)
}

pub(crate) async fn check_bell(driver: &mut Driver, place: Place) -> Result<()> {
    let step = Step::look(place, "check bell".to_owned());
    let rung = poll_until(driver, driver.is_quick, |state| {
        let (count, spent) = (state.view.screen()?.bells(), state.view.bells.spent);
        state.view.bells.checked = count;
        let again = if spent > 0 { " since the last `check bell`" } else { "" };
        Ok(unless(count > spent, format!("the bell has not rung{again}")))
    });
    let outcome = rung.await;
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
    let outcome = reach(driver, Goal::SETTLED).await.and_then(|()| driver.link.with(happened));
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

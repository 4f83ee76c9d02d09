//! The arguments of the mouse's statements.

use ttyproof_expect::host::Gesture;
use ttyproof_expect::{Mouse, Scroll, Target};
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Button, Error, Modifiers, Scope};

use super::scope::{ScopeWords, Then, scope};
use crate::arguments::{choice, pattern, pick};

const MAX_NOTCHES: u16 = 10_000;

/// A gesture with one target.
pub(super) fn at(gesture: fn(Target) -> Gesture, line: &mut Scanner<'_>) -> Result<Mouse, Error> {
    let (target, scope) = scoped_target(line)?;
    Ok(with_button(gesture(target), line)?.starting_in(scope))
}

fn scoped_target(line: &mut Scanner<'_>) -> Result<(Target, Scope), Error> {
    Ok((target(line)?, scope(line, Then::More)?))
}

fn target(line: &mut Scanner<'_>) -> Result<Target, Error> {
    let is_cell = line.rest().get(..4).is_some_and(|start| start.eq_ignore_ascii_case("row="));
    if is_cell { line.position().map(Target::Cell) } else { pattern(line).map(Target::Text) }
}

fn with_button(gesture: Gesture, line: &mut Scanner<'_>) -> Result<Mouse, Error> {
    let button = |word: &str| {
        let (modifiers, name) = Modifiers::split(word)?;
        Ok((
            modifiers,
            pick(
                name,
                &[("left", Button::Left), ("middle", Button::Middle), ("right", Button::Right)],
            )?,
        ))
    };
    let (modifiers, button) =
        if line.rest().is_empty() { Default::default() } else { line.word("a button", button)? };
    Ok(Mouse::from(gesture).button(button).modifiers(modifiers))
}

pub(super) fn drag(line: &mut Scanner<'_>) -> Result<Mouse, Error> {
    let (from, start) = scoped_target(line)?;
    choice(line, &[("to", ())])?;
    let (to, end) = scoped_target(line)?;
    Ok(with_button(Gesture::Drag(from, to), line)?.starting_in(start).ending_in(end))
}

pub(super) fn scroll(line: &mut Scanner<'_>) -> Result<Mouse, Error> {
    let directions = [
        ("up", Scroll::Up),
        ("down", Scroll::Down),
        ("left", Scroll::Left),
        ("right", Scroll::Right),
    ];
    let (modifiers, direction) = line.word("`up` or `down`", |word| {
        let (modifiers, name) = Modifiers::split(word)?;
        Ok((modifiers, pick(name, &directions)?))
    })?;
    let count = |word: &str| match word.parse() {
        Ok(count @ 1..=MAX_NOTCHES) => Ok(count),
        _ => Err(Error::new(format!("expected a repeat count from 1 to {MAX_NOTCHES}"))),
    };
    let is_scope = ScopeWords::default().keyword(&mut line.clone()).unwrap_or(true);
    let is_counted =
        !line.rest().is_empty() && !line.peek().eq_ignore_ascii_case("at") && !is_scope;
    let notches = if is_counted { line.word("a count", count)? } else { 1 };
    let target = line.keyword("at").then(|| target(line)).transpose()?;
    let wheel = Mouse::from(Gesture::Scroll(direction, notches, target)).modifiers(modifiers);
    Ok(wheel.starting_in(scope(line, Then::More)?))
}

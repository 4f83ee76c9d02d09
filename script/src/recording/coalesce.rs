//! Joins single keys and mouse reports into the statements that a person would write.

use ttyproof_expect::host::Gesture;
use ttyproof_expect::{Mouse, Scroll, Target};
use ttyproof_vterm::{MouseAction, MouseEvent, Pattern, Position, Screen};

use super::events::InputEvent;
use crate::statements::{Input, Snapshot, Statement};

/// Where only the highlight has moved, the styles are all that there is to check.
pub fn needs_styles(last: &Screen, screen: &Screen) -> bool {
    last.text() == screen.text()
        && last.styled().without_cursor() != screen.styled().without_cursor()
}

#[derive(Default)]
pub(super) struct Coalescer {
    statements: Vec<Statement>,
    /// The last statement was made of an event that the program did not echo.
    is_unechoed: bool,
    last_golden: Option<Screen>,
    /// No input has followed the last golden.
    is_golden_current: bool,
}

impl Coalescer {
    /// Adds a statement as it is.
    pub(super) fn push(&mut self, statement: Statement) {
        self.end_typing();
        self.is_golden_current &= statement.effect().is_passive();
        self.statements.push(statement);
    }

    pub(super) fn finish(mut self) -> Vec<Statement> {
        self.end_typing();
        self.statements
    }

    /// A lone character that was a command reads better as a key.
    fn end_typing(&mut self) {
        let is_unechoed = std::mem::take(&mut self.is_unechoed);
        let is_command = |last: &mut Statement| matches!(last, Statement::Input(Input::Type(text)) if is_unechoed && text.chars().count() == 1);
        if let Some(Statement::Input(Input::Type(text))) = self.statements.pop_if(is_command) {
            self.merge(Statement::Input(Input::Press(text.chars().map(Into::into).collect())));
        }
    }

    fn merge(&mut self, statement: Statement) {
        const KEYS_IN_A_LINE: usize = 12;
        match (self.statements.last_mut(), statement) {
            (Some(Statement::Input(Input::Press(keys))), Statement::Input(Input::Press(more)))
                if keys.chunk_by(|a, b| a == b).count() < KEYS_IN_A_LINE =>
            {
                keys.extend(more);
            }
            (Some(Statement::Input(Input::Send(bytes))), Statement::Input(Input::Send(more)))
                if !more.starts_with(b"\x1b") =>
            {
                bytes.extend(more)
            }
            (_, statement) => self.statements.push(statement),
        }
    }

    /// Adds a golden, unless it repeats the last.
    pub(super) fn screen(&mut self, screen: Screen) {
        let last = self.last_golden.as_ref();
        if !(self.is_golden_current && last.is_some_and(|it| it.styled() == screen.styled())) {
            let styled = last.is_some_and(|last| needs_styles(last, &screen));
            self.golden(screen, styled);
        }
    }

    pub(super) fn golden(&mut self, screen: Screen, styled: bool) {
        let golden = if styled { screen.styled() } else { screen.plain() }.without_size();
        self.push(Snapshot { styled, golden: Some(golden), ..Snapshot::default() }.into());
        (self.last_golden, self.is_golden_current) = (Some(screen), true);
    }

    pub(super) fn input(&mut self, input: &InputEvent, was_echoed: bool) {
        self.is_golden_current = false;
        let input = match input {
            InputEvent::Key(key) => match (key.text(), self.statements.last_mut()) {
                (Some(c), Some(Statement::Input(Input::Type(text)))) => return text.push(c),
                (Some(c), _) => Input::Type(c.into()),
                (None, _) => Input::Press(vec![*key]),
            },
            InputEvent::Paste(text) => Input::Paste(text.clone()),
            InputEvent::Focus(focused) => Input::Focus(*focused),
            InputEvent::Resize(size) => Input::Resize(*size),
            InputEvent::Bytes(bytes) => Input::Send(bytes.clone()),
            InputEvent::Mouse(event) => Input::Mouse(self.mouse(*event)),
        };
        self.end_typing();
        self.merge(input.into());
        self.is_unechoed = !was_echoed;
    }

    /// Takes the last statement back if it is the mouse's and `wanted` makes something of it.
    fn take_gesture<T>(
        &mut self,
        back: usize,
        wanted: impl FnOnce(&Gesture) -> Option<T>,
    ) -> Option<T> {
        let at = self.statements.len().checked_sub(back)?;
        let Statement::Input(Input::Mouse(mouse)) = &self.statements[at] else { return None };
        wanted(Gesture::of(mouse).0).inspect(|_| self.statements.truncate(at))
    }

    /// Folds reports into clicks, drags and runs of the wheel.
    fn mouse(&mut self, MouseEvent { action, position, modifiers }: MouseEvent) -> Mouse {
        let here = Target::Cell(position);
        let pressed_at = |gesture: &Gesture| {
            if let Gesture::Down(at) = gesture { Some(at.clone()) } else { None }
        };
        let moved_here = matches!(self.statements.last(), Some(Statement::Input(Input::Mouse(last))) if *Gesture::of(last).0 == Gesture::Move(here.clone()));
        let mouse = match action {
            MouseAction::Press(wheel) if wheel.is_wheel() => {
                let direction = [Scroll::Down, Scroll::Left, Scroll::Right]
                    .into_iter()
                    .find(|it| it.button() == wheel)
                    .unwrap_or(Scroll::Up);
                let earlier = self.take_gesture(1, |gesture| match gesture {
                    Gesture::Scroll(same, count @ ..1000, Some(at))
                        if *same == direction && *at == here =>
                    {
                        Some(*count)
                    }
                    _ => None,
                });
                Mouse::scroll_at(direction, earlier.unwrap_or(0) + 1, here)
            }
            MouseAction::Press(button) => Mouse::down(here).button(button),
            MouseAction::Release(button) => {
                match self.take_gesture(1, |gesture| pressed_at(gesture).filter(|at| *at == here)) {
                    Some(_) => Mouse::click(self.label_at(position).map_or(here, Target::Text)),
                    None => match moved_here.then(|| self.take_gesture(2, pressed_at)).flatten() {
                        Some(from) => Mouse::drag(from, here),
                        None => Mouse::up(here),
                    },
                }
                .button(button)
            }
            MouseAction::Move(held) => {
                // Of a hover, only where it ended matters.
                self.take_gesture(1, |gesture| {
                    (held.is_none() && matches!(gesture, Gesture::Move(_))).then_some(())
                });
                Mouse::move_to(here)
            }
        };
        mouse.modifiers(modifiers)
    }

    /// A word that a click would land on this very cell by, on the screen that was just asserted.
    fn label_at(&self, position: Position) -> Option<Pattern> {
        let screen = self
            .last_golden
            .as_ref()
            .filter(|_| matches!(self.statements.last(), Some(Statement::Screen(_))))?;
        let row = screen.row(position.row);
        let lands_here = |word: &&str| {
            word.len() > 1 && screen.find(*word).is_some_and(|found| found.middle() == position)
        };
        row.split(|c: char| !c.is_alphanumeric()).find(lands_here).map(Pattern::text)
    }
}

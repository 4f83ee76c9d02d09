//! Turns a journal into the script that a careful person would have written.

use std::fmt::Display;
use std::time::Duration;

use ttyproof_expect::host::Gesture;
use ttyproof_expect::{Mouse, Scroll, Target};
use ttyproof_script::{Assertion, Input, Script, Setting, Snapshot, Statement};
use ttyproof_trace::Secrets;
use ttyproof_vterm::{MouseAction, MouseEvent, Pattern, Position, Screen};

use super::echo::Echo;
use super::journal::{Deed, Entry, Journal};
use super::secrets::{self, Secret};

/// A step that took longer than this gets a longer timeout.
const NEAR_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) struct Recording {
    settings: Vec<Setting>,
    command: Vec<String>,
    journal: Journal,
    secrets: Vec<Secret>,
    pub(super) masks: Vec<Pattern>,
}

impl Recording {
    pub(super) fn new(settings: Vec<Setting>, command: Vec<String>, journal: Journal) -> Self {
        Self {
            settings,
            command,
            secrets: secrets::find(&journal.entries),
            masks: journal.masks.clone(),
            journal,
        }
    }

    pub(super) fn secrets(&self) -> &[Secret] {
        &self.secrets
    }

    /// Says something that may quote the program.
    pub(super) fn tell(&self, line: impl Display) {
        crate::tell(self.hidden(|_| true).redact(&line.to_string()));
    }

    fn hidden(&self, is_wanted: impl Fn(&&Secret) -> bool) -> Secrets {
        let mut hidden = Secrets::default();
        self.secrets.iter().filter(is_wanted).for_each(|secret| hidden.add(&secret.value));
        hidden
    }

    pub(super) fn script(&self) -> Script {
        self.script_under(&self.masks)
    }

    pub(super) fn script_under(&self, masks: &[Pattern]) -> Script {
        let mut steps = Steps::default();
        let mut spans: Vec<_> = self
            .secrets
            .iter()
            .flat_map(|it| it.spans.iter().map(move |span| (span.clone(), it)))
            .collect();
        spans.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        let mut entries = self.journal.entries.iter().enumerate();
        while let Some((index, entry)) = entries.next() {
            if let Some((span, secret)) = spans.pop_if(|(span, _)| span.start == index) {
                entries.by_ref().take(span.len() - 1).for_each(drop);
                steps.push_secret(secret);
                continue;
            }
            match entry {
                Entry::Input { input, echo, .. } => steps.input(input, *echo),
                Entry::Screen(screen) => match self.shown(screen, masks) {
                    Some(shown) => steps.screen(shown),
                    None => steps.push(Statement::Comment(
                        " A screen is left out here: it shows a part of a secret.".to_owned(),
                    )),
                },
                Entry::See(text)
                    if self
                        .secrets
                        .iter()
                        .any(|it| it.value.contains(text) || text.contains(&it.value)) => {}
                Entry::See(text) => steps.push(Statement::Assertion(Assertion::See(
                    Pattern::text(text),
                    Default::default(),
                ))),
                Entry::Restless(_) => steps.push(Statement::Comment(
                    " A screen is left out here: it kept changing.".to_owned(),
                )),
                Entry::Slow(time) => steps.slowest = steps.slowest.max(*time),
            }
        }
        steps.push(match self.journal.exit {
            Some(status) => Statement::Assertion(Assertion::Exit(Some(status))),
            None => Statement::Comment(
                " The recording was stopped here, with the program still running.".to_owned(),
            ),
        });

        let needs = |secret: &Secret| {
            Statement::Comment(format!(" Needs the environment variable {}.", secret.name))
        };
        let timeout = Duration::from_secs((steps.slowest.as_secs() / 10 + 1) * 30);
        (self
            .secrets
            .iter()
            .filter(|secret| !secret.value.is_empty())
            .map(needs)
            .chain(self.settings.iter().cloned().map(Statement::from)))
        .chain(
            (steps.slowest > NEAR_TIMEOUT).then_some(Statement::Setting(Setting::Timeout(timeout))),
        )
        .chain(masks.iter().cloned().map(|mask| Setting::Mask(mask).into()))
        .chain([Statement::Spawn(self.command.clone())])
        .chain(steps.statements)
        .collect()
    }

    /// For each screen that was left out since it kept changing, the cells that did.
    pub(super) fn restless_screens(&self) -> Vec<String> {
        let cells = |entry: &Entry| {
            if let Entry::Restless(cells) = entry { Some(cells.clone()) } else { None }
        };
        self.journal.entries.iter().filter_map(cells).collect()
    }

    pub(super) fn screens_left_out(&self) -> usize {
        let is_left_out = |entry: &&Entry| matches!(entry, Entry::Screen(screen) if self.shown(screen, &[]).is_none());
        self.journal.entries.iter().filter(is_left_out).count()
    }

    /// The screen as a replay will compare it, unless it would give a part of a secret away.
    fn shown(&self, screen: &Screen, masks: &[Pattern]) -> Option<Screen> {
        let (all, echoed) = (self.hidden(|_| true), self.hidden(|secret| secret.was_echoed));
        let screen = all.mask(screen);
        (echoed.redact_screen(&screen) == screen)
            .then(|| masks.iter().fold(screen, |screen, mask| screen.mask(mask)))
    }
}

/// Where only the highlight has moved, the styles are all that there is to check.
pub(crate) fn needs_styles(last: &Screen, screen: &Screen) -> bool {
    last.text() == screen.text()
        && last.styled().without_cursor() != screen.styled().without_cursor()
}

#[derive(Default)]
struct Steps {
    statements: Vec<Statement>,
    /// Whether the text that the last statement types was echoed.
    was_echoed: bool,
    last_golden: Option<Screen>,
    /// The last golden, for as long as no input has followed it.
    present: Option<Screen>,
    slowest: Duration,
}

impl Steps {
    fn push(&mut self, statement: Statement) {
        // A lone character that was a command reads better as a key.
        let is_command = |last: &mut Statement| matches!(last, Statement::Input(Input::Type(text)) if !self.was_echoed && text.chars().count() == 1);
        if let Some(Statement::Input(Input::Type(text))) = self.statements.pop_if(is_command) {
            self.merge(Statement::Input(Input::Press(text.chars().map(Into::into).collect())));
        }
        self.merge(statement);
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

    fn push_secret(&mut self, secret: &Secret) {
        if !secret.value.is_empty() {
            self.push(Statement::Input(Input::TypeSecret(secret.name.clone())));
        }
        self.present = None;
    }

    fn screen(&mut self, screen: Screen) {
        if self.present.as_ref().is_some_and(|present| present.styled() == screen.styled()) {
            return;
        }
        let styled = self.last_golden.as_ref().is_some_and(|last| needs_styles(last, &screen));
        let golden = if styled { screen.styled() } else { screen.plain() }.without_size();
        self.push(
            Snapshot { excerpt: Default::default(), now: false, styled, golden: Some(golden) }
                .into(),
        );
        (self.last_golden, self.present) = (Some(screen.clone()), Some(screen));
    }

    fn input(&mut self, input: &Deed, echo: Echo) {
        self.present = None;
        let input = match input {
            Deed::Key(key) => match (key.text(), self.statements.last_mut()) {
                (Some(c), Some(Statement::Input(Input::Type(text)))) => return text.push(c),
                (Some(c), _) => Input::Type(c.into()),
                (None, _) => Input::Press(vec![*key]),
            },
            Deed::Paste(text) => Input::Paste(text.clone()),
            Deed::Focus(focused) => Input::Focus(*focused),
            Deed::Resize(size) => Input::Resize(*size),
            Deed::Bytes(bytes) => Input::Send(bytes.clone()),
            Deed::Mouse(event) => Input::Mouse(self.mouse(*event)),
        };
        self.push(input.into());
        self.was_echoed = echo == Echo::Plain;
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

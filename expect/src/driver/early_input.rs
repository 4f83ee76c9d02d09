//! Evidence that an input was sent while the program was still drawing: it followed a command with
//! no look between, got no answer, and then the screen moved on by itself.

use std::time::{Duration, Instant};

use ttyproof_vterm::Screen;

use crate::waiting::is_command;

/// Output later than this after the last input is no answer to it.
const ANSWER_TIME: Duration = Duration::from_millis(50);
/// A silence this long comes between two frames.
const FRAME_GAP: Duration = Duration::from_millis(20);
const MAX_SUSPECTS: usize = 4;
const MAX_FRAMES: usize = 3;

#[derive(Default)]
pub(super) struct EarlyInputDetector {
    /// Since the start or the last command, there has been a look or another input.
    is_past_command: bool,
    has_looked: bool,
    suspects: Vec<Suspect>,
    /// The screen once the last input had had its time, and the next few.
    frames: Vec<Screen>,
    frame_due: Option<Instant>,
}

struct Suspect {
    /// Its step, once that is over.
    label: Option<String>,
    before: Screen,
    /// It or a later input was a command, and so may be what moved the screen on.
    is_ambiguous: bool,
}

impl EarlyInputDetector {
    pub(super) fn note_input(&mut self, bytes: &[u8], before: &Screen) {
        let is_command = is_command(bytes);
        if std::mem::take(&mut self.has_looked) {
            self.suspects.clear();
        }
        if !std::mem::replace(&mut self.is_past_command, !is_command) {
            self.suspects.drain(..(self.suspects.len() + 1).saturating_sub(MAX_SUSPECTS));
            self.suspects.push(Suspect {
                label: None,
                before: before.clone(),
                is_ambiguous: false,
            });
        }
        self.suspects.iter_mut().for_each(|suspect| suspect.is_ambiguous |= is_command);
        self.frames.clear();
        self.frame_due = (!self.suspects.is_empty()).then(|| Instant::now() + ANSWER_TIME);
    }

    pub(super) fn before_output(&mut self, screen: impl FnOnce() -> Option<Screen>) {
        let Some((due, now)) = self.frame_due.map(|due| (due, Instant::now())) else { return };
        self.frames.extend((now >= due).then(screen).flatten());
        self.frame_due = match self.frames.len() {
            0 => Some(due),
            1..MAX_FRAMES => Some(now + FRAME_GAP),
            _ => None,
        };
    }

    /// `input` is the label of a step that sent something.
    pub(super) fn note_step(&mut self, input: Option<&str>) {
        match input {
            Some(label) => {
                let unnamed = self.suspects.iter_mut().filter(|suspect| suspect.label.is_none());
                unnamed.for_each(|suspect| suspect.label = Some(label.to_owned()));
            }
            None => (self.has_looked, self.is_past_command) = (true, true),
        }
    }

    /// The step that came too early, if there is one.
    pub(super) fn early_step(&self, now: &Screen) -> Option<&str> {
        let answer = self.frames.first().filter(|answer| letters(answer) != letters(now))?;
        let was_ignored = |Suspect { before, is_ambiguous, .. }: &&Suspect| {
            let changed_rows = |frame: &Screen| {
                let count = before.rows().zip(frame.rows()).filter(|(a, b)| a != b).count();
                (letters(before) == letters(frame)).then_some(count)
            };
            // One row that changes in no letter is a spinner, which was there before the input.
            let spins = self.frames.iter().any(|frame| changed_rows(frame) == Some(1));
            changed_rows(answer).is_some_and(|count| count <= 1) && (spins || !is_ambiguous)
        };
        self.suspects.iter().find(was_ignored)?.label.as_deref()
    }
}

/// Leaves out what spinners and clocks change. Some spinners are made of these letters.
fn letters(screen: &Screen) -> String {
    screen.text().replace(|c: char| !c.is_alphabetic() || matches!(c, 'o' | 'O'), "")
}

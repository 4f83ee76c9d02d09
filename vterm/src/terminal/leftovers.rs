//! What a program has left changed, beyond that which [`Modes`](crate::Modes) tells.

use std::collections::BTreeSet;

use super::state::State;
use crate::engine::Mode;

/// Each of these spoils the user's shell.
const HARMFUL: [(Mode, &str); 5] = [
    (Mode::INSERT, "insert mode is on"),
    (Mode::BLINKING_CURSOR, "the cursor blinks (mode 12)"),
    (Mode::THEME_REPORTS, "theme reports are on (mode 2031)"),
    (Mode::RESIZE_REPORTS, "resize reports are on (mode 2048)"),
    (Mode::Dec(8452), "the cursor stays to the right of sixel images (mode 8452)"),
];

/// The modes that a program has moved from their initial state, whether or not this terminal has
/// them: the user's terminal may.
#[derive(Default)]
pub(super) struct ChangedModes(BTreeSet<Mode>);

fn starts_on(mode: Mode) -> bool {
    matches!(mode, Mode::Ansi(12) | Mode::Dec(2 | 7 | 8 | 25 | 1035 | 1070))
}

impl ChangedModes {
    pub(super) fn set(&mut self, mode: Mode, on: bool) {
        // 1048 saves the cursor, and has no state. Readline switches 1034 on and off, and
        // terminals start with either.
        if on == starts_on(mode) || matches!(mode, Mode::Dec(1034 | 1048)) {
            self.0.remove(&mode);
        } else {
            self.0.insert(mode);
        }
    }

    pub(super) fn is_on(&self, mode: Mode) -> bool {
        self.0.contains(&mode) != starts_on(mode)
    }

    pub(super) fn soft_reset(&mut self) {
        self.0.retain(|mode| {
            !matches!(mode, Mode::Ansi(2 | 4) | Mode::Dec(6 | 7 | 12 | 42 | 45 | 69 | 2027))
        });
    }
}

/// In words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Leftovers {
    /// Those that are known to spoil the user's shell.
    pub harmful: Vec<&'static str>,
    /// Any other mode.
    pub other_modes: Vec<String>,
}

impl State {
    pub(super) fn leftovers(&mut self) -> Leftovers {
        let mut left = Leftovers::default();
        left.harmful.extend(
            self.emulator
                .has_other_charset()
                .then_some("line drawing or another character set is on"),
        );
        left.harmful.extend(self.emulator.has_open_link().then_some("a hyperlink is open"));
        for mode in self.settings.changed_modes.0.clone() {
            // Switching one mode can switch another back.
            if self.mode(mode) == Some(starts_on(mode)) {
                continue;
            }
            let state = if starts_on(mode) { "off" } else { "on" };
            match (HARMFUL.iter().find(|it| it.0 == mode), mode) {
                (Some((_, what)), _) => left.harmful.push(what),
                (None, Mode::Ansi(it)) => {
                    left.other_modes.push(format!("ANSI mode {it} is {state}"))
                }
                (None, Mode::Dec(it)) => left.other_modes.push(format!("mode {it} is {state}")),
            }
        }
        left
    }
}

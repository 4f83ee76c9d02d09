//! What a program has left changed, beyond that which [`Modes`](crate::Modes) tells.

use super::changed_modes::starts_on;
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
        for mode in self.settings.changed_modes.to_vec() {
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

use std::collections::BTreeSet;

use crate::engine::Mode;

/// The modes that a program has moved from their initial state, whether or not this terminal has
/// them: the user's terminal may.
#[derive(Default)]
pub(super) struct ChangedModes(BTreeSet<Mode>);

pub(super) fn starts_on(mode: Mode) -> bool {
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

    pub(super) fn to_vec(&self) -> Vec<Mode> {
        self.0.iter().copied().collect()
    }

    pub(super) fn soft_reset(&mut self) {
        self.0.retain(|mode| {
            !matches!(mode, Mode::Ansi(2 | 4) | Mode::Dec(6 | 7 | 12 | 42 | 45 | 69 | 2027))
        });
    }
}

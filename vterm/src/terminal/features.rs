//! What each profile leaves out. A terminal ignores those sequences, as it does unknown ones.

use crate::Profile;
use crate::engine::{Csi, Mode};

impl Profile {
    pub(super) fn has_mode(self, mode: Mode) -> bool {
        match mode {
            Mode::SYNCHRONIZED_UPDATE => self != Self::Basic,
            Mode::GRAPHEME_CLUSTERS | Mode::THEME_REPORTS | Mode::RESIZE_REPORTS => {
                self == Self::Modern
            }
            _ => true,
        }
    }

    /// The kitty keyboard protocol, and xterm's key options.
    pub(super) fn has_key_protocols(self) -> bool {
        self != Self::Basic
    }

    /// Queries in OSC and DCS strings.
    pub(super) fn answers_strings(self) -> bool {
        self != Self::Basic
    }

    pub(super) fn answers(self, query: &Csi<'_>) -> bool {
        self != Self::Basic || query.marks.is_empty() && matches!(query.action, 'c' | 'n')
    }
}

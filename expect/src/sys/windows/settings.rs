//! A console's modes cannot be read from outside it, so no back end has these.

use crate::sys::terminal::ReadRules;

pub(crate) const LINE_LIMIT: usize = usize::MAX;

pub(crate) enum Settings {}

impl Settings {
    crate::sys::no_clock::unreachable_methods! {
        is_line_mode() -> bool;
        echoes() -> bool;
        read_rules() -> ReadRules;
        is_signal(u8) -> bool;
        line_length_after(usize, &[u8]) -> Option<usize>;
        changes_since(&Self) -> Vec<String>;
    }
}

//! Tells text from command keys, by the bytes of an input.

use ttyproof_vterm::{Decoded, Key, Modifiers, decode};

const PASTE_START: &[u8] = b"\x1b[200~";

/// What one write to the terminal is to a program that takes text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum InputKind {
    /// Characters, a paste, Backspace or Delete.
    Text,
    /// Text and Enter in one piece.
    Line,
    /// Enter, Tab, a function key, or a key with Ctrl or Alt.
    CommandKey,
    #[default]
    Other,
}

impl InputKind {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let press = match bytes {
            [b'\r' | b'\n', ..] => return Self::CommandKey,
            [b' '..=0xff, .., b'\r' | b'\n'] => return Self::Line,
            [b' '..=0xff, ..] => return Self::Text,
            _ if bytes.starts_with(PASTE_START) => return Self::Text,
            _ => match decode(bytes, true) {
                Some((Decoded::Key(press), _)) => press,
                _ => return Self::Other,
            },
        };
        match press.key() {
            _ if ![Modifiers::NONE, Modifiers::SHIFT].contains(&press.modifiers()) => {
                Self::CommandKey
            }
            Key::Enter | Key::Keypad('\r') | Key::Tab | Key::F(_) => Self::CommandKey,
            Key::Char(_) | Key::Space | Key::Keypad(_) | Key::Backspace | Key::Delete => Self::Text,
            _ => Self::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use ttyproof_vterm::{Engine, IntoKeys, Size, Terminal};

    use super::*;

    #[test]
    fn a_key_is_of_one_kind_in_every_encoding() {
        let kinds = [
            (InputKind::Text, "a A Space é Backspace Delete"),
            (InputKind::CommandKey, "Enter Tab Shift+Tab F1 F12 Ctrl+R Alt+x Ctrl+Left"),
            (InputKind::Other, "Esc Down Shift+Left Home PageUp"),
        ];
        for request in ["", "\x1b[?1h", "\x1b[>4;2m", "\x1b[>1u", "\x1b[>31u"] {
            let mut terminal = Terminal::new(Size::default(), Engine::default());
            terminal.feed(request.as_bytes());
            for (kind, keys) in kinds {
                for key in keys.into_keys().unwrap() {
                    let bytes = terminal.modes().encode_key(key);
                    assert_eq!(InputKind::of(&bytes), kind, "{key} after {request:?}");
                }
            }
        }
    }
}

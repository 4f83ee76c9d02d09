//! Keys as xterm sends them, by the "PC-Style Function Keys" of its control sequences manual.

use super::key::{shifted, unshifted};
use super::{Key, KeyPress, Modifiers};
use crate::Modes;

/// Keys sent as `CSI 1 ; modifiers LETTER`.
#[rustfmt::skip]
pub(super) const LETTER_KEYS: [(Key, char); 11] = [
    (Key::Up, 'A'), (Key::Down, 'B'), (Key::Right, 'C'), (Key::Left, 'D'), (Key::Begin, 'E'),
    (Key::End, 'F'), (Key::Home, 'H'), (Key::F(1), 'P'), (Key::F(2), 'Q'), (Key::F(3), 'R'), (Key::F(4), 'S'),
];

const F5_ONWARDS: [u32; 20] =
    [15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34, 42, 43, 44, 45];

/// Keys sent as `CSI NUMBER ; modifiers ~`.
pub(super) fn tilde_keys() -> impl Iterator<Item = (Key, u32)> {
    let editing = [(Key::Insert, 2), (Key::Delete, 3), (Key::PageUp, 5), (Key::PageDown, 6)];
    editing.into_iter().chain((5..=Key::LAST_FUNCTION_KEY).map(Key::F).zip(F5_ONWARDS))
}

/// Keys that stand for a control character or a space.
pub(super) const CODE_KEYS: [(Key, char); 5] = [
    (Key::Enter, '\r'),
    (Key::Tab, '\t'),
    (Key::Esc, '\x1b'),
    (Key::Backspace, '\x7f'),
    (Key::Space, ' '),
];

pub(super) fn code_of<T>(key: Key, table: impl IntoIterator<Item = (Key, T)>) -> Option<T> {
    table.into_iter().find(|(known, _)| *known == key).map(|(_, code)| code)
}

pub(super) fn encode(press: KeyPress, modes: &Modes) -> String {
    let KeyPress { key, modifiers } = press;
    let plain = modifiers == Modifiers::NONE;
    let parameter = modifiers.parameter();
    if let Some(letter) = code_of(key, LETTER_KEYS) {
        return match plain {
            true if modes.application_cursor || matches!(key, Key::F(_)) => {
                format!("\x1bO{letter}")
            }
            true => format!("\x1b[{letter}"),
            false => format!("\x1b[1;{parameter}{letter}"),
        };
    }
    if let Some(number) = code_of(key, tilde_keys()) {
        return if plain {
            format!("\x1b[{number}~")
        } else {
            format!("\x1b[{number};{parameter}~")
        };
    }
    match key {
        Key::Keypad(c) if modes.application_keypad => {
            let letter =
                if c == '=' { 'X' } else { char::from((c as u8).wrapping_add(0x40) & 0x7f) };
            if plain { format!("\x1bO{letter}") } else { format!("\x1bO{parameter}{letter}") }
        }
        Key::Keypad(c) => {
            encode(KeyPress::new(Key::Char(c), modifiers.without(Modifiers::SHIFT)), modes)
        }
        Key::Char(c) => character(c, modifiers, modes),
        key => code_of(key, CODE_KEYS).map(|c| character(c, modifiers, modes)).unwrap_or_default(),
    }
}

fn character(c: char, modifiers: Modifiers, modes: &Modes) -> String {
    let (ctrl, shift) = (modifiers.contains(Modifiers::CTRL), modifiers.contains(Modifiers::SHIFT));
    let is_back_tab = c == '\t' && shift;
    let has_own_code = match c {
        _ if modifiers == Modifiers::NONE || (is_back_tab && modifiers == Modifiers::SHIFT) => true,
        _ if modes.modify_other_keys >= 2 => false,
        _ if modes.modify_other_keys == 0 => true,
        '\r' | '\t' => !ctrl && !shift,
        _ => !ctrl || c.is_control() || control(c).is_some(),
    };
    if !has_own_code {
        let c = if shift { shifted(c) } else { c };
        let modifiers = if unshifted(c) == c { modifiers } else { modifiers | Modifiers::SHIFT };
        return format!("\x1b[27;{};{}~", modifiers.parameter(), c as u32);
    }
    let bytes = match c {
        _ if is_back_tab => "\x1b[Z".to_owned(),
        '\r' if modes.newline => "\r\n".to_owned(),
        '\x7f' if ctrl != modes.backspace_sends_bs => "\x08".to_owned(),
        c if ctrl => control(c).unwrap_or(c).to_string(),
        c => c.to_string(),
    };
    if modifiers.contains(Modifiers::ALT) { format!("\x1b{bytes}") } else { bytes }
}

/// What Ctrl makes of a character under X11.
fn control(c: char) -> Option<char> {
    Some(char::from(match c {
        '@'..='~' | ' ' => c as u8 & 0x1f,
        '2' => 0,
        '3'..='7' => c as u8 - b'3' + 0x1b,
        '8' | '?' => 0x7f,
        '/' => 0x1f,
        _ => return None,
    }))
}

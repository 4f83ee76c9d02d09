//! Keys as xterm sends them, by the "PC-Style Function Keys" of its control sequences manual.

use super::key::{shifted, unshifted};
use super::{Key, KeyPress, Modifiers};
use crate::Modes;
use crate::screen::KeyOptions;

/// Keys sent as `CSI 1 ; modifiers LETTER`.
#[rustfmt::skip]
pub(super) const LETTER_KEYS: [(Key, char); 11] = [
    (Key::Up, 'A'), (Key::Down, 'B'), (Key::Right, 'C'), (Key::Left, 'D'), (Key::Begin, 'E'),
    (Key::End, 'F'), (Key::Home, 'H'), (Key::F(1), 'P'), (Key::F(2), 'Q'), (Key::F(3), 'R'), (Key::F(4), 'S'),
];

const F1_TO_F20: [u32; 20] =
    [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];

fn function_code(number: u8) -> u32 {
    let listed = F1_TO_F20.get(usize::from(number).wrapping_sub(1));
    listed.copied().unwrap_or(u32::from(number) + 21)
}

/// Keys sent as `CSI NUMBER ; modifiers ~`.
pub(super) fn tilde_keys() -> impl Iterator<Item = (Key, u32)> {
    let editing = [(Key::Insert, 2), (Key::Delete, 3), (Key::PageUp, 5), (Key::PageDown, 6)];
    editing.into_iter().chain((5..=Key::LAST_FUNCTION_KEY).map(|n| (Key::F(n), function_code(n))))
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
    match key {
        Key::Char(c) => character(c, modifiers, modes),
        Key::F(number @ 1..=Key::LAST_FUNCTION_KEY) => function_key(number, modifiers, modes),
        Key::Keypad(c) if modes.application_keypad => {
            let letter =
                if c == '=' { 'X' } else { char::from((c as u8).wrapping_add(0x40) & 0x7f) };
            letter_key('O', letter, modifiers, 0)
        }
        Key::Keypad(c) => traditional(c, Modifiers::NONE, modes),
        key => {
            if let Some(letter) = code_of(key, LETTER_KEYS) {
                let opening = if modes.application_cursor { 'O' } else { '[' };
                letter_key(
                    opening,
                    letter,
                    modifiers,
                    modes.key_options.get(KeyOptions::CURSOR_KEYS),
                )
            } else if let Some(number) = code_of(key, tilde_keys()) {
                tilde_key("", number, modifiers)
            } else {
                code_of(key, CODE_KEYS).map(|c| character(c, modifiers, modes)).unwrap_or_default()
            }
        }
    }
}

/// `format` is the value of the key's option.
fn letter_key(opening: char, letter: char, modifiers: Modifiers, format: u16) -> String {
    let parameter = modifiers.parameter();
    match format {
        _ if modifiers == Modifiers::NONE || format == KeyOptions::DISABLED => {
            format!("\x1b{opening}{letter}")
        }
        0 => format!("\x1b{opening}{parameter}{letter}"),
        1 => format!("\x1b[{parameter}{letter}"),
        2 => format!("\x1b[1;{parameter}{letter}"),
        _ => format!("\x1b[>1;{parameter}{letter}"),
    }
}

fn tilde_key(mark: &str, number: u32, modifiers: Modifiers) -> String {
    match modifiers {
        Modifiers::NONE => format!("\x1b[{number}~"),
        _ => format!("\x1b[{mark}{number};{}~", modifiers.parameter()),
    }
}

fn function_key(mut number: u8, mut modifiers: Modifiers, modes: &Modes) -> String {
    let format = modes.key_options.get(KeyOptions::FUNCTION_KEYS);
    if format == KeyOptions::DISABLED {
        // Shift and Ctrl then reach further function keys.
        number += 10 * u8::from(modifiers.contains(Modifiers::SHIFT))
            + 20 * u8::from(modifiers.contains(Modifiers::CTRL));
        modifiers = Modifiers::NONE;
    }
    match code_of(Key::F(number), LETTER_KEYS) {
        Some(letter) => letter_key('O', letter, modifiers, format),
        None => tilde_key(if format > 2 { ">" } else { "" }, function_code(number), modifiers),
    }
}

fn character(c: char, modifiers: Modifiers, modes: &Modes) -> String {
    let typed = if modifiers.contains(Modifiers::SHIFT) { shifted(c) } else { c };
    // A `KeyPress` leaves out the Shift that a capital or a symbol takes.
    let held = || if unshifted(typed) == typed { modifiers } else { modifiers | Modifiers::SHIFT };
    let reported = match modes.modify_other_keys {
        0 => Modifiers::NONE,
        1 => reported_at_level_1(typed, held()),
        _ => reported_at_level_2(typed, held()),
    };
    if reported == Modifiers::NONE {
        return traditional(c, modifiers, modes);
    }
    let code = if c == '\x7f' { backspace(modifiers, modes) } else { typed };
    format!("\x1b[27;{};{}~", reported.parameter(), code as u32)
}

/// The modifiers that `modifyOtherKeys` reports, which are none for a well-known combination.
fn reported_at_level_1(c: char, held: Modifiers) -> Modifiers {
    let (ctrl, alt) = (held.contains(Modifiers::CTRL), held.contains(Modifiers::ALT));
    let shift = held.contains(Modifiers::SHIFT);
    let held = held.without(Modifiers::ALT);
    let is_reported = match c {
        '\r' if alt && shift => return held.without(Modifiers::CTRL),
        '\r' => !alt && (ctrl || shift),
        '\t' => ctrl && !alt && !shift,
        '\x1b' => alt && (ctrl || shift),
        ' ' => ctrl && alt && shift,
        '\x7f' => false,
        '?' => ctrl,
        c => ctrl && control(c).is_none(),
    };
    if is_reported { held } else { Modifiers::NONE }
}

fn reported_at_level_2(c: char, held: Modifiers) -> Modifiers {
    match (held, c) {
        (Modifiers::SHIFT, '@'..='\x7f' | ' ' | '\r' | '\x1b') => held,
        (Modifiers::SHIFT, _) | (Modifiers::CTRL, '\x7f') => Modifiers::NONE,
        _ => held,
    }
}

fn traditional(c: char, modifiers: Modifiers, modes: &Modes) -> String {
    let bytes = match c {
        '\t' if modifiers.contains(Modifiers::SHIFT) => return "\x1b[Z".to_owned(),
        '\r' if modes.newline => "\r\n".to_owned(),
        '\x7f' => backspace(modifiers, modes).to_string(),
        c if modifiers.contains(Modifiers::CTRL) => control(c).unwrap_or(c).to_string(),
        c => c.to_string(),
    };
    if modifiers.contains(Modifiers::ALT) { format!("\x1b{bytes}") } else { bytes }
}

fn backspace(modifiers: Modifiers, modes: &Modes) -> char {
    if modifiers.contains(Modifiers::CTRL) == modes.backspace_sends_bs { '\x7f' } else { '\x08' }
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

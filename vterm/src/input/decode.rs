//! The way back, from what a real terminal sends to keys and mouse events.

use super::kitty::private_keys;
use super::mouse::{BUTTONS, MODIFIER_BITS, MOTION};
use super::xterm::{CODE_KEYS, LETTER_KEYS, tilde_keys};
use super::{Button, Key, KeyPress, Modifiers, MouseAction, MouseEvent, PASTE_END, PASTE_START};
use crate::Position;

/// One thing that a terminal sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// A key went down.
    Key(KeyPress),
    /// A mouse report.
    Mouse(MouseEvent),
    /// A bracketed paste.
    Paste(String),
    /// The window gained or lost focus.
    Focus(bool),
    /// An answer to a query, or a key coming up: nothing that a person pressed.
    Report,
    /// Bytes with no known meaning.
    Unknown(Vec<u8>),
}

/// Decodes the first thing in `bytes`, and gives its length. `None` asks for more bytes; with
/// `complete` there are no more, so a lone Esc is a key.
pub fn decode(bytes: &[u8], complete: bool) -> Option<(Decoded, usize)> {
    let sequence = match bytes {
        [] => return None,
        [0x1b] => None,
        [0x1b, b'[', ..] => control_sequence(bytes),
        [0x1b, b'O', rest @ ..] => single_shift(rest),
        [0x1b, b']' | b'P' | b'_', rest @ ..] => {
            string_length(rest).map(|length| (Decoded::Report, length + 2))
        }
        [0x1b, rest @ ..] => return with_alt(rest, complete),
        _ => return character(bytes, complete),
    };
    match sequence {
        // A paste comes in pieces, however slowly.
        None if complete && !bytes.starts_with(PASTE_START.as_bytes()) => {
            if bytes.len() == 1 {
                Some((Decoded::Key(Key::Esc.into()), 1))
            } else {
                with_alt(&bytes[1..2], true)
            }
        }
        sequence => sequence,
    }
}

fn with_alt(rest: &[u8], complete: bool) -> Option<(Decoded, usize)> {
    let esc = (Decoded::Key(Key::Esc.into()), 1);
    if rest.starts_with(b"\x1b\x1b") {
        return Some(esc);
    }
    Some(match decode(rest, complete)? {
        (Decoded::Key(press), length) if !press.modifiers.contains(Modifiers::ALT) => {
            (Decoded::Key(KeyPress::new(press.key, press.modifiers | Modifiers::ALT)), length + 1)
        }
        _ => esc,
    })
}

fn character(bytes: &[u8], complete: bool) -> Option<(Decoded, usize)> {
    let start = &bytes[..bytes.len().min(4)];
    match start.utf8_chunks().next()?.valid().chars().next() {
        Some('\n') => Some((Decoded::Key(Key::Char('j').ctrl()), 1)),
        Some(c) => Some((Decoded::Key(c.into()), c.len_utf8())),
        None if !complete
            && str::from_utf8(start).is_err_and(|error| error.error_len().is_none()) =>
        {
            None
        }
        None => Some((Decoded::Unknown(vec![bytes[0]]), 1)),
    }
}

fn string_length(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len())
        .find(|&at| bytes[at] == 7 || bytes[..=at].ends_with(b"\x1b\\"))
        .map(|at| at + 1)
}

fn key_with<T: PartialEq>(code: T, table: impl IntoIterator<Item = (Key, T)>) -> Option<Key> {
    table.into_iter().find(|(_, known)| *known == code).map(|(key, _)| key)
}

fn modifiers(parameter: u32) -> Modifiers {
    Modifiers((parameter.saturating_sub(1) & 15) as u8)
}

fn single_shift(rest: &[u8]) -> Option<(Decoded, usize)> {
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let key = match *rest.get(digits)? {
        b'X' => Some(Key::Keypad('=')),
        letter @ (b'M' | b'j'..=b'y') => Some(Key::Keypad((letter - 0x40).into())),
        letter => key_with(letter.into(), LETTER_KEYS),
    };
    let held = modifiers(String::from_utf8_lossy(&rest[..digits]).parse().unwrap_or(1));
    Some(match key {
        Some(key) => (Decoded::Key(KeyPress::new(key, held)), digits + 3),
        None => (Decoded::Key(Key::Char('O').alt()), 2),
    })
}

fn control_sequence(bytes: &[u8]) -> Option<(Decoded, usize)> {
    if let Some(text) = bytes.strip_prefix(PASTE_START.as_bytes()) {
        let end =
            text.windows(PASTE_END.len()).position(|window| window == PASTE_END.as_bytes())?;
        let paste = String::from_utf8_lossy(&text[..end]).replace("\r\n", "\n").replace('\r', "\n");
        return Some((Decoded::Paste(paste), PASTE_START.len() + end + PASTE_END.len()));
    }
    match bytes[2..] {
        [b'M', code, x, y, ..] => {
            let [code, x, y] = [code, x, y].map(|byte| u32::from(byte.saturating_sub(32)));
            return Some((mouse(code, x, y, false), 6));
        }
        // The Linux console's first five function keys.
        [b'[', letter @ b'A'..=b'E', ..] => {
            return Some((Decoded::Key(Key::F(letter - b'@').into()), 4));
        }
        [b'M', ..] | [b'['] => return None,
        _ => {}
    }
    let end = 2 + bytes[2..].iter().position(|byte| !(0x20..0x40).contains(byte))?;
    if !(0x40..0x7f).contains(&bytes[end]) {
        return Some((Decoded::Key(Key::Char('[').alt()), 2));
    }
    let decoded = meaning(&String::from_utf8_lossy(&bytes[2..end]), bytes[end].into());
    Some((decoded.unwrap_or_else(|| Decoded::Unknown(bytes[..=end].to_vec())), end + 1))
}

fn meaning(body: &str, ending: char) -> Option<Decoded> {
    let part = |field: usize, part: usize| -> Option<u32> {
        body.trim_start_matches('<').split(';').nth(field)?.split(':').nth(part)?.parse().ok()
    };
    let held = modifiers(part(1, 0).unwrap_or(1));
    let code = |number| {
        key_with(char::from_u32(number)?, CODE_KEYS).or(char::from_u32(number).map(Key::Char))
    };
    let key = match (ending, part(0, 0)) {
        _ if body.starts_with(['?', '>', '=']) || part(1, 1) == Some(3) => {
            return Some(Decoded::Report);
        }
        ('M' | 'm', Some(code)) if body.starts_with('<') => {
            return Some(mouse(code, part(1, 0)?, part(2, 0)?, ending == 'm'));
        }
        ('c' | 'n' | 't' | 'y', _) | ('R', Some(2..)) => return Some(Decoded::Report),
        ('I' | 'O', None) => return Some(Decoded::Focus(ending == 'I')),
        ('Z', _) => return Some(Decoded::Key(KeyPress::new(Key::Tab, held | Modifiers::SHIFT))),
        ('~', Some(27)) if part(2, 0) == Some(8) => Key::Backspace,
        ('~', Some(27)) => code(part(2, 0)?)?,
        ('~', Some(1 | 7)) => Key::Home,
        ('~', Some(4 | 8)) => Key::End,
        ('~', Some(number @ 11..=14)) => Key::F(number as u8 - 10),
        ('~', Some(number)) => key_with(number, tilde_keys())?,
        // Modifier keys by themselves.
        ('u', Some(57441..=57454)) => return Some(Decoded::Report),
        ('u', Some(number @ 57344..=63743)) => key_with(number, private_keys())?,
        ('u', Some(number)) => code(number)?,
        (letter, _) => key_with(letter, LETTER_KEYS)?,
    };
    Some(Decoded::Key(KeyPress::new(key, held)))
}

fn mouse(code: u32, x: u32, y: u32, released: bool) -> Decoded {
    let held = MODIFIER_BITS.iter().filter(|(_, bit)| code & bit != 0);
    let modifiers = held.fold(Modifiers::NONE, |all, (one, _)| all | *one);
    let button = BUTTONS
        .iter()
        .map(|(_, button)| *button)
        .find(|button| *button as u32 == code & 0b1100_0011);
    let action = match button {
        _ if code & MOTION != 0 => MouseAction::Move(button),
        Some(button) if released => MouseAction::Release(button),
        Some(button) => MouseAction::Press(button),
        None if code < 64 => MouseAction::Release(Button::Left),
        None => return Decoded::Report,
    };
    let cell = |number: u32| number.saturating_sub(1).min(u16::MAX.into()) as u16;
    Decoded::Mouse(MouseEvent {
        action,
        position: Position { row: cell(y), col: cell(x) },
        modifiers,
    })
}

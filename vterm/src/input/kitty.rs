//! Keys under the kitty keyboard protocol. A press is the key going down and up again.

use super::key::{shifted, unshifted};
use super::xterm::{CODE_KEYS, LETTER_KEYS, code_of, tilde_keys};
use super::{Key, KeyPress, Modifiers};

const DISAMBIGUATE: u8 = 1;
const EVENT_TYPES: u8 = 2;
const ALTERNATE_KEYS: u8 = 4;
const ALL_KEYS: u8 = 8;
const ASSOCIATED_TEXT: u8 = 16;

/// Keys with numbers from the Private Use Area.
pub(super) fn private_keys() -> impl Iterator<Item = (Key, u32)> {
    let function = (13..=Key::LAST_FUNCTION_KEY).map(Key::F).zip(57376..);
    function.chain("0123456789./*-+\r=,".chars().map(Key::Keypad).zip(57399..))
}

pub(super) fn encode(press: KeyPress, flags: u8, legacy: impl FnOnce() -> String) -> String {
    let wants = |flag| flags & flag != 0;
    let event = Event::new(press);
    let stays_legacy = matches!(press.key, Key::Enter | Key::Tab | Key::Backspace)
        && press.modifiers == Modifiers::NONE
        && !wants(ALL_KEYS);
    let mut bytes = match event.text {
        _ if wants(ALL_KEYS) => event.sequence(flags, false),
        Some(text) => text.to_string(),
        None if stays_legacy || !wants(DISAMBIGUATE | EVENT_TYPES) => legacy(),
        None => event.sequence(flags, false),
    };
    if wants(EVENT_TYPES) && !stays_legacy {
        bytes += &event.sequence(flags, true);
    }
    bytes
}

struct Event {
    number: u32,
    ending: char,
    modifiers: Modifiers,
    shifted: Option<char>,
    text: Option<char>,
}

impl Event {
    fn new(KeyPress { key, modifiers }: KeyPress) -> Self {
        let mut event = Self { number: 1, ending: 'u', modifiers, shifted: None, text: None };
        if let Key::Char(c) = key {
            let base = unshifted(c);
            event.number = base.into();
            if base != c || modifiers.contains(Modifiers::SHIFT) {
                event.modifiers = modifiers | Modifiers::SHIFT;
                event.shifted = Some(shifted(base));
            }
        } else if let Some(number) =
            code_of(key, private_keys()).or(code_of(key, CODE_KEYS).map(u32::from))
        {
            event.number = number;
        } else if let Some(number) = code_of(key, tilde_keys().chain([(Key::F(3), 13)])) {
            // F3 has left `CSI R`, which is also the cursor position report.
            (event.number, event.ending) = (number, '~');
        } else if let Some(letter) = code_of(key, LETTER_KEYS) {
            event.ending = letter;
        }
        if modifiers.without(Modifiers::SHIFT) == Modifiers::NONE {
            event.text = match key {
                Key::Char(c) | Key::Keypad(c) if c != '\r' => Some(c),
                Key::Space => Some(' '),
                _ => None,
            };
        }
        event
    }

    fn sequence(&self, flags: u8, release: bool) -> String {
        let alternate = self.shifted.filter(|_| flags & ALTERNATE_KEYS != 0);
        let text = self.text.filter(|_| flags & ASSOCIATED_TEXT != 0 && !release);
        let fields = [
            alternate.map_or(self.number.to_string(), |c| format!("{}:{}", self.number, c as u32)),
            match (release, self.modifiers.parameter()) {
                (true, modifiers) => format!("{modifiers}:3"),
                (false, 1) => String::new(),
                (false, modifiers) => modifiers.to_string(),
            },
            text.map(|c| u32::from(c).to_string()).unwrap_or_default(),
        ];
        let fields = fields.join(";");
        match fields.trim_end_matches(';') {
            "1" => format!("\x1b[{}", self.ending),
            fields => format!("\x1b[{fields}{}", self.ending),
        }
    }
}

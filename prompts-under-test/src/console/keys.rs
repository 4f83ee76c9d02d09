//! What a key's bytes mean, in each encoding that an earlier program may have left on.
//!
//! Every encoding is brought back to the plain one, so a key means the same in all of them.

use crate::engine::{Event, Key};

const SHIFT: u32 = 1;
const ALT: u32 = 2;
const CTRL: u32 = 4;
/// Super, Hyper and Meta.
const OTHER_MODIFIERS: u32 = 8 | 16 | 32;
const CAPS_LOCK: u32 = 64;
const RELEASE: u32 = 3;

/// The event for one whole sequence, unless it has no meaning to a prompt.
pub(super) fn decode(bytes: &[u8]) -> Option<Event> {
    let chars: Vec<char> = str::from_utf8(bytes).ok()?.chars().collect();
    let key = match chars[..] {
        [c] => character(c, 0),
        ['\x1b', c] => character(c, ALT),
        // The Linux console.
        ['\x1b', '[', '[', c @ 'A'..='E'] => Some(Key::F(c as u8 - b'A' + 1)),
        ['\x1b', introducer @ ('[' | 'O'), ref parameters @ .., last] => {
            let parameters = Parameters::parse(&String::from_iter(parameters))?;
            match (introducer, last) {
                _ if parameters.get(1, 1) == Some(RELEASE) => None,
                ('[', 'u') => return kitty(&parameters),
                ('[', _) => csi(&parameters, last),
                _ => ss3(&parameters, last),
            }
        }
        _ => None,
    };
    key.map(Event::Key)
}

/// Numbers between semicolons, each with further ones after colons. Any may be left out.
struct Parameters(Vec<Vec<Option<u32>>>);

impl Parameters {
    fn parse(text: &str) -> Option<Self> {
        let number = |it: &str| if it.is_empty() { Some(None) } else { it.parse().ok().map(Some) };
        let groups = text.split(';').map(|group| group.split(':').map(number).collect());
        groups.collect::<Option<_>>().map(Self)
    }

    fn get(&self, group: usize, index: usize) -> Option<u32> {
        *self.0.get(group)?.get(index)?
    }

    fn char(&self, group: usize, index: usize) -> Option<char> {
        char::from_u32(self.get(group, index)?)
    }

    fn modifiers(&self, group: usize) -> u32 {
        self.get(group, 0).unwrap_or(1).saturating_sub(1)
    }
}

fn character(c: char, modifiers: u32) -> Option<Key> {
    let c = if modifiers & CTRL == 0 { c } else { with_ctrl(c) };
    let has_alt = modifiers & ALT != 0;
    Some(match c {
        // What is typed ahead of a prompt has had its CR turned into LF.
        '\r' | '\n' if has_alt => Key::AltEnter,
        '\r' | '\n' => Key::Enter,
        '\x7f' | '\x08' if has_alt => Key::AltBackspace,
        '\x7f' | '\x08' => Key::Backspace,
        '\t' if modifiers & SHIFT != 0 => Key::BackTab,
        '\t' => Key::Tab,
        '\x1b' => Key::Esc,
        '\0' => Key::Ctrl(' '),
        '\x01'..='\x1a' => Key::Ctrl((c as u8 - 1 + b'a').into()),
        '\x1c'..='\x1f' => Key::Ctrl((c as u8 - 0x1c + b'4').into()),
        _ if c.is_control() || modifiers & OTHER_MODIFIERS != 0 => return None,
        _ if modifiers & CTRL != 0 => Key::Ctrl(c),
        _ if has_alt => Key::Alt(c),
        _ => Key::Char(c),
    })
}

fn with_ctrl(c: char) -> char {
    if matches!(c, '@'..='_' | 'a'..='z') { (c as u8 & 0x1f).into() } else { c }
}

/// The keys that end in the same letter after `CSI` and after `SS3`.
fn lettered(letter: char, modifiers: u32) -> Option<Key> {
    let by_word = modifiers & (CTRL | ALT) != 0;
    Some(match letter {
        'A' => Key::Up,
        'B' => Key::Down,
        'C' if by_word => Key::Alt('f'),
        'C' => Key::Right,
        'D' if by_word => Key::Alt('b'),
        'D' => Key::Left,
        'F' => Key::End,
        'H' => Key::Home,
        'P'..='S' => Key::F(letter as u8 - b'P' + 1),
        'Z' => Key::BackTab,
        _ => return None,
    })
}

fn numbered(number: u32) -> Option<Key> {
    const FUNCTION_KEYS: [u32; 20] =
        [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    Some(match number {
        1 | 7 => Key::Home,
        3 => Key::Delete,
        4 | 8 => Key::End,
        5 => Key::PageUp,
        6 => Key::PageDown,
        _ => Key::F(FUNCTION_KEYS.iter().position(|own| *own == number)? as u8 + 1),
    })
}

fn csi(parameters: &Parameters, last: char) -> Option<Key> {
    let modifiers = parameters.modifiers(1);
    match (parameters.get(0, 0), last) {
        // xterm's modifyOtherKeys.
        (Some(27), '~') => {
            let c = parameters.char(2, 0)?;
            character(if modifiers & SHIFT == 0 { c } else { c.to_ascii_uppercase() }, modifiers)
        }
        (Some(number), '~') => numbered(number),
        // A report of the cursor's position, which F3 with a modifier looks like.
        (_, 'R') => None,
        _ => lettered(last, modifiers),
    }
}

/// Application cursor keys, and the application keypad.
fn ss3(parameters: &Parameters, last: char) -> Option<Key> {
    let modifiers = parameters.modifiers(parameters.0.len() - 1);
    match last {
        ' ' => character(' ', modifiers),
        'I' | 'M' | 'j'..='y' => character((last as u8 - 0x40).into(), modifiers),
        'X' => character('=', modifiers),
        _ => lettered(last, modifiers),
    }
}

/// `CSI key:shifted:base ; modifiers:event ; text u`
fn kitty(parameters: &Parameters) -> Option<Event> {
    const F13: u32 = 57376;
    const KEYPAD: u32 = 57399;
    const KEYPAD_CHARACTERS: &[u8] = b"0123456789./*-+\r=,";
    let (key, modifiers) = (parameters.char(0, 0)?, parameters.modifiers(1));
    let text = parameters.0.get(2).into_iter().flatten().filter_map(|it| char::from_u32((*it)?));
    let text: Vec<char> = text.filter(|c| !c.is_control()).collect();
    let key = match (&text[..], u32::from(key)) {
        (&[c], _) if modifiers & CTRL == 0 => character(c, modifiers),
        ([_, _, ..], _) => return Some(Event::Paste(String::from_iter(text))),
        (_, code @ F13..KEYPAD) => Some(Key::F((code - F13) as u8 + 13)),
        (_, code @ KEYPAD..=57416) => {
            character(KEYPAD_CHARACTERS[(code - KEYPAD) as usize].into(), modifiers)
        }
        (_, 57417) => lettered('D', modifiers),
        (_, 57418) => lettered('C', modifiers),
        (_, 57419) => Some(Key::Up),
        (_, 57420) => Some(Key::Down),
        (_, 57421) => Some(Key::PageUp),
        (_, 57422) => Some(Key::PageDown),
        (_, 57423) => Some(Key::Home),
        (_, 57424) => Some(Key::End),
        (_, 57426) => Some(Key::Delete),
        // No key, or one such as Shift by itself.
        (_, 0 | 0xe000..=0xf8ff) => None,
        _ => character(kitty_character(key, parameters, modifiers), modifiers),
    };
    key.map(Event::Key)
}

/// What a key types, where the terminal names only the key.
fn kitty_character(key: char, parameters: &Parameters, modifiers: u32) -> char {
    const US_KEYS: &str = "`1234567890-=[]\\;',./";
    const US_SHIFTED: &[u8] = b"~!@#$%^&*()_+{}|:\"<>?";
    let has_shift = modifiers & SHIFT != 0;
    if modifiers & CTRL != 0 && !key.is_ascii() {
        // Ctrl+C is in the same place on a Cyrillic keyboard.
        parameters.char(0, 2).unwrap_or(key)
    } else if key.is_lowercase() && modifiers & CAPS_LOCK != 0 {
        if has_shift { key } else { capital(key) }
    } else if has_shift {
        let on_a_us_keyboard = US_KEYS.find(key).map(|index| US_SHIFTED[index].into());
        parameters.char(0, 1).or(on_a_us_keyboard).unwrap_or(capital(key))
    } else {
        key
    }
}

fn capital(c: char) -> char {
    let mut upper = c.to_uppercase();
    upper.next().filter(|_| upper.next().is_none()).unwrap_or(c)
}

#[test]
fn a_key_means_the_same_in_every_encoding() {
    let encodings: &[(Option<Key>, &[&str])] = &[
        (Some(Key::Char('A')), &["[27;2;65~", "[65;2u", "[97;2u", "[97:65;2:2u", "[97;65u"]),
        (Some(Key::Char('a')), &["[97u", "[97;129u", "[97;66u", "[97;;97u", "[0;;97u"]),
        (Some(Key::Char('Ö')), &["[27;2;214~", "[246;2u"]),
        (Some(Key::Char('!')), &["[27;2;33~", "[49;2u", "[49:33;2u", "[56;2;33u"]),
        (Some(Key::Char(' ')), &["O ", "[27;2;32~", "[32;2u"]),
        (Some(Key::Char('7')), &["Ow", "[57406u", "[57406;129;55u"]),
        (Some(Key::Char('+')), &["Ok", "O2k", "[57413u"]),
        (Some(Key::Char('=')), &["OX", "[57415u"]),
        (Some(Key::Ctrl('c')), &["[27;5;99~", "[27;6;67~", "[99;5u", "[99;69u", "[1089::99;5u"]),
        (Some(Key::Alt('b')), &["b", "[27;3;98~", "[98;3u", "[1;5D", "O5D", "[57417;5u"]),
        (Some(Key::Enter), &["OM", "[13u", "[57414u", "[27;2;13~", "[27;5;109~", "[106;5u"]),
        (Some(Key::AltEnter), &["\r", "[27;3;13~", "[13;3u"]),
        (Some(Key::Esc), &["", "[27u", "[91;5u", "[27;5;91~"]),
        (Some(Key::Backspace), &["[127u", "[104;5u", "[27;2;8~"]),
        (Some(Key::BackTab), &["[Z", "[9;2u", "[27;2;9~"]),
        (Some(Key::Up), &["[A", "OA", "[1;1:1A", "[1;129:2A", "[57419u"]),
        (Some(Key::Delete), &["[3~", "[3;1:2~", "[57426u"]),
        (Some(Key::F(3)), &["OR", "[13~", "[[C"]),
        (Some(Key::F(15)), &["[28~", "[57378u"]),
        (None, &["[97;1:3u", "[1;1:3A", "[3;1:3~", "[57441;2u", "[57427u", "[97;9u"]),
        (None, &["[?1u", "[3;7R", "[<0;1;1M", "[I", "[27~", "[99999999999u", "[55296u"]),
    ];
    for (key, tails) in encodings {
        for tail in *tails {
            assert_eq!(decode(format!("\x1b{tail}").as_bytes()), key.map(Event::Key), "{tail:?}");
        }
    }
    assert_eq!(decode(b"\x1b[0;;101:769u"), Some(Event::Paste("e\u{301}".into())));
}

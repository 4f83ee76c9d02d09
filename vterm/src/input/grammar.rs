//! Keys as people write them: `Enter Down*3 Ctrl+C`.

use std::fmt;
use std::str::FromStr;

use super::key::only;
use super::{Key, KeyPress, Modifiers};
use crate::Error;
use crate::syntax::{Scanner, is_unprintable, lookup, name_of};

/// The most keys in one list, with repeats counted.
const MAX_KEYS: usize = 100_000;

const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

/// The first name of a key is the one that is printed.
#[rustfmt::skip]
const KEYS: [(&str, Key); 40] = [
    ("Enter", Key::Enter), ("Esc", Key::Esc), ("Tab", Key::Tab), ("Space", Key::Space),
    ("Backspace", Key::Backspace), ("Up", Key::Up), ("Down", Key::Down), ("Left", Key::Left),
    ("Right", Key::Right), ("Home", Key::Home), ("End", Key::End), ("PageUp", Key::PageUp),
    ("PageDown", Key::PageDown), ("Insert", Key::Insert), ("Delete", Key::Delete), ("Begin", Key::Begin),
    ("Return", Key::Enter), ("Escape", Key::Esc), ("PgUp", Key::PageUp), ("PgDn", Key::PageDown),
    ("Ins", Key::Insert), ("Del", Key::Delete),
    ("Kp0", Key::Keypad('0')), ("Kp1", Key::Keypad('1')), ("Kp2", Key::Keypad('2')),
    ("Kp3", Key::Keypad('3')), ("Kp4", Key::Keypad('4')), ("Kp5", Key::Keypad('5')),
    ("Kp6", Key::Keypad('6')), ("Kp7", Key::Keypad('7')), ("Kp8", Key::Keypad('8')),
    ("Kp9", Key::Keypad('9')), ("KpPlus", Key::Keypad('+')), ("KpMinus", Key::Keypad('-')),
    ("KpMultiply", Key::Keypad('*')), ("KpDivide", Key::Keypad('/')), ("KpPeriod", Key::Keypad('.')),
    ("KpComma", Key::Keypad(',')), ("KpEqual", Key::Keypad('=')), ("KpEnter", Key::Keypad('\r')),
];

const MODIFIERS: [(&str, Modifiers); 6] = [
    ("Ctrl", Modifiers::CTRL),
    ("Alt", Modifiers::ALT),
    ("Shift", Modifiers::SHIFT),
    ("Super", Modifiers::SUPER),
    ("Control", Modifiers::CTRL),
    ("Meta", Modifiers::ALT),
];

impl Modifiers {
    /// Splits `Ctrl+Shift+x` into the modifiers and `x`.
    #[doc(hidden)]
    pub fn split(word: &str) -> Result<(Self, &str), Error> {
        let (mut modifiers, mut rest) = (Self::NONE, word);
        while let Some((name, after)) = rest.split_once('+').filter(|(name, _)| !name.is_empty()) {
            let offset = word.len() - rest.len();
            modifiers = modifiers
                | lookup("modifier", name, &MODIFIERS).map_err(|error| error.shifted(offset))?;
            rest = after;
        }
        Ok((modifiers, rest))
    }
}

/// As a prefix: `Ctrl+Alt+`.
impl fmt::Display for Modifiers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut held = MODIFIERS[..4].iter().filter(|(_, modifier)| self.contains(*modifier));
        held.try_for_each(|(name, _)| write!(f, "{name}+"))
    }
}

fn key(name: &str) -> Result<Key, Error> {
    let code_point = || {
        char::from_u32(u32::from_str_radix(name.strip_prefix("\\u{")?.strip_suffix('}')?, 16).ok()?)
    };
    if let Some(c) = only(name.chars()).or_else(code_point) {
        return Ok(Key::Char(c));
    }
    if let Some(number) = name.strip_prefix(['F', 'f']).and_then(|digits| digits.parse().ok()) {
        return checked(Key::F(number));
    }
    lookup("key", name, &KEYS).map_err(|error| {
        let dashed = name.replace('-', "+");
        match (dashed != name).then(|| dashed.parse::<KeyPress>()) {
            Some(Ok(press)) => Error::new(format!("{error}; did you mean `{press}`?")),
            _ => error,
        }
    })
}

fn checked(key: Key) -> Result<Key, Error> {
    match key {
        Key::F(number) if !(1..=Key::LAST_FUNCTION_KEY).contains(&number) => {
            Err(Error::new(format!("unknown key `F{number}`: function keys go from F1 to F24")))
        }
        Key::Keypad(c) if name_of(key, &KEYS).is_empty() => {
            Err(Error::new(format!("the keypad has no {c:?} key")))
        }
        key => Ok(key),
    }
}

impl FromStr for KeyPress {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let (modifiers, name) = Modifiers::split(word)?;
        if name.is_empty() {
            return Err(Error::new("expected a key").shifted(word.len()));
        }
        Ok(Self::new(key(name).map_err(|error| error.shifted(word.len() - name.len()))?, modifiers))
    }
}

impl fmt::Display for KeyPress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.modifiers)?;
        match self.key {
            Key::Char(c) if is_unprintable(c) || c.is_whitespace() => {
                write!(f, "\\u{{{:x}}}", c as u32)
            }
            Key::Char(c) if self.modifiers.contains(Modifiers::CTRL) => {
                write!(f, "{}", c.to_ascii_uppercase())
            }
            Key::Char(c) => write!(f, "{c}"),
            Key::F(number) => write!(f, "F{number}"),
            key => f.write_str(name_of(key, &KEYS)),
        }
    }
}

impl KeyPress {
    /// Reads a list of keys. If it is given text instead, the error points to `typing_verb`.
    #[doc(hidden)]
    pub fn parse_list(keys: &str, typing_verb: &str) -> Result<Vec<Self>, Error> {
        let mut scanner = Scanner::new(keys);
        list(&mut scanner).map_err(|error| {
            if !is_text(scanner.rest()) {
                return error;
            }
            let joint = if error.to_string().ends_with('?') { " Otherwise," } else { ";" };
            Error::new(format!("{error}{joint} `{typing_verb}` types text")).shifted(error.offset())
        })
    }

    /// Writes keys as a list, with `*N` for repeats.
    #[doc(hidden)]
    pub fn list(keys: &[Self]) -> String {
        let word = |run: &[Self]| match run.len() {
            1 => run[0].to_string(),
            count => format!("{}*{count}", run[0]),
        };
        keys.chunk_by(Self::eq).map(word).collect::<Vec<_>>().join(" ")
    }
}

/// One or more keys: a [`Key`], a [`KeyPress`], a `char`, an array or a `Vec` of those, or text
/// such as `"Down*3 Enter"`, which holds at most 100,000 presses.
pub trait IntoKeys {
    /// The presses in order.
    fn into_keys(self) -> Result<Vec<KeyPress>, Error>;
}

impl IntoKeys for &str {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        KeyPress::parse_list(self, "type_text")
    }
}

fn list(scanner: &mut Scanner<'_>) -> Result<Vec<KeyPress>, Error> {
    let mut keys = Vec::new();
    while keys.is_empty() || !scanner.rest().is_empty() {
        let (press, count) = scanner.word("a key", |word| repeated(word, MAX_KEYS - keys.len()))?;
        keys.extend(std::iter::repeat_n(press, count));
    }
    Ok(keys)
}

/// Whether a list that is wrong from its first word on is text, rather than a try at naming keys.
fn is_text(rest: &str) -> bool {
    if rest.starts_with(QUOTES) {
        return list(&mut Scanner::new(&rest.replace(QUOTES, ""))).is_err();
    }
    let word = Scanner::new(rest).peek();
    let head = word.split('-').next().unwrap_or_default();
    let lower = head.to_lowercase();
    let mut names = KEYS.iter().map(|it| it.0).chain(MODIFIERS.iter().map(|it| it.0));
    let is_typo = |name: &str| {
        lower.len() <= name.len() + 1
            && strsim::damerau_levenshtein(&lower, &name.to_lowercase()) <= 1
    };
    // As in `ArrowUp`, `F25`, `C-c` and `^C`.
    let is_key_like =
        head.chars().zip(head.chars().skip(1)).any(|(a, b)| a.is_lowercase() && b.is_uppercase())
            || lower.strip_prefix('f').is_some_and(|it| it.bytes().all(|b| b.is_ascii_digit()))
            || only(head.chars()).is_some()
            || word.starts_with(['^', '<', '\\', '#'])
            || word.contains(['+', '*']);
    !(word.is_empty() || is_key_like || names.any(is_typo))
}

fn repeated(word: &str, room: usize) -> Result<(KeyPress, usize), Error> {
    let is_repeat = |(name, count): &(&str, &str)| {
        !name.is_empty() && !count.is_empty() && count.bytes().all(|b| b.is_ascii_digit())
    };
    let (name, count) = word.rsplit_once('*').filter(is_repeat).unwrap_or((word, "1"));
    let press = name.parse().map_err(|error: Error| match word.chars().next() {
        Some(c) if QUOTES.contains(&c) => {
            Error::new("write keys without quotes, straight or curly")
        }
        _ => error,
    })?;
    match count.parse() {
        Ok(count @ 1..) if count <= room => Ok((press, count)),
        _ => Err(Error::new(format!(
            "this repeat count is out of range: a list can have 1 to {MAX_KEYS} keys"
        ))),
    }
}

impl IntoKeys for &String {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        self.as_str().into_keys()
    }
}

impl IntoKeys for String {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        self.as_str().into_keys()
    }
}

impl<K: Into<KeyPress> + Copy> IntoKeys for &[K] {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        self.iter().map(|&key| key.into()).map(|press| checked(press.key).and(Ok(press))).collect()
    }
}

impl<K: Into<KeyPress> + Copy, const N: usize> IntoKeys for [K; N] {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        self.as_slice().into_keys()
    }
}

impl<K: IntoKeys> IntoKeys for Vec<K> {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        Ok(self.into_iter().map(K::into_keys).collect::<Result<Vec<_>, _>>()?.concat())
    }
}

impl<K: IntoKeys + Clone> IntoKeys for &Vec<K> {
    fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
        self.clone().into_keys()
    }
}

macro_rules! one_key {
    ($($key:ty),*) => {$(
        impl IntoKeys for $key {
            fn into_keys(self) -> Result<Vec<KeyPress>, Error> {
                [self].into_keys()
            }
        }
    )*};
}

one_key!(Key, KeyPress, char);

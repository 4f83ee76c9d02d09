use std::ops::BitOr;

/// A key, without modifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// The key that types this character.
    Char(char),
    /// Enter, or Return.
    Enter,
    /// Escape.
    Esc,
    /// Tab.
    Tab,
    /// The space bar.
    Space,
    /// Backspace.
    Backspace,
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// Home.
    Home,
    /// End.
    End,
    /// Page Up.
    PageUp,
    /// Page Down.
    PageDown,
    /// Insert.
    Insert,
    /// Delete, which erases forwards.
    Delete,
    /// The keypad's middle key, without Num Lock.
    Begin,
    /// A function key, from 1 to 24.
    F(u8),
    /// A key of the keypad: a digit, one of `+-*/.,=`, or `'\r'` for its Enter.
    Keypad(char),
}

impl Key {
    pub(super) const LAST_FUNCTION_KEY: u8 = 24;

    /// This key with Ctrl held.
    pub fn ctrl(self) -> KeyPress {
        KeyPress::new(self, Modifiers::CTRL)
    }

    /// This key with Alt held.
    pub fn alt(self) -> KeyPress {
        KeyPress::new(self, Modifiers::ALT)
    }

    /// This key with Shift held.
    pub fn shift(self) -> KeyPress {
        KeyPress::new(self, Modifiers::SHIFT)
    }
}

/// The modifier keys that are held. Combine them with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modifiers(pub(super) u8);

impl Modifiers {
    /// None.
    pub const NONE: Self = Self(0);
    /// Shift.
    pub const SHIFT: Self = Self(1);
    /// Alt, or Option.
    pub const ALT: Self = Self(2);
    /// Ctrl.
    pub const CTRL: Self = Self(4);
    /// Super: the Windows or Command key.
    pub const SUPER: Self = Self(8);

    /// Whether all of `other` are held.
    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// As xterm and kitty write them.
    pub(super) fn parameter(self) -> u8 {
        self.0 + 1
    }
}

impl BitOr for Modifiers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A key with its modifiers, written `Ctrl+Shift+Up`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KeyPress {
    pub(super) key: Key,
    pub(super) modifiers: Modifiers,
}

/// Shift on a US keyboard, which is the layout that the encodings assume.
const UNSHIFTED: &str = "`1234567890-=[]\\;',./";
const SHIFTED: &str = "~!@#$%^&*()_+{}|:\"<>?";

pub(super) fn shifted(c: char) -> char {
    UNSHIFTED
        .find(c)
        .map_or_else(|| only(c.to_uppercase()).unwrap_or(c), |at| SHIFTED.as_bytes()[at].into())
}

pub(super) fn unshifted(c: char) -> char {
    let lower = || only(c.to_lowercase()).filter(|lower| shifted(*lower) == c).unwrap_or(c);
    SHIFTED.find(c).map_or_else(lower, |at| UNSHIFTED.as_bytes()[at].into())
}

pub(super) fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

impl KeyPress {
    /// A key with modifiers. Equal presses get one spelling: `Shift+a` is `A`, `Ctrl+C` is
    /// `Ctrl+c`, and a control character is the key that types it.
    pub fn new(key: Key, modifiers: Modifiers) -> Self {
        let (ctrl, shift) =
            (modifiers.contains(Modifiers::CTRL), modifiers.contains(Modifiers::SHIFT));
        let key = match key {
            Key::Char('\r' | '\n') => Key::Enter,
            Key::Char('\t') => Key::Tab,
            Key::Char('\x1b') => Key::Esc,
            Key::Char('\x7f') => Key::Backspace,
            Key::Char(' ') => Key::Space,
            Key::Char('\0') => return Self::new(Key::Space, modifiers | Modifiers::CTRL),
            Key::Char(c @ '\x01'..' ') => {
                return Self::new(Key::Char((c as u8 + 0x40).into()), modifiers | Modifiers::CTRL);
            }
            Key::Char(c) if ctrl && c.is_ascii_alphabetic() => Key::Char(c.to_ascii_lowercase()),
            Key::Char(c) if shift && shifted(c) != unshifted(c) => {
                return Self {
                    key: Key::Char(shifted(c)),
                    modifiers: modifiers.without(Modifiers::SHIFT),
                };
            }
            key => key,
        };
        Self { key, modifiers }
    }

    /// The key.
    pub fn key(self) -> Key {
        self.key
    }

    /// The modifiers.
    pub fn modifiers(self) -> Modifiers {
        self.modifiers
    }

    /// The printable character that this press types, if it types one.
    pub fn text(self) -> Option<char> {
        match self.key {
            _ if self.modifiers != Modifiers::NONE => None,
            Key::Char(c) => Some(c),
            Key::Space => Some(' '),
            _ => None,
        }
    }
}

impl From<Key> for KeyPress {
    fn from(key: Key) -> Self {
        Self::new(key, Modifiers::NONE)
    }
}

impl From<char> for KeyPress {
    fn from(c: char) -> Self {
        Key::Char(c).into()
    }
}

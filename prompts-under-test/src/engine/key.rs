/// A key, for help keys and custom bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Key {
    /// A character.
    Char(char),
    /// Ctrl with a lower-case letter.
    Ctrl(char),
    /// Alt with a character.
    Alt(char),
    /// A function key.
    F(u8),
    /// Enter.
    Enter,
    /// Alt+Enter.
    AltEnter,
    /// Esc.
    Esc,
    /// Tab.
    Tab,
    /// Shift+Tab.
    BackTab,
    /// Backspace.
    Backspace,
    /// Alt+Backspace.
    AltBackspace,
    /// Delete.
    Delete,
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
}

impl Key {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Char(c) => c.to_string(),
            Self::Ctrl(c) => format!("Ctrl+{}", c.to_ascii_uppercase()),
            Self::Alt(c) => format!("Alt+{c}"),
            Self::F(number) => format!("F{number}"),
            key => format!("{key:?}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Event {
    Key(Key),
    Paste(String),
}

use terminput::{KeyCode, KeyEventKind, KeyModifiers};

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

/// The key for one whole sequence, unless it has no meaning to a prompt.
pub(crate) fn decode(bytes: &[u8]) -> Option<Key> {
    match bytes {
        // What is typed ahead of a prompt has had its CR turned into LF.
        b"\n" => return Some(Key::Enter),
        b"\x08" => return Some(Key::Backspace),
        // Mouse reports, which a prompt never asks for.
        [0x1b, b'[', .., b'M' | b'm' | b'R'] => return None,
        _ => {}
    }
    let terminput::Event::Key(event) = terminput::Event::parse_from(bytes).ok()?? else {
        return None;
    };
    let held = |modifier| event.modifiers.contains(modifier);
    let (ctrl, alt) = (held(KeyModifiers::CTRL), held(KeyModifiers::ALT));
    Some(match event.code {
        _ if event.kind == KeyEventKind::Release => return None,
        KeyCode::Char(c) if ctrl => Key::Ctrl(c.to_ascii_lowercase()),
        KeyCode::Char(c) if alt => Key::Alt(c),
        KeyCode::Char(c) if !c.is_control() => Key::Char(c),
        KeyCode::Left if ctrl || alt => Key::Alt('b'),
        KeyCode::Right if ctrl || alt => Key::Alt('f'),
        KeyCode::Enter if alt => Key::AltEnter,
        KeyCode::Backspace if alt => Key::AltBackspace,
        KeyCode::Tab if held(KeyModifiers::SHIFT) => Key::BackTab,
        KeyCode::F(number) => Key::F(number),
        KeyCode::Enter => Key::Enter,
        KeyCode::Esc => Key::Esc,
        KeyCode::Tab => Key::Tab,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Delete => Key::Delete,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        _ => return None,
    })
}

//! A person's inputs, and the entries of their log.

use ttyproof_vterm::{KeyPress, MouseEvent, Screen, Size};

use super::echo::{Echo, Prompt};

/// An input as the person made it.
#[derive(Clone, Debug, PartialEq)]
pub enum InputEvent {
    /// A key.
    Key(KeyPress),
    /// Pasted text.
    Paste(String),
    /// A report of the mouse.
    Mouse(MouseEvent),
    /// The window has got the focus, or lost it.
    Focus(bool),
    /// The window has this size now.
    Resize(Size),
    /// What could not be decoded.
    Bytes(Vec<u8>),
}

#[derive(Debug)]
pub(super) enum LogEntry {
    Input {
        input: InputEvent,
        echo: Echo,
        prompt: Prompt,
        is_marked: bool,
    },
    Screen(Screen),
    /// A line of a screen that was still changing.
    See(String),
    /// A screen that is omitted, and its cells that kept changing.
    Changing(String),
}

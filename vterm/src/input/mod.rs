//! What a terminal sends: keys, mouse events, pastes and focus changes.

mod decode;
mod grammar;
mod key;
mod kitty;
mod mouse;
mod xterm;

pub use decode::{Decoded, decode};
pub use grammar::IntoKeys;
pub use key::{Key, KeyPress, Modifiers};
pub(crate) use mouse::CELL_PIXELS;
pub use mouse::{Button, MouseAction, MouseEvent};

use crate::{Error, Modes};

const PASTE_START: &str = "\x1b[200~";
const PASTE_END: &str = "\x1b[201~";

impl Modes {
    /// The bytes for a key under these modes.
    pub fn encode_key(&self, press: impl Into<KeyPress>) -> Vec<u8> {
        let press = press.into();
        let legacy = || xterm::encode(press, self);
        if self.kitty_keyboard == 0 {
            legacy()
        } else {
            kitty::encode(press, self.kitty_keyboard, legacy)
        }
        .into_bytes()
    }

    /// The bytes for a paste. Line ends become CR, as in xterm.
    pub fn encode_paste(&self, text: &str) -> Vec<u8> {
        let text = text.replace("\r\n", "\r").replace('\n', "\r");
        if !self.bracketed_paste {
            return text.into_bytes();
        }
        // Terminals do not let the text close its own bracket.
        let text = text.replace(PASTE_END, &PASTE_END.replace('\x1b', " "));
        format!("{PASTE_START}{text}{PASTE_END}").into_bytes()
    }

    /// The bytes for gaining or losing focus; an error if the program has not asked for them.
    pub fn encode_focus(&self, focused: bool) -> Result<Vec<u8>, Error> {
        if !self.focus_reports {
            return Err(Error::new("the program has not asked for focus reports (mode 1004)"));
        }
        Ok(if focused { b"\x1b[I" } else { b"\x1b[O" }.to_vec())
    }
}

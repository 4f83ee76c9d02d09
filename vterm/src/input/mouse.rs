use std::fmt;
use std::str::FromStr;

use super::{Key, Modifiers};
use crate::syntax::{lookup, name_of};
use crate::{Error, Modes, MouseEncoding, MouseTracking, Position, Size};

/// The width and height of a cell, for programs that ask in pixels.
pub(crate) const CELL_PIXELS: (u16, u16) = (8, 16);
/// The arrow keys that a notch of the wheel sends under mode 1007.
const ARROWS_PER_NOTCH: usize = 5;

impl Size {
    /// The width and height in pixels.
    #[doc(hidden)]
    pub fn pixels(self) -> (u16, u16) {
        (self.cols() * CELL_PIXELS.0, self.rows() * CELL_PIXELS.1)
    }
}

/// A mouse button. Each notch of the wheel is a press.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Button {
    /// `left`
    #[default]
    Left = 0,
    /// `middle`
    Middle = 1,
    /// `right`
    Right = 2,
    /// `wheel-up`
    WheelUp = 64,
    /// `wheel-down`
    WheelDown = 65,
    /// `wheel-left`
    WheelLeft = 66,
    /// `wheel-right`
    WheelRight = 67,
}

pub(super) const BUTTONS: [(&str, Button); 7] = [
    ("left", Button::Left),
    ("middle", Button::Middle),
    ("right", Button::Right),
    ("wheel-up", Button::WheelUp),
    ("wheel-down", Button::WheelDown),
    ("wheel-left", Button::WheelLeft),
    ("wheel-right", Button::WheelRight),
];

pub(super) const MODIFIER_BITS: [(Modifiers, u32); 3] =
    [(Modifiers::SHIFT, 4), (Modifiers::ALT, 8), (Modifiers::CTRL, 16)];
pub(super) const NO_BUTTON: u32 = 3;
pub(super) const MOTION: u32 = 32;

impl Button {
    /// Whether this is a direction of the wheel.
    pub fn is_wheel(self) -> bool {
        self as u32 >= Self::WheelUp as u32
    }
}

impl fmt::Display for Button {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(name_of(*self, &BUTTONS))
    }
}

impl FromStr for Button {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        lookup("button", word, &BUTTONS)
    }
}

/// What the mouse did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseAction {
    /// A button went down.
    Press(Button),
    /// A button came up.
    Release(Button),
    /// The mouse moved, with this button down.
    Move(Option<Button>),
}

/// One report from the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MouseEvent {
    /// What it did.
    pub action: MouseAction,
    /// Where.
    pub position: Position,
    /// The keys that were held.
    pub modifiers: Modifiers,
}

impl Modes {
    /// The bytes for a mouse event: none if the tracking mode leaves that kind out, and an error
    /// if the program has not asked for the mouse at all.
    pub fn encode_mouse(&self, event: MouseEvent) -> Result<Vec<u8>, Error> {
        let (code, needs) = match event.action {
            MouseAction::Press(button) if button.is_wheel() => {
                (button as u32, MouseTracking::Clicks)
            }
            MouseAction::Press(button) => (button as u32, MouseTracking::Presses),
            MouseAction::Release(button) if button.is_wheel() => return Ok(Vec::new()),
            MouseAction::Release(button) => (button as u32, MouseTracking::Clicks),
            MouseAction::Move(Some(button)) => (button as u32 + MOTION, MouseTracking::Drags),
            MouseAction::Move(None) => (NO_BUTTON + MOTION, MouseTracking::Motion),
        };
        if self.mouse_tracking == MouseTracking::Off {
            return self.without_tracking(event.action);
        } else if self.mouse_tracking < needs {
            return Ok(Vec::new());
        }
        let mut bytes =
            self.report(code, event, matches!(event.action, MouseAction::Release(_)))?;
        // xterm reports a tilt of the wheel as a click.
        if matches!(event.action, MouseAction::Press(Button::WheelLeft | Button::WheelRight)) {
            bytes.extend(self.report(code, event, true)?);
        }
        Ok(bytes)
    }

    fn report(&self, mut code: u32, event: MouseEvent, released: bool) -> Result<Vec<u8>, Error> {
        let is_sgr = matches!(self.mouse_encoding, MouseEncoding::Sgr | MouseEncoding::SgrPixels);
        if released && !is_sgr {
            code = NO_BUTTON;
        }
        if self.mouse_tracking > MouseTracking::Presses {
            code += MODIFIER_BITS
                .iter()
                .filter(|(held, _)| event.modifiers.contains(*held))
                .map(|m| m.1)
                .sum::<u32>();
        }
        self.write_mouse(code, event.position, released)
    }

    fn without_tracking(&self, action: MouseAction) -> Result<Vec<u8>, Error> {
        let as_arrows = self.alternate_screen && self.alternate_scroll;
        let arrows = |key| Ok(self.encode_key(key).repeat(ARROWS_PER_NOTCH));
        match action {
            MouseAction::Press(Button::WheelUp) if as_arrows => arrows(Key::Up),
            MouseAction::Press(Button::WheelDown) if as_arrows => arrows(Key::Down),
            _ => Err(Error::new(
                "the program has not asked for the mouse (modes 1000, 1002 and 1003 are off)",
            )),
        }
    }

    fn write_mouse(&self, code: u32, position: Position, released: bool) -> Result<Vec<u8>, Error> {
        let (x, y) = (u32::from(position.col) + 1, u32::from(position.row) + 1);
        let ending = if released { 'm' } else { 'M' };
        let numbers = [code, x, y].map(|number| number + 32);
        let text = match self.mouse_encoding {
            MouseEncoding::Sgr => format!("\x1b[<{code};{x};{y}{ending}"),
            MouseEncoding::SgrPixels => {
                let (width, height) = (u32::from(CELL_PIXELS.0), u32::from(CELL_PIXELS.1));
                format!(
                    "\x1b[<{code};{};{}{ending}",
                    x * width - width / 2,
                    y * height - height / 2
                )
            }
            MouseEncoding::Urxvt => format!("\x1b[{};{x};{y}M", code + 32),
            MouseEncoding::Utf8 => {
                "\x1b[M".chars().chain(numbers.into_iter().filter_map(char::from_u32)).collect()
            }
            MouseEncoding::Bytes if numbers.iter().all(|number| *number <= 255) => {
                return Ok([*b"\x1b[M", numbers.map(|number| number as u8)].concat());
            }
            MouseEncoding::Bytes => {
                let message =
                    "is beyond the 223 rows and columns that the program's mouse encoding reaches";
                return Err(Error::new(format!("{position} {message}")));
            }
        };
        Ok(text.into_bytes())
    }
}

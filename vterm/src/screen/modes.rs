use super::key_options::KeyOptions;
use crate::{Position, Style};

/// Where the cursor is and how it looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// Its cell.
    pub position: Position,
    /// Whether it shows.
    pub visible: bool,
    /// Its shape.
    pub shape: CursorShape,
    /// Whether it blinks.
    pub blinking: bool,
}

/// The shape that the program gave the cursor (DECSCUSR).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CursorShape {
    /// A whole cell.
    #[default]
    Block,
    /// A line under the cell.
    Underline,
    /// A line at the left of the cell.
    Bar,
}

/// Which mouse events the program has asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum MouseTracking {
    /// None.
    #[default]
    Off,
    /// Presses only (mode 9).
    Presses,
    /// Presses, releases and the wheel (mode 1000).
    Clicks,
    /// Also movement with a button down (mode 1002).
    Drags,
    /// Also all other movement (mode 1003).
    Motion,
}

/// How mouse events are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MouseEncoding {
    /// One byte a number, which reaches column 223.
    #[default]
    Bytes,
    /// One UTF-8 character a number (mode 1005).
    Utf8,
    /// `CSI < … M` (mode 1006).
    Sgr,
    /// `CSI … M` (mode 1015).
    Urxvt,
    /// As `Sgr`, in pixels (mode 1016).
    SgrPixels,
}

/// What the program has switched on. The default is a terminal as it starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Modes {
    /// The alternate screen shows.
    pub alternate_screen: bool,
    /// Arrow keys send `SS3` (mode 1).
    pub application_cursor: bool,
    /// The keypad sends `SS3` (DECKPAM).
    pub application_keypad: bool,
    /// Backspace sends BS rather than DEL (mode 67).
    pub backspace_sends_bs: bool,
    /// Enter sends CR LF (LNM).
    pub newline: bool,
    /// Pastes are marked (mode 2004).
    pub bracketed_paste: bool,
    /// Focus changes are reported (mode 1004).
    pub focus_reports: bool,
    /// The wheel sends arrow keys on the alternate screen (mode 1007).
    pub alternate_scroll: bool,
    /// The mouse events wanted.
    pub mouse_tracking: MouseTracking,
    /// Their encoding.
    pub mouse_encoding: MouseEncoding,
    /// The flags of the kitty keyboard protocol.
    pub kitty_keyboard: u8,
    /// xterm's `modifyOtherKeys` level.
    pub modify_other_keys: u8,
    pub(crate) key_options: KeyOptions,
    /// A synchronized update is open (mode 2026).
    pub synchronized_update: bool,
    /// The whole screen is inverted (mode 5).
    pub reverse_video: bool,
    /// Text stops at the right edge (mode 7 is off).
    pub no_wrap: bool,
    /// Only a part of the screen scrolls.
    pub scroll_region: bool,
    /// The palette, foreground or background has been redefined.
    pub colors_redefined: bool,
    /// The style of the next text.
    pub pen: Style,
}

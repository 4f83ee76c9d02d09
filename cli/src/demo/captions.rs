//! What a caption says of an input.

use ttyproof_expect::host::Beat;
use ttyproof_vterm::{Button, MouseAction};

/// Typed text has none: it shows by itself, or is not meant to.
pub(super) fn name(beat: Beat) -> Option<String> {
    match beat {
        Beat::Typed(key) if key.text().is_some() => None,
        Beat::Typed(key) | Beat::Pressed(key) => Some(key.to_string()),
        Beat::Mouse(event) => {
            let name = match event.action {
                MouseAction::Press(Button::Left) => "Click",
                MouseAction::Press(Button::Middle) => "Middle click",
                MouseAction::Press(Button::Right) => "Right click",
                MouseAction::Press(_) => "Scroll",
                MouseAction::Move(Some(_)) => "Drag",
                _ => return None,
            };
            Some(format!("{}{name}", event.modifiers))
        }
        Beat::Paste => Some("Paste".to_owned()),
        Beat::Other => None,
    }
}

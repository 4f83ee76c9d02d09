//! The caption for each input.

use ttyproof_expect::host::InputEvent;
use ttyproof_vterm::{Button, MouseAction};

/// Typed text has none: it shows on its own, or is not meant to.
pub(super) fn name(input: InputEvent) -> Option<String> {
    match input {
        InputEvent::Typed(key) if key.text().is_some() => None,
        InputEvent::Typed(key) | InputEvent::Pressed(key) => Some(key.to_string()),
        InputEvent::Mouse(event) => {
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
        InputEvent::Paste => Some("Paste".to_owned()),
        InputEvent::Reply | InputEvent::Other => None,
    }
}

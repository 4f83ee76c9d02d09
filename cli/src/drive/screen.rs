//! A screen as JSON.

use serde_json::{Value, json};
use ttyproof_trace::Secrets;
use ttyproof_vterm::{Modes, Screen};

/// The screen has to be masked already. Its title and clipboard are masked here.
pub(crate) fn to_json(screen: &Screen, secrets: &Secrets) -> Value {
    let (cursor, styled, rows) =
        (screen.cursor(), screen.styled(), screen.rows().collect::<Vec<_>>());
    let styles = styled.style_runs().map(|(at, text, style, link)| {
        json!({"row": at.row, "col": at.col, "text": text, "style": style.to_string(), "link": link})
    });
    json!({
        "text": styled.rows().join("\n"),
        "size": [screen.size().cols(), screen.size().rows()],
        "rows": rows,
        "styles": styles.collect::<Vec<_>>(),
        "cursor": {
            "row": cursor.position.row,
            "col": cursor.position.col,
            "visible": cursor.visible,
            "shape": word(cursor.shape),
        },
        "modes": modes(screen.modes()),
        "title": secrets.mask_text(screen.title()),
        "clipboard": screen.clipboard().map(|text| secrets.mask_text(text)),
        "bells": screen.bells(),
    })
}

fn modes(modes: Modes) -> Value {
    json!({
        "alternate_screen": modes.alternate_screen,
        "application_cursor": modes.application_cursor,
        "application_keypad": modes.application_keypad,
        "bracketed_paste": modes.bracketed_paste,
        "focus_reports": modes.focus_reports,
        "mouse_tracking": word(modes.mouse_tracking),
        "mouse_encoding": word(modes.mouse_encoding),
        "kitty_keyboard": modes.kitty_keyboard,
        "modify_other_keys": modes.modify_other_keys,
        "reverse_video": modes.reverse_video,
        "wrap": !modes.no_wrap,
    })
}

/// The name of an enum's variant, in lower case.
pub(crate) fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

//! The text inside an operating system command.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD_NO_PAD;

/// The longest title, link address or text of a notification, in bytes.
pub(super) const MAX_TEXT: usize = 4 << 10;

pub(super) fn shorten(text: &str) -> &str {
    let length = (0..=text.len().min(MAX_TEXT)).rfind(|at| text.is_char_boundary(*at));
    &text[..length.unwrap_or(0)]
}

pub(super) fn decode_base64(data: &str) -> Option<Vec<u8>> {
    STANDARD_NO_PAD.decode(data.trim_end_matches('=')).ok()
}

//! Small pieces of messages and labels.

use std::time::Duration;

use ttyproof_vterm::syntax::quote;

/// The most characters shown of one input or pattern, and of the output's end.
pub(crate) const LONGEST_QUOTE: usize = 300;

/// As a script writes it: `10s`, `1500ms`.
pub fn duration(time: Duration) -> String {
    match (time.subsec_nanos(), time.as_secs()) {
        (0, seconds) => format!("{seconds}s"),
        _ => format!("{}ms", time.as_millis()),
    }
}

pub(crate) fn shorten(mut text: String) -> String {
    if text.len() > LONGEST_QUOTE
        && let Some((at, _)) = text.char_indices().nth(LONGEST_QUOTE)
    {
        text.replace_range(at.., "…");
    }
    text
}

/// Quotes the start of something that may be very long.
pub(crate) fn quote_start(bytes: &[u8]) -> String {
    quote(&bytes[..bytes.len().min(4 * LONGEST_QUOTE)])
}

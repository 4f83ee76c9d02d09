use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The text without escape sequences, and with no control characters but line ends and tabs.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_control = |c: char| c.is_control() && c != '\n' && c != '\t';
    if !text.contains(is_control) {
        return text.into();
    }
    let (mut out, mut chars) = (String::new(), text.chars().peekable());
    while let Some(c) = chars.next() {
        match c {
            '\x1b' => match chars.next() {
                Some('[') => _ = chars.find(|c| !(' '..'@').contains(c)),
                Some(']' | 'P' | '_' | '^' | 'X') => {
                    while chars.next_if(|c| *c != '\x07' && *c != '\x1b').is_some() {}
                }
                Some(' '..'0') => _ = chars.next(),
                _ => {}
            },
            c if is_control(c) => {}
            c => out.push(c),
        }
    }
    out.into()
}

/// The text in one normal form, for comparing.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

/// The same in lower case.
pub(crate) fn folded(text: &str) -> String {
    composed(&text.to_lowercase()).into_owned()
}

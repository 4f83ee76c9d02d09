//! Finds where a text spells out a part of a value, however it has been spaced, wrapped or escaped.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

/// A part is hidden from this length on, since programs wrap, scroll and cut what they echo.
const SHORTEST_PART: usize = 4;
/// The most characters that are remembered of a part that is not yet long enough.
const MAX_PENDING: usize = 16;

/// A character of the text, and its bytes there.
type Glyph = (char, Range<usize>);

/// Characters of the text that spell the value, from some place in it up to another.
#[derive(Clone)]
struct Chain {
    first: usize,
    pending: Vec<Range<usize>>,
}

/// The characters that spell four or more of the value's in a row. Letter case does not count. Any
/// may be doubled, and anything but letters and digits may stand between them.
pub(super) fn find(value: &str, text: &str) -> Vec<Range<usize>> {
    let mut found = follow(value, text.char_indices().map(|(at, c)| (c, at..at + c.len_utf8())));
    if text.contains('\\') {
        found.extend(follow(value, decoded(text, escape)));
    }
    if text.contains('%') {
        found.extend(follow(value, decoded(text, percent_escape)));
    }
    found
}

/// Where the text has all of the value, letter for letter, with escapes or across lines.
pub(super) fn find_whole(value: &str, text: &str) -> Vec<Range<usize>> {
    let value: String = value.chars().filter(|c| !c.is_whitespace()).collect();
    let search = |glyphs: &mut dyn Iterator<Item = Glyph>| {
        let (mut joined, mut places) = (String::new(), Vec::new());
        for (c, bytes) in glyphs.filter(|(c, _)| !c.is_whitespace()) {
            joined.push(c);
            places.resize(joined.len(), bytes);
        }
        let found = joined.match_indices(&value);
        found.flat_map(|(at, _)| places[at..at + value.len()].to_vec()).collect::<Vec<_>>()
    };
    let mut found = search(&mut text.char_indices().map(|(at, c)| (c, at..at + c.len_utf8())));
    found.extend(
        text.contains('\\').then(|| search(&mut decoded(text, escape))).into_iter().flatten(),
    );
    found
}

fn folded(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn follow(value: &str, text: impl Iterator<Item = Glyph>) -> Vec<Range<usize>> {
    let shortest = value.chars().count().min(SHORTEST_PART);
    // For each character, its places in the value, each with the place of the one before it.
    let (mut places, mut before) = (HashMap::<char, Vec<_>>::new(), None);
    for (place, c) in value.chars().enumerate().filter(|(_, c)| !c.is_whitespace()) {
        places.entry(folded(c)).or_default().push((place, before.replace(place)));
    }
    let (mut found, mut chains) = (Vec::new(), BTreeMap::<usize, Chain>::new());
    for (c, bytes) in text {
        let extend = |&(place, before): &(usize, Option<usize>)| {
            let next = before.and_then(|before| chains.get(&before));
            let earlier = next.into_iter().chain(chains.get(&place)).min_by_key(|it| it.first);
            let mut chain = earlier.cloned().unwrap_or(Chain { first: place, pending: Vec::new() });
            chain.pending.drain(..(chain.pending.len() + 1).saturating_sub(MAX_PENDING));
            chain.pending.push(bytes.clone());
            if place + 1 - chain.first >= shortest {
                found.append(&mut chain.pending);
            }
            (place, chain)
        };
        let extended: Vec<_> = places.get(&folded(c)).into_iter().flatten().map(extend).collect();
        if c.is_alphanumeric() {
            chains.clear();
        }
        chains.extend(extended);
    }
    found.dedup();
    found
}

/// The text as it was before it was quoted for a message, or for a URL.
fn decoded(text: &str, escape: fn(&str) -> Option<(char, usize)>) -> impl Iterator<Item = Glyph> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let first = text[at..].chars().next()?;
        let (c, length) = escape(&text[at..]).unwrap_or((first, first.len_utf8()));
        at += length;
        Some((c, at - length..at))
    })
}

fn escape(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('\\')?;
    let code = |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    match rest.chars().next()? {
        c @ ('\\' | '"' | '\'') => Some((c, 2)),
        'n' | 'r' | 't' | 'e' | '0' => Some((' ', 2)),
        'x' => Some((code(rest.get(1..3)?)?, 4)),
        'u' if !rest.starts_with("u{") => Some((code(rest.get(1..5)?)?, 6)),
        'u' => {
            let end = rest.bytes().take("u{10ffff}".len()).position(|byte| byte == b'}')?;
            Some((code(rest[..end].strip_prefix("u{")?)?, end + 2))
        }
        _ => None,
    }
}

/// A character as a URL or a form has it, such as `%C3%A9`.
fn percent_escape(text: &str) -> Option<(char, usize)> {
    let mut bytes = Vec::new();
    for at in (0..4).map(|index| 3 * index) {
        bytes.push(u8::from_str_radix(text.get(at..at + 3)?.strip_prefix('%')?, 16).ok()?);
        if let Ok(decoded) = str::from_utf8(&bytes) {
            return Some((decoded.chars().next()?, at + 3));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use crate::Secrets;

    #[test]
    fn four_characters_are_hidden_however_they_are_spelt_and_three_are_not() {
        let mut secrets = Secrets::default();
        secrets.add(r#"hun"ter 2é"#);
        for (text, shown) in [
            (r#"a hun"t b"#, "a ▒▒▒▒▒ b"),
            (r#""hun\"t""#, "\"▒▒▒▒▒▒\""),
            (r"t\re\x08r\n2", r"▒\r▒\x08▒\n▒"),
            ("|t e|\n|r 2|", "|▒ ▒|\n|▒ ▒|"),
            ("TTEERR 2É", "▒▒▒▒▒▒ ▒▒"),
            ("n%22te&r+2%C3%A9", "▒▒▒▒▒▒&▒+▒▒▒▒▒▒▒"),
            (r"er 2\u00e9", "▒▒ ▒▒▒▒▒▒▒"),
            ("hun, then ter", "hun, then ter"),
            (r"\u{ \x \", r"\u{ \x \"),
        ] {
            assert_eq!(secrets.redact(text), shown);
        }
    }
}

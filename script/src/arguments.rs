//! The arguments that several statements take.

use std::time::Duration;

use ttyproof_expect::host::END_OF_TIME;
use ttyproof_vterm::syntax::{BLANKS, Scanner, is_unprintable, lookup, quote, quote_literally};
use ttyproof_vterm::{Error, Pattern};

use crate::variables::{is_open, with_names};

/// The longest time that a script can name.
pub const LONGEST_TIME: Duration = Duration::from_secs(24 * 60 * 60);
/// Why an empty pattern is refused.
pub const EMPTY_PATTERN: &str = "an empty pattern would match anything";
/// Compiling a regex takes about a hundred times its length.
const MAX_REGEX: usize = 2 << 20;

pub(crate) type Parser<T> = fn(&mut Scanner<'_>) -> Result<T, Error>;

pub(crate) fn optional<T>(
    line: &mut Scanner<'_>,
    read: impl FnOnce(&mut Scanner<'_>) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    (!line.rest().is_empty()).then(|| read(line)).transpose()
}

/// One or more, to the end of the line.
pub(crate) fn all<T>(
    line: &mut Scanner<'_>,
    read: impl Fn(&mut Scanner<'_>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = vec![read(line)?];
    while let Some(item) = optional(line, &read)? {
        items.push(item);
    }
    Ok(items)
}

pub(crate) fn choice<T: Copy>(line: &mut Scanner<'_>, table: &[(&str, T)]) -> Result<T, Error> {
    line.word(&names(table), |word| pick(word, table))
}

pub(crate) fn pick<T: Copy>(word: &str, table: &[(&str, T)]) -> Result<T, Error> {
    lookup("word", word, table)
        .map_err(|error| Error::new(format!("{error} (expected {})", names(table))))
}

fn names<T>(table: &[(&str, T)]) -> String {
    table.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(" or ")
}

/// Reads a time, such as `5s`.
pub(crate) fn time(line: &mut Scanner<'_>) -> Result<Duration, Error> {
    time_up_to(line, LONGEST_TIME, "24 hours")
}

/// The same, for one that can count on a program's clock.
pub(crate) fn long_time(line: &mut Scanner<'_>) -> Result<Duration, Error> {
    time_up_to(line, END_OF_TIME, "50 years")
}

fn time_up_to(line: &mut Scanner<'_>, limit: Duration, in_words: &str) -> Result<Duration, Error> {
    line.word("a time, such as 5s or 50ms", |word| {
        let (number, unit) = word
            .split_at(word.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(word.len()));
        let unit = lookup(
            "unit",
            unit,
            &[("ms", 1.0), ("s", 1000.0), ("m", 60_000.0), ("h", 3_600_000.0), ("d", 86_400_000.0)],
        )
        .ok();
        let Some(millis) = number.parse::<f64>().ok().zip(unit).map(|(number, unit)| number * unit)
        else {
            return Err(Error::new(format!(
                "{} is not a time; write one like 5s, 1.5s, 50ms, 2m, 1h or 7d",
                quote(word)
            )));
        };
        let time = Duration::from_millis(millis.round() as u64);
        if time > limit {
            Err(Error::new(format!("this time can be {in_words} at most")))
        } else {
            Ok(time)
        }
    })
}

pub(crate) fn pattern(line: &mut Scanner<'_>) -> Result<Pattern, Error> {
    line.refuse_curly_quote()?;
    let empty = line.error(EMPTY_PATTERN);
    let pattern = match line.rest().chars().next() {
        Some('/') => regex(line)?,
        Some('"' | '\'') => Pattern::text(line.text()?),
        _ => return Err(line.error("expected a pattern: \"text\", 'text' or /regex/")),
    };
    if pattern.as_str().is_empty() { Err(empty) } else { Ok(pattern) }
}

/// It ends at the first `/` that ends a word.
fn regex(line: &mut Scanner<'_>) -> Result<Pattern, Error> {
    let (text, mut source) = (line.rest(), String::new());
    let mut chars = text.char_indices().skip(1).peekable();
    while let Some((at, c)) = chars.next() {
        if let Some((length, value)) = line.variable(at)? {
            source += &literal(value, &source, &text[at + length..]);
            if source.len() > MAX_REGEX {
                let limit = MAX_REGEX >> 20;
                return Err(
                    line.error(format!("with its values, a regex can have {limit} MiB at most"))
                );
            }
            while chars.next_if(|(next, _)| *next < at + length).is_some() {}
            continue;
        }
        match c {
            '/' if text[at + 1..].chars().next().is_none_or(|next| BLANKS.contains(&next)) => {
                let pattern = Pattern::regex(&source).map_err(|it| line.error(it.to_string()))?;
                line.advance(at + 1);
                return Ok(pattern);
            }
            '\\' => match chars.next() {
                Some((_, '/')) => source.push('/'),
                next => source.extend([c].into_iter().chain(next.map(|(_, next)| next))),
            },
            c => source.push(c),
        }
    }
    Err(line.error("this / is never closed (flags go inside, as in /(?i)text/)"))
}

/// A value, as a part of a regex.
fn literal(value: &str, before: &str, after: &str) -> String {
    let mut escaped = regex::escape(value);
    // With the flag `x`, plain blanks would not count.
    if before.contains("(?") {
        let spelled =
            |c: char| if c.is_whitespace() { c.escape_unicode().to_string() } else { c.into() };
        escaped = escaped.chars().map(spelled).collect();
    }
    if after.starts_with(['*', '+', '?', '{']) { format!("(?:{escaped})") } else { escaped }
}

/// Takes `'…'` where that spares escapes.
pub(crate) fn string(bytes: impl AsRef<[u8]>) -> String {
    match str::from_utf8(bytes.as_ref()) {
        Ok(text) if is_open(text) => {
            let inside = |text: &str| {
                let quoted = quote_literally(text);
                quoted[1..quoted.len() - 1].to_owned()
            };
            format!("\"{}\"", with_names(text, inside))
        }
        Ok(text)
            if (text.contains(['"', '\\']) || text.contains("${"))
                && !text.contains(|c| c == '\'' || is_unprintable(c)) =>
        {
            format!("'{text}'")
        }
        _ => quote_literally(bytes),
    }
}

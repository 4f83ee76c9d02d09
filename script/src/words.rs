//! Words as a shell splits them, with nothing expanded but the script's variables.

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{BLANKS, COMMENT_ADVICE, Scanner, is_unprintable, quote};

use crate::variables::{is_open, name, with_names};

pub(crate) fn word(line: &mut Scanner<'_>, what: &str) -> Result<String, Error> {
    if line.rest().is_empty() {
        return Err(line.error(format!("expected {what}")));
    } else if line.rest().starts_with('#') {
        return Err(
            line.error(format!("{COMMENT_ADVICE}, and a word that starts with `#` needs quotes"))
        );
    }
    let (text, mut word, mut at) = (line.rest(), String::new(), 0);
    while let Some(c) = text[at..].chars().next().filter(|c| !BLANKS.contains(c)) {
        if let Some((length, value)) = line.variable(at)? {
            (word, at) = (word + value, at + length);
            continue;
        }
        let mut here = Scanner::new(&text[at..]);
        here.values = line.values;
        let part = match c {
            '\'' | '"' => quoted(&here, c, &mut word),
            '$' if text[at + 1..].starts_with('\'') => {
                escaped(&text[at + 1..], &mut word).map(|length| length + 1)
            }
            '\\' => match text[at + 1..].chars().next() {
                Some(next) => {
                    word.push(next);
                    Ok(1 + next.len_utf8())
                }
                None => Err(Error::new("a statement cannot continue on the next line")),
            },
            c => {
                word.push(c);
                let opens_value = at == 0 || text[..at].ends_with('=');
                if opens_value { here.refuse_curly_quote() } else { Ok(()) }.map(|()| c.len_utf8())
            }
        };
        at += part.map_err(|error| line.error(error.to_string()).shifted(at + error.offset()))?;
    }
    if word.contains('\0') {
        return Err(line.error("a word cannot contain a NUL"));
    }
    line.advance(at);
    Ok(word)
}

/// `NAME=value` or `NAME`, with the name of a variable.
pub(crate) fn assignment(line: &mut Scanner<'_>) -> Result<(String, Option<String>), Error> {
    let mut start = line.clone();
    let name = name(line)?;
    if !start.rest()[name.len()..].starts_with('=') {
        return match line.rest().starts_with('=') {
            true => Err(line.error("write NAME=value, with no spaces around the `=`")),
            false => Ok((name, None)),
        };
    }
    let value = word(&mut start, "NAME=value")?.split_off(name.len() + 1);
    *line = start;
    Ok((name, Some(value)))
}

/// Appends `'…'` or `"…"`, and returns its length.
fn quoted(start: &Scanner<'_>, mark: char, word: &mut String) -> Result<usize, Error> {
    let mut chars = start.rest().char_indices().skip(1).peekable();
    while let Some((at, c)) = chars.next() {
        if c == mark {
            return Ok(at + 1);
        } else if mark == '"'
            && let Some((length, value)) = start.variable(at)?
        {
            *word += value;
            while chars.next_if(|(next, _)| *next < at + length).is_some() {}
            continue;
        }
        let escaped =
            chars.next_if(|(_, next)| mark == '"' && c == '\\' && "$`\"\\".contains(*next));
        word.push(escaped.map_or(c, |(_, next)| next));
    }
    Err(start.unclosed(mark))
}

/// Appends the `'…'` of a `$'…'`, which takes the escapes of `"…"` in other statements.
fn escaped(text: &str, word: &mut String) -> Result<usize, Error> {
    let mut inner = String::from('"');
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match (c, if c == '\\' { chars.next() } else { None }) {
            ('\'', _) => {
                return Scanner::new(&(inner + "\""))
                    .text()
                    .map(|text| *word += &text)
                    .map(|()| at + 1);
            }
            ('"', _) => inner += "\\\"",
            (_, Some((_, '\''))) => inner.push('\''),
            (c, next) => inner.extend([c].into_iter().chain(next.map(|(_, next)| next))),
        }
    }
    Err(Scanner::new(text).unclosed('\''))
}

pub(crate) fn quote_words(words: &[String]) -> String {
    words.iter().map(|word| quote_word(word)).collect::<Vec<_>>().join(" ")
}

/// Writes a word so that it reads back the same. An open value becomes its variable again.
pub fn quote_word(word: &str) -> String {
    if is_open(word) {
        with_names(word, quote_word)
    } else if !word.is_empty()
        && word.chars().all(|c| c.is_alphanumeric() || "-_./:=+,@%".contains(c))
    {
        word.to_owned()
    } else if word.contains(is_unprintable) {
        let quoted = quote(word);
        format!("$'{}'", quoted[1..quoted.len() - 1].replace('\'', "\\'"))
    } else if !word.contains('\'') {
        format!("'{word}'")
    } else {
        let escape = |c: char| if "$`\"\\".contains(c) { format!("\\{c}") } else { c.to_string() };
        format!("\"{}\"", word.chars().map(escape).collect::<String>())
    }
}

//! Splits a line at spaces, with a shell's quotes and backslashes. Unlike in a shell, a `#` inside
//! the line is text, as in `tint #ff0000`.

/// A line that may stop in the middle of a word.
pub(super) struct Unfinished {
    pub(super) words: Vec<String>,
    /// The word that the line stops in, and the byte at which it starts.
    pub(super) last: Option<(usize, String)>,
    pub(super) open_quote: Option<char>,
}

/// `None` if a quote is never closed.
pub(super) fn split(line: &str) -> Option<Vec<String>> {
    let Unfinished { mut words, last, open_quote } = scan(line);
    words.extend(last.map(|(_, word)| word));
    open_quote.is_none().then_some(words)
}

pub(super) fn scan(line: &str) -> Unfinished {
    let (mut words, mut last, mut quote) = (Vec::new(), None::<(usize, String)>, None);
    let mut chars = line.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let literal = match (quote, c) {
            (None, c) if c.is_whitespace() => {
                words.extend(last.take().map(|(_, word)| word));
                continue;
            }
            (None, '\'' | '"') => {
                quote = Some(c);
                None
            }
            (Some(open), c) if c == open => {
                quote = None;
                None
            }
            (None, '\\') => Some(chars.next().map_or(c, |(_, next)| next)),
            (Some('"'), '\\') => Some(
                chars.next_if(|(_, next)| matches!(next, '"' | '\\')).map_or(c, |(_, next)| next),
            ),
            (_, c) => Some(c),
        };
        last.get_or_insert((at, String::new())).1.extend(literal);
    }
    Unfinished { words, last, open_quote: quote }
}

/// The text as one word: after an opening quote, which is left open, or else with backslashes.
pub(super) fn escape(text: &str, quote: Option<char>) -> String {
    let escape = |c: char| match (quote, c) {
        (Some('\''), '\'') => r"'\''".to_owned(),
        (Some('"'), '"' | '\\') | (None, '"' | '\'' | '\\') => format!("\\{c}"),
        (None, c) if c.is_whitespace() => format!("\\{c}"),
        _ => c.to_string(),
    };
    quote.map(String::from).into_iter().chain(text.chars().map(escape)).collect()
}

#[test]
fn an_escaped_word_reads_back() {
    let text = r#"it's a "b\" \"#;
    for quote in [None, Some('"'), Some('\'')] {
        let word = escape(text, quote) + &String::from_iter(quote);
        assert_eq!(split(&word).unwrap(), [text]);
    }
}

#[test]
fn quotes_and_backslashes_join_words() {
    let words = split(r#" a\ b '' x'\ "'y "\"\n" #1 "#).unwrap();
    assert_eq!(words, ["a b", "", r#"x\ "y"#, r#""\n"#, "#1"]);
    assert_eq!(split("it's"), None);
}

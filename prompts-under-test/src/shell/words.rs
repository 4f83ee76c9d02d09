//! Splits a line at spaces, with a shell's quotes and backslashes. Unlike in a shell, a `#` inside
//! the line is text, as in `tint #ff0000`.

/// `None` if a quote is never closed.
pub(super) fn split(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        let literal = match (quote, c) {
            (None, c) if c.is_whitespace() => {
                words.extend(word.take());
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
            (None, '\\') => chars.next().or(Some(c)),
            (Some('"'), '\\') => chars.next_if(|next| matches!(next, '"' | '\\')).or(Some(c)),
            (_, c) => Some(c),
        };
        word.get_or_insert_default().extend(literal);
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

#[test]
fn quotes_and_backslashes_join_words() {
    let words = split(r#" a\ b '' x'\ "'y "\"\n" #1 "#).unwrap();
    assert_eq!(words, ["a b", "", r#"x\ "y"#, r#""\n"#, "#1"]);
    assert_eq!(split("it's"), None);
}

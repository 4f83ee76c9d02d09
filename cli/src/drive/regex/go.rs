//! Translates Go's regexes, which differ from ours in some escapes and in what needs escaping.

use super::{Reader, Result, code_point, literal, verbatim};

pub(super) fn translate(source: &str) -> Result<String> {
    let mut reader = Reader { rest: source, flags: "", is_python: false };
    let (mut body, mut has_only_flags) = (String::new(), true);
    while let Some(c) = reader.next() {
        let token = match c {
            '(' if reader.eat("?") => {
                verbatim(format!("(?{}", reader.take_through(&['>', ':', ')'])))?
            }
            '[' => class(&mut reader)?,
            '\\' if reader.eat("Q") => {
                let text;
                (text, reader.rest) = reader.rest.split_once(r"\E").unwrap_or((reader.rest, ""));
                text.chars().map(literal).collect()
            }
            '\\' => escape(&mut reader)?,
            _ => reader.token(c)?,
        };
        has_only_flags &= token.is_empty() || token.starts_with("(?") && token.ends_with(')');
        body += &token;
    }
    Ok(if has_only_flags { String::new() } else { body })
}

/// After `[`.
fn class(reader: &mut Reader<'_>) -> Result<String> {
    let mut class = String::from(if reader.eat("^") { "[^" } else { "[" });
    loop {
        let is_set = reader.rest.starts_with("[:") && reader.rest.contains(":]")
            || reader
                .rest
                .strip_prefix('\\')
                .is_some_and(|it| it.starts_with(|c| "dDsSwWpP".contains(c)));
        class += &member(reader)?;
        if !is_set && !reader.rest.starts_with("-]") && reader.eat("-") {
            class = class + "-" + &member(reader)?;
        }
        if reader.eat("]") {
            return Ok(class + "]");
        }
    }
}

fn member(reader: &mut Reader<'_>) -> Result<String> {
    match reader.next().ok_or("a class that is never closed")? {
        '[' if reader.rest.starts_with(':') && reader.rest.contains(":]") => {
            verbatim(format!("[{}", reader.take_through(&[']'])))
        }
        '\\' => escape(reader),
        c => Ok(literal(c)),
    }
}

/// After `\`.
fn escape(reader: &mut Reader<'_>) -> Result<String> {
    let digits = reader.rest.bytes().take(3).take_while(|it| matches!(it, b'0'..=b'7')).count();
    if digits > 1 || reader.rest.starts_with('0') {
        return Ok(code_point(u32::from_str_radix(reader.take(digits), 8).unwrap_or_default()));
    }
    match reader.next().ok_or("a backslash at its end")? {
        c @ ('p' | 'P') if reader.eat("{^") => {
            let opposite = if c == 'p' { 'P' } else { 'p' };
            verbatim(format!("\\{opposite}{{{}", reader.take_through(&['}'])))
        }
        c @ ('p' | 'P' | 'x') if reader.rest.starts_with('{') => {
            verbatim(format!("\\{c}{}", reader.take_through(&['}'])))
        }
        c if "pPxAzbBdDsSwWafnrtv".contains(c) => Ok(format!("\\{c}")),
        c if c.is_ascii_alphanumeric() => Err(format!("the escape \\{c}")),
        c => Ok(literal(c)),
    }
}

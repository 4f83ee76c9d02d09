//! Translates a client's regex for our engine, so that it means the same or is refused.

mod go;

use ttyproof_vterm::syntax::is_unprintable;

/// The error says what the regex has that cannot be translated.
type Result<T> = std::result::Result<T, String>;

const UNSUPPORTED_GROUPS: [(&str, &str); 7] = [
    ("=", "look-ahead"),
    ("!", "look-ahead"),
    ("<=", "look-behind"),
    ("<!", "look-behind"),
    ("P=", "a backreference"),
    ("(", "a condition"),
    (">", "an atomic group"),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Python,
    JavaScript,
    Go,
}

/// What stands between the slashes of a statement.
pub(super) fn translate(source: &str, flags: &str, dialect: Dialect) -> Result<String> {
    if dialect == Dialect::Go {
        return flags
            .chars()
            .next()
            .map_or_else(|| go::translate(source), |it| Err(format!("the flag {it}")));
    }
    let is_python = dialect == Dialect::Python;
    let known = if is_python { "imsux" } else { "dgimsu" };
    match flags.chars().find(|it| !known.contains(*it)) {
        Some('a') if is_python => return Err("the flag ASCII".into()),
        Some(flag) => return Err(format!("the flag {flag}")),
        // This is how JavaScript prints an empty regex.
        None if source == "(?:)" && !is_python => return Ok(String::new()),
        None => {}
    }
    let (mut reader, mut body) = (Reader { rest: source, flags, is_python }, String::new());
    while let Some(c) = reader.next() {
        body += &reader.token(c)?;
    }
    let kept: String = "is".chars().filter(|it| flags.contains(*it)).collect();
    Ok(if kept.is_empty() || body.is_empty() { body } else { format!("(?{kept}){body}") })
}

struct Reader<'a> {
    rest: &'a str,
    flags: &'a str,
    is_python: bool,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.take(c.len_utf8());
        Some(c)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Up to and with the first of `ends`, or all that is left.
    fn take_through(&mut self, ends: &[char]) -> &'a str {
        self.take(self.rest.find(ends).map_or(self.rest.len(), |at| at + 1))
    }

    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        self.rest.get(..length).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()))?;
        u32::from_str_radix(self.take(length), 16).ok()
    }

    fn token(&mut self, c: char) -> Result<String> {
        Ok(match c {
            ' ' | '\t'..='\r' | '#' if self.flags.contains('x') => {
                if c == '#' {
                    self.take_through(&['\n']);
                }
                String::new()
            }
            '(' if self.eat("?") => self.group()?,
            '[' => self.class()?,
            '*' | '+' | '?' => self.repeat(c.into())?,
            '{' => match self.counts() {
                Some(counts) => self.repeat(counts)?,
                None => literal(c),
            },
            '(' | ')' | '|' | '.' | '^' | '$' => c.into(),
            '\\' if self.eat("b") => r"\b".into(),
            '\\' if self.eat("B") => r"\B".into(),
            '\\' if self.is_python && self.eat("A") => r"\A".into(),
            '\\' if self.is_python && (self.eat("Z") || self.eat("z")) => r"\z".into(),
            '\\' => self.escape(false)?,
            _ => literal(c),
        })
    }

    /// After a `{`, which is plain text unless counts follow.
    fn counts(&mut self) -> Option<String> {
        let length = self.rest.find(|c| !matches!(c, '0'..='9' | ','))?;
        let (counts, after) = self.rest.split_at(length);
        let is_open = counts.starts_with(',');
        let is_valid =
            length > 0 && counts.matches(',').count() < 2 && (self.is_python || !is_open);
        self.rest = after.strip_prefix('}').filter(|_| is_valid)?;
        Some(format!("{{{}{counts}}}", if is_open { "0" } else { "" }))
    }

    fn repeat(&mut self, repeat: String) -> Result<String> {
        if self.eat("+") { Err("a possessive repeat".into()) } else { Ok(repeat) }
    }

    /// After `(?`.
    fn group(&mut self) -> Result<String> {
        if let Some((_, what)) = UNSUPPORTED_GROUPS.iter().find(|it| self.rest.starts_with(it.0)) {
            return Err((*what).into());
        }
        let opening = match self.rest.chars().next() {
            Some('#') => self.take_through(&[')']),
            Some('P' | '<') => self.take_through(&['>']),
            _ => self.take_through(&[':', ')']),
        };
        match opening.chars().last() {
            // A comment, or flags that the compiled regex has anyway.
            Some(')') => Ok(String::new()),
            Some(':') if opening.contains(['a', 'x']) => {
                Err("the flag `a` or `x` for a group".into())
            }
            _ => verbatim(format!("(?{opening}")),
        }
    }

    /// After `[`.
    fn class(&mut self) -> Result<String> {
        let is_negated = self.eat("^");
        if !self.is_python && self.eat("]") {
            return is_negated.then(|| "(?s:.)".into()).ok_or("a class with nothing in it".into());
        }
        let is_set = |it: &str| {
            it.strip_prefix('\\').is_some_and(|it| it.starts_with(|c| "dDsSwWpP".contains(c)))
        };
        let mut class = String::from(if is_negated { "[^" } else { "[" });
        loop {
            let from = self.member()?;
            class += &from;
            if !self.rest.starts_with("-]") && self.eat("-") {
                let to = self.member()?;
                class += if is_set(&from) || is_set(&to) { r"\-" } else { "-" };
                class += &to;
            }
            if self.eat("]") {
                return Ok(class + "]");
            }
        }
    }

    fn member(&mut self) -> Result<String> {
        match self.next().ok_or("a class that is never closed")? {
            '\\' if self.eat("b") => Ok(r"\x08".into()),
            '\\' => self.escape(true),
            c => Ok(literal(c)),
        }
    }

    /// After `\`.
    fn escape(&mut self, is_in_class: bool) -> Result<String> {
        let start = self.rest;
        let c = self.next().ok_or("a backslash at its end")?;
        let read = |rest: &str| format!("\\{}", &start[..start.len() - rest.len()]);
        match c {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'f' | 'n' | 'r' | 't' | 'v' => Ok(read(self.rest)),
            'x' if self.hexadecimal(2).is_some() => Ok(read(self.rest)),
            'a' if self.is_python => Ok(read(self.rest)),
            'u' | 'U'
                if self.is_python && self.hexadecimal(if c == 'u' { 4 } else { 8 }).is_some() =>
            {
                Ok(read(self.rest))
            }
            '0'..='9' if self.is_python => {
                let length =
                    start.bytes().take(3).take_while(|it| matches!(it, b'0'..=b'7')).count();
                let code = u32::from_str_radix(&start[..length], 8).ok();
                self.rest = &start[length..];
                let is_octal = c == '0' || length == 3 || is_in_class;
                code.filter(|_| is_octal).map(code_point).ok_or("a backreference".into())
            }
            _ if !c.is_ascii_alphanumeric() => Ok(literal(c)),
            _ if self.is_python => Err(format!("the escape \\{c}")),
            '0' if !self.rest.starts_with(|c: char| c.is_ascii_digit()) => Ok(literal('\0')),
            '0'..='9' | 'k' => Err("a backreference or an octal escape".into()),
            'c' if self.rest.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                Ok(code_point(u32::from(self.take(1).as_bytes()[0]) % 32))
            }
            _ => {
                if let Some(code) = (c == 'u').then(|| self.utf16()).flatten() {
                    return Ok(code_point(code));
                } else if matches!(c, 'u' | 'p' | 'P') && self.rest.starts_with('{') {
                    self.take_through(&['}']);
                    if self.flags.contains('u') {
                        return verbatim(read(self.rest));
                    }
                }
                Err(format!("{}, which is no escape with these flags", read(self.rest)))
            }
        }
    }

    /// After JavaScript's `\u`: one code unit, or a surrogate pair.
    fn utf16(&mut self) -> Option<u32> {
        let (first, rest) = (self.hexadecimal(4)?, self.rest);
        if (0xd800..0xdc00).contains(&first)
            && self.eat(r"\u")
            && let Some(second @ 0xdc00..0xe000) = self.hexadecimal(4)
        {
            return Some(0x10000 + ((first - 0xd800) << 10) + (second - 0xdc00));
        }
        self.rest = rest;
        Some(first)
    }
}

/// A part that our engine reads alike. Nothing in it may end the regex or name a variable.
fn verbatim(text: String) -> Result<String> {
    let is_unsafe = text[1..].contains(|c| is_unprintable(c) || r"\/$".contains(c));
    if is_unsafe {
        Err(r"a name with `\`, `/`, `$` or a control character".into())
    } else {
        Ok(text)
    }
}

fn code_point(code: u32) -> String {
    char::from_u32(code).map_or_else(|| format!("\\x{{{code:x}}}"), literal)
}

fn literal(c: char) -> String {
    match c {
        _ if r"\.+*?()|[]{}^$&~-/".contains(c) => format!("\\{c}"),
        _ if is_unprintable(c) => format!("\\x{{{:x}}}", u32::from(c)),
        _ => c.into(),
    }
}

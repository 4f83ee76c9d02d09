//! Translates a regular expression from Go's syntax, in which tapes are written, to ours.

use ttyproof_script::EMPTY_PATTERN;
use ttyproof_vterm::Pattern;

/// What a `Wait` searches. That decides where `^` and `$` match without the flag `m`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    Line,
    Screen,
}

pub(super) fn pattern(source: &str, subject: Subject) -> Result<Pattern, String> {
    if source.is_empty() {
        return Err(EMPTY_PATTERN.to_owned());
    }
    let regex = Reader { rest: source }.expression(subject);
    let regex = regex.map_err(|why| format!("bad regular expression: {why}"))?;
    Pattern::regex(&regex).map_err(|error| error.to_string())
}

/// What an escape stands for.
enum Atom {
    Char(char),
    /// In our syntax.
    Class(String),
}

impl Atom {
    fn text(self) -> String {
        match self {
            Self::Char(c) if c.is_control() => format!(r"\x{:02X}", c as u32),
            Self::Char(c) => regex::escape(&c.to_string()),
            Self::Class(text) => text,
        }
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Reads up to `end`, and past it.
    fn until(&mut self, end: &str) -> &'a str {
        let (before, after) = self.rest.split_once(end).unwrap_or((self.rest, ""));
        self.rest = after;
        before
    }

    fn expression(&mut self, subject: Subject) -> Result<String, String> {
        // The flag `m`, here and outside each open group.
        let (mut out, mut is_multiline, mut outer) = (String::new(), false, Vec::new());
        while let Some(c) = self.next() {
            let is_whole = subject == Subject::Screen && !is_multiline;
            match c {
                '^' if is_whole => out += r"\A",
                '$' if is_whole => out += r"\s*\z",
                '[' => out += &self.class()?,
                '{' if !self.is_count() => out += r"\{",
                '\\' if self.eat("Q") => out += &regex::escape(self.until(r"\E")),
                '\\' if self.eat("A") => out += if subject == Subject::Line { "^" } else { r"\A" },
                '\\' if self.eat("z") => {
                    out += if subject == Subject::Line { "$" } else { r"\s*\z" }
                }
                '\\' if self.eat("b") => out += r"(?-u:\b)",
                '\\' if self.eat("B") => out += r"(?-u:\B)",
                '\\' => out += &self.escape()?.text(),
                '(' => {
                    outer.push(is_multiline);
                    let flags = self.flags();
                    let (on, off) = flags.split_once('-').unwrap_or((flags, ""));
                    is_multiline = (is_multiline || on.contains('m')) && !off.contains('m');
                    outer.pop_if(|_| flags.ends_with(')'));
                    out.extend(["(", flags]);
                }
                ')' => {
                    is_multiline = outer.pop().unwrap_or(is_multiline);
                    out.push(c);
                }
                c => out.push(c),
            }
        }
        Ok(out)
    }

    /// `?i)` or `?i:`, after a `(`.
    fn flags(&mut self) -> &'a str {
        let end =
            self.rest.strip_prefix('?').map(|it| it.trim_start_matches(['i', 'm', 's', 'U', '-']));
        let length = end
            .filter(|it| it.starts_with([')', ':']))
            .map_or(0, |it| self.rest.len() - it.len() + 1);
        let (flags, rest) = self.rest.split_at(length);
        self.rest = rest;
        flags
    }

    /// After a `{`. One that starts no `{2}`, `{2,}` or `{2,3}` is a plain character.
    fn is_count(&self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let rest = self.rest.trim_start_matches(is_digit);
        let end = rest.strip_prefix(',').map_or(rest, |it| it.trim_start_matches(is_digit));
        rest.len() < self.rest.len() && end.starts_with('}')
    }

    /// After a `[`. Go has no nested classes, and no `&&`, `--` or `~~`.
    fn class(&mut self) -> Result<String, String> {
        let (start, mut items) = (if self.eat("^") { "[^" } else { "[" }, String::new());
        while items.is_empty() || !self.eat("]") {
            let first = self.member()?;
            let is_range =
                matches!(first, Atom::Char(_)) && !self.rest.starts_with("-]") && self.eat("-");
            items += &first.text();
            if is_range {
                items.extend(["-", &self.member()?.text()]);
            }
        }
        Ok(format!("{start}{items}]"))
    }

    fn member(&mut self) -> Result<Atom, String> {
        let is_named = |rest: &str| {
            rest.starts_with(':')
                && rest[1..]
                    .trim_start_matches(|c: char| c == '^' || c.is_ascii_lowercase())
                    .starts_with(":]")
        };
        match self.next().ok_or("unclosed character class")? {
            '[' if is_named(self.rest) => Ok(Atom::Class(format!("[{}]", self.until("]")))),
            '\\' => self.escape(),
            c => Ok(Atom::Char(c)),
        }
    }

    /// After a `\`. Go's `\d`, `\s` and `\w` know only ASCII.
    fn escape(&mut self) -> Result<Atom, String> {
        let (start, c) = (self.rest, self.next().ok_or("it ends in a backslash")?);
        let class = |text: &str| Ok(Atom::Class(text.to_owned()));
        let code = match c {
            'd' => return class("[0-9]"),
            'D' => return class("[^0-9]"),
            's' => return class("[[:space:]]"),
            'S' => return class("[[:^space:]]"),
            'w' => return class("[[:word:]]"),
            'W' => return class("[[:^word:]]"),
            'p' | 'P' => {
                let name = if self.eat("{") {
                    self.until("}").to_owned()
                } else {
                    self.next().into_iter().collect()
                };
                let letter = if (c == 'P') == name.starts_with('^') { 'p' } else { 'P' };
                return class(&format!(r"\{letter}{{{}}}", name.trim_start_matches('^')));
            }
            'x' if self.eat("{") => u32::from_str_radix(self.until("}"), 16).ok(),
            'x' => u32::from_str_radix(
                &String::from_iter([self.next(), self.next()].map(|it| it.unwrap_or('?'))),
                16,
            )
            .ok(),
            '0'..='7' => {
                let length = start.chars().take(3).take_while(|it| it.is_digit(8)).count();
                self.rest = &start[length..];
                // One digit alone would be a backreference.
                u32::from_str_radix(&start[..length], 8).ok().filter(|_| c == '0' || length > 1)
            }
            c if c.is_ascii() && !c.is_ascii_alphanumeric() => Some(c.into()),
            c => "atnvfr".find(c).map(|at| [7, 9, 10, 11, 12, 13][at]),
        };
        let unknown = || format!("Go has no such escape as this `\\{}`", c.escape_debug());
        code.and_then(char::from_u32).map(Atom::Char).ok_or_else(unknown)
    }
}

#[test]
fn a_pattern_matches_what_it_matches_in_go() {
    for (source, yes, no) in [
        (r"\<ok\>", "<ok>", "ok"),
        (r"\Qa.b\E+", "a.bb", "axb"),
        (r"a{,2} {x} b{2}", "a{,2} {x} bb", "a {x} bb"),
        (r"\d\w", "1a", "١é"),
        (r"a\b", "aé", "ab"),
        (r"[[a]]", "[]", "a"),
        (r"[]a&&b]", "&", "c"),
        (r"[\w-.][+--][^[:alpha:]]", "-,1", "-,a"),
        (r"\101\x42\x{43}\p{^Greek}", "ABCd", "ABCδ"),
        (r"^b$", "b\n\n", "a\nb\nc"),
        (r"(?m)^b$", "a\nb\nc", "ab"),
        (r"(?m:^b)|^c", "a\nb", "a\nc"),
    ] {
        let pattern = pattern(source, Subject::Screen).unwrap();
        let regex = pattern.as_regex().unwrap();
        assert!(regex.is_match(yes) && !regex.is_match(no), "{source} became {regex}");
    }
    for source in [r"\1", r"\e", r"\x4", "[a", "a\\", "(", r"\é"] {
        assert!(pattern(source, Subject::Line).is_err(), "{source}");
    }
}

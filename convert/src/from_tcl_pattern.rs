//! Translates Tcl expect's exact, glob and regex patterns.
//!
//! Tcl searches the raw output, and we search it less its escapes and with CR LF as LF.

use std::iter::Peekable;
use std::str::Chars;

use ttyproof_vterm::Pattern;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Exact,
    Glob,
    Regex,
}

#[derive(Clone, PartialEq)]
enum Piece {
    Char(char),
    /// `*`, `+`, `?` or `{m,n}`.
    Count(String),
    /// The start of the unread output.
    Start,
    /// Anything else, as we spell it.
    Other(String),
}

use Piece::{Char, Count, Other, Start};

const ANY: &str = "(?s:.)";
const END: &str = r"\z";
/// Tcl's CR may be alone, or the first half of a line's end.
const RETURN: &str = r"[\r\n]";

/// What the patterns so far have taken from a program's output.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Consumed {
    #[default]
    Nothing,
    Text,
    /// Tcl has the LF of this line's end still to read, and we have not.
    UpToReturn,
}

pub(crate) struct TclPattern {
    pieces: Vec<Piece>,
    pub(crate) ignores_case: bool,
}

impl TclPattern {
    pub(crate) fn parse(syntax: Syntax, source: &str) -> Result<Self, String> {
        let bare = source.strip_prefix("(?i)").filter(|_| syntax == Syntax::Regex);
        let pieces = match syntax {
            Syntax::Exact => source.chars().map(Char).collect(),
            Syntax::Glob => glob(source)?,
            Syntax::Regex => regex(bare.unwrap_or(source))?,
        };
        Ok(Self { pieces, ignores_case: bare.is_some() })
    }

    /// The text, if the pattern is nothing more.
    pub(crate) fn text(&self) -> Option<String> {
        if self.ignores_case { None } else { text_of(&self.pieces) }
    }

    /// `None` if it matches immediately.
    pub(crate) fn convert(&self, consumed: &mut Consumed) -> Result<Option<Pattern>, String> {
        let is_stripped = |c: char| c.is_control() && !"\x07\x08\t\n\r".contains(c);
        if self.pieces.iter().any(|piece| matches!(piece, Char(c) if is_stripped(*c))) {
            return Err("this pattern has an escape or a control character, which `expect` in a \
                        script does not see; remove it"
                .to_owned());
        } else if *consumed != Consumed::Nothing && self.pieces.contains(&Start) {
            return Err("`^` is the end of the last match to Tcl expect, and the start of a line \
                        in a script; remove it, or write `\\n`"
                .to_owned());
        } else if self.pieces.is_empty() {
            return Ok(None);
        }
        let mut pieces = join_line_ends(&self.pieces);
        if *consumed == Consumed::UpToReturn
            && self.pieces[0] == Char('\n')
            && !matches!(pieces.get(1), Some(Count(_)))
        {
            pieces.insert(1, Count("?".to_owned()));
        }
        let ends_in_return = self.pieces.last() == Some(&Char('\r'));
        *consumed = if ends_in_return { Consumed::UpToReturn } else { Consumed::Text };
        if let Some(text) = text_of(&pieces).filter(|_| !self.ignores_case) {
            return Ok(Some(Pattern::text(text)));
        }
        let source: String = pieces.iter().map(spell).collect();
        let flags = if self.ignores_case { "(?i)" } else { "" };
        Pattern::regex(&format!("{flags}{source}")).map(Some).map_err(|error| error.to_string())
    }
}

fn text_of(pieces: &[Piece]) -> Option<String> {
    pieces.iter().map(|piece| if let Char(c) = piece { Some(c) } else { None }).collect()
}

fn spell(piece: &Piece) -> String {
    match piece {
        Char(c @ ('\n' | '\r' | '\t')) => c.escape_default().collect(),
        Char(c) if c.is_control() => format!(r"\x{:02x}", u32::from(*c)),
        Char(c) => regex::escape(c.encode_utf8(&mut [0; 4])),
        Start => r"\A".to_owned(),
        Count(text) | Other(text) => text.clone(),
    }
}

fn join_line_ends(pieces: &[Piece]) -> Vec<Piece> {
    let is_needed =
        |after: &[Piece]| !matches!(after, [Count(count), ..] if !count.starts_with('+'));
    let (mut joined, mut rest) = (Vec::new(), pieces);
    while let [piece, after @ ..] = rest {
        rest = after;
        if *piece != Char('\r') {
            joined.push(piece.clone());
            continue;
        }
        let more = rest.iter().take_while(|it| matches!(it, Char('\r') | Count(_))).count();
        let (returns, after) = rest.split_at(more);
        rest = after;
        let spelled = match after {
            [Char('\n'), after @ ..] if is_needed(after) => continue,
            [Char(c), after @ ..] if *c != '\n' && is_needed(after) => Char('\r'),
            _ => Other(RETURN.to_owned()),
        };
        let respelled = |it: &Piece| if *it == Char('\r') { spelled.clone() } else { it.clone() };
        joined.extend([piece].into_iter().chain(returns).map(respelled));
    }
    joined
}

fn glob(source: &str) -> Result<Vec<Piece>, String> {
    let mut chars = source.chars().peekable();
    let mut pieces = Vec::from_iter(chars.next_if_eq(&'^').map(|_| Start));
    let star = Other("(?s:.*?)".to_owned());
    while let Some(c) = chars.next() {
        pieces.push(match c {
            '*' if pieces.last().is_none_or(|last| *last == star) => continue,
            '*' => star.clone(),
            '?' => Other(ANY.to_owned()),
            '$' if chars.peek().is_none() => Other(END.to_owned()),
            '\\' => Char(chars.next().ok_or("this pattern ends in a backslash")?),
            '[' => Other(format!("[{}]", members(&mut chars, Syntax::Glob)?)),
            c => Char(c),
        });
    }
    // How much a last `*` takes is a matter of timing, so no script can lean on it.
    pieces.pop_if(|last| *last == star);
    Ok(pieces)
}

fn regex(source: &str) -> Result<Vec<Piece>, String> {
    let (mut chars, mut pieces) = (source.chars().peekable(), Vec::new());
    while let Some(c) = chars.next() {
        let piece = match c {
            '.' => Other(ANY.to_owned()),
            '^' => Start,
            '$' => Other(END.to_owned()),
            '(' if chars.next_if_eq(&'?').is_some() => match chars.next() {
                Some(':') => Other("(?:".to_owned()),
                other => return Err(no_equal(&format!("(?{}", String::from_iter(other)))),
            },
            '(' | ')' | '|' => Other(c.into()),
            '*' | '+' | '?' => Count(c.into()),
            '{' if chars.peek().is_some_and(char::is_ascii_digit) => {
                let count: String = chars.by_ref().take_while(|c| *c != '}').collect();
                Count(format!("{{{count}}}"))
            }
            '[' => {
                let not = String::from_iter(chars.next_if_eq(&'^'));
                Other(format!("[{not}{}]", members(&mut chars, Syntax::Regex)?))
            }
            '\\' => escape(&mut chars)?,
            c => Char(c),
        };
        pieces.push(piece);
    }
    Ok(pieces)
}

fn no_equal(what: &str) -> String {
    format!("`{what}` in a Tcl regex has no equivalent in a script's regex")
}

fn escape(chars: &mut Peekable<Chars<'_>>) -> Result<Piece, String> {
    let c = chars.next().ok_or("this pattern ends in a backslash")?;
    let mut number = |radix, longest| {
        let digits: String =
            (0..longest).map_while(|_| chars.next_if(|c| c.is_digit(radix))).collect();
        let code = u32::from_str_radix(&digits, radix).ok().and_then(char::from_u32);
        code.map(Char).ok_or_else(|| no_equal(&format!("\\{c}{digits}")))
    };
    Ok(match c {
        'd' | 'D' | 's' | 'S' | 'w' | 'W' => Other(format!("\\{c}")),
        'y' => Other(r"\b".to_owned()),
        'Y' => Other(r"\B".to_owned()),
        'm' => Other(r"\b{start}".to_owned()),
        'M' => Other(r"\b{end}".to_owned()),
        'A' => Start,
        'Z' => Other(END.to_owned()),
        'B' => Char('\\'),
        'e' => Char('\x1b'),
        'x' => number(16, 2)?,
        'u' => number(16, 4)?,
        '0' => number(8, 2)?,
        c => match "abtnvfr".find(c) {
            Some(at) => Char(char::from(7 + at as u8)),
            None if c.is_alphanumeric() => return Err(no_equal(&format!("\\{c}"))),
            None => Char(c),
        },
    })
}

/// The inside of `[…]`, after which the `]` is read too.
fn members(chars: &mut Peekable<Chars<'_>>, syntax: Syntax) -> Result<String, String> {
    let (mut members, is_regex) = (String::new(), syntax == Syntax::Regex);
    loop {
        let member = match chars.next().ok_or("a ] is missing in this pattern")? {
            ']' if !(is_regex && members.is_empty()) => return Ok(members),
            '-' if !members.is_empty() && chars.peek() != Some(&']') => Other("-".to_owned()),
            '\\' if is_regex => escape(chars)?,
            '[' if is_regex && chars.peek().is_some_and(|c| ":.=".contains(*c)) => {
                let name: String = chars.by_ref().take_while(|c| *c != ']').collect();
                Other(named_class(&name).ok_or_else(|| no_equal(&format!("[{name}]")))?.to_owned())
            }
            c => Char(c),
        };
        members += &spell(&member);
        // A set that has CR also stands for the end of a line.
        if member == Char('\r') && !members.contains(r"\n") && chars.peek() != Some(&'-') {
            members.insert_str(0, r"\n");
        }
    }
}

/// Tcl's named classes reach beyond ASCII, and Rust's do not.
fn named_class(name: &str) -> Option<&'static str> {
    Some(match name {
        ":alpha:" => r"\pL",
        ":alnum:" => r"\pL\d",
        ":upper:" => r"\p{Lu}",
        ":lower:" => r"\p{Ll}",
        ":digit:" => r"\d",
        ":xdigit:" => "0-9A-Fa-f",
        ":space:" => r"\s",
        ":blank:" => r" \t",
        ":punct:" => r"\pP",
        _ => return None,
    })
}

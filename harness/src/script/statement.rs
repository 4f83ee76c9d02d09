//! Parses the one line of a statement.

use std::time::Duration;

use ttyproof_expect::internal::Gesture;
use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{BLANKS, COMMENT_ADVICE, Scanner, lookup, quote};

use super::tree::{CHECKS, Statement};
use super::words::word;
use crate::{Button, ExitStatus, IntoKeys, Modifiers, Mouse, Pattern, Scroll, Target};

const LONGEST_TIME: Duration = Duration::from_secs(24 * 60 * 60);
const MAX_NOTCHES: u16 = 10_000;

type Parser = fn(&mut Scanner<'_>) -> Result<Statement, Error>;

const STATEMENTS: [(&str, Parser); 35] = [
    ("size", |line| line.parse("a size, such as 80x24").map(Statement::Size)),
    ("env", env),
    ("cwd", |line| word(line, "a folder").map(Statement::Cwd)),
    ("engine", |line| line.parse("an engine: alacritty or vt100").map(Statement::Engine)),
    ("foreground", |line| line.parse("a colour, such as #000000").map(Statement::Foreground)),
    ("background", |line| line.parse("a colour, such as #ffffff").map(Statement::Background)),
    ("waiting", |line| {
        choice(line, &[("kernel", false), ("fallback", true)])
            .map(|fallback| Statement::Waiting { fallback })
    }),
    ("sandbox", |line| optional(line, |line| word(line, "a folder")).map(Statement::Sandbox)),
    ("timeout", timeout),
    ("mask", |line| pattern(line).map(Statement::Mask)),
    ("spawn", |line| all(line, |line| word(line, "a program")).map(Statement::Spawn)),
    ("type", |line| line.text().map(Statement::Type)),
    ("type-secret", |line| {
        line.word("the name of an environment variable", variable).map(Statement::TypeSecret)
    }),
    ("press", |line| line.take(line.rest().len(), IntoKeys::into_keys).map(Statement::Press)),
    ("send", |line| line.bytes().map(Statement::Send)),
    ("send-line", |line| line.bytes().map(Statement::SendLine)),
    ("send-now", |line| line.bytes().map(Statement::SendNow)),
    ("paste", |line| line.text().map(Statement::Paste)),
    ("click", |line| with_button(Gesture::Click(target(line)?), line)),
    ("mouse-down", |line| with_button(Gesture::Down(target(line)?), line)),
    ("mouse-up", |line| with_button(Gesture::Up(target(line)?), line)),
    ("mouse-move", |line| with_button(Gesture::Move(target(line)?), line)),
    ("drag", drag),
    ("scroll", scroll),
    ("focus", |line| choice(line, &[("in", true), ("out", false)]).map(Statement::Focus)),
    ("resize", |line| line.parse("a size, such as 100x30").map(Statement::Resize)),
    ("signal", |line| line.parse("a signal, such as TERM").map(Statement::Signal)),
    ("hang-up", |_| Ok(Statement::HangUp)),
    ("sleep", |line| time(line).map(Statement::Sleep)),
    ("expect", |line| pattern(line).map(Statement::Expect)),
    ("see", |line| Ok(Statement::See(pattern(line)?, line.take(line.rest().len(), str::parse)?))),
    ("see-no", |line| pattern(line).map(Statement::SeeNo)),
    ("screen", screen),
    ("check", |line| choice(line, &CHECKS).map(Statement::Check)),
    ("exit", exit),
];

pub(super) fn is_statement(word: &str) -> bool {
    STATEMENTS.iter().any(|(name, _)| name.eq_ignore_ascii_case(word))
}

pub(super) fn parse(text: &str) -> Result<Statement, Error> {
    let line = Scanner::new(text);
    if let Some(comment) = line.rest().strip_prefix('#') {
        return Ok(Statement::Comment(comment.to_owned()));
    } else if line.rest().is_empty() {
        return Ok(Statement::Blank);
    } else if line.rest().starts_with('|') {
        return Err(line.error("this row of a golden screen has no `screen` statement above it"));
    } else if let Some(at) = line.peek().find(char::is_whitespace) {
        return Err(line
            .error("this is a non-breaking or other special space; write a plain one")
            .shifted(at));
    }
    if line.peek().to_ascii_lowercase().starts_with("wait") && !is_statement(line.peek()) {
        return Err(
            line.error("every statement waits by itself; to wait for text, use `see` or `expect`")
        );
    }
    statement(line).map_err(|error| {
        let before_comment =
            text.rfind(" # ").filter(|at| statement(Scanner::new(&text[..*at])).is_ok());
        before_comment.map_or(error, |at| Error::new(COMMENT_ADVICE).shifted(at + 1))
    })
}

fn statement(mut line: Scanner<'_>) -> Result<Statement, Error> {
    let statement =
        line.word("a statement", |name| lookup("statement", name, &STATEMENTS))?(&mut line)?;
    line.end().map(|()| statement)
}

fn optional<T>(
    line: &mut Scanner<'_>,
    read: impl FnOnce(&mut Scanner<'_>) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    (!line.rest().is_empty()).then(|| read(line)).transpose()
}

/// One or more, to the end of the line.
fn all<T>(
    line: &mut Scanner<'_>,
    read: impl Fn(&mut Scanner<'_>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut items = vec![read(line)?];
    while let Some(item) = optional(line, &read)? {
        items.push(item);
    }
    Ok(items)
}

fn choice<T: Copy>(line: &mut Scanner<'_>, table: &[(&str, T)]) -> Result<T, Error> {
    line.word(&names(table), |word| pick(word, table))
}

fn pick<T: Copy>(word: &str, table: &[(&str, T)]) -> Result<T, Error> {
    lookup("word", word, table)
        .map_err(|error| Error::new(format!("{error} (expected {})", names(table))))
}

fn names<T>(table: &[(&str, T)]) -> String {
    table.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(" or ")
}

fn env(line: &mut Scanner<'_>) -> Result<Statement, Error> {
    let pair = |line: &mut Scanner<'_>| {
        let malformed = line.error("expected NAME=value; a value with spaces needs quotes");
        let word = word(line, "NAME=value")?;
        let (name, value) =
            word.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or(malformed)?;
        Ok((name.to_owned(), value.to_owned()))
    };
    all(line, pair).map(Statement::Env)
}

fn variable(name: &str) -> Result<String, Error> {
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(Error::new(
            "expected the bare name of an environment variable, such as PASSWORD",
        ));
    }
    Ok(name.to_owned())
}

fn time(line: &mut Scanner<'_>) -> Result<Duration, Error> {
    line.word("a time, such as 5s or 50ms", |word| {
        let (number, unit) = word
            .split_at(word.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(word.len()));
        let unit = lookup("unit", unit, &[("ms", 1.0), ("s", 1000.0), ("m", 60_000.0)]).ok();
        let Some(millis) = number.parse::<f64>().ok().zip(unit).map(|(number, unit)| number * unit)
        else {
            return Err(Error::new(format!(
                "{} is not a time; write one like 5s, 1.5s, 50ms or 2m",
                quote(word)
            )));
        };
        let time = Duration::from_millis(millis.round() as u64);
        if time > LONGEST_TIME {
            Err(Error::new("a time can be 24 hours at most"))
        } else {
            Ok(time)
        }
    })
}

fn timeout(line: &mut Scanner<'_>) -> Result<Statement, Error> {
    let zero = line.error("a timeout must be at least 1ms");
    Some(time(line)?).filter(|time| !time.is_zero()).map(Statement::Timeout).ok_or(zero)
}

fn pattern(line: &mut Scanner<'_>) -> Result<Pattern, Error> {
    line.refuse_curly_quote()?;
    let empty = line.error("an empty pattern would match anything");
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
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '/' if text[at + 1..].chars().next().is_none_or(|next| BLANKS.contains(&next)) => {
                return line.take(at + 1, |_| Pattern::regex(&source));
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

fn target(line: &mut Scanner<'_>) -> Result<Target, Error> {
    let is_cell = line.rest().get(..4).is_some_and(|start| start.eq_ignore_ascii_case("row="));
    if is_cell { line.position().map(Target::Cell) } else { pattern(line).map(Target::Text) }
}

fn with_button(gesture: Gesture, line: &mut Scanner<'_>) -> Result<Statement, Error> {
    let button = |word| {
        let (modifiers, name) = Modifiers::split(word)?;
        Ok((
            modifiers,
            pick(
                name,
                &[("left", Button::Left), ("middle", Button::Middle), ("right", Button::Right)],
            )?,
        ))
    };
    let (modifiers, button) =
        if line.rest().is_empty() { Default::default() } else { line.word("a button", button)? };
    Ok(Statement::Mouse(Mouse::new(gesture).button(button).modifiers(modifiers)))
}

fn drag(line: &mut Scanner<'_>) -> Result<Statement, Error> {
    let from = target(line)?;
    choice(line, &[("to", ())])?;
    with_button(Gesture::Drag(from, target(line)?), line)
}

fn scroll(line: &mut Scanner<'_>) -> Result<Statement, Error> {
    let directions = [
        ("up", Scroll::Up),
        ("down", Scroll::Down),
        ("left", Scroll::Left),
        ("right", Scroll::Right),
    ];
    let (modifiers, direction) = line.word("`up` or `down`", |word| {
        let (modifiers, name) = Modifiers::split(word)?;
        Ok((modifiers, pick(name, &directions)?))
    })?;
    let count = |word: &str| match word.parse() {
        Ok(count @ 1..=MAX_NOTCHES) => Ok(count),
        _ => Err(Error::new(format!("expected a repeat count from 1 to {MAX_NOTCHES}"))),
    };
    let is_counted = !line.rest().is_empty() && !line.peek().eq_ignore_ascii_case("at");
    let notches = if is_counted { line.word("a count", count)? } else { 1 };
    let target = line.keyword("at").then(|| target(line)).transpose()?;
    Ok(Statement::Mouse(
        Mouse::new(Gesture::Scroll(direction, notches, target)).modifiers(modifiers),
    ))
}

fn screen(line: &mut Scanner<'_>) -> Result<Statement, Error> {
    let styled = optional(line, |line| choice(line, &[("styled", ())]))?.is_some();
    Ok(Statement::Screen { styled, golden: None })
}

fn exit(line: &mut Scanner<'_>) -> Result<Statement, Error> {
    const WHAT: &str = "an exit code from 0 to 255, `signal NAME` or `any`";
    let code = |word: &str| word.parse::<u8>().map_err(|_| Error::new(format!("expected {WHAT}")));
    Ok(Statement::Exit(if line.keyword("any") {
        None
    } else if line.keyword("signal") {
        Some(ExitStatus::Signal(line.parse("a signal, such as INT")?))
    } else {
        Some(ExitStatus::Code(line.word(WHAT, code)?.into()))
    }))
}

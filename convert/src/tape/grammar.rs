//! The commands of a VHS tape.

use std::iter::Peekable;
use std::path::Path;
use std::time::Duration;
use std::vec;

use ttyproof_script::{EMPTY_PATTERN, LONGEST_TIME, ScriptError, Source};
use ttyproof_vterm::syntax::{is_name, visible};
use ttyproof_vterm::{KeyPress, Pattern};

use super::tokens::{Kind, Token, tokens};

/// What the language of scripts allows.
const MAX_REPEATS: usize = 100_000;

#[rustfmt::skip]
const KEYS: [&str; 18] = [
    "Backspace", "Delete", "Insert", "Enter", "Escape", "Space", "Tab", "Up", "Down", "Left", "Right",
    "PageUp", "PageDown", "Home", "End", "Ctrl", "Alt", "Shift",
];
#[rustfmt::skip]
const COMMANDS: [&str; 15] = [
    "Type", "Sleep", "Wait", "Hide", "Show", "Env", "Require", "Source", "Set", "Output", "Screenshot",
    "Copy", "Paste", "ScrollUp", "ScrollDown",
];
/// The settings that decide how many columns and rows there are.
#[rustfmt::skip]
pub(super) const MEASURES: [&str; 9] = [
    "Width", "Height", "Columns", "Rows", "FontSize", "Padding", "Margin", "LetterSpacing", "LineHeight",
];
#[rustfmt::skip]
const LOOKS: [&str; 11] = [
    "FontFamily", "Theme", "Framerate", "PlaybackSpeed", "TypingSpeed", "LoopOffset", "MarginFill",
    "WindowBar", "WindowBarSize", "BorderRadius", "CursorBlink",
];

#[derive(Clone, Debug)]
pub(super) enum Command {
    Blank,
    Comment(String),
    Type(String),
    Press(KeyPress, usize),
    Sleep(Duration),
    /// With its own timeout and pattern, if it has them.
    Wait(Option<Duration>, Option<Pattern>),
    Hide,
    Show,
    Env(String, String),
    Require(String),
    Source(String),
    Shell(String),
    WaitTimeout(Duration),
    WaitPattern(Pattern),
    /// One of `MEASURES`, its value, and the command as it is written.
    Measure(&'static str, f64, String),
}

/// Each with the index of its line.
pub(super) fn commands(path: &Path, source: &Source) -> Result<Vec<(usize, Command)>, ScriptError> {
    let lines: Vec<_> = source.lines().map(|(text, _)| text).collect();
    let (mut tokens, mut commands) = (tokens(path, source)?.into_iter().peekable(), Vec::new());
    while let Some(first) = tokens.next() {
        let (line, start) = (first.line, first.start);
        let is_first_in_line = lines[line][..start].trim().is_empty();
        if is_first_in_line && !commands.is_empty() && lines[line - 1].trim().is_empty() {
            commands.push((line - 1, Command::Blank));
        }
        let mut reader =
            Reader { tokens: &mut tokens, line, text: lines[line], start, end: first.end };
        let command = reader.command(&first).map_err(|why| source.error(path, line, start, why))?;
        commands.push((line, command));
    }
    Ok(commands)
}

fn named(word: &str, names: &[&'static str]) -> Option<&'static str> {
    names.iter().copied().find(|name| name.eq_ignore_ascii_case(word))
}

/// Reads one command, which stays within its line.
struct Reader<'a> {
    tokens: &'a mut Peekable<vec::IntoIter<Token>>,
    line: usize,
    text: &'a str,
    /// The bytes of `text` that have been read.
    start: usize,
    end: usize,
}

impl Reader<'_> {
    fn command(&mut self, first: &Token) -> Result<Command, String> {
        let name = match first.kind {
            Kind::Comment => return Ok(Command::Comment(first.text.clone())),
            Kind::Word => named(&first.text, &KEYS).or(named(&first.text, &COMMANDS)),
            _ => None,
        };
        let unknown =
            || format!("`{}` is no command of VHS that can be converted", visible(self.written()));
        Ok(match name.ok_or_else(unknown)? {
            "Type" => {
                self.pace()?;
                let words: Vec<_> = std::iter::from_fn(|| self.string()).collect();
                let text = (!words.is_empty()).then(|| words.join(" "));
                Command::Type(text.ok_or("`Type` needs text in straight quotes")?)
            }
            "Sleep" => Command::Sleep(self.time()?),
            "Wait" => self.wait()?,
            "Hide" => Command::Hide,
            "Show" => Command::Show,
            "Env" => {
                let name = self.value().filter(|name| is_name(name));
                let pair = name.zip(self.value()).ok_or("`Env` needs a name and a value")?;
                Command::Env(pair.0, pair.1)
            }
            "Require" => Command::Require(self.filled("`Require` needs a program")?),
            "Source" => Command::Source(self.filled("`Source` needs a tape")?),
            "Set" => self.setting()?,
            name @ ("Output" | "Screenshot") => {
                self.filled(&format!("`{name}` needs a file"))?;
                self.remark()
            }
            name @ ("Copy" | "Paste") => {
                return Err(format!(
                    "`{name}` cannot be converted: a script has no clipboard; use `Type`"
                ));
            }
            name @ ("ScrollUp" | "ScrollDown") => {
                return Err(format!(
                    "`{name}` cannot be converted: a demo does not show the scrollback"
                ));
            }
            key => self.press(key)?,
        })
    }

    fn take(&mut self, is_wanted: impl FnOnce(&Token) -> bool) -> Option<Token> {
        let token = self.tokens.next_if(|token| token.line == self.line && is_wanted(token))?;
        self.end = token.end;
        Some(token)
    }

    fn sign(&mut self, sign: &str) -> bool {
        self.take(|token| token.kind == Kind::Sign && token.text == sign).is_some()
    }

    fn written(&self) -> &str {
        &self.text[self.start..self.end]
    }

    /// The command so far, as a comment.
    fn remark(&self) -> Command {
        Command::Comment(format!(" {}", self.written()))
    }

    /// A word without quotes is one too, unless it starts the next command.
    fn string(&mut self) -> Option<String> {
        let is_text = |word: &str| !KEYS.contains(&word) && !COMMANDS.contains(&word);
        let string =
            self.take(|it| it.kind == Kind::Quoted || it.kind == Kind::Word && is_text(&it.text));
        string.map(|token| token.text)
    }

    /// One token, and those that touch it, as in `20%` or `2-up.gif`.
    fn value(&mut self) -> Option<String> {
        let mut text = self.take(|token| token.kind != Kind::Comment)?.text;
        loop {
            let end = self.end;
            match self.take(|token| token.start == end && token.kind != Kind::Comment) {
                Some(token) => text += &token.text,
                None => return Some(text),
            }
        }
    }

    fn filled(&mut self, complaint: &str) -> Result<String, String> {
        self.value().filter(|it| !it.is_empty()).ok_or_else(|| complaint.to_owned())
    }

    fn number(&mut self) -> Option<f64> {
        let sign = if self.sign("-") { -1.0 } else { 1.0 };
        let token = self.take(|token| matches!(token.kind, Kind::Number | Kind::Quoted))?;
        Some(sign * token.text.parse::<f64>().ok()?).filter(|number| number.is_finite())
    }

    fn unit(&mut self, units: &[&'static str]) -> Option<&'static str> {
        named(
            &self.take(|it| it.kind == Kind::Word && named(&it.text, units).is_some())?.text,
            units,
        )
    }

    /// Without a unit, it is in seconds.
    fn time(&mut self) -> Result<Duration, String> {
        const WANTED: &str = "expected a time of up to 24 hours, such as 500ms, 2s, 1m or 0.5";
        let number = self.number().filter(|number| *number >= 0.0).ok_or(WANTED)?;
        let millis = match self.unit(&["ms", "s", "m"]) {
            Some("ms") => number,
            Some("m") => number * 60_000.0,
            _ => number * 1000.0,
        };
        let time = Duration::from_millis(millis.round() as u64);
        if time <= LONGEST_TIME { Ok(time) } else { Err(WANTED.to_owned()) }
    }

    /// `@TIME`
    fn pace(&mut self) -> Result<Option<Duration>, String> {
        self.sign("@").then(|| self.time()).transpose()
    }

    fn press(&mut self, first: &str) -> Result<Command, String> {
        let mut name = first.to_owned();
        while self.sign("+") {
            name =
                format!("{name}+{}", self.take(|_| true).ok_or("expected a key after the +")?.text);
        }
        let key = name.parse::<KeyPress>().map_err(|error| error.to_string())?;
        self.pace()?;
        let count =
            self.take(|token| token.kind == Kind::Number).map_or(Ok(1), |it| it.text.parse());
        let count = count.ok().filter(|count| *count <= MAX_REPEATS);
        Ok(Command::Press(key, count.ok_or(format!("expected a count of up to {MAX_REPEATS}"))?))
    }

    fn wait(&mut self) -> Result<Command, String> {
        if self.sign("+") {
            self.unit(&["Line", "Screen"]).ok_or("expected `Line` or `Screen` after `Wait+`")?;
        }
        let timeout = self.pace()?.map(positive).transpose()?;
        let regex = self.take(|token| token.kind == Kind::Regex);
        Ok(Command::Wait(timeout, regex.map(|regex| pattern(&regex.text)).transpose()?))
    }

    fn setting(&mut self) -> Result<Command, String> {
        let word = self.take(|token| token.kind == Kind::Word).ok_or("`Set` needs a setting")?.text;
        let lacks = format!("`Set {word}` needs a value");
        if let Some(name) = named(&word, &MEASURES) {
            let value = self.number().ok_or(format!("`Set {name}` needs a number"))?;
            self.unit(&["px", "em"]);
            return Ok(Command::Measure(name, value, self.written().to_owned()));
        } else if named(&word, &LOOKS).is_some() {
            self.value().ok_or(lacks)?;
            self.unit(&["ms", "s"]);
            return Ok(self.remark());
        }
        match named(&word, &["Shell", "WaitTimeout", "WaitPattern"]) {
            Some("Shell") => self.filled(&lacks).map(Command::Shell),
            Some("WaitTimeout") => self.time().and_then(positive).map(Command::WaitTimeout),
            Some(_) => pattern(&self.filled(&lacks)?).map(Command::WaitPattern),
            None => Err(format!("`{word}` is no setting of VHS that can be converted")),
        }
    }
}

fn positive(time: Duration) -> Result<Duration, String> {
    if time.is_zero() { Err("a timeout must be at least 1ms".to_owned()) } else { Ok(time) }
}

fn pattern(regex: &str) -> Result<Pattern, String> {
    if regex.is_empty() {
        return Err(EMPTY_PATTERN.to_owned());
    }
    Pattern::regex(&regex.replace(r"\/", "/")).map_err(|error| error.to_string())
}

//! The commands of a VHS tape.

use std::iter::Peekable;
use std::path::Path;
use std::time::Duration;
use std::vec;

use ttyproof_script::output::has_extension;
use ttyproof_script::{LONGEST_TIME, ScriptError, Source};
use ttyproof_trace::svg::Palette;
use ttyproof_vterm::KeyPress;
use ttyproof_vterm::syntax::{is_name, visible};

use super::go_regex::{Subject, pattern};
use super::tokens::{Kind, Token, tokens};
use crate::theme;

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
pub(super) const MEASURES: [&str; 10] = [
    "Width", "Height", "Columns", "Rows", "FontSize", "Padding", "Margin", "LetterSpacing", "LineHeight",
    "WindowBarSize",
];
#[rustfmt::skip]
const LOOKS: [&str; 8] = [
    "FontFamily", "Theme", "Framerate", "PlaybackSpeed", "LoopOffset", "MarginFill",
    "BorderRadius", "CursorBlink",
];

#[derive(Clone, Debug)]
pub(super) enum Command {
    Blank,
    Comment(String),
    /// With its own time for each key, if it has one.
    Type(String, Option<Duration>),
    Press(KeyPress, usize, Option<Duration>),
    Copy(String),
    Paste,
    Screenshot(String),
    TypingSpeed(Duration),
    Theme(Palette),
    Sleep(Duration),
    /// With its own timeout and pattern, if it has them.
    Wait(Subject, Option<Duration>, Option<String>),
    Hide,
    Show,
    Env(String, String),
    Require(String),
    Source(String),
    Shell(String),
    WaitTimeout(Duration),
    WaitPattern(String),
    /// One of `MEASURES` or `WindowBar`, its value, and the command as it is written.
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
            || format!("`{}` is not a VHS command that can be converted", visible(self.written()));
        Ok(match name.ok_or_else(unknown)? {
            "Type" => {
                let pace = self.pace()?;
                Command::Type(self.text("Type")?, pace)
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
            "Output" => {
                self.filled("`Output` needs a file")?;
                self.remark()
            }
            "Screenshot" => {
                let file = self.value().filter(|it| has_extension(it.as_ref(), "png"));
                Command::Screenshot(file.ok_or("`Screenshot` needs a .png file")?)
            }
            "Copy" => Command::Copy(self.text("Copy")?),
            "Paste" => Command::Paste,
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

    fn text(&mut self, command: &str) -> Result<String, String> {
        let words: Vec<_> = std::iter::from_fn(|| self.string()).collect();
        let text = (!words.is_empty()).then(|| words.join(" "));
        text.ok_or(format!("`{command}` needs text in straight quotes"))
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
        let pace = self.pace()?;
        let count =
            self.take(|token| token.kind == Kind::Number).map_or(Ok(1), |it| it.text.parse());
        let count = count.ok().filter(|count| *count <= MAX_REPEATS);
        Ok(Command::Press(
            key,
            count.ok_or(format!("expected a count of up to {MAX_REPEATS}"))?,
            pace,
        ))
    }

    fn wait(&mut self) -> Result<Command, String> {
        let subject = match self.sign("+").then(|| self.unit(&["Line", "Screen"])) {
            Some(Some("Screen")) => Subject::Screen,
            Some(None) => return Err("expected `Line` or `Screen` after `Wait+`".to_owned()),
            _ => Subject::Line,
        };
        let timeout = self.pace()?.map(positive).transpose()?;
        let regex = self.take(|token| token.kind == Kind::Regex);
        Ok(Command::Wait(subject, timeout, regex.map(|regex| regex.text)))
    }

    fn setting(&mut self) -> Result<Command, String> {
        let word = self.take(|token| token.kind == Kind::Word).ok_or("`Set` needs a setting")?.text;
        let lacks = format!("`Set {word}` needs a value");
        if let Some(name) = named(&word, &MEASURES) {
            let value = self.number().ok_or(format!("`Set {name}` needs a number"))?;
            self.unit(&["px", "em"]);
            return Ok(Command::Measure(name, value, self.written().to_owned()));
        } else if named(&word, &LOOKS).is_some() {
            let value = self.value().ok_or(lacks)?;
            if named(&word, &["Theme"]).is_some() && value.trim_start().starts_with('{') {
                return theme::palette(&value).map(Command::Theme);
            }
            self.unit(&["ms", "s"]);
            return Ok(self.remark());
        }
        match named(&word, &["Shell", "WaitTimeout", "WaitPattern", "TypingSpeed", "WindowBar"]) {
            Some("TypingSpeed") => self.time().map(Command::TypingSpeed),
            Some("WindowBar") => {
                let bars = u8::from(!self.value().ok_or(lacks)?.is_empty());
                Ok(Command::Measure("WindowBar", bars.into(), self.written().to_owned()))
            }
            Some("Shell") => self.filled(&lacks).map(Command::Shell),
            Some("WaitTimeout") => self.time().and_then(positive).map(Command::WaitTimeout),
            Some(_) => {
                let source = self.filled(&lacks)?;
                pattern(&source, Subject::Line).map(|_| Command::WaitPattern(source))
            }
            None => Err(format!("`{word}` is not a VHS setting that can be converted")),
        }
    }
}

fn positive(time: Duration) -> Result<Duration, String> {
    if time.is_zero() { Err("a timeout must be at least 1ms".to_owned()) } else { Ok(time) }
}

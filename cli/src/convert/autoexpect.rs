//! Reads what autoexpect writes, in its default, prompt and conservative modes.

use std::path::Path;
use std::time::Duration;

use ttyproof_script::{Input, Look, Script, ScriptError, Setting, Source, Statement};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Decoded, Pattern, Terminal, decode};

use super::tcl;

/// The body of the preamble's `if`, without its white space.
const SLOW_SEND: &str = "setsend_slow{1.1}procsend{ignorearg}{sleep.1exp_send-s--$arg}";

pub(super) fn read(path: &Path, source: &Source) -> Result<Script, ScriptError> {
    let refuse = |(line, why): (usize, String)| source.error(path, line, 0, why);
    let text: String = source.lines().flat_map(|(text, _)| [text, "\n"]).collect();
    let terminal = Terminal::new(Default::default(), Default::default());
    let mut importer =
        Importer { statements: Vec::new(), terminal, unechoed: String::new(), has_spawned: false };
    for command in tcl::commands(&text).map_err(refuse)? {
        let words: Vec<_> = command.words.iter().map(String::as_str).collect();
        importer.command(&words).map_err(|why| refuse((command.line, why)))?;
    }
    if !importer.has_spawned {
        return Err(ScriptError::whole(path, "this script has no `spawn`"));
    }
    Ok(importer.statements.into_iter().collect())
}

struct Importer {
    statements: Vec<Statement>,
    /// Strips the escapes, also those that are split between two `expect`s.
    terminal: Terminal,
    /// Typed text whose echo has not come yet. Waiting for the echo is not worth a line.
    unechoed: String,
    has_spawned: bool,
}

impl Importer {
    fn command(&mut self, words: &[&str]) -> Result<(), String> {
        match words {
            // Pacing and buffer sizes have no meaning where each key waits for the program.
            []
            | ["set", "force_conservative" | "send_slow", _]
            | ["match_max", _]
            | ["sleep", ".1"]
            | ["set", "timeout", "-1"] => {}
            ["if", "$force_conservative", body]
                if body.replace(char::is_whitespace, "") == SLOW_SEND => {}
            ["set", "timeout", seconds] => {
                self.statements.push(Statement::Setting(Setting::Timeout(time(seconds)?)))
            }
            ["spawn", program, ..] if !program.starts_with('-') => {
                self.has_spawned = true;
                self.statements.push(Statement::Spawn(
                    words[1..].iter().map(|word| word.to_string()).collect(),
                ));
            }
            ["expect" | "send" | "sleep", ..] if !self.has_spawned => {
                return Err("`spawn` has to come first".to_owned());
            }
            ["sleep", seconds] => {
                self.statements.push(Statement::Input(Input::Sleep(time(seconds)?)))
            }
            ["expect", "eof"] => self.statements.push(Statement::Look(Look::Exit(None))),
            ["expect", "-exact" | "-ex", text] => self.expect(text),
            ["send", "-null"] => self.send("\0"),
            ["send", "--", text] | ["send", "-s", "--", text] => self.send(text),
            ["send", text] if !text.starts_with('-') => self.send(text),
            [name, ..] => {
                return Err(format!(
                    "this `{}` is not Tcl that autoexpect writes, so it cannot be converted",
                    visible(name)
                ));
            }
        }
        Ok(())
    }

    /// One `expect` for each line of text. What stood between the lines was layout.
    fn expect(&mut self, raw: &str) {
        let text = self.terminal.feed(raw.as_bytes()).to_owned();
        let echoed: usize = text
            .chars()
            .zip(self.unechoed.chars())
            .take_while(|(a, b)| a == b)
            .map(|(c, _)| c.len_utf8())
            .sum();
        let is_echo = echoed == text.len() || echoed == self.unechoed.len();
        let text = if is_echo { &text[echoed..] } else { &text };
        self.unechoed =
            if text.is_empty() { self.unechoed.split_off(echoed) } else { String::new() };
        for line in text.split(|c: char| c.is_control()).filter(|line| !line.trim().is_empty()) {
            self.statements.push(Statement::Look(Look::Expect(Pattern::text(line))));
        }
    }

    fn send(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            let (decoded, length) =
                decode(rest, true).unwrap_or_else(|| (Decoded::Unknown(rest.to_vec()), rest.len()));
            let statement = match decoded {
                Decoded::Key(key) => key.text().map_or_else(
                    || Statement::Input(Input::Press(vec![key])),
                    |c| Statement::Input(Input::Type(c.into())),
                ),
                Decoded::Paste(text) => Statement::Input(Input::Paste(text)),
                Decoded::Report => Statement::Comment(
                    " The terminal answered a query here, as ttyproof does by itself.".to_owned(),
                ),
                _ => Statement::Input(Input::Send(rest[..length].to_vec())),
            };
            if let Statement::Input(Input::Type(text)) = &statement {
                self.unechoed += text;
            }
            match (self.statements.last_mut(), statement) {
                (
                    Some(Statement::Input(Input::Type(text))),
                    Statement::Input(Input::Type(more)),
                ) => *text += &more,
                (
                    Some(Statement::Input(Input::Press(keys))),
                    Statement::Input(Input::Press(more)),
                ) => keys.extend(more),
                (_, statement) => self.statements.push(statement),
            }
            rest = &rest[length..];
        }
    }
}

fn time(seconds: &str) -> Result<Duration, String> {
    let seconds =
        seconds.parse::<f64>().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds
        .map(|seconds| Duration::from_millis((seconds * 1000.0) as u64))
        .ok_or_else(|| "expected a number of seconds".to_owned())
}

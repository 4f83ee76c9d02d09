//! Reads what autoexpect writes, in each of its modes, and the edits that people make to it.

use std::path::Path;
use std::time::Duration;

use ttyproof_script::{
    Assertion, Input, LONGEST_TIME, Script, ScriptError, Setting, Source, Statement,
};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Decoded, Pattern, Terminal, decode};

use crate::from_tcl_pattern::{Consumed, Syntax, TclPattern};
use crate::tcl_syntax;

/// The body of the preamble's `if`, without its white space.
const SLOW_SEND: &str = "setsend_slow{1.1}procsend{ignorearg}{sleep.1exp_send-s--$arg}";
/// Tcl expect's default, and ours.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// The shortest time that a script can name.
const AT_ONCE: Duration = Duration::from_millis(1);
const BRANCHES: &str =
    "an `expect` with actions or several patterns cannot be converted: a script does not branch";
/// Starts the shell of whoever runs the script.
const SHELL: [&str; 4] = ["sh", "-c", r#"exec "${SHELL:-sh}" "$@""#, "sh"];

pub(crate) fn read(path: &Path, source: &Source) -> Result<Script, ScriptError> {
    let refuse = |(line, why): (usize, String)| source.error(path, line, 0, why);
    let text: String = source.lines().flat_map(|(text, _)| [text, "\n"]).collect();
    let terminal = Terminal::new(Default::default(), Default::default());
    let mut importer = Importer {
        statements: Vec::new(),
        terminal,
        unechoed: String::new(),
        has_spawned: false,
        consumed: Consumed::Nothing,
        timeout: DEFAULT_TIMEOUT,
        written_timeout: DEFAULT_TIMEOUT,
    };
    for command in tcl_syntax::commands(&text).map_err(refuse)? {
        let mut words: Vec<_> = command.words.iter().map(String::as_str).collect();
        if words.starts_with(&["spawn", "-noecho"]) {
            words.remove(1);
        }
        if command.spawns_shell {
            words.splice(1..1, SHELL);
        }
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
    consumed: Consumed,
    /// Tcl's, which only `expect` heeds.
    timeout: Duration,
    /// The script's, which also bounds the wait before an input.
    written_timeout: Duration,
}

impl Importer {
    fn command(&mut self, words: &[&str]) -> Result<(), String> {
        match words {
            // Pacing and buffer sizes have no meaning where each key waits for the program.
            []
            | ["set", "force_conservative" | "send_slow", _]
            | ["match_max" | "log_user", _]
            | ["sleep", ".1"] => {}
            ["if", "$force_conservative", body]
                if body.replace(char::is_whitespace, "") == SLOW_SEND => {}
            ["set", "timeout", seconds] => {
                self.timeout = timeout(seconds)?;
                self.allow_input();
            }
            ["spawn", program, ..] if !program.starts_with('-') => {
                self.allow_input();
                (self.has_spawned, self.consumed) = (true, Consumed::Nothing);
                self.unechoed.clear();
                self.statements.push(Statement::Spawn(
                    words[1..].iter().map(|word| word.to_string()).collect(),
                ));
            }
            ["expect" | "send" | "exp_send" | "sleep" | "wait", ..] if !self.has_spawned => {
                return Err("`spawn` has to come first".to_owned());
            }
            ["sleep", seconds] => {
                self.statements.push(Statement::Input(Input::Sleep(time(seconds)?)))
            }
            ["expect", arguments @ ..] => self.expect_command(arguments)?,
            ["wait"] if self.statements.last() == Some(&Assertion::Exit(None).into()) => {}
            ["send" | "exp_send", "-null"] => self.send("\0"),
            ["send" | "exp_send", "--", text] | ["send" | "exp_send", "-s", "--", text] => {
                self.send(text)
            }
            ["send" | "exp_send", text] if !text.starts_with('-') => self.send(text),
            [name, ..] => {
                return Err(format!(
                    "this `{}` is not Tcl that autoexpect writes, so it cannot be converted",
                    visible(name)
                ));
            }
        }
        Ok(())
    }

    fn write_timeout(&mut self, time: Duration) {
        if std::mem::replace(&mut self.written_timeout, time) != time {
            self.statements.push(Setting::Timeout(time).into());
        }
    }

    /// A timeout of 0 is meant for `expect` alone: no program is ready for a key in no time.
    fn allow_input(&mut self) {
        self.write_timeout(if self.timeout == AT_ONCE { DEFAULT_TIMEOUT } else { self.timeout });
    }

    fn expect_command(&mut self, arguments: &[&str]) -> Result<(), String> {
        // Tcl expect reads a lone argument as a list if it has a line break before its first word.
        let is_list = |text: &str| {
            text.trim_start_matches([' ', '\t', '\r']).starts_with('\n') && !text.trim().is_empty()
        };
        match arguments {
            [list] if is_list(list) => {
                let lines = tcl_syntax::commands(list.trim_start()).map_err(|(_, why)| why)?;
                let words = lines.iter().flat_map(|line| &line.words).map(String::as_str);
                self.expect_pattern(&words.collect::<Vec<_>>())
            }
            [text] if text.trim_start().starts_with('"') && text.trim_end().ends_with('}') => {
                Err(BRANCHES.to_owned())
            }
            _ => self.expect_pattern(arguments),
        }
    }

    fn expect_pattern(&mut self, mut arguments: &[&str]) -> Result<(), String> {
        let (mut ignores_case, mut time) = (false, self.timeout);
        let (flag, source) = loop {
            arguments = match arguments {
                ["-nocase", rest @ ..] => {
                    ignores_case = true;
                    rest
                }
                ["-timeout", seconds, rest @ ..] => {
                    time = timeout(seconds)?;
                    rest
                }
                ["eof"] => {
                    self.write_timeout(time);
                    self.statements.push(Assertion::Exit(None).into());
                    return Ok(());
                }
                [] => return Err("this `expect` has no pattern".to_owned()),
                [word @ ("timeout" | "default" | "full_buffer" | "null")] => {
                    return Err(format!("a script cannot wait for `{word}`"));
                }
                [flag, source] if flag.starts_with('-') => break (*flag, *source),
                [flag] if flag.starts_with('-') => {
                    return Err(format!("a pattern is missing after `{}`", visible(flag)));
                }
                [source] => break ("-gl", *source),
                [flag, ..] if flag.starts_with('-') => {
                    return Err(syntax(flag).err().unwrap_or(BRANCHES.to_owned()));
                }
                _ => return Err(BRANCHES.to_owned()),
            };
        };
        let mut pattern = TclPattern::parse(syntax(flag)?, source)?;
        pattern.ignores_case |= ignores_case;
        self.write_timeout(time);
        // autoexpect's spelling, or escapes, mark a copy of the output rather than a chosen text.
        match pattern.text().filter(|text| flag == "-exact" || text.contains('\x1b')) {
            Some(text) => self.expect_copy(&text),
            None => {
                self.unechoed.clear();
                let pattern = pattern.convert(&mut self.consumed)?;
                self.statements.extend(pattern.map(|it| Assertion::Expect(it).into()));
            }
        }
        Ok(())
    }

    /// One `expect` for each line of text. What stood between the lines was layout.
    fn expect_copy(&mut self, raw: &str) {
        self.consumed = Consumed::Text;
        let text = self.terminal.feed(raw.as_bytes()).to_owned();
        // After Enter, a copy of the echo has a line's end. Text without one is a check.
        let has_entered = matches!(self.statements.last(), Some(Statement::Input(Input::Press(_))));
        if has_entered && !raw.contains(char::is_control) {
            self.unechoed.clear();
        }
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
            self.statements.push(Statement::Assertion(Assertion::Expect(Pattern::text(line))));
        }
    }

    fn send(&mut self, text: &str) {
        self.allow_input();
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
                    " The terminal answered a query here, which ttyproof does automatically."
                        .to_owned(),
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

/// Flags may be cut short.
fn syntax(flag: &str) -> Result<Syntax, String> {
    let flags = [
        ("--", Syntax::Glob),
        ("-glob", Syntax::Glob),
        ("-exact", Syntax::Exact),
        ("-regexp", Syntax::Regex),
    ];
    let found = flags.iter().find(|(name, _)| flag.len() > 1 && name.starts_with(flag));
    found.map(|it| it.1).ok_or_else(|| format!("`expect {}` cannot be converted", visible(flag)))
}

fn timeout(seconds: &str) -> Result<Duration, String> {
    match seconds.trim().parse::<f64>() {
        Ok(number) if number < 0.0 || number > LONGEST_TIME.as_secs_f64() => Ok(LONGEST_TIME),
        Ok(0.0) => Ok(AT_ONCE),
        _ => time(seconds.trim()),
    }
}

fn time(seconds: &str) -> Result<Duration, String> {
    let seconds =
        seconds.parse::<f64>().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds
        .map(|seconds| Duration::from_millis((seconds * 1000.0) as u64))
        .ok_or_else(|| "expected a number of seconds".to_owned())
}

//! Reads a VHS tape as a script.

mod grammar;
mod terminal;
mod tokens;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ttyproof_script::output::{Problem, canonical, folder_of, shown};
use ttyproof_script::{
    Assertion, Demo, Flow, Input, Requirement, Script, ScriptError, ScriptFile, Setting, Source,
    Statement,
};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Pattern, Scope};

use self::grammar::{Command, commands};
use self::terminal::{SHELLS, Shell};

/// With those of the tapes that it sources, and each press counted.
const MAX_COMMANDS: usize = 1_000_000;
const MAX_DEPTH: usize = 32;
/// VHS's own.
const WAIT_TIMEOUT: Duration = Duration::from_secs(15);
/// A `>` at the end of the last row, which is VHS's prompt.
const PROMPT: &str = r">\s*\z";

pub(super) fn read(path: &Path) -> Result<Script, Problem> {
    let mut importer = Importer {
        open: Vec::new(),
        count: 0,
        shell: &SHELLS[0],
        measures: BTreeMap::new(),
        head: Vec::new(),
        body: Vec::new(),
        wait: (WAIT_TIMEOUT, Pattern::regex(PROMPT)?),
        timeout: None,
    };
    importer.tape(path)?;
    let script = importer.finish();
    ScriptFile::parse(path, script.to_string().into()).map_err(|error| {
        format!("{}: its script would not work: {}", shown(path), error.message)
    })?;
    Ok(script)
}

struct Importer {
    /// The tapes that are being read.
    open: Vec<PathBuf>,
    count: usize,
    shell: &'static Shell,
    measures: BTreeMap<&'static str, f64>,
    /// What comes before the shell starts. VHS sets the environment first, wherever `Env` stands.
    head: Vec<Statement>,
    body: Vec<Statement>,
    /// For a `Wait` that names none.
    wait: (Duration, Pattern),
    /// The script's, once it has set one.
    timeout: Option<Duration>,
}

impl Importer {
    fn tape(&mut self, path: &Path) -> Result<(), ScriptError> {
        let source = Source::load(path)?;
        self.open.push(canonical(path));
        for (line, command) in commands(path, &source)? {
            let refuse = |why| source.error(path, line, 0, why);
            self.count += if let Command::Press(_, count) = command { count.max(1) } else { 1 };
            if self.count > MAX_COMMANDS {
                return Err(refuse(format!(
                    "a tape can have {MAX_COMMANDS} commands and presses at most"
                )));
            }
            match command {
                Command::Source(name) => self.tape(&self.find(&name, path).map_err(refuse)?)?,
                command => self.command(command).map_err(refuse)?,
            }
        }
        self.open.pop();
        Ok(())
    }

    /// VHS counts from the working folder, which is often, but not always, the tape's.
    fn find(&self, name: &str, tape: &Path) -> Result<PathBuf, String> {
        let mut places = [folder_of(tape).join(name), name.into()].into_iter();
        let missing = || {
            format!(
                "there is no tape `{}` beside this one, or in the working folder",
                visible(name)
            )
        };
        let path = places.find(|path| path.is_file()).ok_or_else(missing)?;
        match path.canonicalize() {
            Ok(path) if self.open.contains(&path) => {
                Err(format!("`{}` sources itself", visible(name)))
            }
            _ if self.open.len() > MAX_DEPTH => {
                Err(format!("tapes can be {MAX_DEPTH} deep at most"))
            }
            _ => Ok(path.strip_prefix(".").map_or(path.clone(), Path::to_owned)),
        }
    }

    fn command(&mut self, command: Command) -> Result<(), String> {
        match command {
            Command::Blank => self.aside(Statement::Blank),
            Command::Comment(text) => self.comment(&text),
            Command::Type(text) if text.is_empty() => {}
            Command::Type(text) => self.body.push(Input::Type(text).into()),
            Command::Press(_, 0) | Command::Sleep(Duration::ZERO) | Command::Source(_) => {}
            Command::Press(key, count) => self.body.push(Input::Press(vec![key; count]).into()),
            Command::Sleep(time) => self.body.push(Demo::Pause(time).into()),
            Command::Wait(timeout, pattern) => {
                self.set_timeout(timeout.unwrap_or(self.wait.0));
                let pattern = pattern.unwrap_or_else(|| self.wait.1.clone());
                self.body.push(Assertion::See(pattern, Scope::new()).into());
                self.set_timeout(self.wait.0.max(WAIT_TIMEOUT));
            }
            Command::Hide => self.body.push(Demo::Off.into()),
            Command::Show => self.body.push(Demo::On.into()),
            Command::Env(name, value) => self.head.push(Setting::Env(vec![(name, value)]).into()),
            Command::Require(name) => {
                self.head.push(Flow::Require(Requirement::Program(name)).into())
            }
            Command::Shell(name) => {
                let names = SHELLS.each_ref().map(|shell| shell.words[0]).join(", ");
                let unknown = format!(
                    "the shell `{}` cannot be converted; these can: {names}",
                    visible(&name)
                );
                self.shell = SHELLS.iter().find(|shell| shell.words[0] == name).ok_or(unknown)?;
            }
            Command::WaitTimeout(time) => self.wait.0 = time,
            Command::WaitPattern(pattern) => self.wait.1 = pattern,
            Command::Measure(name, value, written) => {
                // VHS ignores one that comes after the first key.
                self.measures.extend(self.body.is_empty().then_some((name, value)));
                self.comment(&format!(" {written}"));
            }
        }
        Ok(())
    }

    fn comment(&mut self, text: &str) {
        self.aside(Statement::Comment(visible(text.replace('\t', " ").trim_end())));
    }

    fn aside(&mut self, statement: Statement) {
        let part = if self.body.is_empty() { &mut self.head } else { &mut self.body };
        if statement != Statement::Blank || part.last().is_some_and(|last| *last != statement) {
            part.push(statement);
        }
    }

    fn set_timeout(&mut self, time: Duration) {
        if self.timeout.replace(time) != Some(time) {
            self.body.push(Setting::Timeout(time).into());
        }
    }

    fn finish(self) -> Script {
        let Self { shell, measures, mut head, mut body, .. } = self;
        let is_set = |name: &str| {
            head.iter()
                .any(|it| matches!(it, Statement::Setting(Setting::Env(it)) if it[0].0 == name))
        };
        let prompt = shell.prompt.filter(|(name, _)| !is_set(name));
        let prompt = prompt.map(|(name, value)| Setting::Env(vec![(name.into(), value.into())]));
        // The comments just above the first key are about that.
        let is_comment = |it: &&Statement| matches!(it, Statement::Comment(_));
        let above = head.len() - head.iter().rev().take_while(is_comment).count();
        let is_apart = above > 0 && head[above - 1] == Statement::Blank;
        let above = head.split_off(if is_apart { above } else { head.len() });
        head.extend(
            terminal::size(&measures).map(Setting::Size).into_iter().chain(prompt).map(Into::into),
        );
        // A tape that starts hidden does not show the shell's first prompt.
        if body.first() == Some(&Demo::Off.into()) {
            head.push(body.remove(0));
        }
        head.push(Statement::Spawn(shell.words.iter().map(ToString::to_string).collect()));
        head.extend((!body.is_empty()).then_some(Statement::Blank));
        head.into_iter().chain(above).chain(body).collect()
    }
}

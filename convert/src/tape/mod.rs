//! Reads a VHS tape as a script.

mod go_regex;
mod grammar;
mod terminal;
mod tokens;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ttyproof_expect::host::{ClockMode, canonicalize};
use ttyproof_script::output::{Problem, canonical, directory_of, shown};
use ttyproof_script::{
    Assertion, Demo, Flow, Input, Requirement, Script, ScriptError, ScriptFile, Setting, Source,
    Statement,
};
use ttyproof_trace::svg::Palette;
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
/// Of all that is typed and pasted, in bytes. One `Copy` can be pasted many times.
const MAX_TEXT: usize = 8 << 20;
const CLOCK_COMMENT: &str =
    " Sleeps cost no real time. Remove this for a program that is setuid or checks certificates.";

/// A script for Tcl can have no clock and no colours.
pub(super) fn read(path: &Path, is_for_tcl: bool) -> Result<Script, Problem> {
    let mut importer = Importer {
        open: Vec::new(),
        count: 0,
        shell: &SHELLS[0],
        measures: BTreeMap::new(),
        head: Vec::new(),
        body: Vec::new(),
        wait: (WAIT_TIMEOUT, None),
        prompt: Pattern::regex(PROMPT)?,
        clipboard: None,
        typed: 0,
        typing: None,
        stated_typing: None,
        palette: Palette::default(),
        timeout: None,
    };
    importer.tape(path)?;
    let script = importer.finish(is_for_tcl);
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
    wait: (Duration, Option<String>),
    prompt: Pattern,
    clipboard: Option<String>,
    typed: usize,
    /// The tape's time for a key that names none.
    typing: Option<Duration>,
    /// The one that the script has set last.
    stated_typing: Option<Duration>,
    palette: Palette,
    /// The script's, once it has set one.
    timeout: Option<Duration>,
}

impl Importer {
    fn tape(&mut self, path: &Path) -> Result<(), ScriptError> {
        let source = Source::load(path)?;
        self.open.push(canonical(path));
        for (line, command) in commands(path, &source)? {
            let refuse = |why| source.error(path, line, 0, why);
            self.count += if let Command::Press(_, count, _) = command { count.max(1) } else { 1 };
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

    /// VHS resolves paths from the working directory. A tape that is converted from elsewhere finds its neighbours too.
    fn find(&self, name: &str, tape: &Path) -> Result<PathBuf, String> {
        let mut places = [name.into(), directory_of(tape).join(name)].into_iter();
        let missing = || {
            format!(
                "there is no tape `{}` beside this one, or in the working directory",
                visible(name)
            )
        };
        let path = places.find(|path| path.is_file()).ok_or_else(missing)?;
        match canonicalize(&path) {
            Ok(path) if self.open.contains(&path) => {
                Err(format!("`{}` sources itself", visible(name)))
            }
            _ if self.open.len() > MAX_DEPTH => {
                Err(format!("tapes can be nested {MAX_DEPTH} deep at most"))
            }
            _ => Ok(path.strip_prefix(".").map_or(path.clone(), Path::to_owned)),
        }
    }

    fn command(&mut self, command: Command) -> Result<(), String> {
        match command {
            Command::Blank => self.aside(Statement::Blank),
            Command::Comment(text) => self.comment(&text),
            Command::Type(text, pace) => self.type_text(text, pace)?,
            Command::Copy(text) => self.clipboard = Some(text),
            // VHS sends it as keys, with no time between them.
            Command::Paste => {
                let empty = "`Paste` needs a `Copy` before it: a script cannot read your clipboard";
                self.type_text(self.clipboard.clone().ok_or(empty)?, Some(Duration::ZERO))?
            }
            Command::Press(_, 0, _) | Command::Sleep(Duration::ZERO) | Command::Source(_) => {}
            Command::Press(key, count, pace) => self.keys(Input::Press(vec![key; count]), pace),
            Command::Sleep(time) => self.body.push(Input::Sleep(time).into()),
            Command::Wait(subject, timeout, source) => {
                self.set_timeout(timeout.unwrap_or(self.wait.0));
                let pattern = match source.as_ref().or(self.wait.1.as_ref()) {
                    Some(source) => go_regex::pattern(source, subject)?,
                    None => self.prompt.clone(),
                };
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
            Command::WaitPattern(source) => self.wait.1 = Some(source),
            Command::Theme(palette) => self.palette = palette,
            Command::TypingSpeed(time) => self.typing = Some(time),
            Command::Screenshot(file) => self.body.push(Demo::Screenshot(file).into()),
            Command::Measure(name, value, written) => {
                // VHS ignores one that comes after the first key.
                self.measures.extend(self.body.is_empty().then_some((name, value)));
                self.comment(&format!(" {written}"));
            }
        }
        Ok(())
    }

    fn type_text(&mut self, text: String, pace: Option<Duration>) -> Result<(), String> {
        self.typed += text.len();
        if self.typed > MAX_TEXT {
            return Err(format!("a tape can type {} MiB at most", MAX_TEXT >> 20));
        } else if !text.is_empty() {
            self.keys(Input::Type(text), pace);
        }
        Ok(())
    }

    fn keys(&mut self, input: Input, pace: Option<Duration>) {
        let pace = pace.or(self.typing);
        if std::mem::replace(&mut self.stated_typing, pace) != pace {
            self.body.push(Demo::Typing(pace).into());
        }
        self.body.push(input.into());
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

    fn finish(self, is_for_tcl: bool) -> Script {
        let Self { shell, measures, mut head, mut body, mut palette, .. } = self;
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
        // The program is told of these two, as it would be in VHS.
        let foreground = palette.foreground.take().map(Setting::Foreground);
        let background = palette.background.take().map(Setting::Background);
        head.extend(
            foreground.into_iter().chain(background).filter(|_| !is_for_tcl).map(Into::into),
        );
        head.extend((palette != Palette::default()).then(|| Demo::Palette(palette).into()));
        if !is_for_tcl && terminal::has_virtual_time() {
            head.push(Statement::Comment(CLOCK_COMMENT.to_owned()));
            head.push(Setting::Clock(ClockMode::VirtualTime, None).into());
        }
        let sleeps = body.iter().any(|it| matches!(it, Statement::Input(Input::Sleep(_))));
        head.extend(sleeps.then(|| Demo::FullSleeps.into()));
        // A tape that starts hidden does not show the shell's first prompt.
        if body.first() == Some(&Demo::Off.into()) {
            head.push(body.remove(0));
        }
        head.push(Statement::Spawn(shell.words.iter().map(ToString::to_string).collect()));
        head.extend((!body.is_empty()).then_some(Statement::Blank));
        head.into_iter().chain(above).chain(body).collect()
    }
}

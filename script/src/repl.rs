//! Evaluates a script one snippet at a time, for `drive` and `live`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ttyproof_expect::host::{self, Host, LogFile, Place, block_on};
use ttyproof_expect::{Eof, Error, ErrorKind, Expected, Result, Session, Warning};
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::{BLANKS, Scanner, visible};
use ttyproof_vterm::{Pattern, Screen};

use crate::block::Block;
use crate::candidates::Candidate;
use crate::context::Collecting;
use crate::interpreter::{Halt, Interpreter};
use crate::options::Options;
use crate::pending_exit::PendingExit;
use crate::reply::Reply;
use crate::source::Source;
use crate::statements::{FileStep, Statement, StubStep};
use crate::tree::{Line, Script};

/// Runs snippets of script, in the working directory. A failure ends only its snippet.
#[derive(Debug)]
pub struct Repl(Interpreter);

/// The timeout for later programs, and that of each running one.
#[derive(Debug)]
pub struct SavedTimeout(Option<Duration>, Vec<Duration>);

/// A piece of script.
#[derive(Clone, Copy, Debug, Default)]
pub struct Snippet<'a> {
    /// Statements, with their blocks.
    pub text: &'a str,
    /// For messages: the file that it stands in.
    pub file: &'a str,
    /// The line of all its statements. Otherwise they count from 1.
    pub line: Option<u32>,
    /// What stands in for the block of its one statement.
    pub content: Option<DetachedBlock<'a>>,
    /// A block that does not match is no failure, and the evaluation has the one to store.
    pub updates: bool,
}

/// A block that is kept apart from its statement, so that none of it can be taken for another.
#[derive(Clone, Copy, Debug)]
pub enum DetachedBlock<'a> {
    /// The lines of a block. A blank one is missing.
    Block(&'a str),
    /// The file that holds them.
    Golden(&'a Path),
    /// The exact text for `file` or `stub`, or the text for `check file`.
    Text(&'a str),
}

/// How a snippet went.
#[derive(Debug, Default)]
pub struct Evaluation {
    /// The statements that have succeeded.
    pub done: Vec<Statement>,
    /// Why the next one has not. Secrets are hidden in it.
    pub error: Option<Error>,
    /// The `require` that is not met, at which the snippet has ended.
    pub skip: Option<String>,
    /// What the last statement has found.
    pub reply: Option<Reply>,
    /// In an update: those that should take the place of the ones that did not match, in order.
    pub blocks: Vec<Block>,
    /// The place of the statement that each is for.
    pub block_places: Vec<Place>,
    /// For each, its place and what changes.
    pub changes: Vec<String>,
    /// What could take the place of a block that has failed. See [`Options::offers_candidates`].
    pub candidate: Option<Candidate>,
    /// One of them shows a crashed program, and may be stored only once this exit is asked for.
    pub awaits: Option<PendingExit>,
    /// What the user should know about them.
    pub remarks: Vec<String>,
}

impl Repl {
    /// With no program yet.
    pub fn new(options: Options) -> Self {
        Self(Interpreter::new(options, Path::new("")))
    }

    /// Runs none of the statements unless all of them parse.
    pub fn eval(&mut self, snippet: Snippet<'_>) -> Evaluation {
        let mut evaluation = Evaluation::default();
        let context = &mut self.0.context;
        context.collects = if snippet.updates { Collecting::Once } else { Collecting::No };
        let outcome =
            self.run(snippet, &mut evaluation).map_err(|it| self.0.context.doubles.explain(it));
        self.0.block_results.clear();
        evaluation.candidate = std::mem::take(&mut self.0.candidates.found).pop();
        Evaluation { error: outcome.err().map(|it| host::redact(it, self.secrets())), ..evaluation }
    }

    /// Ends the test: each program deals with its last input, and must not have crashed unexpectedly.
    pub fn finish(&mut self) -> Result<()> {
        self.0.context.finish().map_err(|it| host::redact(it, self.secrets()))
    }

    /// Runs the `finally` statements, and under coverage has the programs write their counters.
    pub fn conclude(&mut self) -> Result<()> {
        self.0.context.collects = Collecting::No;
        let ran = match self.0.has_deferred() {
            true => self.0.run_deferred(None).and_then(|()| self.finish()),
            false => Ok(()),
        };
        ran.and_then(|()| self.0.context.end_for_coverage())
            .map_err(|it| host::redact(it, self.secrets()))
    }

    /// Ends the programs and the helpers. Returns a note on each daemon that is left running.
    pub fn close(&mut self) -> Vec<String> {
        self.0.context.close()
    }

    /// All of the test's warnings so far. Some are known only after [`finish`](Self::finish).
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.context.warnings()
    }

    /// Adds a warning of the caller's own. In a strict test it is an error.
    pub fn warn(&mut self, warning: Warning) -> Result<()> {
        self.0.context.warn(warning)
    }

    /// Sets the timeout, until the result is given to [`restore_timeout`](Self::restore_timeout).
    pub fn replace_timeout(&mut self, timeout: Duration) -> SavedTimeout {
        let setting = self.0.context.settings.timeout.replace(timeout);
        let sessions = self.0.context.terminals.sessions();
        SavedTimeout(setting, sessions.map(|it| Host::from(it).replace_timeout(timeout)).collect())
    }

    /// No program may have been started in between.
    pub fn restore_timeout(&mut self, SavedTimeout(setting, timeouts): SavedTimeout) {
        self.0.context.settings.timeout = setting;
        for (session, timeout) in self.0.context.terminals.sessions().zip(timeouts) {
            Host::from(session).replace_timeout(timeout);
        }
    }

    /// Only parses.
    pub fn read(&self, snippet: Snippet<'_>) -> Result<Script> {
        crate::parse::parse(&snippet.text.to_owned().into()).map_err(|(index, it)| {
            let error =
                Source::from(snippet.text.to_owned()).error("".as_ref(), index, it.offset(), "");
            let excerpt = error.to_string().split_once('\n').map(|it| it.1.to_owned());
            let place =
                Place::Script(visible(snippet.file).into(), snippet.line.unwrap_or(error.line));
            let error = place.error(ErrorKind::Invalid, it.to_string());
            host::redact(host::with_remark(error, &excerpt.unwrap_or_default()), self.secrets())
        })
    }

    fn run(&mut self, snippet: Snippet<'_>, evaluation: &mut Evaluation) -> Result<()> {
        self.0.rename(snippet.file);
        let place =
            |line| Place::Script(visible(snippet.file).into(), snippet.line.unwrap_or(line));
        let mut lines = self.read(snippet)?.lines;
        if let Some(content) = snippet.content {
            let [Line { statement, block, .. }] = &mut lines[..] else {
                return Err(place(1).error(
                    ErrorKind::Invalid,
                    "a separately given block needs exactly one statement",
                ));
            };
            let invalid = |why: String| place(1).error(ErrorKind::Invalid, why);
            let resolved = statement.resolve(&self.0.context.variables);
            *statement = resolved.map_err(|it| invalid(it.error.to_string()))?.into_owned();
            match (content, &*statement) {
                _ if !block.is_empty() => {
                    return Err(invalid("this statement has a block already".into()));
                }
                (DetachedBlock::Text(text), Statement::FileStep(FileStep::File(path, _))) => {
                    return self.0.context.write_file(path, text, place(1));
                }
                (DetachedBlock::Text(text), Statement::Stub(StubStep::Stub(rule))) => {
                    return rule.add(text, &mut self.0.context, &place(1));
                }
                _ if statement.fillable().is_none() => {
                    return Err(invalid(
                        "only `screen` and `check file` take a separately given block".into(),
                    ));
                }
                _ => attach(statement, content).map_err(invalid)?,
            }
        }
        for Line { statement, number, .. } in lines {
            self.0.context.reply = Some(None);
            let halt = self.0.step(&statement, snippet.line.unwrap_or(number))?;
            if !matches!(statement, Statement::Blank | Statement::Comment(_)) {
                evaluation.reply = self.0.context.reply.take().flatten();
            }
            if let Some(Halt::Skip(why)) = halt {
                evaluation.skip = Some(why);
                break;
            }
            evaluation.done.push(statement);
        }
        for result in std::mem::take(&mut self.0.block_results) {
            let change =
                |it: &Block| it.change_from(result.stated.as_ref(), &result.place, self.secrets());
            evaluation.changes.extend(result.found.as_ref().map(change));
            evaluation.block_places.extend(result.found.is_some().then(|| result.place.clone()));
            evaluation.blocks.extend(result.found);
            evaluation.awaits =
                result.awaits.filter(|it| !it.is_asked()).or(evaluation.awaits.take());
            let remark = || format!("{}: {}", result.place, host::Basis::MAY_CHANGE);
            evaluation.remarks.extend(result.is_unrested.then(remark));
        }
        Ok(())
    }

    /// The first settled screen, with the masks applied. `options` are those of `screen`.
    pub fn screen(&mut self, options: &str, place: Place) -> Result<Screen> {
        let invalid = |why: String| place.error(ErrorKind::Invalid, why);
        let statement = Statement::parse(&format!("screen {options}"));
        let Statement::Screen(snapshot) = statement.map_err(|it| invalid(it.to_string()))? else {
            return Err(invalid("a variable cannot be used in these options".into()));
        };
        let mut app = Host::from(self.0.context.program(&place)?.scope(snapshot.scope));
        block_on(app.settled(place, snapshot.styled))
    }

    /// What has reached the terminal, once the screen has settled. Secrets are hidden in it.
    pub fn raw_output(&mut self, place: &Place) -> Result<Vec<u8>> {
        let bytes = self.0.context.program(place)?.raw_output()?;
        Ok(match self.secrets().is_empty() {
            true => bytes,
            false => self.secrets().redact(&String::from_utf8_lossy(&bytes)).into_bytes(),
        })
    }

    /// Waits for the first of several patterns in the output, where `None` is its end. Gives the
    /// index of that one too.
    pub fn expect_any(
        &mut self,
        choices: &[Option<Pattern>],
        place: &Place,
    ) -> Result<(usize, Reply)> {
        let expected = choices.iter().map(|it| it.as_ref().map_or(Eof.into(), Expected::from));
        let found = self.on_program(place, |app| app.expect_any(expected))?;
        let pattern = choices[found.index()].clone().unwrap_or_else(|| Pattern::text(""));
        Ok((found.index(), Reply::in_output(&pattern, &found)))
    }

    /// Enters a command at a prompt, and replies with its output.
    pub fn send_command(
        &mut self,
        command: &str,
        prompt: Option<Pattern>,
        place: &Place,
    ) -> Result<Reply> {
        let output = self.on_program(place, |app| match prompt {
            Some(prompt) => app.send_command_until(command, prompt),
            None => app.send_command(command),
        });
        output.map(Reply::Value)
    }

    /// For a step that no statement stands for.
    fn on_program<T>(
        &mut self,
        place: &Place,
        step: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        let outcome = self.0.context.program(place).and_then(step);
        outcome.map_err(|it| host::redact(self.0.context.doubles.explain(it), self.secrets()))
    }

    /// Reads a pattern as a statement has it.
    pub fn pattern(&self, text: &str, place: &Place) -> Result<Pattern> {
        crate::arguments::pattern(&mut Scanner::new(text)).map_err(|it| {
            host::redact(place.error(ErrorKind::Invalid, it.to_string()), self.secrets())
        })
    }

    /// Replaces the file, and has later programs write their output to it.
    pub fn log_to(&mut self, path: &Path, place: &Place) -> Result<()> {
        self.0.context.options.hooks.log_file = Some(LogFile::create(path, place)?);
        Ok(())
    }

    /// Gives `type-secret NAME` its value, which is hidden from now on.
    pub fn add_secret(&mut self, name: &str, value: &str) {
        self.0.context.options.secrets.retain(|(own, _)| own != name);
        self.0.context.options.secrets.push((name.to_owned(), value.to_owned()));
        self.0.context.hide(value);
    }

    /// What `type-secret NAME` would type.
    pub fn secret(&self, name: &str) -> Option<String> {
        self.0.context.secret(name, &self.0.context.settings.assigned)
    }

    /// What paths are relative to.
    pub fn directory(&self) -> PathBuf {
        host::folders(&self.0.context.command(&[])).resolve(Path::new("")).components().collect()
    }

    /// The program of the present terminal.
    pub fn session(&mut self) -> Option<&mut Session> {
        self.0.session()
    }

    /// The secrets, and the credentials that this screen shows.
    pub fn secrets_on(&self, screen: &ttyproof_vterm::Screen) -> Secrets {
        self.0.secrets_on(screen)
    }

    /// What no message may show.
    pub fn secrets(&self) -> &Secrets {
        self.0.secrets()
    }
}

fn attach(statement: &mut Statement, content: DetachedBlock<'_>) -> Result<(), String> {
    let (name, source) = match content {
        DetachedBlock::Text(text) => {
            let Statement::FileStep(FileStep::CheckText(_, slot) | FileStep::CheckOutput(slot)) =
                statement
            else {
                return Err("`screen` takes a block in the screen format, and no plain text".into());
            };
            *slot = Some(host::FileText::new(text));
            return Ok(());
        }
        DetachedBlock::Block(text) => ("the block".to_owned(), text.to_owned().into()),
        DetachedBlock::Golden(path) if path.symlink_metadata().is_err() => return Ok(()),
        DetachedBlock::Golden(path) => {
            (visible(&path.to_string_lossy()), Source::load(path).map_err(|it| it.to_string())?)
        }
    };
    let lines = source.lines().map(|(line, _)| line.trim_end_matches(BLANKS)).zip(1..);
    let is_content =
        |line: &str| !matches!(line.trim_start_matches(BLANKS).chars().next(), None | Some('#'));
    let (lines, numbers): (Vec<_>, Vec<u32>) = lines.filter(|(line, _)| is_content(line)).unzip();
    let attached = match lines.iter().position(|it| !it.trim_start_matches(BLANKS).starts_with('|'))
    {
        Some(index) if !matches!(statement, Statement::Screen(_)) => {
            Err((index, ttyproof_vterm::Error::new("a row starts with `|`")))
        }
        _ => statement.attach(&lines),
    };
    attached.map_err(|(index, error)| format!("line {} of {name}: {error}", numbers[index]))
}

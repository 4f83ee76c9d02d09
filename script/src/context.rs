//! The state of a run: the settings so far, the variables, and the running programs.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Instant;

use ttyproof_expect::host::{
    self, Daemons, FileCheck, FileText, FrameReason, HelperOutput, Hooks, Host, Place, RunEvent,
    TestStart, Weakness, block_on,
};
use ttyproof_expect::{Command, ErrorKind, Helper, Result, Session, Warning};
use ttyproof_trace::Event;

use crate::block::Block;
use crate::doubles::Doubles;
use crate::inputs::Inputs;
use crate::options::Options;
use crate::pending_exit::PendingExit;
use crate::reply::Reply;
use crate::settings::Settings;
use crate::terminals::{MAX_TERMINALS, Terminals};
use crate::variables::{Variables, Variant};
use crate::words::quote_words;

pub(crate) const NO_SANDBOX: &str = "`file` writes only in a sandbox: put `sandbox` above it";
pub(crate) const NO_HELPER: &str = "no helper has run yet: `check output` checks what a helper \
    command has printed, so `run` has to come first";

/// Whether a block that does not match is replaced by another, and no failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Collecting {
    #[default]
    No,
    /// The script can start again, if waiting for the screen to rest has moved a clock.
    WithReplay,
    Once,
}

/// A block that should take the place of a statement's own.
#[derive(Debug)]
pub(crate) struct CollectedBlock {
    pub(crate) block: Block,
    /// The program has gone on further than it would in a replay, so later blocks are of no use.
    pub(crate) is_last: bool,
    /// It is the first settled screen, which in virtual time is the same in every run.
    pub(crate) is_unrested: bool,
    /// It shows a crashed program.
    pub(crate) awaits: Option<PendingExit>,
}

/// A block that could take the place of one that has failed.
#[derive(Debug)]
pub(crate) struct Offer {
    pub(crate) block: Block,
    pub(crate) steps: Vec<String>,
    /// The program is where it will be in a run that passes.
    pub(crate) can_go_on: bool,
}

#[derive(Debug, Default)]
pub(crate) struct RunContext {
    pub(crate) options: Options,
    /// The script's directory.
    pub(crate) directory: PathBuf,
    pub(crate) settings: Settings,
    pub(crate) variant: Variant,
    pub(crate) variables: Variables,
    pub(crate) terminals: Terminals,
    pub(crate) doubles: Doubles,
    pub(crate) collects: Collecting,
    /// The block of the present statement is an earlier run's, and not its file's.
    pub(crate) is_draft: bool,
    /// Of the screen that has just been collected.
    pub(crate) steadiness: host::Steadiness,
    /// Left by the statement that has just failed.
    pub(crate) offer: Option<Offer>,
    /// See [`Options::lists_inputs`].
    pub(crate) inputs: Inputs,
    /// What the last statement has found, if anyone wants to know.
    pub(crate) reply: Option<Option<Reply>>,
    /// Of the last helper command.
    pub(crate) last_output: Option<HelperOutput>,
    /// Those that have left something running.
    helpers: Vec<Helper>,
    /// Of the programs and helpers that have had no sandbox.
    daemons: Daemons,
    test_start: Option<TestStart>,
    /// Of the programs that have been ended.
    weakness: Option<Weakness>,
    warnings: Vec<Warning>,
}

impl RunContext {
    pub(crate) fn new(options: Options, directory: &Path) -> Self {
        let test_start =
            Some(options.test_start.map_or_else(host::test_start_now, TestStart::from));
        Self { options, directory: directory.to_owned(), test_start, ..Self::default() }
    }

    /// The running program, whose errors will name this place.
    pub(crate) fn program(&mut self, place: &Place) -> Result<&mut Session> {
        let missing = || place.error(ErrorKind::Invalid, "there is no program yet");
        let terminal = self.terminals.current();
        terminal.is_behind = false;
        let session = terminal.session.as_mut().ok_or_else(missing)?;
        Host::from(&mut *session).set_place(place.clone());
        Ok(session)
    }

    pub(crate) fn reply(&mut self, reply: impl FnOnce() -> Reply) {
        if let Some(slot) = &mut self.reply {
            *slot = Some(reply());
        }
    }

    /// For `type-secret`, and for all that shows from now on.
    pub(crate) fn hide(&mut self, secret: &str) {
        let Hooks { secrets, tracer, .. } = &mut self.options.hooks;
        secrets.add(secret);
        tracer.iter().for_each(|tracer| tracer.edit(|trace| trace.secrets.add(secret)));
        self.terminals.sessions().for_each(|session| Host::from(session).hide(secret));
    }

    pub(crate) fn notify(&self, event: RunEvent<'_>) {
        if let Some(observer) = &self.options.hooks.observer {
            observer.notify(event);
        }
    }

    /// Gives the observer, if there is one, a frame of the present terminal.
    pub(crate) fn report_frame(&mut self, place: &Place, reason: FrameReason) -> Result<()> {
        let terminal = self.terminals.current();
        let session = terminal.session.as_mut().filter(|_| self.options.hooks.observer.is_some());
        session.map_or(Ok(()), |session| {
            block_on(Host::from(session).report_frame(place, reason, terminal.is_behind))
        })
    }

    pub(crate) fn note_input(&mut self) {
        self.terminals.current().is_behind = true;
    }

    /// What happens beside a program must not race with its last input.
    pub(crate) fn catch_up(&mut self, place: &Place) -> Result<()> {
        match self.terminals.current().is_behind {
            true => self.program(place)?.catch_up(),
            false => Ok(()),
        }
    }

    pub(crate) fn spawn(&mut self, words: &[String], place: Place) -> Result<()> {
        self.report_frame(&place, FrameReason::Answer)?;
        self.notify(RunEvent::Terminal(self.terminals.number()));
        self.terminals.current().session.iter_mut().try_for_each(Session::finish)?;
        self.terminals.current().session.iter_mut().try_for_each(host::end_for_coverage)?;
        self.weakness = self.weakness();
        self.warnings
            .extend(self.terminals.current().session.take().iter().flat_map(Session::warnings));
        let (mut command, mut hooks) = (self.command(words), self.options.hooks.clone());
        hooks.tracer = hooks.tracer.map(|it| it.for_terminal(self.terminals.number()));
        hooks.observer = hooks.observer.map(|it| it.for_terminal(self.terminals.number()));
        self.note_inputs(words);
        self.doubles.install(&mut command, &place)?;
        let [input, output, error] = std::mem::take(&mut self.settings.streams);
        input.into_iter().for_each(|file| _ = command.stdin(file));
        output.into_iter().for_each(|file| _ = command.stdout(file));
        error.into_iter().for_each(|file| _ = command.stderr(file));
        self.terminals.current().session = Some(host::spawn(&mut command, place, hooks)?);
        self.note_input();
        Ok(())
    }

    fn note_inputs(&mut self, words: &[String]) {
        if self.options.lists_inputs {
            let input = self.settings.streams[0].as_deref();
            self.inputs.add_command(&self.command(words), words, input);
        }
    }

    /// For the statement that is failing.
    pub(crate) fn offer(&mut self, block: Block, can_go_on: bool) {
        let session = self.terminals.current().session.as_mut();
        let steps = session.map(|it| Host::from(it).last_steps()).unwrap_or_default();
        self.offer = Some(Offer { block, steps, can_go_on });
    }

    /// The text that could take the place of a file's block, after this failure.
    pub(crate) fn file_candidate(
        &mut self,
        any: &FileCheck,
        error: &ttyproof_expect::Error,
    ) -> Option<FileText> {
        if let Some(app) = self.writer(any) {
            return block_on(Host::from(app).file_candidate(any, error));
        } else if error.kind() != ErrorKind::Mismatch || any.path().is_some() && self.is_outlived()
        {
            return None;
        }
        let place = host::place_of(error).clone();
        host::check_file(&self.command(&[]), any, place, &self.options.hooks, || false).ok()
    }

    pub(crate) fn is_quick_at_rest(&self) -> bool {
        self.options.quick_at_rest || host::is_quick_at_rest_by_default()
    }

    pub(crate) fn switch_to(&mut self, terminal: &str, place: &Place) -> Result<()> {
        self.catch_up(place)?;
        self.report_frame(place, FrameReason::Answer)?;
        if !self.terminals.switch_to(terminal) {
            let message = format!("a script can have {MAX_TERMINALS} terminals at most");
            return Err(place.error(ErrorKind::Invalid, message));
        }
        self.notify(RunEvent::Terminal(self.terminals.number()));
        let focus = Event::Focus(self.terminals.number());
        self.options.hooks.tracer.iter().for_each(|tracer| tracer.event(focus.clone()));
        self.traced(format!("terminal {}", quote_words(&[terminal.to_owned()])), place, || Ok(()))
    }

    pub(crate) fn write_file(&mut self, path: &str, text: &str, place: Place) -> Result<()> {
        self.catch_up(&place)?;
        let missing = || place.error(ErrorKind::Invalid, NO_SANDBOX);
        let sandbox = self.settings.sandbox.as_ref().ok_or_else(missing)?;
        let (directories, file) = (host::folders(&self.command(&[])), (Path::new(path), text));
        let write = || host::write_file(sandbox, &directories, file, place.clone());
        self.traced(format!("file {}", quote_words(&[path.to_owned()])), &place, write)
    }

    pub(crate) fn run_helper(
        &mut self,
        label: impl ToString,
        words: &[String],
        code: Option<u8>,
        place: Place,
    ) -> Result<()> {
        self.last_output = None;
        self.note_inputs(words);
        self.catch_up(&place)?;
        let run = || {
            host::run(
                &mut self.command(words),
                code.map(i32::from),
                place.clone(),
                self.options.hooks.clone(),
            )
        };
        let helper = self.traced(label.to_string(), &place, run)?;
        self.reply(|| Reply::Helper(helper.status(), helper.output()));
        self.last_output = Some(host::output_of(&helper));
        self.helpers.push(helper);
        self.helpers.retain(host::has_leftovers);
        Ok(())
    }

    /// The program to wait on while the checked file may change, if there is one.
    pub(crate) fn writer(&mut self, check: &FileCheck) -> Option<&mut Session> {
        check.path()?;
        let living = self.terminals.sessions().position(|it| it.is_alive());
        let number = living.or_else(|| (!self.is_outlived()).then_some(0))?;
        self.terminals.sessions().nth(number)
    }

    fn is_outlived(&self) -> bool {
        host::is_outlived(self.terminals.all_sessions(), &self.helpers)
    }

    /// Checks a file that only what was left running could still change, and gives its masked text.
    pub(crate) fn check_alone(&self, check: &FileCheck, place: &Place) -> Result<FileText> {
        let may_change = || check.path().is_some() && self.is_outlived();
        let (command, hooks) = (self.command(&[]), &self.options.hooks);
        let run = || host::check_file(&command, check, place.clone(), hooks, may_change);
        self.traced(check.to_string(), place, run)
    }

    /// A step that no session puts into the trace.
    pub(crate) fn traced<T>(
        &self,
        label: String,
        place: &Place,
        step: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (start, outcome) = (Instant::now(), step());
        if let Some(tracer) = &self.options.hooks.tracer {
            tracer.step(&label, place.line(), start, outcome.is_err());
        }
        outcome
    }

    /// The end of the test, for the programs of all terminals. Gives the first failure.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.terminals.sessions().try_for_each(Session::finish)?;
        match self.terminals.sessions().next() {
            Some(app) => Host::from(app).judge_server(),
            None => self.doubles.finish(),
        }
    }

    /// Under coverage, has each program write its counters. Gives the first failure.
    pub(crate) fn end_for_coverage(&mut self) -> Result<()> {
        self.terminals.sessions().try_for_each(host::end_for_coverage)
    }

    /// Ends the programs and the helpers. Returns a note on each daemon that is left running.
    pub(crate) fn close(&mut self) -> Vec<String> {
        (self.terminals, self.helpers) = Default::default();
        std::mem::take(&mut self.daemons).finish(&self.options.hooks.secrets)
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.settings.is_strict || self.options.strict || host::is_strict_by_default()
    }

    /// For a warning that no session gives. In a strict test it is an error.
    pub(crate) fn warn(&mut self, warning: Warning) -> Result<()> {
        if self.is_strict() {
            return Err(warning.to_error());
        }
        self.warnings.push(warning);
        Ok(())
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let running = self.terminals.all_sessions().flat_map(Session::warnings);
        self.warnings.iter().cloned().chain(running).collect()
    }

    pub(crate) fn weakness(&mut self) -> Option<Weakness> {
        self.terminals.sessions().map(|it| host::weakness(it)).fold(self.weakness, Option::max)
    }

    /// What `type-secret` types, after these `env` statements.
    pub(crate) fn secret(&self, name: &str, set_by_script: &[(String, String)]) -> Option<String> {
        let given = self.options.secrets.iter().chain(set_by_script).rfind(|(own, _)| own == name);
        given.map(|(_, value)| value.clone()).or_else(|| env::var(name).ok())
    }

    /// With the settings so far. With no words, it only gives the directory and the environment.
    pub(crate) fn command(&self, words: &[String]) -> Command {
        let mut command = Command::new(words.first().map_or("", String::as_str));
        command.args(words.iter().skip(1)).strict(self.is_strict());
        host::share_daemons(&mut command, &self.daemons);
        host::set_test_start(&mut command, self.test_start.clone());
        self.settings.apply(&mut command, &self.options, &self.directory);
        command
    }
}

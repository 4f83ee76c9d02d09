//! The state of a run: the settings so far, the variables, and the running programs.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ttyproof_expect::host::{
    self, ClockMode, Daemons, Epoch, FileCheck, FileText, FrameReason, HelperOutput, Hooks, Host,
    Place, RunEvent, TestStart, Weakness, block_on,
};
use ttyproof_expect::{Command, ErrorKind, Helper, Result, Sandbox, Session, Tier, Warning};
use ttyproof_trace::Event;
use ttyproof_vterm::{Engine, Pattern, Profile, Size, Theme};

use crate::block::Block;
use crate::doubles::Doubles;
use crate::inputs::Inputs;
use crate::pending_exit::PendingExit;
use crate::reply::Reply;
use crate::terminals::{MAX_TERMINALS, Terminals};
use crate::variables::{Variables, Variant};
use crate::words::quote_words;

pub(crate) const NO_SANDBOX: &str = "`file` writes only in a sandbox: put `sandbox` above it";
pub(crate) const NO_HELPER: &str = "no helper has run yet: `check output` checks what a helper \
    command has printed, so `run` has to come first";

/// What holds for every script of a run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For scripts that name none.
    pub engine: Engine,
    /// The best tier to try, for scripts that name none.
    pub waiting: Option<Tier>,
    /// Waits fail as soon as the program is idle.
    pub quick: bool,
    /// They also fail once the screen is at rest. A script then goes on after a golden has failed.
    pub quick_at_rest: bool,
    /// A golden that fails comes with the block that could take its place.
    pub offers_candidates: bool,
    /// The outcome names the programs that were run, and the files among their arguments.
    pub lists_inputs: bool,
    /// Every warning is a failure.
    pub strict: bool,
    /// Whether programs are asked to end, so that they write their coverage. `None` goes by their variables.
    pub coverage: Option<bool>,
    /// Gives each program a clock, for scripts that name none.
    pub clock: Option<(ClockMode, Epoch)>,
    /// When the test has started, if that was before its first statement.
    pub test_start: Option<std::time::SystemTime>,
    /// Names and values for `type-secret`, which come before the environment's.
    pub secrets: Vec<(String, String)>,
    /// Searched for programs before `PATH`.
    pub program_folders: Vec<PathBuf>,
    /// A `require` that does not hold is a failure.
    pub no_skip: bool,
    /// The trace and the stop flag.
    pub hooks: Hooks,
}

/// What the statements so far have said about the next `spawn`.
#[derive(Debug, Default)]
pub(crate) struct Settings {
    pub(crate) cwd: String,
    pub(crate) sandbox: Option<Sandbox>,
    /// `None` removes a variable.
    pub(crate) env: BTreeMap<String, Option<String>>,
    /// All that `env` has set. A secret can be typed though the program is not to have it.
    pub(crate) assigned: Vec<(String, String)>,
    pub(crate) streams: [Option<String>; 3],
    pub(crate) size: Size,
    pub(crate) engine: Option<Engine>,
    pub(crate) profile: Profile,
    pub(crate) theme: Theme,
    pub(crate) waiting: Option<Tier>,
    pub(crate) clock: Option<(ClockMode, Epoch)>,
    pub(crate) is_confined: bool,
    pub(crate) confines_files: bool,
    /// `demo full-sleeps`
    pub(crate) shows_sleeps: bool,
    pub(crate) is_strict: bool,
    pub(crate) timeout: Option<Duration>,
    pub(crate) start_timeout: Option<Duration>,
    pub(crate) pace: Duration,
    pub(crate) masks: Vec<Pattern>,
}

/// Whether a block that does not hold is replaced by another, and no failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Collecting {
    #[default]
    No,
    /// The script can start again, if looking for rest has moved a clock.
    WithReplay,
    Once,
}

/// A block that should take the place of a statement's own.
#[derive(Debug)]
pub(crate) struct CollectedBlock {
    pub(crate) block: Block,
    /// The program has gone on further than it would in a replay, so later blocks are of no use.
    pub(crate) is_last: bool,
    /// It is the first settled screen, which on a clock is the same in every run.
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
    /// The script's folder.
    pub(crate) folder: PathBuf,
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
    /// Of the last helper.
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
    pub(crate) fn new(options: Options, folder: &Path) -> Self {
        let test_start =
            Some(options.test_start.map_or_else(host::test_start_now, TestStart::from));
        Self { options, folder: folder.to_owned(), test_start, ..Self::default() }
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
        let (folders, file) = (host::folders(&self.command(&[])), (Path::new(path), text));
        let write = || host::write_file(sandbox, &folders, file, place.clone());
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

    /// With the settings so far. With no words, it tells of the folder and the environment.
    pub(crate) fn command(&self, words: &[String]) -> Command {
        let Settings {
            cwd, sandbox, env, size, engine, theme, waiting, clock, timeout, masks, ..
        } = &self.settings;
        let mut command = Command::new(words.first().map_or("", String::as_str));
        command.args(words.iter().skip(1)).size(size.cols(), size.rows());
        command.engine(engine.unwrap_or(self.options.engine)).theme(*theme);
        command.profile(self.settings.profile);
        host::share_daemons(&mut command, &self.daemons);
        host::set_test_start(&mut command, self.test_start.clone());
        match sandbox {
            Some(sandbox) => command.in_sandbox(sandbox).cwd(cwd),
            None => command.cwd(self.folder.join(cwd)),
        };
        if !self.options.program_folders.is_empty() {
            let inherited = env::var_os("PATH").unwrap_or_default();
            let folders =
                self.options.program_folders.iter().cloned().chain(env::split_paths(&inherited));
            command.env("PATH", env::join_paths(folders).unwrap_or(inherited.clone()));
        }
        for (name, value) in env {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Some(tier) = waiting.or(self.options.waiting) {
            command.waiting(tier);
        }
        match clock.or(self.options.clock) {
            Some((ClockMode::Stepped, at)) => _ = command.clock_at(&at.to_string()),
            Some((ClockMode::VirtualTime, at)) => _ = command.virtual_time_at(&at.to_string()),
            None => {}
        }
        if self.settings.is_confined {
            command.confine();
        } else if self.settings.confines_files {
            command.confine_files();
        }
        command.strict(self.is_strict()).pace(self.settings.pace);
        if self.options.quick {
            command.quick(true);
        }
        if self.options.quick_at_rest {
            command.quick_at_rest(true);
        }
        timeout.iter().for_each(|timeout| _ = command.timeout(*timeout));
        self.settings.start_timeout.iter().for_each(|it| _ = command.start_timeout(*it));
        self.options.coverage.iter().for_each(|is_on| _ = command.coverage(*is_on));
        masks.iter().for_each(|mask| _ = command.mask(mask));
        command
    }
}

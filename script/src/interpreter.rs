use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use ttyproof_expect::host::{self, FrameReason, Place, Steadiness, Weakness};
use ttyproof_expect::{ErrorKind, Result, Session};
use ttyproof_trace::Secrets;
use ttyproof_vterm::Screen;

use crate::block::Block;
use crate::candidates::Candidates;
use crate::context::{Collecting, RunContext};
use crate::deferred::{Deferred, keeps_meaning};
use crate::document::{Document, IncludeCache, IncludeError};
use crate::file::ScriptFile;
use crate::options::Options;
use crate::paths::directory_of;
use crate::pending_exit::PendingExit;
use crate::secrets::learn;
use crate::statements::{
    Condition, Effect, Endpoint, Flow, MAX_FINALLY, Requirement, Statement, TOO_MANY_FINALLY,
    Unresolved,
};
use crate::tree::Line;
use crate::variables::Variant;

/// Runs one statement at a time, and keeps the settings, the variables and the programs between
/// them. Dropping it ends the programs.
#[derive(Debug)]
pub struct Interpreter {
    pub(crate) context: RunContext,
    includes: IncludeCache,
    /// The files that are being run, the script's first.
    pub(crate) open: Vec<Arc<Document>>,
    /// Blocks that stand in for those of the files.
    drafts: BTreeMap<LineId, Block>,
    pub(crate) block_results: Vec<BlockResult>,
    pub(crate) candidates: Candidates,
    pub(crate) deferred: VecDeque<Deferred>,
    /// After a failure: no `finally` further down can be run.
    is_past_reach: bool,
    /// Whether it continues, to guess later blocks, once a wait for rest has moved the clock.
    pub(crate) may_guess: bool,
    pub(crate) is_guessing: bool,
}

/// Why no more statements of a script are to run, though none has failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A `require` is not met. The text says which.
    Skip(String),
    /// A block was collected, after which a replay would go on differently.
    CutShort,
}

/// A file, and the number of a line in it.
pub(crate) type LineId = (Arc<Path>, u32);

/// A statement with a block that `--update` fills, as a collecting run has met it.
#[derive(Debug)]
pub(crate) struct BlockResult {
    pub(crate) site: LineId,
    pub(crate) place: Place,
    /// The block that it had.
    pub(crate) stated: Option<Block>,
    /// The one to take its place, unless it matched.
    pub(crate) found: Option<Block>,
    pub(crate) is_unrested: bool,
    pub(crate) awaits: Option<PendingExit>,
    pub(crate) is_in_sandbox: bool,
    pub(crate) has_clock: bool,
    /// The clock was ahead of a plain run's.
    pub(crate) is_guess: bool,
    pub(crate) steadiness: Steadiness,
}

impl Interpreter {
    /// For statements that stand in this file: errors name it, and paths are relative to its directory.
    pub fn new(options: Options, file: &Path) -> Self {
        Self::within(options, Arc::new(Document::empty(file)), IncludeCache::default())
    }

    /// For a variant of a script. It hides the script's secrets from the start, since a program
    /// can print one before it is typed.
    pub(crate) fn of(options: Options, file: &ScriptFile, variant: &Variant) -> Result<Self> {
        let mut interpreter = Self::within(options, file.document.clone(), file.includes.clone());
        interpreter.context.variant = variant.clone();
        if file.has_secrets {
            learn(&file.plan(variant), &mut interpreter.context)?;
        }
        Ok(interpreter)
    }

    /// Runs a variant of a script, and stands at its end, unless it halts before.
    pub fn after(
        options: Options,
        file: &ScriptFile,
        variant: &Variant,
    ) -> Result<Result<Self, Halt>> {
        let mut interpreter = Self::of(options, file, variant)?;
        Ok(interpreter.run_open()?.map_or(Ok(interpreter), Err))
    }

    /// How long a wait may take.
    pub fn timeout(&self) -> Duration {
        self.context.settings.timeout.unwrap_or(host::DEFAULT_TIMEOUT)
    }

    fn within(options: Options, document: Arc<Document>, includes: IncludeCache) -> Self {
        let context = RunContext::new(options, directory_of(&document.path));
        Self {
            context,
            includes,
            open: vec![document],
            drafts: BTreeMap::new(),
            block_results: Vec::new(),
            candidates: Candidates::default(),
            deferred: VecDeque::new(),
            is_past_reach: false,
            may_guess: false,
            is_guessing: false,
        }
    }

    /// From now on, a block that does not match is no failure. Each is noted in `block_results`.
    pub(crate) fn collect(&mut self, drafts: BTreeMap<LineId, Block>) {
        (self.context.collects, self.drafts) = (Collecting::WithReplay, drafts);
    }

    /// Later statements stand in a file of this name. Included files are read anew.
    pub(crate) fn rename(&mut self, name: &str) {
        if self.open[0].name() != name {
            self.open[0] = Arc::new(self.open[0].renamed(name));
        }
        self.includes = IncludeCache::default();
    }

    /// Runs the statement of this line.
    pub fn step(&mut self, statement: &Statement, line: u32) -> Result<Option<Halt>> {
        let document = &self.open[self.open.len() - 1];
        let (site, place) = ((document.identity.clone(), line), document.place(line));
        let invalid = |it: Unresolved| place.error(ErrorKind::Invalid, it.error.to_string());
        if let Statement::Finally(then) = statement {
            return self.defer(then, line, &place).map(|()| None);
        }
        if let Statement::If(condition, then) = statement {
            if self.holds(&condition.resolve(&self.context.variables).map_err(invalid)?, &place)? {
                return self.step(then, line);
            }
            then.declared().into_iter().for_each(|name| self.context.variables.declare(&name));
            return Ok(None);
        }
        match &*statement.resolve(&self.context.variables).map_err(invalid)? {
            Statement::Flow(Flow::Require(requirement)) => self.require(requirement, &place),
            Statement::Flow(Flow::Include(name, arguments)) => {
                let variables = &mut self.context.variables;
                let hidden: Vec<_> =
                    arguments.iter().map(|(name, _)| variables.hide(name)).collect();
                let set =
                    arguments.iter().try_for_each(|(name, it)| variables.set(name, it.clone()));
                let set = set.map_err(|it| place.error(ErrorKind::Invalid, it.to_string()));
                let outcome = set.and_then(|()| self.include(name, &place));
                hidden.into_iter().for_each(|it| self.context.variables.restore(it));
                outcome
            }
            Statement::Flow(Flow::Terminal(name)) => {
                self.context.switch_to(name, &place).map(|()| None)
            }
            statement if self.context.collects != Collecting::No => {
                self.collect_block(statement.clone(), site, place)
            }
            statement => {
                if let Err(error) = statement.run(&mut self.context, place.clone()) {
                    let failed = (statement, site, place);
                    return self
                        .candidates
                        .fail_or_go_on(error, failed, &mut self.context)
                        .map(|()| None);
                }
                if statement.effect().reads_program() {
                    self.context.report_frame(&place, FrameReason::Assertion)?;
                }
                Ok(None)
            }
        }
    }

    /// Runs the lines of the file that is open, up to a failure or a halt.
    pub(crate) fn run_open(&mut self) -> Result<Option<Halt>> {
        let document = self.open[self.open.len() - 1].clone();
        let lines = &document.script.lines;
        self.is_past_reach = false;
        for (index, line) in lines.iter().enumerate() {
            let step = self.step(&line.statement, line.number);
            if let Some(halt) = step.inspect_err(|_| self.defer_unreached(&lines[index..]))? {
                return Ok(Some(halt));
            }
        }
        Ok(None)
    }

    fn defer(&mut self, statement: &Statement, line: u32, place: &Place) -> Result<()> {
        if self.deferred.len() == MAX_FINALLY {
            return Err(place.error(ErrorKind::Invalid, TOO_MANY_FINALLY));
        }
        self.deferred.push_back(Deferred {
            statement: statement.clone(),
            line,
            open: self.open.clone(),
            variables: self.context.variables.clone(),
            terminal: self.context.terminals.name().to_owned(),
        });
        Ok(())
    }

    /// Takes the `finally`s among the lines that a failure has cut off, the failed one first. It
    /// stops where a line would have given them another program, directory or value.
    fn defer_unreached(&mut self, lines: &[Line]) {
        for (index, Line { statement, number, .. }) in lines.iter().enumerate() {
            match (statement, statement.effect()) {
                _ if self.is_past_reach => return,
                (Statement::Finally(_), _) if index > 0 => drop(self.step(statement, *number)),
                // That file has told whether its own lines are in the way.
                (_, Effect::Includes) if index == 0 => {}
                (_, Effect::Captures) if statement.declared().is_none() => {}
                (_, effect) => self.is_past_reach = !keeps_meaning(effect),
            }
        }
    }

    fn holds(&mut self, condition: &Condition, place: &Place) -> Result<bool> {
        let invalid = |message: String| place.error(ErrorKind::Invalid, message);
        match condition {
            Condition::Is(name, value) => {
                self.context.variables.is(name, value).map_err(|it| invalid(it.to_string()))
            }
            Condition::See(pattern, scope) => {
                self.context.program(place)?.scope(scope).sees(pattern)
            }
            Condition::Not(condition) => self.holds(condition, place).map(|holds| !holds),
            Condition::Template(text) => Err(invalid(format!("`{text}` is not resolved"))),
        }
    }

    fn require(&mut self, requirement: &Requirement, place: &Place) -> Result<Option<Halt>> {
        let holds = match requirement {
            Requirement::Program(name) => {
                self.context.command(std::slice::from_ref(name)).is_installed()
            }
            Requirement::Value(name, it) => {
                self.holds(&Condition::Is(name.clone(), it.clone()), place)?
            }
        };
        match self.secrets().redact(&format!("requires {requirement}")) {
            _ if holds => Ok(None),
            why if self.context.options.no_skip => Err(place
                .error(ErrorKind::Mismatch, format!("the script {why}, and may not be skipped"))),
            why => Ok(Some(Halt::Skip(why))),
        }
    }

    fn include(&mut self, name: &str, place: &Place) -> Result<Option<Halt>> {
        let document = self.includes.open(name, &self.open).map_err(|refusal| match refusal {
            IncludeError::Here(message) => place.error(ErrorKind::Invalid, message),
            IncludeError::Inside(error) => place.error(ErrorKind::Invalid, error.to_string()),
        })?;
        self.open.push(document);
        let earlier = self.candidates.held_failure.is_some();
        let outcome = self.run_open();
        self.open.pop();
        let trail = |error| host::with_remark(error, &format!("included from {place}"));
        if !earlier {
            self.candidates.held_failure = self.candidates.held_failure.take().map(trail);
        }
        outcome.map_err(trail)
    }

    fn collect_block(
        &mut self,
        mut statement: Statement,
        site: LineId,
        place: Place,
    ) -> Result<Option<Halt>> {
        self.context.is_draft = self.drafts.contains_key(&site);
        if let Some(lines) = self.drafts.get(&site).map(Block::lines) {
            let attached = statement.attach(&lines.iter().map(String::as_str).collect::<Vec<_>>());
            let unfit =
                |(_, why)| place.error(ErrorKind::Io, format!("cannot store the block: {why}"));
            attached.map_err(unfit)?;
        }
        let taken = statement.run(&mut self.context, place.clone())?;
        let Some(stated) = statement.fillable() else { return Ok(None) };
        let (is_last, is_unrested) =
            taken.as_ref().map_or((false, false), |it| (it.is_last, it.is_unrested));
        let steadiness = std::mem::take(&mut self.context.steadiness);
        let is_steady = taken
            .as_ref()
            .is_none_or(|it| it.awaits.is_none() && steadiness > Steadiness::Changing);
        let settings = &self.context.settings;
        self.block_results.push(BlockResult {
            site,
            place,
            stated,
            awaits: taken.as_ref().and_then(|it| it.awaits.clone()),
            found: taken.map(|it| it.block),
            is_unrested,
            is_in_sandbox: settings.sandbox.is_some(),
            has_clock: settings.clock.is_some(),
            is_guess: self.is_guessing,
            steadiness,
        });
        let has_overrun =
            self.is_guessing || is_last && self.context.collects == Collecting::WithReplay;
        let goes_on = !has_overrun || self.may_guess && is_steady;
        self.is_guessing |= has_overrun && goes_on;
        Ok((!goes_on).then_some(Halt::CutShort))
    }

    /// The program of the present terminal.
    pub fn session(&mut self) -> Option<&mut Session> {
        self.context.terminals.current().session.as_mut()
    }

    /// The weakest way in which a program has been waited for.
    pub fn weakness(&mut self) -> Option<Weakness> {
        self.context.weakness()
    }

    /// Whether the mock server has had such a request. True if that cannot be told.
    pub fn may_have_received(&self, Endpoint { method, path }: &Endpoint) -> bool {
        self.context.doubles.may_have_received(method, path)
    }

    /// The tokens and cookies that the mock server has been sent.
    pub(crate) fn credentials(&self) -> Vec<String> {
        self.context.doubles.credentials()
    }

    /// The secrets, and the credentials that this screen shows.
    pub fn secrets_on(&self, screen: &Screen) -> Secrets {
        let (mut secrets, credentials) = (self.secrets().clone(), self.credentials());
        if !credentials.is_empty() {
            secrets.add_shown(&credentials, &screen.text());
        }
        secrets
    }

    /// What no message may show.
    pub fn secrets(&self) -> &Secrets {
        &self.context.options.hooks.secrets
    }
}

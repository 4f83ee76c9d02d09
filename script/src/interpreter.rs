use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use ttyproof_expect::host::{self, Place, Weakness, block_on};
use ttyproof_expect::{ErrorKind, Result, Session};
use ttyproof_trace::Secrets;

use crate::block::Block;
use crate::document::{Document, Library, Refusal};
use crate::file::ScriptFile;
use crate::secrets::learn;
use crate::stage::{Collecting, Options, Stage};
use crate::statements::{Condition, Flow, Need, Statement, Unresolved};
use crate::variables::Variant;

/// Runs one statement at a time, and keeps the settings, the variables and the programs between
/// them. Dropping it ends the programs.
#[derive(Debug)]
pub struct Interpreter {
    pub(crate) stage: Stage,
    library: Library,
    /// The files that are being run, the script's first.
    open: Vec<Arc<Document>>,
    /// Blocks that stand in for those of the files.
    drafts: BTreeMap<Site, Block>,
    pub(crate) visits: Vec<Visit>,
}

/// Why no more statements of a script are to run, though none has failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A `require` does not hold. The text says which.
    Skip(String),
    /// A block was collected, after which a replay would go on differently.
    CutShort,
}

/// A file, and the number of a line in it.
pub(crate) type Site = (Arc<Path>, u32);

/// A statement with a block that `--update` fills, as a collecting run has met it.
#[derive(Debug)]
pub struct Visit {
    pub(crate) site: Site,
    pub(crate) place: Place,
    /// The block that it had.
    pub stated: Option<Block>,
    /// The one to take its place, unless it held.
    pub found: Option<Block>,
    pub(crate) is_unrested: bool,
    pub(crate) is_in_sandbox: bool,
    pub(crate) has_clock: bool,
}

impl Interpreter {
    /// For statements that stand in this file: errors name it, and paths count from its folder.
    pub fn new(options: Options, file: &Path) -> Self {
        Self::within(options, Arc::new(Document::empty(file)), Library::default())
    }

    /// For a variant of a script. It hides the script's secrets from the start, since a program
    /// can print one before it is typed.
    pub(crate) fn of(options: Options, file: &ScriptFile, variant: &Variant) -> Result<Self> {
        let mut interpreter = Self::within(options, file.document.clone(), file.library.clone());
        interpreter.stage.variant = variant.clone();
        if file.has_secrets {
            learn(&file.plan(variant), &mut interpreter.stage)?;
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
        self.stage.settings.timeout.unwrap_or(host::DEFAULT_TIMEOUT)
    }

    fn within(options: Options, document: Arc<Document>, library: Library) -> Self {
        let folder = document.path.parent().filter(|it| *it != Path::new(""));
        let stage = Stage::new(options, folder.unwrap_or(Path::new(".")));
        Self { stage, library, open: vec![document], drafts: BTreeMap::new(), visits: Vec::new() }
    }

    /// From now on, a block that does not hold is no failure. Each is noted in `visits`.
    pub(crate) fn collect(&mut self, drafts: BTreeMap<Site, Block>) {
        (self.stage.collects, self.drafts) = (Collecting::WithReplay, drafts);
    }

    /// Later statements stand in a file of this name. Included files are read anew.
    pub(crate) fn rename(&mut self, name: &str) {
        if self.open[0].name() != name {
            self.open[0] = Arc::new(self.open[0].renamed(name));
        }
        self.library = Library::default();
    }

    /// Runs the statement of this line.
    pub fn step(&mut self, statement: &Statement, line: u32) -> Result<Option<Halt>> {
        let document = &self.open[self.open.len() - 1];
        let (site, place) = ((document.identity.clone(), line), document.place(line));
        let invalid = |it: Unresolved| place.error(ErrorKind::Invalid, it.error.to_string());
        if let Statement::If(condition, then) = statement {
            if self.holds(&condition.resolve(&self.stage.variables).map_err(invalid)?, &place)? {
                return self.step(then, line);
            }
            then.declared().into_iter().for_each(|name| self.stage.variables.declare(&name));
            return Ok(None);
        }
        match &*statement.resolve(&self.stage.variables).map_err(invalid)? {
            Statement::Flow(Flow::Require(need)) => self.require(need, &place),
            Statement::Flow(Flow::Include(name)) => self.include(name, &place),
            Statement::Flow(Flow::Terminal(name)) => {
                self.stage.turn_to(name, &place).map(|()| None)
            }
            statement if self.stage.collects != Collecting::No => {
                self.visit(statement.clone(), site, place)
            }
            statement => {
                statement.run(&mut self.stage, place.clone())?;
                if statement.looks() {
                    self.stage.film(|mut host| block_on(host.film_look(&place)))?;
                }
                Ok(None)
            }
        }
    }

    /// Runs the lines of the file that is open, up to a failure or a halt.
    pub(crate) fn run_open(&mut self) -> Result<Option<Halt>> {
        let document = self.open[self.open.len() - 1].clone();
        let mut steps = document.script.lines.iter().map(|it| self.step(&it.statement, it.number));
        steps.find(|step| !matches!(step, Ok(None))).unwrap_or(Ok(None))
    }

    fn holds(&mut self, condition: &Condition, place: &Place) -> Result<bool> {
        let invalid = |message: String| place.error(ErrorKind::Invalid, message);
        match condition {
            Condition::Is(name, value) => {
                self.stage.variables.is(name, value).map_err(|it| invalid(it.to_string()))
            }
            Condition::See(pattern) => self.stage.program(place)?.sees(pattern),
            Condition::Not(condition) => self.holds(condition, place).map(|holds| !holds),
            Condition::Template(text) => Err(invalid(format!("`{text}` is not resolved"))),
        }
    }

    fn require(&mut self, need: &Need, place: &Place) -> Result<Option<Halt>> {
        let holds = match need {
            Need::Program(name) => self.stage.command(std::slice::from_ref(name)).is_installed(),
            Need::Value(name, it) => self.holds(&Condition::Is(name.clone(), it.clone()), place)?,
        };
        match self.secrets().redact(&format!("requires {need}")) {
            _ if holds => Ok(None),
            why if self.stage.options.no_skip => Err(place
                .error(ErrorKind::Mismatch, format!("the script {why}, and may not be skipped"))),
            why => Ok(Some(Halt::Skip(why))),
        }
    }

    fn include(&mut self, name: &str, place: &Place) -> Result<Option<Halt>> {
        let document = self.library.open(name, &self.open).map_err(|refusal| match refusal {
            Refusal::Here(message) => place.error(ErrorKind::Invalid, message),
            Refusal::Inside(error) => place.error(ErrorKind::Invalid, error.to_string()),
        })?;
        self.open.push(document);
        let outcome = self.run_open();
        self.open.pop();
        outcome.map_err(|error| host::with_remark(error, &format!("included from {place}")))
    }

    fn visit(
        &mut self,
        mut statement: Statement,
        site: Site,
        place: Place,
    ) -> Result<Option<Halt>> {
        if let Some(lines) = self.drafts.get(&site).map(Block::lines) {
            let attached = statement.attach(&lines.iter().map(String::as_str).collect::<Vec<_>>());
            let unfit =
                |(_, why)| place.error(ErrorKind::Io, format!("cannot store the block: {why}"));
            attached.map_err(unfit)?;
        }
        let taken = statement.run(&mut self.stage, place.clone())?;
        let Some(stated) = statement.fillable() else { return Ok(None) };
        let (is_last, is_unrested) =
            taken.as_ref().map_or((false, false), |it| (it.is_last, it.is_unrested));
        let settings = &self.stage.settings;
        self.visits.push(Visit {
            site,
            place,
            stated,
            found: taken.map(|it| it.block),
            is_unrested,
            is_in_sandbox: settings.sandbox.is_some(),
            has_clock: settings.clock.is_some(),
        });
        Ok((is_last && self.stage.collects == Collecting::WithReplay).then_some(Halt::CutShort))
    }

    /// The program of the present terminal.
    pub fn session(&mut self) -> Option<&mut Session> {
        self.stage.terminals.current().session.as_mut()
    }

    /// The weakest way in which a program has been waited for.
    pub fn weakness(&mut self) -> Option<Weakness> {
        self.stage.weakness()
    }

    /// What no message may show.
    pub fn secrets(&self) -> &Secrets {
        &self.stage.options.hooks.secrets
    }
}

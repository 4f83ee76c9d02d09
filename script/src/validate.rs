//! Static validation. It walks through a script once for each variant without running it, and finds
//! the variants, the included files, and every error that can be known by then.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;

use ttyproof_vterm::syntax::{BLANKS, Scanner, Values};

use crate::document::{Document, IncludeCache, IncludeError};
use crate::lint::{self, Lint, LintText};
use crate::order::Order;
use crate::plan::{Planned, Step};
use crate::source::ScriptError;
use crate::statements::{
    Condition, Flow, HttpStep, Input, MAX_FINALLY, Requirement, Statement, TOO_MANY_FINALLY,
    Unresolved, Variable,
};
use crate::variables::{
    Limited, SERVER_VARIABLE, Variables, Variant, is_capability, is_open, open_value,
};

const MAX_VARIANTS: usize = 1000;
/// The most lines of one variant, with its includes put in.
const MAX_LINES: usize = 10_000_000;
/// Once a variant has this many, its lines are counted ahead, so that too many are refused quickly.
const MANY_LINES: usize = 20_000;
const MAX_KNOWN_LENGTHS: usize = 100_000;

#[derive(Default)]
pub(crate) struct Diagnostics {
    pub(crate) lints: BTreeSet<Lint>,
    pub(crate) has_secrets: bool,
}

impl Diagnostics {
    fn note(&mut self, included: Option<&Arc<Document>>, line: u32, (subject, what): LintText) {
        self.lints.insert(Lint {
            included: included.map(|it| it.path.clone()),
            line,
            subject,
            what,
        });
    }
}

/// The variants, with the last `matrix` changing fastest.
pub(crate) fn validate(
    document: &Arc<Document>,
    includes: &mut IncludeCache,
) -> Result<(Vec<Variant>, Diagnostics), ScriptError> {
    let (mut variants, mut diagnostics) = (Vec::new(), Diagnostics::default());
    let mut waiting = vec![(Variant::default(), 1)];
    while let Some((variant, share)) = waiting.pop() {
        let mut validator = Validator::new(includes, &variant, &mut diagnostics, None);
        match validator.run(document) {
            Ok(()) | Err(Stop::Skip) => variants.push(variant),
            Err(Stop::Mistake(mut error)) => {
                error.message.extend((!variant.0.is_empty()).then(|| format!(" (in {variant})")));
                return Err(error);
            }
            Err(Stop::Matrix(name, values, too_many)) => {
                let share = share * values.len();
                if share.max(variants.len() + waiting.len() + values.len()) > MAX_VARIANTS {
                    return Err(*too_many);
                }
                let with = |value| Variant([&variant.0[..], &[(name.clone(), value)]].concat());
                waiting.extend(values.into_iter().rev().map(|value| (with(value), share)));
            }
        }
    }
    for (file, is_included) in includes.documents().map(|it| (it, true)).chain([(document, false)])
    {
        for (line, text) in lint::of_layout(file) {
            diagnostics.note(is_included.then_some(file), line, text);
        }
    }
    Ok((variants, diagnostics))
}

/// For a variant that [`validate`] has found.
pub(crate) fn plan(
    document: &Arc<Document>,
    includes: &mut IncludeCache,
    variant: &Variant,
) -> Vec<Planned> {
    let mut diagnostics = Diagnostics::default();
    let mut validator = Validator::new(includes, variant, &mut diagnostics, Some(Vec::new()));
    let _ = validator.run(document);
    validator.plan.unwrap_or_default()
}

enum Stop {
    Mistake(ScriptError),
    /// One that the variant has no value for yet, and the error if it has too many.
    Matrix(String, Vec<String>, Box<ScriptError>),
    Skip,
}

/// The index of the present line in each open file, the script's first.
type IncludeStack = Vec<(Arc<Document>, usize)>;

struct Validator<'a> {
    includes: &'a mut IncludeCache,
    variant: &'a Variant,
    diagnostics: &'a mut Diagnostics,
    plan: Option<Vec<Planned>>,
    variables: Variables,
    matrices: BTreeMap<String, Vec<String>>,
    order: Order<IncludeStack>,
    stack: IncludeStack,
    /// The current statement is not behind an `if` whose result is known only at run time.
    is_sure: bool,
    lines: usize,
    deferred: VecDeque<Deferred>,
    /// While lines are only counted: those of each included file that has left its variables as they
    /// were, by their fingerprint and `is_sure`. It need not be walked again.
    known_lengths: Option<BTreeMap<(PathBuf, u64, bool), usize>>,
}

/// What follows a `finally`, and where that stands.
struct Deferred {
    statement: Statement,
    stack: IncludeStack,
    variables: Variables,
    terminal: Option<String>,
    /// It is sure to run, on a terminal that is known. A plan has those as its last steps.
    is_sure: bool,
}

impl<'a> Validator<'a> {
    fn new(
        includes: &'a mut IncludeCache,
        variant: &'a Variant,
        diagnostics: &'a mut Diagnostics,
        plan: Option<Vec<Planned>>,
    ) -> Self {
        let (variables, matrices, stack) = Default::default();
        let order = Order::new();
        Self {
            includes,
            variant,
            diagnostics,
            plan,
            variables,
            matrices,
            order,
            stack,
            is_sure: true,
            lines: 0,
            deferred: VecDeque::new(),
            known_lengths: None,
        }
    }

    fn run(&mut self, document: &Arc<Document>) -> Result<(), Stop> {
        self.walk(document)?;
        while let Some(deferred) = self.deferred.pop_front() {
            self.conclude(deferred)?;
        }
        std::mem::replace(&mut self.order, Order::new()).finish().map_err(|(stack, message)| {
            Stop::Mistake(match stack {
                Some(stack) => error_at(&stack, None, message),
                None => document.source.error(&document.path, 0, 0, message),
            })
        })
    }

    fn walk(&mut self, document: &Arc<Document>) -> Result<(), Stop> {
        for (index, line) in document.script.lines.iter().enumerate() {
            self.stack.push((document.clone(), index));
            self.count(1)?;
            self.statement(&line.statement)?;
            self.stack.pop();
        }
        Ok(())
    }

    fn count(&mut self, lines: usize) -> Result<(), Stop> {
        self.lines += lines;
        if self.lines > MAX_LINES {
            let why = format!("with its includes, a script can have {MAX_LINES} lines at most");
            return Err(self.mistake(why));
        } else if self.lines == MANY_LINES && self.known_lengths.is_none() && self.plan.is_none() {
            let mut diagnostics = Diagnostics::default();
            let mut counter = Validator::new(self.includes, self.variant, &mut diagnostics, None);
            counter.known_lengths = Some(BTreeMap::new());
            let counted = counter.walk(&self.stack[0].0);
            // Other mistakes are left for their turn.
            return if counter.lines > MAX_LINES { counted } else { Ok(()) };
        }
        Ok(())
    }

    fn walk_included(&mut self, document: &Arc<Document>) -> Result<(), Stop> {
        let Some((known, variables)) =
            self.known_lengths.as_ref().and_then(|it| Some((it, self.variables.fingerprint()?)))
        else {
            return self.walk(document);
        };
        let (key, start) = ((document.path.clone(), variables, self.is_sure), self.lines);
        if let Some(&length) = known.get(&key) {
            return self.count(length);
        }
        self.walk(document)?;
        if let Some(known) = self.known_lengths.as_mut().filter(|it| it.len() < MAX_KNOWN_LENGTHS)
            && self.variables.fingerprint() == Some(variables)
        {
            known.insert(key, self.lines - start);
        }
        Ok(())
    }

    fn statement(&mut self, written: &Statement) -> Result<(), Stop> {
        if let Statement::If(condition, then) = written {
            return self.branch(condition, then);
        } else if let Statement::Finally(then) = written {
            return self.defer(then);
        }
        let statement = self.resolve(written)?;
        let added = self.order.add(&statement, self.is_sure, || self.stack.clone());
        // A count skips files, so it does not know the order.
        if let (Err(message), None) = (added, &self.known_lengths) {
            return Err(self.mistake(message));
        }
        match &*statement {
            Statement::Flow(Flow::Include(name, arguments)) => {
                return self.include_with(name, arguments);
            }
            Statement::Flow(Flow::Require(requirement @ Requirement::Value(name, value))) => {
                match self.compare(name, value)? {
                    Some(true) => return Ok(()),
                    Some(false) => {
                        self.keep(|| Step::Skip(format!("requires {requirement}")));
                        return if self.is_sure { Err(Stop::Skip) } else { Ok(()) };
                    }
                    None => {}
                }
            }
            Statement::Variable(variable) => self.declare(variable)?,
            Statement::Http(HttpStep::Serve(_)) => {
                self.declare(&Variable::Let(SERVER_VARIABLE.to_owned(), None))?;
            }
            Statement::Input(Input::TypeSecret(_)) => self.diagnostics.has_secrets = true,
            it => self.lint(lint::of_check(written, it, &self.variables)),
        }
        self.keep(|| Step::Do(statement.into_owned()));
        Ok(())
    }

    fn defer(&mut self, statement: &Statement) -> Result<(), Stop> {
        if self.deferred.len() == MAX_FINALLY {
            return Err(self.mistake(TOO_MANY_FINALLY));
        }
        let terminal = self.order.terminal().map(str::to_owned);
        let is_sure = self.is_sure && terminal.is_some();
        if !is_sure {
            self.keep(|| Step::Do(Statement::Finally(statement.clone().into())));
        }
        let (stack, variables) = (self.stack.clone(), self.variables.clone());
        let statement = statement.clone();
        self.deferred.push_back(Deferred { statement, stack, variables, terminal, is_sure });
        Ok(())
    }

    fn conclude(&mut self, deferred: Deferred) -> Result<(), Stop> {
        let Deferred { statement, stack, variables, terminal, is_sure } = deferred;
        (self.stack, self.variables, self.is_sure) = (stack, variables, is_sure);
        let plan = self.plan.take_if(|_| !is_sure);
        if self.order.terminal() != terminal.as_deref() {
            self.statement(
                &Flow::Terminal(terminal.unwrap_or_else(|| open_value("terminal"))).into(),
            )?;
        }
        let outcome = self.statement(&statement);
        self.plan = self.plan.take().or(plan);
        outcome
    }

    /// A statement stays a template if the mistake in it may be only that of an unknown value.
    fn resolve<'s>(&self, statement: &'s Statement) -> Result<Cow<'s, Statement>, Stop> {
        let mistake = match statement.resolve(&self.variables) {
            Ok(statement) => return Ok(statement),
            Err(mistake) => mistake,
        };
        let Err(Unresolved { text, error, .. }) = statement.resolve(&self.variables.guessing())
        else {
            return Ok(Cow::Borrowed(statement));
        };
        let rest = text.get(error.offset()..).unwrap_or_default();
        let may_be_the_value = !rest.starts_with(['"', '\'', '/'])
            && Limited::new(&self.variables).expand(rest).is_ok_and(|it| is_open(&it));
        if may_be_the_value { Ok(Cow::Borrowed(statement)) } else { Err(self.unresolved(&mistake)) }
    }

    fn branch(&mut self, condition: &Condition, then: &Statement) -> Result<(), Stop> {
        let resolved = condition.resolve(&self.variables).or_else(|mistake| {
            let guessed = condition.resolve(&self.variables.guessing());
            guessed.map(|_| condition.clone()).map_err(|_| self.unresolved(&mistake))
        })?;
        match self.evaluate(&resolved)? {
            Some(true) => self.statement(then),
            Some(false) => {
                self.order.pass_over();
                then.declared().into_iter().for_each(|name| self.variables.declare(&name));
                Ok(())
            }
            None => {
                let outer = self.plan.as_mut().map(std::mem::take);
                let was_sure = std::mem::replace(&mut self.is_sure, false);
                self.statement(then)?;
                self.is_sure = was_sure;
                let inner = std::mem::replace(&mut self.plan, outer).unwrap_or_default();
                self.keep(|| Step::If(resolved, inner));
                Ok(())
            }
        }
    }

    /// `None` if it is known only at run time.
    fn evaluate(&mut self, condition: &Condition) -> Result<Option<bool>, Stop> {
        match condition {
            Condition::Is(name, value) => self.compare(name, value),
            Condition::See(..) => {
                self.order.check_program().map(|()| None).map_err(|it| self.mistake(it))
            }
            Condition::Not(condition) => Ok(self.evaluate(condition)?.map(|holds| !holds)),
            Condition::Template(_) => Ok(None),
        }
    }

    fn compare(&mut self, name: &str, value: &str) -> Result<Option<bool>, Stop> {
        let misspelled =
            |error| self.unresolved(&Unresolved::new(&format!("{name}="), None, error));
        let own = self.variables.compared(name).map_err(misspelled)?;
        let holds = own
            .filter(|own| !own.is_some_and(is_open) && !is_open(value))
            .map(|own| own == Some(value));
        if own.is_none() && !is_open(value) && is_capability(name) {
            self.variables.is(name, value).map_err(misspelled)?;
        } else if own.is_none() && !is_open(value) {
            self.lint(lint::of_system(value));
        } else if holds.is_some()
            && self.matrices.get(name).is_some_and(|all| !all.iter().any(|it| it == value))
        {
            let value = value.escape_debug();
            let what = format!("is the same in every variant: `{name}` is never `{value}`");
            self.lint(Some(("the condition", what)));
        }
        Ok(holds)
    }

    fn declare(&mut self, variable: &Variable) -> Result<(), Stop> {
        let name = variable.name();
        let value = match variable {
            _ if self.matrices.contains_key(name) => {
                return Err(
                    self.mistake(format!("`{name}` has its values from a `matrix` already"))
                );
            }
            Variable::Matrix(_, values) if !self.is_sure || values.iter().any(|it| is_open(it)) => {
                return Err(self.mistake("a `matrix` has to be known before the script runs"));
            }
            Variable::Matrix(_, values) => {
                let Some(value) = self.variant.get(name) else {
                    let too_many = format!("a script can have {MAX_VARIANTS} variants at most");
                    let too_many = error_at(&self.stack, None, &too_many).into();
                    return Err(Stop::Matrix(name.to_owned(), values.clone(), too_many));
                };
                self.matrices.insert(name.to_owned(), values.clone());
                value
            }
            Variable::Let(_, Some(value)) if self.is_sure && !is_open(value) => value,
            Variable::Let(..) | Variable::Capture(..) => {
                self.variables.set_open(name);
                return Ok(());
            }
        };
        self.variables.set(name, value.to_owned()).map_err(|it| self.mistake(it.to_string()))
    }

    /// A plan has no scopes, so there the arguments are plain variables that are set and set back.
    fn include_with(&mut self, file: &str, arguments: &[(String, String)]) -> Result<(), Stop> {
        // A value may name a variable that another argument hides.
        let values: Vec<_> =
            arguments.iter().map(|(name, it)| self.plan_copy(name, "argument", it)).collect();
        let mut outside = Vec::new();
        for ((name, _), value) in arguments.iter().zip(values) {
            let hidden = self.variables.hide(name);
            let saved = hidden.value().map(|it| self.plan_copy(name, "outside", it));
            outside.push((name, hidden, saved, self.matrices.remove(name)));
            self.plan_let(name, &value);
            if is_open(&value) {
                self.variables.set_open(name);
            } else {
                self.variables.set(name, value).map_err(|it| self.mistake(it.to_string()))?;
            }
        }
        self.include(file)?;
        for (name, hidden, saved, matrix) in outside {
            self.variables.restore(hidden);
            saved.iter().for_each(|value| self.plan_let(name, value));
            self.matrices.remove(name);
            self.matrices.extend(matrix.map(|values| (name.clone(), values)));
        }
        Ok(())
    }

    /// The value, in a form that later declarations do not change. No script can name the copy.
    fn plan_copy(&mut self, name: &str, role: &str, value: &str) -> String {
        if !is_open(value) {
            return value.to_owned();
        }
        let copy = format!("{name} {role} {}", self.stack.len());
        self.plan_let(&copy, value);
        open_value(&copy)
    }

    fn plan_let(&mut self, name: &str, value: &str) {
        self.keep(|| Step::Do(Variable::Let(name.to_owned(), Some(value.to_owned())).into()));
    }

    fn include(&mut self, name: &str) -> Result<(), Stop> {
        if is_open(name) {
            return Err(
                self.mistake("the name of an included file has to be known before the script runs")
            );
        }
        let open: Vec<_> = self.stack.iter().map(|(document, _)| document.clone()).collect();
        match self.includes.open(name, &open) {
            Ok(document) => self.walk_included(&document),
            Err(IncludeError::Here(message)) => Err(self.mistake(message)),
            Err(IncludeError::Inside(error)) => Err(Stop::Mistake(with_trail(error, &self.stack))),
        }
    }

    fn keep(&mut self, step: impl FnOnce() -> Step) {
        if let (Some(plan), Some((document, index))) = (&mut self.plan, self.stack.last()) {
            let line = document.script.lines[*index].number;
            plan.push(Planned { document: document.clone(), line, step: step() });
        }
    }

    fn lint(&mut self, text: Option<LintText>) {
        if let (Some(text), Some((document, index))) = (text, self.stack.last()) {
            let line = document.script.lines[*index].number;
            self.diagnostics.note((self.stack.len() > 1).then_some(document), line, text);
        }
    }

    fn mistake(&self, message: impl AsRef<str>) -> Stop {
        Stop::Mistake(error_at(&self.stack, None, message.as_ref()))
    }

    fn unresolved(&self, mistake: &Unresolved) -> Stop {
        Stop::Mistake(error_at(&self.stack, Some(mistake), &mistake.error.to_string()))
    }
}

/// At the start of the statement, unless `within` says where.
fn error_at(
    stack: &[(Arc<Document>, usize)],
    within: Option<&Unresolved>,
    message: &str,
) -> ScriptError {
    let [outer @ .., (document, index)] = stack else {
        return ScriptError::whole("".as_ref(), message);
    };
    let line = &document.script.lines[*index];
    let row = within.and_then(|it| line.block.get(it.row?));
    let index = *row.unwrap_or(&line.number) as usize - 1;
    let text = document.source.lines().nth(index).unwrap_or_default().0.trim_end_matches(BLANKS);
    let start = |part: &str| text.strip_suffix(part).map(str::len).or_else(|| text.find(part));
    let offset = within.and_then(|it| Some(start(&it.text)? + it.error.offset()));
    let offset = offset.unwrap_or(text.len() - Scanner::new(text).rest().len());
    with_trail(document.source.error(&document.path, index, offset, message), outer)
}

fn with_trail(error: ScriptError, includes: &[(Arc<Document>, usize)]) -> ScriptError {
    let places = includes.iter().rev().map(|stack| error_at(std::slice::from_ref(stack), None, ""));
    places.fold(error, |error, place| error.included_at(&place))
}

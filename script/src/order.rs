//! Checks the order of statements, such as that `spawn` comes before any input.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path};

use crate::context::{NO_HELPER, NO_SANDBOX};
use crate::http_order::HttpOrder;
use crate::statements::{Effect, FileStep, Flow, Scope, Setting, Statement, StubStep};
use crate::terminals::{FIRST_TERMINAL, MAX_TERMINALS};
use crate::variables::is_open;

/// Where a condition cannot be known, it takes the view that has no mistake. `P` is a place.
pub(crate) struct Order<P> {
    /// `None` where it is known only at run time, here and for `cwd`.
    terminal: Option<String>,
    cwd: Option<String>,
    terminals: BTreeSet<String>,
    with_program: BTreeSet<Option<String>>,
    has_sandbox: bool,
    has_helper: bool,
    http: HttpOrder,
    /// The stubbed programs, and whether a `spawn` has followed. `None` may be any.
    stubs: BTreeMap<Option<String>, bool>,
    /// The first setting that nothing has used yet: of those that only a `spawn` uses, and of the others.
    unused: [Option<(usize, P, bool)>; 2],
    count: usize,
}

impl<P> Order<P> {
    pub(crate) fn new() -> Self {
        Self {
            terminal: Some(FIRST_TERMINAL.to_owned()),
            cwd: Some(String::new()),
            terminals: [FIRST_TERMINAL.to_owned()].into(),
            with_program: BTreeSet::new(),
            has_sandbox: false,
            has_helper: false,
            http: HttpOrder::default(),
            stubs: BTreeMap::new(),
            unused: [None, None],
            count: 0,
        }
    }

    /// The current one, unless that is known only at run time.
    pub(crate) fn terminal(&self) -> Option<&str> {
        self.terminal.as_deref()
    }

    pub(crate) fn check_program(&self) -> Result<(), String> {
        let may_have_one = match &self.terminal {
            None => !self.with_program.is_empty(),
            name => self.with_program.contains(name) || self.with_program.contains(&None),
        };
        match &self.terminal {
            _ if may_have_one => Ok(()),
            Some(name) if self.terminals.len() > 1 => Err(format!(
                "there is no program yet on the terminal `{}`: `spawn` has to come first",
                name.escape_debug()
            )),
            _ => Err("there is no program yet: `spawn` has to come first".to_owned()),
        }
    }

    /// Takes the next statement. `is_sure` unless it is known only at run time whether it is reached.
    pub(crate) fn add(
        &mut self,
        statement: &Statement,
        is_sure: bool,
        place: impl FnOnce() -> P,
    ) -> Result<(), String> {
        self.count += 1;
        let known = |text: &String| (is_sure && !is_open(text)).then(|| text.clone());
        // What is left of templates is checked when it runs.
        let is_template = matches!(statement, Statement::Template(_));
        let effect = match statement.effect() {
            _ if is_template => Effect::Unknown,
            Effect::ChangesTerminal if self.check_program().is_err() => {
                Effect::Configures(Scope::Spawn)
            }
            effect => effect,
        };
        self.follow_stubs(statement, effect)?;
        self.http.add(statement)?;
        if effect.needs_program() {
            return self.check_program();
        }
        for (unused, scope) in self.unused.iter_mut().zip([Scope::Spawn, Scope::Commands]) {
            if effect.uses(scope) {
                *unused = None;
            }
        }
        if let Effect::Configures(scope @ (Scope::Spawn | Scope::Commands)) = effect {
            let is_size = matches!(statement, Statement::Setting(Setting::Size(_)));
            self.unused[usize::from(scope == Scope::Commands)]
                .get_or_insert_with(|| (self.count, place(), is_size));
        }
        self.with_program.extend((effect == Effect::Spawns).then(|| self.terminal.clone()));
        self.has_helper |= statement.effect() == Effect::RunsHelper;
        match statement {
            Statement::Setting(Setting::Sandbox(_)) => self.has_sandbox = true,
            Statement::Setting(Setting::Cwd(directory)) => self.cwd = known(directory),
            Statement::FileStep(FileStep::File(path, _)) => return self.check_path(path),
            Statement::FileStep(
                FileStep::CheckOutput(_)
                | FileStep::CheckOutputPattern(_)
                | FileStep::CheckOutputLacks(_),
            ) if !self.has_helper => return Err(NO_HELPER.to_owned()),
            Statement::Flow(Flow::Terminal(name)) => {
                self.terminal = known(name);
                self.terminals.extend(self.terminal.clone());
                if self.terminals.len() > MAX_TERMINALS {
                    return Err(format!("a script can have {MAX_TERMINALS} terminals at most"));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Only the calls of a stubbed program are known.
    fn follow_stubs(&mut self, statement: &Statement, effect: Effect) -> Result<(), String> {
        let program = |words: &[String]| words.first().filter(|it| !is_open(it)).cloned();
        match statement {
            Statement::Stub(StubStep::Stub(it)) => {
                _ = self.stubs.entry(program(&it.words)).or_default()
            }
            Statement::Template(it) if it.arguments_of("stub").is_some() => {
                self.stubs.entry(None).or_default();
            }
            Statement::Stub(StubStep::Called(words) | StubStep::NotCalled(words)) => {
                let is_known = |name| self.stubs.get(&name) == Some(&true);
                if let Some(name) = program(words).filter(|it| !is_known(Some(it.clone())))
                    && !is_known(None)
                {
                    let name = name.escape_debug();
                    return Err(format!(
                        "only a stubbed program's calls are known: put `stub {name} …` above the `spawn`"
                    ));
                }
            }
            _ if effect == Effect::Spawns => self.stubs.values_mut().for_each(|it| *it = true),
            _ => {}
        }
        Ok(())
    }

    /// For statements that this variant omits, and that may use the settings in another.
    pub(crate) fn pass_over(&mut self) {
        self.unused = [None, None];
    }

    fn check_path(&self, path: &str) -> Result<(), String> {
        let (directory, within) = match Path::new(path).strip_prefix("~") {
            _ if !self.has_sandbox => return Err(NO_SANDBOX.to_owned()),
            Ok(within) => (Some(""), within),
            Err(_) => (self.cwd.as_deref(), Path::new(path)),
        };
        let Some(directory) = directory.filter(|_| !is_open(path)) else { return Ok(()) };
        let depth = Path::new(directory).join(within).components().try_fold(
            0usize,
            |depth, part| match part {
                Component::Normal(_) => Some(depth + 1),
                Component::CurDir => Some(depth),
                Component::ParentDir => depth.checked_sub(1),
                Component::RootDir | Component::Prefix(_) => None,
            },
        );
        let leaves = || format!("the path `{}` leaves the sandbox", path.escape_debug());
        depth.map(drop).ok_or_else(leaves)
    }

    /// At the script's end. A mistake with no place is the whole script's.
    pub(crate) fn finish(self) -> Result<(), (Option<P>, &'static str)> {
        if self.with_program.is_empty() && !self.has_helper {
            return Err((None, "this script has no `spawn`, so it would test nothing"));
        }
        match self.unused.into_iter().flatten().min_by_key(|(count, ..)| *count) {
            Some((_, place, true)) => Err((
                Some(place),
                "`size` is a setting for a later `spawn`; `resize` changes a running program's terminal",
            )),
            Some((_, place, false)) => Err((
                Some(place),
                "this is a setting for a later `spawn`, and none follows; move it up",
            )),
            None => Ok(()),
        }
    }
}

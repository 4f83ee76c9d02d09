//! A script as Rust tests, one for each variant.
//!
//! A condition that is known only at run time becomes a flag, and each step that it guards stands in an
//! `if` on that flag. What such a step makes for later ones is declared outside, as an `Option`.
#![deny(clippy::wildcard_enum_match_arm)]

mod code;
mod commands;
mod file_steps;
mod http;
mod scopes;
mod stubs;
mod templates;
mod terminals;
mod values;
mod verbs;

use std::collections::BTreeSet;

use ttyproof_script::output::{PlannedScript, Problem};
use ttyproof_script::{Condition, Flow, Planned, Requirement, Statement, Step};
use ttyproof_vterm::syntax::visible;

use self::code::{Code, INDENT, Local, Locals, Names, snake_case, string};
use self::commands::ActiveSetting;
use self::terminals::Terminals;
use self::values::Values;
use super::package::Package;
use crate::text::{Declarations, NOT_TEXT};

/// The functions that tests call, each written once if any does.
const FAIL: &str = "#[track_caller]\nfn fail(why: &str) {\n    panic!(\"{why}\");\n}\n";
const LITERAL: &str = r#"/// A regex for just this text.
fn literal(text: &str) -> String {
    let escape = |c: char| match c {
        _ if c.is_whitespace() => c.escape_unicode().to_string(),
        _ if r"\.+*?()|[]{}^$#&-~".contains(c) => format!(r"\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
"#;

/// `home` is the script's directory, as the tests reach it.
pub(super) fn export(
    script: &PlannedScript,
    name: &str,
    home: &str,
    package: Option<&Package>,
) -> Result<String, Problem> {
    let (mut items, mut names, mut functions) = (Vec::new(), Names::default(), BTreeSet::new());
    for (variant, plan) in &script.variants {
        let write = |locals| {
            let mut test =
                Test { home, variant: variant.pairs(), package, locals, ..Test::default() };
            test.steps(plan).map(|()| test)
        };
        let test = write(write(Locals::default())?.locals.again())?;
        let name = format!("{}_{}", identifier(name), snake_case(&variant.to_string(), 40));
        let head =
            format!("fn {}() -> ttyproof::Result<()> {{", names.fresh(name.trim_end_matches('_')));
        let title =
            if variant.pairs().is_empty() { String::new() } else { format!("// {variant}\n") };
        let ignore = test.ignore.map(|it| it + "\n").unwrap_or_default();
        let body = test.code.finish();
        items.push(format!("{title}#[test]\n{ignore}{head}\n{body}{INDENT}Ok(())\n}}\n"));
        functions.extend(test.functions);
    }
    let (imports, functions): (Vec<_>, Vec<_>) =
        functions.into_iter().map(str::to_owned).partition(|it| it.starts_with("use "));
    let items = [imports, items, functions].concat();
    Ok(items.join("\n"))
}

fn identifier(name: &str) -> String {
    let name = snake_case(name, 50);
    // A single word might be a keyword.
    let is_safe = name.contains('_') && !name.starts_with(|c: char| c.is_ascii_digit());
    if is_safe { name } else { format!("replays_{name}").trim_end_matches('_').to_owned() }
}

#[derive(Default)]
struct Test<'a> {
    home: &'a str,
    variant: &'a [(String, String)],
    package: Option<&'a Package>,
    code: Code,
    locals: Locals,
    names: Names,
    functions: BTreeSet<&'static str>,
    /// The attribute that leaves the test out.
    ignore: Option<String>,
    /// The flag that the present step depends on.
    guard: Option<Local>,
    values: Values,
    /// What each later command has to repeat.
    settings: Vec<ActiveSetting<'a>>,
    settings_seen: usize,
    terminals: Terminals,
    has_helpers: bool,
    /// How many of the settings so far the last helper is sure to have.
    helper_settings: usize,
    has_stubs: bool,
    has_server: bool,
}

impl<'a> Test<'a> {
    fn steps(&mut self, plan: &'a [Planned]) -> Result<(), Problem> {
        for planned in plan {
            match &planned.step {
                Step::Do(statement) => self.statement(statement, planned)?,
                Step::If(condition, then) => self.branch(condition, then, planned)?,
                Step::Skip(why) => {
                    if self.guard.is_none() {
                        self.ignore = Some(format!("#[ignore = {}]", string(&self.shown(why))));
                    }
                    self.fail(&format!("{}: the script {why}", planned.place()));
                }
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: &'a Statement, at: &Planned) -> Result<(), Problem> {
        match statement {
            Statement::Blank => self.code.blank(),
            Statement::Comment(text) => self.comment(text),
            Statement::Demo(demo) => self.comment(&demo.to_string()),
            Statement::Setting(setting) => self.setting(setting, statement.effect()),
            Statement::Spawn(words) => self.spawn(words),
            Statement::Input(input) => self.input(input),
            Statement::Assertion(assertion) => self.assertion(assertion),
            Statement::Screen(snapshot) => self.screen(snapshot),
            Statement::FileStep(file_step) => self.file_step(file_step, at),
            Statement::Stub(step) => self.stub_step(step),
            Statement::Http(step) => self.http_step(step, at)?,
            Statement::Variable(variable) => self.declare(variable),
            Statement::Flow(Flow::Require(requirement)) => self.require(requirement, at),
            Statement::Flow(Flow::Terminal(name)) if !self.is_open(name) => self.switch_to(name),
            Statement::Flow(Flow::Terminal(_)) => {
                return Err(at.refusal("a terminal's name has to be known before the test runs"));
            }
            Statement::Template(it) => self.template(it).ok_or_else(|| at.refusal(NOT_TEXT))?,
            Statement::Finally(_) => {
                return Err(at.refusal("a `finally` has to be known before the test runs"));
            }
            Statement::If(..) | Statement::Flow(Flow::Include(..)) => {
                return Err(at.refusal(NOT_TEXT));
            }
        }
        Ok(())
    }

    fn comment(&mut self, text: &str) {
        self.code.line(format!("// {}", visible(text.trim())).trim_end());
    }

    fn fail(&mut self, why: &str) {
        self.functions.insert(FAIL);
        self.code.call("", "fail", &[&string(&self.shown(why))], ";");
    }

    fn within(&mut self, head: String, write: impl FnOnce(&mut Self)) {
        self.code.blocks.push(head);
        write(self);
        self.code.blocks.pop();
    }

    fn fail_if(&mut self, condition: &str, why: &str) {
        self.within(format!("if {condition}"), |test| test.fail(why));
    }

    fn branch(
        &mut self,
        condition: &Condition,
        then: &'a [Planned],
        at: &Planned,
    ) -> Result<(), Problem> {
        let flag = self.flag(condition).ok_or_else(|| at.refusal(NOT_TEXT))?;
        let (head, terminal) = (format!("if {}", flag.name), self.terminals.number());
        let guard = self.guard.replace(flag.clone());
        let blocks = std::mem::replace(&mut self.code.blocks, vec![head.clone()]);
        self.steps(then)?;
        if self.code.heads.contains(&head) {
            self.locals.read(&flag);
        }
        (self.guard, self.code.blocks) = (guard, blocks);
        if self.terminals.number() != terminal {
            let why = "the terminal after this `if` has to be known before the test runs";
            return Err(at.refusal(why));
        }
        Ok(())
    }

    /// A variable that tells whether the step is reached and the condition is true.
    fn flag(&mut self, condition: &Condition) -> Option<Local> {
        let flag = self.locals.declare(self.names.fresh("holds"), false);
        let name = self.locals.name(&flag);
        if self.guard.is_some() {
            self.code.outer_line(&format!("let mut {name} = false;"));
        }
        let start = format!("{}{name} = ", if self.guard.is_some() { "" } else { "let " });
        self.evaluate(&start, condition, false).map(|()| flag)
    }

    fn evaluate(&mut self, start: &str, condition: &Condition, is_negated: bool) -> Option<()> {
        match condition {
            Condition::Not(condition) => self.evaluate(start, condition, !is_negated)?,
            Condition::Is(name, value) => {
                let comparison = self.comparison(name, value, is_negated);
                self.code.line(&format!("{start}{comparison};"));
            }
            Condition::See(pattern, scope) => {
                let (pattern, not) =
                    (self.pattern("pattern", pattern), if is_negated { "!" } else { "" });
                let app = self.scoped_program(scope);
                self.code.call(start, &format!("{not}{app}.sees"), &[&pattern], "?;");
            }
            Condition::Template(_) => return None,
        }
        Some(())
    }

    /// A test cannot skip itself once it runs, and must not pass.
    fn require(&mut self, requirement: &Requirement, at: &Planned) {
        let is_unmet = match requirement {
            Requirement::Program(name) => {
                self.command(std::slice::from_ref(name), false);
                "!cmd.is_installed()".to_owned()
            }
            Requirement::Value(name, value) => {
                if self.is_os(name) && !self.is_open(value) && self.guard.is_none() {
                    self.ignore_unless_on(&value.to_ascii_lowercase());
                }
                self.comparison(name, value, true)
            }
        };
        let requirement = match requirement {
            Requirement::Program(name) => name.clone(),
            Requirement::Value(name, value) => format!("{name}={value}"),
        };
        self.fail_if(&is_unmet, &format!("{}: the script requires {requirement}", at.place()));
    }

    fn ignore_unless_on(&mut self, os: &str) {
        let ignore = format!("ignore = {}", string(&format!("requires os={os}")));
        // The compiler warns of a system that it does not know.
        if ["linux", "macos", "freebsd"].contains(&os) {
            self.ignore.get_or_insert(format!("#[cfg_attr(not(target_os = \"{os}\"), {ignore})]"));
        }
    }
}

//! A script that is saved in another folder. Only the lines with its paths change.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use ttyproof_script::{
    Flow, Line, Piece, Planned, Requirement, ScriptFile, Setting, Source, Statement, Step, Variable,
};

use super::paths::tidy;
use super::subject::{Subject, refusal};
use crate::Problem;

/// The text for the file `path`, from whose folder the old one is `home`.
pub(super) fn rewrite(subject: &Subject, home: &str, path: &Path) -> Result<String, Problem> {
    if home == "." {
        return Ok(subject.text.clone());
    }
    let text = Mover::new(subject, home).rewrite(subject);
    if !subject.is_plain {
        let moved = ScriptFile::parse(path, text.clone().into())
            .map_err(|error| format!("the script would not work in its new folder: {error}"))?;
        // Included files stay as they are, and so do values.
        for ((variant, plan), takes_ifs) in
            subject.variants.iter().flat_map(|it| [(it, true), (it, false)])
        {
            let new_plan = moved.plan(variant);
            let (old, new) = (uses(plan, home, takes_ifs), uses(&new_plan, ".", takes_ifs));
            let mut pairs = old.iter().zip(new.iter().map(Some).chain(std::iter::repeat(None)));
            if let Some((lost, _)) =
                pairs.find(|(old, new)| new.is_none_or(|it| it.folder != old.folder))
            {
                let why =
                    "its folder would be another one there; save the script beside the old one";
                return Err(refusal(lost.step, why));
            }
        }
    }
    Ok(text)
}

/// A step that depends on a folder.
struct Use<'a> {
    step: &'a Planned,
    /// Where it counts from, and the way from there.
    folder: (Base, String),
}

#[derive(PartialEq)]
enum Base {
    Sandbox,
    Script,
    /// The way starts with a value, which may or may not be an absolute path.
    Unknown(String),
}

fn flattened(plan: &[Planned], takes_ifs: bool) -> Vec<(&Planned, &Statement)> {
    let steps = plan.iter().flat_map(|planned| match &planned.step {
        Step::Do(statement) => vec![(planned, statement)],
        Step::If(_, then) if takes_ifs => flattened(then, takes_ifs),
        Step::If(..) | Step::Skip(_) => Vec::new(),
    });
    steps.collect()
}

fn uses<'a>(plan: &'a [Planned], home: &str, takes_ifs: bool) -> Vec<Use<'a>> {
    let below_home = |way: &str| match Piece::split(way).first() {
        Some(Piece::Variable(_)) => (Base::Unknown(home.to_owned()), way.to_owned()),
        Some(Piece::Text(_)) | None => (Base::Script, tidy(&Path::new(home).join(way))),
    };
    let (mut uses, mut is_sandboxed, mut cwd) = (Vec::new(), false, "");
    for (step, statement) in flattened(plan, takes_ifs) {
        if let Statement::Setting(Setting::Cwd(folder)) = statement {
            cwd = folder;
        } else if let Statement::Setting(Setting::Sandbox(template)) = statement {
            is_sandboxed = true;
            let folder = template.as_deref().map_or((Base::Sandbox, String::new()), below_home);
            uses.push(Use { step, folder });
        } else if works_in_folder(statement) {
            let inside = || (Base::Sandbox, tidy(Path::new(cwd)));
            uses.push(Use { step, folder: if is_sandboxed { inside() } else { below_home(cwd) } });
        }
    }
    uses
}

fn works_in_folder(statement: &Statement) -> bool {
    use Statement::{FileStep, Spawn};
    matches!(
        statement,
        Spawn(_) | FileStep(_) | Statement::Flow(Flow::Require(Requirement::Program(_)))
    ) || matches!(statement, Statement::Variable(Variable::Let(name, None)) if name == "PWD")
}

struct Mover<'a> {
    home: &'a str,
    /// The first line at which something works outside a sandbox, or an include may.
    first_outside: Option<u32>,
    /// The lines whose folder is absolute once the values are in.
    absolute: BTreeSet<u32>,
}

impl<'a> Mover<'a> {
    fn new(subject: &Subject, home: &'a str) -> Self {
        let is_include = |it: &&Line| argument(&it.statement, "include").is_some();
        let first_include = subject.script.lines.iter().find(is_include).map(|it| it.number);
        let is_own = |it: &Planned| subject.is_plain || it.document.source.text == subject.text;
        let (mut outside, mut absolute) = (BTreeSet::new(), BTreeSet::new());
        for ((_, plan), takes_ifs) in
            subject.variants.iter().flat_map(|it| [(it, true), (it, false)])
        {
            let is_outside = |it: &Use<'_>| {
                it.folder.0 != Base::Sandbox
                    && matches!(&it.step.step, Step::Do(it) if works_in_folder(it))
            };
            let first = uses(plan, home, takes_ifs).into_iter().find(is_outside);
            outside.extend(
                first.and_then(
                    |it| if is_own(it.step) { Some(it.step.line) } else { first_include },
                ),
            );
            for (step, statement) in flattened(plan, takes_ifs) {
                if let Statement::Setting(Setting::Cwd(path) | Setting::Sandbox(Some(path))) =
                    statement
                    && path.starts_with('/')
                    && is_own(step)
                {
                    absolute.insert(step.line);
                }
            }
        }
        Self { home, first_outside: outside.first().copied(), absolute }
    }

    fn rewrite(&self, subject: &Subject) -> String {
        let mut edits = BTreeMap::new();
        // Whether `cwd` counts from the script's folder, and the lines that set it, as they were.
        let (mut is_outside, mut folders) = (self.first_outside.is_some(), Vec::<String>::new());
        for line in &subject.script.lines {
            let (statement, ifs) = (&line.statement, conditions(&line.statement));
            let (mut before, mut own, mut after) = (Vec::new(), None, Vec::new());
            let is_cwd = argument(statement, "cwd").is_some();
            let is_sandbox = argument(statement, "sandbox").is_some();
            let needs_base = Some(line.number) == self.first_outside
                || (is_cwd || is_sandbox) && !ifs.is_empty();
            if is_outside && folders.is_empty() && needs_base {
                before.push(Setting::Cwd(self.home.to_owned()).to_string());
                folders.push("cwd .".to_owned());
            }
            if is_cwd && ifs.is_empty() {
                folders.clear();
            }
            folders.extend(is_cwd.then(|| statement.to_string()));
            if (is_outside || !is_cwd) && !self.absolute.contains(&line.number) {
                own = self.moved(statement).map(|moved| format!("{ifs}{moved}"));
            }
            if is_sandbox && is_outside {
                after.extend(folders.iter().map(|it| format!("{ifs}{it}")));
                is_outside = !ifs.is_empty();
            }
            edits.insert(line.number, (before, own, after));
        }
        let source = Source::from(subject.text.clone());
        let lines = source.lines().zip(1..).map(|((text, end), number)| {
            let (before, own, after) = edits.remove(&number).unwrap_or_default();
            let lines = [before, vec![own.unwrap_or_else(|| text.to_owned())], after].concat();
            lines.join(if end.is_empty() { "\n" } else { end }) + end
        });
        lines.collect()
    }

    /// A `cwd`, a `sandbox` or an `include` with its new path, less its `if`s.
    fn moved(&self, statement: &Statement) -> Option<String> {
        let join = |path: &str| tidy(&Path::new(self.home).join(path));
        let statement = statement.innermost();
        if let Statement::Setting(Setting::Cwd(path)) = statement {
            Some(Setting::Cwd(join(path)).to_string())
        } else if let Statement::Setting(Setting::Sandbox(path)) = statement {
            Some(Setting::Sandbox(Some(join(path.as_ref()?))).to_string())
        } else if let Statement::Flow(Flow::Include(path)) = statement {
            Some(Flow::Include(join(path)).to_string())
        } else {
            let mut names = ["cwd", "sandbox", "include"].into_iter();
            let (name, path) = names.find_map(|name| Some((name, argument(statement, name)?)))?;
            let home = Setting::Cwd(format!("{}/", self.home)).to_string();
            let is_absolute = path.trim_start_matches(['"', '\'']).starts_with('/');
            (!is_absolute).then(|| format!("{name} {}{path}", home.trim_start_matches("cwd ")))
        }
    }
}

/// What follows the statement's name, if it has this one. It may hold variables.
fn argument(statement: &Statement, name: &str) -> Option<String> {
    let text = statement.innermost().to_string();
    let (own, rest) = text.split_once([' ', '\t']).unwrap_or((&text, ""));
    own.eq_ignore_ascii_case(name).then(|| rest.trim_start().to_owned())
}

/// The `if`s before it.
fn conditions(statement: &Statement) -> String {
    let Statement::If(condition, then) = statement else { return String::new() };
    format!("if {condition} {}", conditions(then))
}

//! A script that is saved in another directory. Only the lines with its paths change.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::planned::PlannedScript;
use crate::document::{Document, IncludeCache};
use crate::file::ScriptFile;
use crate::messages::Problem;
use crate::paths::tidy;
use crate::plan::{Planned, Step};
use crate::source::{MAX_SIZE, Source};
use crate::statements::{Flow, Requirement, Scope, Setting, Statement, Variable};
use crate::tree::Line;
use crate::variables::Piece;

/// The text for the file `path`, from whose directory the old one is `home`.
pub(super) fn rewrite(planned: &PlannedScript, home: &str, path: &Path) -> Result<String, Problem> {
    if home == "." {
        return Ok(planned.text.clone());
    }
    // An included file may work in the old directory and then start a sandbox, which takes lines of
    // ours in the middle of it.
    rewrite_paths(planned, home, path).or_else(|problem| {
        let whole = planned.file.as_ref().and_then(inline_includes);
        let whole = whole.and_then(|it| PlannedScript::of_file(&it).ok());
        whole.and_then(|it| rewrite_paths(&it, home, path).ok()).ok_or(problem)
    })
}

/// The script with the text of included files in place of each `include` that has no arguments.
fn inline_includes(file: &ScriptFile) -> Option<ScriptFile> {
    let mut text = String::new();
    inline(&mut vec![file.document.clone()], &mut file.includes.clone(), &mut text)?;
    ScriptFile::parse(&file.path, text.into()).ok()
}

fn inline(open: &mut Vec<Arc<Document>>, cache: &mut IncludeCache, out: &mut String) -> Option<()> {
    let document = open.last()?.clone();
    let is_include = |it: &&Line| path_statement(&it.statement) == Some("include");
    let mut includes = document.script.lines.iter().filter(is_include).peekable();
    for ((text, _), number) in document.source.lines().zip(1..) {
        match includes.next_if(|it| it.number == number).map(|it| &it.statement) {
            Some(Statement::Flow(Flow::Include(name, arguments))) if arguments.is_empty() => {
                open.push(cache.open(name, open).ok()?);
                inline(open, cache, out)?;
                open.pop();
            }
            // Its path would be relative to another directory.
            Some(_) if document.path.parent() != open[0].path.parent() => return None,
            _ => out.extend([text, "\n"]),
        }
    }
    (out.len() as u64 <= MAX_SIZE).then_some(())
}

fn rewrite_paths(planned: &PlannedScript, home: &str, path: &Path) -> Result<String, Problem> {
    let text = Relocator::new(planned, home).rewrite(planned);
    if planned.file.is_some() {
        let moved = ScriptFile::parse(path, text.clone().into())
            .map_err(|error| format!("the script would not work in its new directory: {error}"))?;
        // Included files stay as they are, and so do values.
        for ((variant, plan), takes_ifs) in
            planned.variants.iter().flat_map(|it| [(it, true), (it, false)])
        {
            let new_plan = moved.plan(variant);
            let (old, new) = (uses(plan, home, takes_ifs), uses(&new_plan, ".", takes_ifs));
            let mut pairs = old.iter().zip(new.iter().map(Some).chain(std::iter::repeat(None)));
            if let Some((lost, _)) =
                pairs.find(|(old, new)| new.is_none_or(|it| it.directory != old.directory))
            {
                let why = "it would refer to a different directory there; save the script \
                    beside the old one";
                return Err(lost.step.refusal(why));
            }
        }
    }
    Ok(text)
}

/// A step that depends on a directory.
struct DirectoryUse<'a> {
    step: &'a Planned,
    /// What it is relative to, and the path from there.
    directory: (Base, String),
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

fn uses<'a>(plan: &'a [Planned], home: &str, takes_ifs: bool) -> Vec<DirectoryUse<'a>> {
    let below_home = |way: &str| match Piece::split(way).first() {
        Some(Piece::Variable(_)) => (Base::Unknown(home.to_owned()), way.to_owned()),
        Some(Piece::Text(_)) | None => (Base::Script, tidy(&Path::new(home).join(way))),
    };
    let (mut uses, mut is_sandboxed, mut cwd) = (Vec::new(), false, "");
    for (step, statement) in flattened(plan, takes_ifs) {
        if let Statement::Setting(Setting::Cwd(directory)) = statement {
            cwd = directory;
        } else if let Statement::Setting(Setting::Sandbox(template)) = statement {
            is_sandboxed = true;
            let directory = template.as_deref().map_or((Base::Sandbox, String::new()), below_home);
            uses.push(DirectoryUse { step, directory });
        } else if works_in_directory(statement) {
            let inside = || (Base::Sandbox, tidy(Path::new(cwd)));
            uses.push(DirectoryUse {
                step,
                directory: if is_sandboxed { inside() } else { below_home(cwd) },
            });
        }
    }
    uses
}

fn works_in_directory(statement: &Statement) -> bool {
    match statement {
        // Its path is not known, so neither is its directory.
        Statement::Template(_) => false,
        Statement::Variable(Variable::Let(name, None)) => name == "PWD",
        Statement::Flow(Flow::Require(Requirement::Program(name))) => name.contains('/'),
        _ => statement.effect().uses(Scope::Commands),
    }
}

struct Relocator<'a> {
    home: &'a str,
    /// The first line at which something works outside a sandbox, or an include may.
    first_outside: Option<u32>,
    /// The lines whose directory is absolute once the values are in.
    absolute: BTreeSet<u32>,
}

impl<'a> Relocator<'a> {
    fn new(planned: &PlannedScript, home: &'a str) -> Self {
        let is_include = |it: &&Line| path_statement(&it.statement) == Some("include");
        let first_include = planned.script.lines.iter().find(is_include).map(|it| it.number);
        let is_own =
            |it: &Planned| planned.file.is_none() || it.document.source.text == planned.text;
        let (mut outside, mut absolute) = (BTreeSet::new(), BTreeSet::new());
        for ((_, plan), takes_ifs) in
            planned.variants.iter().flat_map(|it| [(it, true), (it, false)])
        {
            let is_outside = |it: &DirectoryUse<'_>| {
                it.directory.0 != Base::Sandbox
                    && matches!(&it.step.step, Step::Do(it) if works_in_directory(it))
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

    fn rewrite(&self, planned: &PlannedScript) -> String {
        let mut edits = BTreeMap::new();
        // Whether `cwd` is relative to the script's directory, and the lines that set it, as they were.
        let (mut is_outside, mut directories) =
            (self.first_outside.is_some(), Vec::<String>::new());
        for line in &planned.script.lines {
            let (statement, ifs) = (&line.statement, conditions(&line.statement));
            let (mut before, mut own, mut after) = (Vec::new(), None, Vec::new());
            let is_cwd = path_statement(statement) == Some("cwd");
            let is_sandbox = path_statement(statement) == Some("sandbox");
            let needs_base = Some(line.number) == self.first_outside
                || (is_cwd || is_sandbox) && !ifs.is_empty();
            if is_outside && directories.is_empty() && needs_base {
                before.push(Setting::Cwd(self.home.to_owned()).to_string());
                directories.push("cwd .".to_owned());
            }
            if is_cwd && ifs.is_empty() {
                directories.clear();
            }
            directories.extend(is_cwd.then(|| statement.to_string()));
            if (is_outside || !is_cwd) && !self.absolute.contains(&line.number) {
                own = self.moved(statement).map(|moved| format!("{ifs}{moved}"));
            }
            if is_sandbox && is_outside {
                after.extend(directories.iter().map(|it| format!("{ifs}{it}")));
                is_outside = !ifs.is_empty();
            }
            edits.insert(line.number, (before, own, after));
        }
        let source = Source::from(planned.text.clone());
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
        } else if let Statement::Flow(Flow::Include(path, arguments)) = statement {
            Some(Flow::Include(join(path), arguments.clone()).to_string())
        } else {
            let Statement::Template(template) = statement else { return None };
            let name = path_statement(statement)?;
            let path = template.arguments_of(name)?;
            let home = Setting::Cwd(format!("{}/", self.home)).to_string();
            let is_absolute = path.trim_start_matches(['"', '\'']).starts_with('/');
            (!is_absolute).then(|| format!("{name} {}{path}", home.trim_start_matches("cwd ")))
        }
    }
}

/// The name of a `cwd`, a `sandbox` or an `include`.
fn path_statement(statement: &Statement) -> Option<&'static str> {
    match statement.innermost() {
        Statement::Setting(Setting::Cwd(_)) => Some("cwd"),
        Statement::Setting(Setting::Sandbox(_)) => Some("sandbox"),
        Statement::Flow(Flow::Include(..)) => Some("include"),
        Statement::Template(it) => {
            ["cwd", "sandbox", "include"].into_iter().find(|name| it.arguments_of(name).is_some())
        }
        _ => None,
    }
}

/// The `if`s and the `finally` before it.
fn conditions(statement: &Statement) -> String {
    match statement {
        Statement::If(condition, then) => format!("if {condition} {}", conditions(then)),
        Statement::Finally(then) => format!("finally {}", conditions(then)),
        _ => String::new(),
    }
}

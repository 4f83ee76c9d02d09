//! A directory of scripts as tests.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use libtest_mimic::{Completion, Failed, Trial};
use ttyproof_expect::host::is_switched_on;
use ttyproof_script::{
    Flow, Halt, Interpreter, Options, Outcome, Planned, Runner, Statement, Step, Test, Variable,
    discover, review, store,
};
use ttyproof_trace::Tracer;

use crate::binaries::{VARIABLE_PREFIXES, package_folder, profile_folder};
use crate::test_arguments::arguments_for;

/// Defines `main` for a test file with `harness = false`. Each `.proof` file in the directory
/// becomes a test, named after its path without the extension. A `matrix` makes one test for each
/// variant.
///
/// A script whose `require` is not met is ignored, or with `TTYPROOF_NO_SKIP=1` fails. nextest can
/// show it as ignored only if the `require` is among the settings at the top.
///
/// The directory is relative to the package's. The package's binaries come first in the scripts'
/// `PATH`. With `TTYPROOF_UPDATE=1`, screens are written into the scripts, as by
/// `ttyproof run --update`.
///
/// ```no_run
/// ttyproof::scripts!("tests/scripts");
/// ```
#[macro_export]
macro_rules! scripts {
    ($folder:expr $(,)?) => {
        fn main() -> ::std::process::ExitCode {
            $crate::__private::run_scripts(::core::env!("CARGO_MANIFEST_DIR"), $folder)
        }
    };
}

/// `built_in` is the package's directory when the test was compiled.
pub fn run_scripts(built_in: &str, folder: impl AsRef<Path>) -> ExitCode {
    let package = package_folder(built_in);
    // Test runners start in the package's directory, where the short path makes for short messages.
    let is_here =
        env::current_dir().ok() == ttyproof_expect::host::canonicalize(package.as_ref()).ok();
    let folder = if is_here { folder.as_ref().to_owned() } else { package.join(folder) };
    let tests: Arc<[Test]> = Test::all(discover(std::slice::from_ref(&folder))).into();
    let mut updates = BTreeMap::<usize, Arc<Update>>::new();
    let trial = |(index, test): (usize, &Test)| {
        let name = format!(
            "{}{}",
            Path::new(&test.script.name).with_extension("").display(),
            test.variant
        );
        let update = is_switched_on("TTYPROOF_UPDATE")
            .then(|| updates.entry(test.group).or_default().clone());
        let tests = tests.clone();
        Trial::ignorable_test(name.clone(), move || {
            run_one(&name, &tests, index, update.as_deref())
        })
    };
    let mut trials: Vec<_> = tests.iter().enumerate().map(trial).collect();
    if trials.is_empty() {
        let message = format!("there is no .proof script in `{}`", folder.display());
        trials.push(Trial::test("scripts_exist", move || Err(message.into())));
    }
    let arguments = arguments_for(&trials);
    // nextest takes a test that exits with 0 for a pass, and learns of skips only from this list.
    if arguments.list && arguments.ignored {
        let is_ignored = |index| tests.get(index).is_some_and(skips_at_once);
        let flagged = trials.into_iter().enumerate();
        trials = flagged.map(|(index, it)| it.with_ignored_flag(is_ignored(index))).collect();
    }
    libtest_mimic::run(&arguments, trials).exit_code()
}

/// Whether a `require` does not hold that has only settings and values before it. It starts nothing.
fn skips_at_once(test: &Test) -> bool {
    let Ok(file) = test.load() else { return false };
    let is_require = |it: &Planned| {
        matches!(it.step, Step::Skip(_) | Step::Do(Statement::Flow(Flow::Require(_))))
    };
    let is_inert = |it: &&Planned| match &it.step {
        Step::Do(statement) => statement.effect().is_inert(),
        Step::Skip(_) => true,
        Step::If(..) => false,
    };
    let plan = file.plan(&test.variant);
    let opening = &plan[..plan.iter().take_while(is_inert).count()];
    let Some(last) = opening.iter().rposition(is_require) else { return false };
    let mut interpreter = Interpreter::new(runner().options, &file.path);
    for Planned { document, line, step } in &opening[..=last] {
        // The plan lacks the values that come from the environment, so the line itself is run.
        let statement = match step {
            Step::Do(Statement::Variable(Variable::Matrix(name, _))) => {
                let value = test.variant.pairs().iter().find(|(own, _)| own == name);
                Statement::Variable(Variable::Let(name.clone(), value.map(|it| it.1.clone())))
            }
            _ => match document.script.lines.iter().find(|it| it.number == *line) {
                Some(it) => it.statement.innermost().clone(),
                None => return false,
            },
        };
        match interpreter.step(&statement, *line) {
            Ok(None) => {}
            end => return matches!(end, Ok(Some(Halt::Skip(_)))),
        }
    }
    false
}

/// The runs of tests that may share a block, which the first of them makes for all.
type Update = Mutex<BTreeMap<usize, (Outcome, Runner)>>;

fn runner() -> Runner {
    let (program_folders, no_skip) = (program_folders(), is_switched_on("TTYPROOF_NO_SKIP"));
    let mut options =
        Options { program_folders, no_skip, offers_candidates: true, ..Options::default() };
    options.hooks.tracer = ttyproof_trace::report_folder().map(|_| Tracer::start());
    Runner { options }
}

fn update_group(tests: &[Test], group: usize) -> BTreeMap<usize, (Outcome, Runner)> {
    let members = tests.iter().enumerate().filter(|(_, test)| test.group == group);
    let propose = |(index, test): (usize, &Test)| {
        let runner = runner();
        Some((runner.propose(&*test.load().ok()?, &test.variant), (index, runner)))
    };
    let (proposals, runners): (Vec<_>, Vec<_>) = members.filter_map(propose).unzip();
    runners
        .into_iter()
        .zip(store(proposals))
        .map(|((index, it), outcome)| (index, (outcome, it)))
        .collect()
}

fn run_one(
    name: &str,
    tests: &[Test],
    index: usize,
    update: Option<&Update>,
) -> Result<Completion, Failed> {
    let test = &tests[index];
    let file = test.load().map_err(|error| error.to_string())?;
    let updated = update.and_then(|update| {
        let mut runs = update.lock().unwrap_or_else(PoisonError::into_inner);
        if runs.is_empty() {
            *runs = update_group(tests, test.group);
        }
        runs.remove(&index)
    });
    let (mut outcome, runner) = updated.unwrap_or_else(|| {
        let runner = runner();
        (runner.run(&file, &test.variant), runner)
    });
    let report = ttyproof_trace::report_folder();
    let pending = review::keep_outcome(&file, &test.variant, &mut outcome, report.as_deref());
    outcome.changes.iter().for_each(|change| eprintln!("{change}"));
    outcome.warnings.iter().for_each(|warning| eprintln!("{warning}"));
    let Some(error) = &outcome.error else {
        return Ok(outcome.skip().map_or(Completion::Completed, Completion::ignored_with));
    };
    if let (Some(folder), Some(tracer)) = (report, runner.options.hooks.tracer) {
        ttyproof_trace::leave_report(&folder, tracer.finish(name));
    }
    let advice = review::advice(pending).map(|it| format!("\n\n{it}")).unwrap_or_default();
    Err(format!("{error}{advice}").into())
}

fn program_folders() -> Vec<PathBuf> {
    let is_binary = |name: &str| VARIABLE_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    let told = env::vars_os().filter(|(name, _)| is_binary(&name.to_string_lossy()));
    let folders: BTreeSet<_> =
        told.filter_map(|(_, path)| Some(Path::new(&path).parent()?.to_owned())).collect();
    folders.into_iter().chain(profile_folder()).collect()
}

//! A folder of scripts as tests.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use libtest_mimic::{Failed, Trial};
use ttyproof_expect::host::is_switched_on;
use ttyproof_script::{Options, Runner, ScriptFile, discover};
use ttyproof_trace::Tracer;

use crate::binaries::{VARIABLE_PREFIXES, package_folder, profile_folder};
use crate::test_arguments::arguments_for;

/// Defines `main` for a test file with `harness = false`: each `.proof` file in the folder
/// becomes a test, named after its path without the ending.
///
/// The folder counts from the package's. The package's binaries come first in the scripts' `PATH`.
/// With `TTYPROOF_UPDATE=1`, screens are written into the scripts as `ttyproof run --update` does.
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

/// `built_in` is the package's folder when the test was compiled.
pub fn run_scripts(built_in: &str, folder: impl AsRef<Path>) -> ExitCode {
    let package = package_folder(built_in);
    // Test runners start in the package's folder, where the short path makes for short messages.
    let is_here = env::current_dir().ok() == fs::canonicalize(&package).ok();
    let folder = if is_here { folder.as_ref().to_owned() } else { package.join(folder) };
    let found = discover(std::slice::from_ref(&folder));
    let mut trials: Vec<_> = found
        .into_iter()
        .map(|script| {
            let name = Path::new(&script.name).with_extension("").display().to_string();
            Trial::test(name.clone(), move || run_one(&name, &script.path))
        })
        .collect();
    if trials.is_empty() {
        let message = format!("there is no .proof script in `{}`", folder.display());
        trials.push(Trial::test("scripts_exist", move || Err(message.into())));
    }
    libtest_mimic::run(&arguments_for(&trials), trials).exit_code()
}

fn run_one(name: &str, path: &Path) -> Result<(), Failed> {
    let file = ScriptFile::load(path).map_err(|error| error.to_string())?;
    let mut runner =
        Runner { options: Options { program_folders: program_folders(), ..Options::default() } };
    let report = ttyproof_trace::report_folder();
    runner.options.hooks.tracer = report.as_ref().map(|_| Tracer::start());
    let updates = is_switched_on("TTYPROOF_UPDATE");
    file.script.remarks().iter().for_each(|remark| eprintln!("{name}: {remark}"));
    let Some(error) = (if updates { runner.update(&file) } else { runner.run(&file) }).error else {
        return Ok(());
    };
    if let (Some(folder), Some(tracer)) = (report, runner.options.hooks.tracer) {
        ttyproof_trace::leave_report(&folder, tracer.finish(name));
    }
    Err(error.to_string().into())
}

fn program_folders() -> Vec<PathBuf> {
    let is_binary = |name: &str| VARIABLE_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    let told = env::vars_os().filter(|(name, _)| is_binary(&name.to_string_lossy()));
    let folders: BTreeSet<_> =
        told.filter_map(|(_, path)| Some(Path::new(&path).parent()?.to_owned())).collect();
    folders.into_iter().chain(profile_folder()).collect()
}

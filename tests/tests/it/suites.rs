//! The scripts in `suites`, which test real programs with nothing but the script language.

use std::path::Path;

use ttyproof_script::{Options, Runner, Test, discover};

/// Runs every variant of every script in the folder, and reports all that fail.
fn run_suite(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("suites").join(folder);
    let tests = Test::all(discover(std::slice::from_ref(&folder)));
    assert!(!tests.is_empty(), "no scripts in {}", folder.display());
    let runner = Runner { options: Options { no_skip: true, ..Options::default() } };
    let failures: Vec<String> = tests.iter().filter_map(|test| failure(&runner, test)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn failure(runner: &Runner, test: &Test) -> Option<String> {
    match test.load() {
        Ok(file) => {
            let error = runner.run(&file, &test.variant).error?;
            Some(format!("{}{}\n{error}", file.path.display(), test.variant))
        }
        Err(mistake) => Some(mistake.to_string()),
    }
}

#[test]
#[ignore = "needs git and nano"]
fn git_stages_hunks_and_rewrites_history() {
    run_suite("git");
}

#[test]
#[ignore = "needs ssh-keygen"]
fn ssh_keygen_makes_and_guards_keys() {
    run_suite("ssh-keygen");
}

#[test]
#[ignore = "needs nano"]
fn nano_edits_and_saves() {
    run_suite("nano");
}

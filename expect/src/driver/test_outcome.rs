//! What can be learnt of a Rust test's outcome from inside, since the test harness does not tell.
//! In doubt, the test counts as failing.

use std::backtrace::Backtrace;
use std::panic::Location;
use std::{env, fs, thread};

/// Whether the function that this thread is named after has returned. An error that is still alive
/// then is what it returned.
pub(super) fn is_past_test() -> bool {
    let (thread, stack) = (thread::current(), Backtrace::force_capture().to_string());
    let Some(test) = thread.name() else { return false };
    // With little debug information, a frame has no path. Below `lang_start` is C's `main`.
    let (whole, short) = (format!("::{test}"), format!(": {}", function_name(test)));
    let mut frames = stack.lines().take_while(|frame| !frame.contains("lang_start"));
    stack.contains("assert_test_result")
        || !frames.any(|frame| frame.ends_with(&whole) || frame.ends_with(&short))
}

/// Whether the file that started the session has the test, and marks it `#[should_panic]`.
pub(super) fn should_panic(test: &str, spawn: &Location<'_>) -> bool {
    // A test runs in its package's directory, and the file counts from the workspace's.
    let here = env::current_dir().unwrap_or_default();
    let source = here.ancestors().find_map(|root| fs::read_to_string(root.join(spawn.file())).ok());
    let lines: Vec<_> = source.iter().flat_map(|source| source.lines()).map(str::trim).collect();
    let header = format!("fn {}(", function_name(test));
    let headers = || (0..lines.len()).filter(|at| lines[*at].contains(&header));
    // Modules in one file may each have a test of this name.
    let own = headers().rfind(|at| *at < spawn.line() as usize).or_else(|| headers().next());
    let above = lines[..own.unwrap_or(0)].iter().rev();
    above
        .take_while(|line| !line.ends_with(['{', '}', ';']))
        .any(|line| line.starts_with("#[should_panic"))
}

fn function_name(test: &str) -> &str {
    test.rsplit("::").next().unwrap_or(test)
}

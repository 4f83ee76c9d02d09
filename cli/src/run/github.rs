//! Annotations for GitHub Actions.

use std::env;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use super::verdict::Failure;

pub(super) fn is_running() -> bool {
    env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

/// The log's text, fenced so that nothing a program printed counts as a workflow command, and then
/// the annotation.
pub(super) fn annotated(text: &str, test: &str, failure: &Failure) -> String {
    let Failure { file, line, message } = failure;
    let token = format!("ttyproof-{:016x}", RandomState::new().hash_one(message));
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let (file, title) = (property(in_workspace(file).as_ref().unwrap_or(file)), property(test));
    format!(
        "::stop-commands::{token}\n{text}\n::{token}::\n::error file={file},line={},title=ttyproof {title}::{}",
        line.max(&1),
        data(message)
    )
}

/// GitHub wants paths from the repository's root, wherever the step runs.
fn in_workspace(file: &str) -> Option<String> {
    let root = Path::new(&env::var_os("GITHUB_WORKSPACE")?).canonicalize().ok()?;
    Some(Path::new(file).canonicalize().ok()?.strip_prefix(root).ok()?.to_str()?.to_owned())
}

//! Annotations for GitHub Actions.

use std::env;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use super::verdict::Verdict;

pub(super) fn is_running() -> bool {
    env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

/// The log's text, fenced so that nothing a program printed counts as a workflow command, and then
/// an annotation for each warning and for the failure.
pub(super) fn annotated(text: &str, verdict: &Verdict) -> String {
    let token = format!("ttyproof-{:016x}", RandomState::new().hash_one(text));
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let annotation = |kind: &str, file: &str, line: u32, message: &str| {
        let file = property(in_workspace(file).as_deref().unwrap_or(file));
        let (line, title, message) = (line.max(1), property(&verdict.name), data(message));
        format!("\n::{kind} file={file},line={line},title=ttyproof {title}::{message}")
    };
    let warnings = verdict.warnings.iter();
    let warnings = warnings
        .map(|it| annotation("warning", &verdict.file_of(it.place()), it.line(), it.message()));
    let failure =
        verdict.failure.iter().map(|it| annotation("error", &it.file, it.line, &it.message));
    let annotations: String = warnings.chain(failure).collect();
    format!("::stop-commands::{token}\n{text}\n::{token}::{annotations}")
}

/// GitHub wants paths from the repository's root, wherever the step runs.
fn in_workspace(file: &str) -> Option<String> {
    let root = Path::new(&env::var_os("GITHUB_WORKSPACE")?).canonicalize().ok()?;
    Some(Path::new(file).canonicalize().ok()?.strip_prefix(root).ok()?.to_str()?.to_owned())
}

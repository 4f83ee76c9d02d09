use std::{env, fs};

use crate::engine::composed;

/// The paths that start with `text`, in order, for [`Input::complete`](crate::Input::complete).
/// Directories end in `/`. Hidden files show once the dot is typed. A leading `~/` is the home directory,
/// and stays as it is: see [`expand_home`].
///
/// ```
/// assert_eq!(ttyproof_prompts::complete_path("sr"), ["src/"]);
/// ```
pub fn complete_path(text: &str) -> Vec<String> {
    if text == "~" {
        return vec!["~/".to_owned()];
    }
    let (folder, start) = text.split_at(text.rfind('/').map_or(0, |slash| slash + 1));
    let start = composed(start);
    let path = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_wanted =
            composed(&name).starts_with(&*start) && (!name.starts_with('.') || !start.is_empty());
        is_wanted.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let entries = fs::read_dir(expand_home(if folder.is_empty() { "." } else { folder }))
        .into_iter()
        .flatten()
        .flatten();
    let mut paths: Vec<_> = entries.filter_map(path).collect();
    paths.sort();
    paths
}

/// The path with the home directory in the place of a leading `~/`, or of `~` alone. Without a home
/// directory whose name is UTF-8, it stays as it is.
///
/// ```
/// use std::path::PathBuf;
/// use ttyproof_prompts::{Console, Input, complete_path, expand_home};
///
/// # let console = &mut Console::scripted(["~/notes.txt"]);
/// let file = Input::<PathBuf>::parsed("File").complete(complete_path).transform(expand_home);
/// assert_eq!(file.ask_on(console)?, std::env::home_dir().unwrap().join("notes.txt"));
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub fn expand_home(path: &str) -> String {
    let rest = if path == "~" { Some("") } else { path.strip_prefix("~/") };
    let expanded = rest.and_then(|rest| {
        env::home_dir()?.join(rest.trim_start_matches('/')).into_os_string().into_string().ok()
    });
    expanded.unwrap_or_else(|| path.to_owned())
}

use std::fs;

/// The paths that start with `text`, in order, for [`Input::complete`](crate::Input::complete).
/// Folders end in `/`. Hidden files show once the dot is typed.
///
/// ```
/// assert_eq!(ttyproof_prompts::complete_path("sr"), ["src/"]);
/// ```
pub fn complete_path(text: &str) -> Vec<String> {
    let (folder, start) = text.split_at(text.rfind('/').map_or(0, |slash| slash + 1));
    let path = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_wanted = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
        is_wanted.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let entries =
        fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.filter_map(path).collect();
    paths.sort();
    paths
}

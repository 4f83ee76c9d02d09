//! Paths between directories.

use std::path::{Component, Path, PathBuf};

/// `.` for a bare name.
pub fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|directory| *directory != Path::new("")).unwrap_or(Path::new("."))
}

/// In any letter case.
pub fn has_extension(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// A path that is the same by whichever way a file is reached, if the file exists.
pub fn canonical(path: &Path) -> PathBuf {
    ttyproof_expect::host::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// A path without the `.` and the `name/..` that joining paths leaves.
pub fn tidy(path: &Path) -> String {
    let mut parts = Vec::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        if parts
            .pop_if(|last| part == Component::ParentDir && matches!(last, Component::Normal(_)))
            .is_none()
        {
            parts.push(part);
        }
    }
    if parts.is_empty() {
        ".".to_owned()
    } else {
        PathBuf::from_iter(parts).to_string_lossy().into_owned()
    }
}

/// The relative path from one absolute directory to another; the whole path if they share only the root.
pub fn relative(from: &Path, to: &Path) -> String {
    match from.components().zip(to.components()).take_while(|(a, b)| a == b).count() {
        0 | 1 if from != to => tidy(to),
        shared => {
            let up = from.components().skip(shared).map(|_| Component::ParentDir);
            tidy(&up.chain(to.components().skip(shared)).collect::<PathBuf>())
        }
    }
}

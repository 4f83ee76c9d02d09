//! Finding scripts in directories.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::paths::{canonical, has_extension};

/// A script, or a path that should have held some and cannot be read.
#[derive(Clone, Debug)]
pub struct Discovered {
    /// Where it is.
    pub path: PathBuf,
    /// Its path from the directory that was searched, which is the same on every machine.
    pub name: String,
}

impl Discovered {
    /// Whether it is a `.steps` file, which is there to be included.
    pub fn is_steps(&self) -> bool {
        has_extension(&self.path, "steps")
    }
}

/// The given files, and the `.proof` and `.steps` files in the given directories, each once and in a fixed order.
/// Hidden directories, `node_modules` and build caches are skipped.
pub fn discover(paths: &[PathBuf]) -> Vec<Discovered> {
    let mut walk = Walk::default();
    for path in paths {
        let name = if path.is_dir() {
            Path::new("")
        } else {
            path.file_name().map_or(path.as_path(), Path::new)
        };
        walk.result(path, name);
    }
    walk.found
}

/// Whether a directory is neither `node_modules` nor a build cache.
pub fn is_searched(directory: &Path) -> bool {
    !directory.ends_with("node_modules") && !directory.join("CACHEDIR.TAG").exists()
}

#[derive(Default)]
struct Walk {
    found: Vec<Discovered>,
    seen: HashSet<PathBuf>,
}

impl Walk {
    fn result(&mut self, path: &Path, name: &Path) {
        if !self.seen.insert(canonical(path)) {
            return;
        }
        let Ok(entries) = fs::read_dir(path) else {
            let path = path.strip_prefix(".").unwrap_or(path).to_owned();
            return self.found.push(Discovered { path, name: name.to_string_lossy().into_owned() });
        };
        let mut children: Vec<_> = entries.flatten().map(|entry| entry.file_name()).collect();
        children.sort();
        for child in children.iter().filter(|child| !child.as_encoded_bytes().starts_with(b".")) {
            let path = path.join(child);
            if has_extension(&path, "proof")
                || has_extension(&path, "steps")
                || (path.is_dir() && is_searched(&path))
            {
                self.result(&path, &name.join(child));
            }
        }
    }
}

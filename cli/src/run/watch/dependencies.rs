//! The files that a test depends on, and whether they have changed since its last run.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use ttyproof_script::{Inputs, Test, is_searched};

use crate::canonical;

/// A walk stops after so many files and directories.
const MAX_ENTRIES: usize = 20_000;
/// A program in one of these languages is likely to import the files of that kind around it.
const INTERPRETED: [&[&str]; 6] = [
    &["py"],
    &["js", "mjs", "cjs", "jsx", "ts", "mts", "tsx"],
    &["rb"],
    &["pl", "pm"],
    &["lua"],
    &["go"],
];

/// When a file was written, and its size. `None` if it does not exist.
type Stamp = Option<(SystemTime, u64)>;
/// Directories, and the files in them.
type Tree = (Vec<PathBuf>, Vec<PathBuf>);

#[derive(Default)]
pub(super) struct Dependencies {
    /// The script and the files that it includes.
    scripts: BTreeSet<PathBuf>,
    /// Of all runs, since one that fails early names only some.
    inputs: Inputs,
    /// As they were after the last run, less the files that have changed during it.
    stamps: BTreeMap<PathBuf, Stamp>,
    /// Those that have changed during the last run.
    written: BTreeSet<PathBuf>,
}

/// One look at the file system, which all tests share.
pub(super) struct Files {
    /// Some test runs these, so they are no other program's modules.
    named: BTreeSet<PathBuf>,
    trees: BTreeMap<PathBuf, Rc<Tree>>,
    stamps: BTreeMap<PathBuf, Stamp>,
}

impl Files {
    pub(super) fn named_by<'a>(tests: impl Iterator<Item = &'a Dependencies>) -> Self {
        let named = tests.flat_map(|it| &it.inputs.files).cloned().collect();
        Self { named, trees: BTreeMap::new(), stamps: BTreeMap::new() }
    }

    fn tree(&mut self, directory: &Path) -> Rc<Tree> {
        self.trees.entry(directory.to_owned()).or_insert_with(|| walk(directory).into()).clone()
    }

    fn stamp(&mut self, file: &Path) -> Stamp {
        let read = || file.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok();
        *self.stamps.entry(file.to_owned()).or_insert_with(read)
    }
}

impl Dependencies {
    pub(super) fn learn(&mut self, test: &Test, inputs: &Inputs) {
        self.scripts.insert(canonical(&test.script.path));
        match test.load() {
            Ok(file) => self.scripts = file.documents().map(|it| canonical(&it.path)).collect(),
            // The mistake may be in an included file, or be that one is missing.
            Err(error) => {
                let directory = canonical(&test.script.path).with_file_name("");
                let steps =
                    walk(&directory).1.into_iter().filter(|it| crate::has_extension(it, "steps"));
                self.scripts.extend(steps.chain([canonical(error.file.as_ref())]));
            }
        }
        // What was in a sandbox is gone by now.
        let lasts = |file: &&PathBuf| {
            file.exists()
                || !file.starts_with(std::env::temp_dir())
                || file.parent().is_some_and(Path::exists)
        };
        self.inputs.files.extend(inputs.files.iter().filter(lasts).cloned());
        self.inputs
            .directories
            .extend(inputs.directories.iter().filter(|it| it.exists()).map(|it| canonical(it)));
    }

    /// For each interpreted program, its directory and the endings of its modules.
    fn module_roots(&self) -> impl Iterator<Item = (&Path, &[&str])> {
        self.inputs.files.iter().filter_map(|file| {
            let has = |endings: &&[&str]| endings.iter().any(|it| crate::has_extension(file, it));
            Some((file.parent()?, INTERPRETED.into_iter().find(has)?))
        })
    }

    fn stamps(&self, files: &mut Files) -> BTreeMap<PathBuf, Stamp> {
        let mut all: Vec<_> = self.scripts.iter().chain(&self.inputs.files).cloned().collect();
        for directory in &self.inputs.directories {
            all.extend(files.tree(directory).1.iter().cloned());
        }
        for (directory, endings) in self.module_roots() {
            let tree = files.tree(directory);
            let modules = tree
                .1
                .iter()
                .filter(|file| endings.iter().any(|it| crate::has_extension(file, it)));
            all.extend(modules.filter(|it| !files.named.contains(*it)).cloned());
        }
        all.into_iter()
            .map(|file| (files.stamp(&file), file))
            .map(|(stamp, file)| (file, stamp))
            .collect()
    }

    /// Those in which a change has to be noticed.
    pub(super) fn directories(&self, files: &mut Files) -> Vec<PathBuf> {
        let named = self.scripts.iter().chain(&self.inputs.files);
        // A program may be a link to what is built elsewhere.
        let named = named.flat_map(|it| [it.clone(), canonical(it)]);
        let mut directories: Vec<_> =
            named.filter_map(|it| it.parent().map(Path::to_owned)).collect();
        let roots = self
            .module_roots()
            .map(|it| it.0)
            .chain(self.inputs.directories.iter().map(|it| &**it));
        roots.for_each(|root| directories.extend(files.tree(root).0.iter().cloned()));
        directories
    }

    /// The files that are new, gone or different since the last run.
    pub(super) fn changed(&self, files: &mut Files) -> Vec<PathBuf> {
        let now = self.stamps(files);
        let differing = now.iter().filter(|(file, stamp)| self.stamps.get(*file) != Some(stamp));
        let mut changed: Vec<_> = differing.map(|(file, _)| file.clone()).collect();
        let is_gone = |(file, stamp): &(&PathBuf, &Stamp)| {
            stamp.is_some() && !now.contains_key(*file) && !file.exists()
        };
        changed.extend(self.stamps.iter().filter(is_gone).map(|(file, _)| file.clone()));
        changed
    }

    /// A file that has changed during the run may have been saved too late for it, so it counts as
    /// changed. If the next run sees the same, the test most likely writes the file itself.
    pub(super) fn note_run(&mut self, start: SystemTime, files: &mut Files) {
        let (before, end) = (std::mem::take(&mut self.stamps), SystemTime::now());
        self.stamps = self.stamps(files);
        let is_written = |(file, stamp): &(&PathBuf, &Stamp)| {
            before.get(*file) != Some(stamp)
                && stamp.is_some_and(|(time, _)| (start..=end).contains(&time))
        };
        let written: BTreeSet<_> =
            self.stamps.iter().filter(is_written).map(|it| it.0.clone()).collect();
        let is_output =
            |file: &PathBuf| self.written.contains(file) && !self.scripts.contains(file);
        self.stamps.retain(|file, _| !written.contains(file) || is_output(file));
        self.written = written;
    }
}

/// The directories below this one, itself included, and their files. Hidden ones and caches are omitted.
pub(super) fn walk(root: &Path) -> Tree {
    let (mut directories, mut files, mut next) = (vec![root.to_owned()], Vec::new(), 0);
    while next < directories.len() && directories.len() + files.len() < MAX_ENTRIES {
        for entry in fs::read_dir(&directories[next]).into_iter().flatten().flatten() {
            let path = entry.path();
            match entry.file_type().is_ok_and(|it| it.is_dir()) {
                _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                true if path.ends_with("__pycache__") || path.join("pyvenv.cfg").exists() => {}
                true => directories.extend(is_searched(&path).then_some(path)),
                false => files.push(path),
            }
        }
        next += 1;
    }
    (directories, files)
}

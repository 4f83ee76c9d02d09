//! The files that a run depends on, besides its script.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ttyproof_expect::{Command, host};

use crate::paths::canonical;

/// What a script's commands have named.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// The executables, and the files among their arguments.
    pub files: BTreeSet<PathBuf>,
    /// Those that a sandbox was copied from, and the packages that `-m` has named.
    pub directories: BTreeSet<PathBuf>,
}

impl Inputs {
    pub(crate) fn add_command(&mut self, command: &Command, words: &[String], input: Option<&str>) {
        let directories = host::folders(command);
        let resolve = |word: &str| directories.resolve(Path::new(word));
        // A program that is yet to be built counts, too.
        let unbuilt = || words.first().filter(|it| it.contains('/')).map(|it| resolve(it));
        let program = host::executable(command).or_else(unbuilt);
        self.files.extend(program.map(|it| it.components().collect::<PathBuf>()));

        // An argument may be a whole command line, as for `sh -c`.
        let arguments = words.iter().skip(1).map(String::as_str);
        let is_separator = |c: char| c.is_whitespace() || "'\"=;&|<>()".contains(c);
        let parts = arguments.clone().flat_map(|it| it.split(is_separator));
        let mut paths: Vec<_> = arguments.chain(parts).chain(input).map(resolve).collect();
        for module in words.windows(2).filter(|it| it[0] == "-m").map(|it| it[1].replace('.', "/"))
        {
            paths.push(resolve(&format!("{module}.py")));
            self.directories.extend(Some(resolve(&module)).filter(|it| it.is_dir()));
        }
        self.files.extend(paths.iter().filter(|it| it.is_file()).map(|it| canonical(it)));
    }
}

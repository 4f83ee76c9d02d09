//! `ttyproof convert`, and the three kinds of file that a script can be saved as.

mod autoexpect;
mod expect;
mod rust;
mod tcl;

use std::fs;
use std::path::{Component, Path, PathBuf};

use ttyproof_script::{Script, ScriptFile, Setting, Source, Statement};

use crate::{Problem, cannot_write, save, shown};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A .proof script, or a .exp script that autoexpect wrote
    from: PathBuf,
    /// Where to save; the ending picks the kind: .proof, .rs or .exp
    #[arg(short, long, value_name = "TO")]
    output: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Proof,
    Rust,
    Expect,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "proof" => Some(Self::Proof),
            "rs" => Some(Self::Rust),
            "exp" => Some(Self::Expect),
            _ => None,
        }
    }
}

pub(crate) fn convert(options: &Options) -> Result<(), Problem> {
    let from = &options.from;
    let script = match Format::of(from) {
        Some(Format::Proof) => ScriptFile::load(from)?.script,
        Some(Format::Expect) => autoexpect::read(from, &Source::load(from)?)?,
        _ => {
            return Err(
                format!("{}: only .proof and .exp files can be converted", shown(from)).into()
            );
        }
    };
    Destination::new(&options.output, options.force)?
        .write(&script, &folder_of(from).canonicalize()?)
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// A file that is known to be writable, before any work is done that could be lost.
pub(crate) struct Destination {
    path: PathBuf,
    folder: PathBuf,
    format: Format,
}

impl Destination {
    pub(crate) fn new(path: &Path, force: bool) -> Result<Self, Problem> {
        let format = Format::of(path).ok_or_else(|| {
            format!("{}: the name has to end in .proof, .rs or .exp", shown(path))
        })?;
        if path.is_dir() || !force && path.symlink_metadata().is_ok() {
            return Err(format!("{} exists already; --force overwrites a file", shown(path)).into());
        }
        let folder =
            fs::create_dir_all(folder_of(path)).and_then(|()| folder_of(path).canonicalize());
        let folder = folder.map_err(|error| cannot_write(path, error))?;
        rustix::fs::access(&folder, rustix::fs::Access::WRITE_OK)
            .map_err(|error| cannot_write(path, error.into()))?;
        Ok(Self { path: folder.join(path.file_name().unwrap_or_default()), folder, format })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// `home` is the folder that the script's own paths count from.
    pub(crate) fn write(&self, script: &Script, home: &Path) -> Result<(), Problem> {
        let text = match self.format {
            Format::Proof => moved(script, &relative(&self.folder, home)).to_string(),
            Format::Expect => expect::export(&moved(script, &relative(&self.folder, home))),
            Format::Rust => {
                // Tests run in their package's folder.
                let package =
                    self.folder.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
                let home = package.map_or_else(
                    || home.to_string_lossy().into_owned(),
                    |package| relative(package, home),
                );
                rust::export(
                    &moved(script, &home),
                    &self.path.file_stem().unwrap_or_default().to_string_lossy(),
                )
            }
        };
        save(&self.path, &text)
    }
}

/// The same script for a place from which its old folder is `home`.
fn moved(script: &Script, home: &str) -> Script {
    let join = |folder: &str| tidy(&Path::new(home).join(folder));
    let (mut statements, mut is_sandboxed, mut cwd, mut written) =
        (Vec::new(), false, String::new(), ".".to_owned());
    // Whether `cwd` counts from the script's folder is known only at the spawn.
    for statement in script.statements().cloned() {
        match statement {
            statement if home == "." => statements.push(statement),
            Statement::Setting(Setting::Cwd(folder)) => cwd = folder,
            Statement::Setting(Setting::Sandbox(template)) => {
                is_sandboxed = true;
                statements.push(Setting::Sandbox(template.as_deref().map(join)).into());
            }
            Statement::Spawn(words) => {
                let folder = if is_sandboxed { tidy(Path::new(&cwd)) } else { join(&cwd) };
                statements.extend(
                    (std::mem::replace(&mut written, folder.clone()) != folder)
                        .then_some(Setting::Cwd(folder).into()),
                );
                statements.push(Statement::Spawn(words));
            }
            statement => statements.push(statement),
        }
    }
    statements.into_iter().collect()
}

/// Without the `.` and the `name/..` that joining paths leaves.
fn tidy(path: &Path) -> String {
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

/// The way from one absolute folder to another; the whole path if they share only the root.
pub(crate) fn relative(from: &Path, to: &Path) -> String {
    match from.components().zip(to.components()).take_while(|(a, b)| a == b).count() {
        0 | 1 if from != to => tidy(to),
        shared => {
            let up = from.components().skip(shared).map(|_| Component::ParentDir);
            tidy(&up.chain(to.components().skip(shared)).collect::<PathBuf>())
        }
    }
}

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{ErrorKind, Fault, Place, Result};

const XDG_FOLDERS: [(&str, &str); 4] = [
    ("XDG_CONFIG_HOME", ".config"),
    ("XDG_DATA_HOME", ".local/share"),
    ("XDG_STATE_HOME", ".local/state"),
    ("XDG_CACHE_HOME", ".cache"),
];

/// A temporary folder to run in, with a `HOME` and XDG folders of its own. It keeps a test from
/// your files by default; it does not confine a program.
///
/// It is removed when its last clone and its last session are dropped.
///
/// ```
/// use ttyproof_expect::{Command, Sandbox};
///
/// let sandbox = Sandbox::new()?;
/// Command::new("touch").arg("notes").in_sandbox(&sandbox).spawn()?.exit(0)?;
/// assert!(sandbox.path().join("notes").exists());
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sandbox(Arc<Folders>);

#[derive(Debug)]
struct Folders {
    root: PathBuf,
    work: PathBuf,
    home: PathBuf,
}

impl Sandbox {
    /// An empty one.
    #[track_caller]
    pub fn new() -> Result<Self> {
        let place = Place::caller();
        Self::create(None).map_err(|fault| fault.at(place))
    }

    /// One that starts as a copy of a folder.
    #[track_caller]
    pub fn copy_of(folder: impl AsRef<Path>) -> Result<Self> {
        let place = Place::caller();
        Self::create(Some(folder.as_ref())).map_err(|fault| fault.at(place))
    }

    /// The folder that programs start in.
    pub fn path(&self) -> &Path {
        &self.0.work
    }

    /// What `HOME` is set to.
    pub fn home(&self) -> &Path {
        &self.0.home
    }

    pub(crate) fn create(template: Option<&Path>) -> Result<Self, Fault> {
        let fault = |what: String, error: io::Error| {
            Fault::new(ErrorKind::Spawn, format!("cannot {what}: {error}"))
        };
        let sandbox = Self::empty()
            .map_err(|error| fault("make a sandbox in the temporary folder".into(), error))?;
        if let Some(template) = template {
            let copied = template
                .canonicalize()
                .and_then(|from| copy(&from, sandbox.path(), &sandbox.0.root));
            copied.map_err(|error| {
                fault(format!("copy `{}` into the sandbox", template.display()), error)
            })?;
        }
        Ok(sandbox)
    }

    fn empty() -> io::Result<Self> {
        let private = Permissions::from_mode(0o700);
        let root = tempfile::Builder::new()
            .prefix("ttyproof-")
            .permissions(private)
            .tempdir()?
            .keep()
            .canonicalize()?;
        let sandbox =
            Self(Arc::new(Folders { work: root.join("work"), home: root.join("home"), root }));
        for folder in sandbox.variables().map(|(_, path)| path).chain([sandbox.path().to_owned()]) {
            fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        }
        Ok(sandbox)
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = (&'static str, PathBuf)> {
        let own = [("HOME", self.0.home.clone()), ("XDG_RUNTIME_DIR", self.0.root.join("run"))];
        own.into_iter().chain(XDG_FOLDERS.map(|(name, folder)| (name, self.0.home.join(folder))))
    }
}

/// The copy is writable even if the original is not. `skipped` keeps it from copying itself.
fn copy(from: &Path, to: &Path, skipped: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, target, metadata) =
            (entry.path(), to.join(entry.file_name()), entry.metadata()?);
        if metadata.is_symlink() {
            symlink(fs::read_link(source)?, target)?;
        } else if metadata.is_dir() && source != skipped {
            fs::create_dir(&target)?;
            copy(&source, &target, skipped)?;
        } else if metadata.is_file() {
            fs::copy(source, &target)?;
            fs::set_permissions(
                target,
                Permissions::from_mode(metadata.permissions().mode() | 0o200),
            )?;
        }
    }
    Ok(())
}

impl Drop for Folders {
    fn drop(&mut self) {
        if fs::remove_dir_all(&self.root).is_err() {
            unlock(&self.root);
            let _ = fs::remove_dir_all(&self.root);
        }
    }
}

/// Some programs leave read-only folders behind.
fn unlock(folder: &Path) {
    let _ = fs::set_permissions(folder, Permissions::from_mode(0o700));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .for_each(|entry| unlock(&entry.path()));
}

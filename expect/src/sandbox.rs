use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use ttyproof_vterm::OwnName;
use ttyproof_vterm::syntax::visible;

use crate::daemons::Daemons;
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::folders::Folders;
use crate::sys::files;

const PREFIX: &str = "ttyproof-";
/// How the paths in it go on.
const PARTS: &[&str] =
    if cfg!(windows) { &[r"\work", r"\home", r"\run"] } else { &["/work", "/home", "/run"] };
/// The variables that name its temporary directory.
const TEMPORARY: &[&str] =
    if cfg!(windows) { &["XDG_RUNTIME_DIR", "TEMP", "TMP"] } else { &["XDG_RUNTIME_DIR"] };
/// Those that name a directory in its home.
const HOME_FOLDERS: &[(&str, &[&str])] = &[
    ("HOME", &[]),
    #[cfg(windows)]
    ("USERPROFILE", &[]),
    #[cfg(windows)]
    ("APPDATA", &["AppData", "Roaming"]),
    #[cfg(windows)]
    ("LOCALAPPDATA", &["AppData", "Local"]),
    ("XDG_CONFIG_HOME", &[".config"]),
    ("XDG_DATA_HOME", &[".local", "share"]),
    ("XDG_STATE_HOME", &[".local", "state"]),
    ("XDG_CACHE_HOME", &[".cache"]),
];

/// A temporary directory to run in, with its own `HOME` and XDG directories, and on Windows also
/// `USERPROFILE`, `APPDATA`, `LOCALAPPDATA`, `TEMP` and `TMP`. It keeps a well-behaved program away
/// from your files; only [`confine`](crate::Command::confine) enforces that.
///
/// It is removed when its last clone and its last session are dropped. On Linux, the daemons that
/// its programs and helper commands have started live until then, and are killed.
///
/// The random part of its path is masked in snapshots.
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
pub struct Sandbox(Arc<Tree>);

#[derive(Debug)]
struct Tree {
    root: PathBuf,
    work: PathBuf,
    home: PathBuf,
    daemons: Daemons,
}

impl Sandbox {
    /// Creates an empty sandbox.
    #[track_caller]
    pub fn new() -> Result<Self> {
        let place = Place::caller();
        Self::create(None).map_err(|fault| fault.at(place))
    }

    /// Creates a sandbox that starts as a copy of a directory.
    #[track_caller]
    pub fn copy_of(folder: impl AsRef<Path>) -> Result<Self> {
        let place = Place::caller();
        Self::create(Some(folder.as_ref())).map_err(|fault| fault.at(place))
    }

    /// The directory that programs start in.
    pub fn path(&self) -> &Path {
        &self.0.work
    }

    /// What `HOME` is set to.
    pub fn home(&self) -> &Path {
        &self.0.home
    }

    /// Writes a file, and creates its parent directories. A file that starts with `#!` is made
    /// executable. The path is relative to [`path`](Self::path), or with `~/` to the home, and
    /// cannot lead outside them, even through a link.
    #[track_caller]
    pub fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
        let folders = Folders { work: self.path().into(), home: Some(self.home().into()) };
        let place = Place::caller();
        self.write_from(&folders, path.as_ref(), contents.as_ref()).map_err(|it| it.at(place))
    }

    pub(crate) fn write_from(
        &self,
        folders: &Folders,
        path: &Path,
        contents: &[u8],
    ) -> Result<(), Fault> {
        let fault = |kind, why: &str| {
            Fault::new(kind, visible(&format!("cannot write `{}`: {why}", path.display())))
        };
        let refused = |error: io::Error| fault(ErrorKind::Io, &error.to_string());
        let target = without_links(&folders.resolve(path)).map_err(refused)?;
        if !target.starts_with(self.path()) && !target.starts_with(self.home()) {
            return Err(fault(ErrorKind::Invalid, "the path leaves the sandbox"));
        } else if target.metadata().is_ok_and(|it| !it.is_file()) {
            return Err(fault(ErrorKind::Invalid, "it already exists, and is not a regular file"));
        }
        target.parent().map_or(Ok(()), fs::create_dir_all).map_err(refused)?;
        // In place, so that a program which has it open sees the change.
        fs::write(&target, contents).map_err(refused)?;
        if contents.starts_with(b"#!") {
            files::make_executable(&target).map_err(refused)?;
        }
        Ok(())
    }

    pub(crate) fn create(template: Option<&Path>) -> Result<Self, Fault> {
        let fault = |what: String, error: io::Error| {
            Fault::new(ErrorKind::Spawn, format!("cannot {what}: {error}"))
        };
        let sandbox = Self::empty()
            .map_err(|error| fault("make a sandbox in the temporary directory".into(), error))?;
        if let Some(template) = template {
            let copied = files::canonicalize(template)
                .and_then(|from| copy(&from, sandbox.path(), &sandbox.0.root));
            copied.map_err(|error| {
                fault(format!("copy `{}` into the sandbox", template.display()), error)
            })?;
        }
        Ok(sandbox)
    }

    fn empty() -> io::Result<Self> {
        let root =
            files::canonicalize(&files::private_temporary().prefix(PREFIX).tempdir()?.keep())?;
        let sandbox = Self(Arc::new(Tree {
            work: root.join("work"),
            home: root.join("home"),
            daemons: Daemons::of_sandbox(),
            root,
        }));
        for folder in sandbox.variables().map(|(_, path)| path).chain([sandbox.path().to_owned()]) {
            files::create_private_folder(&folder)?;
        }
        Ok(sandbox)
    }

    pub(crate) fn daemons(&self) -> &Daemons {
        &self.0.daemons
    }

    /// The random part of its paths.
    pub(crate) fn own_name(&self) -> OwnName {
        let folder = self.0.root.file_name().unwrap_or_default().to_string_lossy();
        let name = folder.trim_start_matches(PREFIX).to_owned();
        OwnName { before: PREFIX.to_owned(), name, after: PARTS }
    }

    /// All that a confined program may write.
    pub(crate) fn root(&self) -> &Path {
        &self.0.root
    }

    /// A confined program's `TMPDIR`.
    pub(crate) fn temporary(&self) -> PathBuf {
        self.0.root.join("run")
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = (&'static str, PathBuf)> {
        let in_home =
            |parts: &[&str]| parts.iter().fold(self.0.home.clone(), |path, it| path.join(it));
        let homes = HOME_FOLDERS.iter().map(move |(name, parts)| (*name, in_home(parts)));
        homes.chain(TEMPORARY.iter().map(|name| (*name, self.temporary())))
    }
}

/// Where a path leads, though its end may not exist yet.
fn without_links(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let (mut rest, mut links) = (path.to_owned(), 0);
    let mut reached = PathBuf::new();
    loop {
        let mut parts = rest.components();
        match parts.next() {
            None => return Ok(reached),
            Some(Component::ParentDir) => _ = reached.pop(),
            Some(part) => reached.push(part),
        }
        rest = match fs::read_link(&reached) {
            Ok(_) if links == MAX_LINKS => return Err(files::too_many_links()),
            Ok(target) => {
                (links, _) = (links + 1, reached.pop());
                target.join(parts.as_path())
            }
            Err(_) => parts.as_path().to_owned(),
        };
    }
}

/// The copy is writable even if the original is not. `skipped` keeps it from copying itself.
fn copy(from: &Path, to: &Path, skipped: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, target, metadata) =
            (entry.path(), to.join(entry.file_name()), entry.metadata()?);
        if metadata.is_symlink() {
            files::symlink(fs::read_link(source)?, target)?;
        } else if metadata.is_dir() && source != skipped {
            fs::create_dir(&target)?;
            copy(&source, &target, skipped)?;
        } else if metadata.is_file() {
            fs::copy(source, &target)?;
            files::make_writable(&target)?;
        }
    }
    Ok(())
}

impl Drop for Tree {
    fn drop(&mut self) {
        // They could write to it while it is being removed.
        self.daemons.finish(&Default::default());
        if fs::remove_dir_all(&self.root).is_err() {
            unlock(&self.root);
            let _ = fs::remove_dir_all(&self.root);
        }
    }
}

/// Some programs leave read-only directories behind.
fn unlock(folder: &Path) {
    let _ = files::make_writable(folder);
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .for_each(|entry| unlock(&entry.path()));
}

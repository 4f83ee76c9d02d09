//! The stubs of a test, and the directory that they live in.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use tempfile::TempDir;
use ttyproof_expect::host::{self, Host, PathOverlay, Place, block_on};
use ttyproof_expect::{Capability, Command, ErrorKind, Result, Session};
use ttyproof_vterm::syntax::visible;

use super::calls::{CallLog, Search};
use super::rule::{Stub, owned, split};
use super::shim::{self, Case};
use crate::sys::programs;

const PREFIX: &str = "ttyproof-stubs-";
/// Each program adds a directory to `PATH`.
const MAX_PROGRAMS: usize = 200;
const MAX_STUBS: usize = 10_000;

/// A test's stubs, and the record of calls to the stubbed programs.
///
/// A call that no stub matches goes to the real program. The stubs live in their own temporary
/// directory, until this value and the sessions that use them are dropped.
#[derive(Debug, Default)]
pub struct Stubs {
    /// Made with the first stub.
    store: Option<Store>,
}

#[derive(Debug)]
struct Store {
    root: Arc<TempDir>,
    log: CallLog,
    programs: BTreeMap<OsString, Program>,
    stubs: usize,
    shims: usize,
}

#[derive(Debug, Default)]
struct Program {
    cases: Vec<Case>,
    /// The directory of its latest shim, and how many cases that has. A shim never changes, since a
    /// running program keeps the stubs that it was started with.
    installed: Option<(PathBuf, usize)>,
}

impl Stubs {
    /// With no stub yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a stub for each later [`install`](Self::install). It takes precedence over earlier
    /// ones. There can be 10,000 stubs, for 200 programs.
    #[track_caller]
    pub fn add(&mut self, stub: Stub) -> Result<&mut Self> {
        self.add_at(&stub, &Place::caller()).map(|()| self)
    }

    /// Gives the command the stubs so far. They come first in its `PATH`, even if that is set later.
    #[track_caller]
    pub fn install<'a>(&mut self, command: &'a mut Command) -> Result<&'a mut Command> {
        self.install_at(command, &Place::caller()).map(|()| command)
    }

    /// Waits for a call of a stubbed program that starts with these words. Calls that went to the
    /// real program count too, as do those of any other session with these stubs.
    #[track_caller]
    pub fn check_called(
        &mut self,
        session: &mut Session,
        words: impl IntoIterator<Item: AsRef<OsStr>>,
    ) -> Result<()> {
        block_on(self.check_at(session.into(), owned(words), true, Place::caller()))
    }

    /// Waits for the program to settle, and checks that no call has started with these words.
    #[track_caller]
    pub fn check_not_called(
        &mut self,
        session: &mut Session,
        words: impl IntoIterator<Item: AsRef<OsStr>>,
    ) -> Result<()> {
        block_on(self.check_at(session.into(), owned(words), false, Place::caller()))
    }

    /// [`check_called`](Self::check_called), for tokio.
    #[cfg(feature = "tokio")]
    #[track_caller]
    pub fn check_called_async(
        &mut self,
        session: &mut ttyproof_expect::tokio::Session,
        words: impl IntoIterator<Item: AsRef<OsStr>>,
    ) -> impl Future<Output = Result<()>> + Send {
        self.check_at(session.into(), owned(words), true, Place::caller())
    }

    /// [`check_not_called`](Self::check_not_called), for tokio.
    #[cfg(feature = "tokio")]
    #[track_caller]
    pub fn check_not_called_async(
        &mut self,
        session: &mut ttyproof_expect::tokio::Session,
        words: impl IntoIterator<Item: AsRef<OsStr>>,
    ) -> impl Future<Output = Result<()>> + Send {
        self.check_at(session.into(), owned(words), false, Place::caller())
    }

    #[doc(hidden)]
    pub fn add_at(&mut self, stub: &Stub, place: &Place) -> Result<()> {
        let invalid = |why: String| place.error(ErrorKind::Invalid, why);
        if !Capability::Stubs.is_available() {
            return Err(invalid(ttyproof_expect::host::lacks(Capability::Stubs)));
        }
        let (name, arguments) = stub.checked().map_err(invalid)?;
        let store = match &mut self.store {
            Some(store) => store,
            none => none.insert(Store::create().map_err(|it| unwritable(place, &it))?),
        };
        let is_new = !store.programs.contains_key(name);
        if store.stubs == MAX_STUBS || is_new && store.programs.len() == MAX_PROGRAMS {
            let why = format!("there can be {MAX_STUBS} stubs of {MAX_PROGRAMS} programs at most");
            return Err(invalid(why));
        }
        let answer = store.root.path().join(format!("answer-{}", store.stubs));
        fs::write(&answer, shim::answer(stub)).map_err(|it| unwritable(place, &it))?;
        store.programs.entry(name.clone()).or_default().cases.push((arguments.to_vec(), answer));
        store.stubs += 1;
        Ok(())
    }

    #[doc(hidden)]
    pub fn install_at(&mut self, command: &mut Command, place: &Place) -> Result<()> {
        let Some(store) = &mut self.store else { return Ok(()) };
        host::overlay_path(command, store.overlay().map_err(|it| unwritable(place, &it))?);
        Ok(())
    }

    #[doc(hidden)]
    pub async fn check_at(
        &mut self,
        mut session: Host<'_>,
        words: Vec<OsString>,
        is_wanted: bool,
        place: Place,
    ) -> Result<()> {
        let secrets = session.secrets().clone();
        let invalid = |why: String| place.error(ErrorKind::Invalid, secrets.redact(&why));
        let (name, _) = split(&words).map_err(invalid)?;
        let is_installed =
            |store: &&mut Store| store.programs.get(name).is_some_and(|it| it.installed.is_some());
        let Some(store) = self.store.as_mut().filter(is_installed) else {
            let name = visible(&name.to_string_lossy());
            return Err(invalid(format!(
                "no program was spawned with a stub of `{name}`, so its calls are not known"
            )));
        };
        let mut search = Search::new(&mut store.log, &words);
        let not = if is_wanted { "" } else { "not-" };
        let label = format!("check {not}called {}", search.name(&secrets));
        session.check_side_effect(place, label, &mut search, is_wanted).await
    }
}

impl Store {
    fn create() -> io::Result<Self> {
        let root = Arc::new(programs::private_folder(PREFIX)?);
        if root.path().as_os_str().as_encoded_bytes().contains(&b':') {
            return Err(io::Error::other(
                "its name has a `:`, which PATH cannot contain; set TMPDIR",
            ));
        }
        // By this, a shim knows the shims of another test.
        fs::write(root.path().join(".ttyproof-stubs"), "")?;
        let log = CallLog::create(root.path().join("calls"))?;
        Ok(Self { root, log, programs: BTreeMap::new(), stubs: 0, shims: 0 })
    }

    /// Writes a shim for each program that has new stubs.
    fn overlay(&mut self) -> io::Result<PathOverlay> {
        let mut folders = Vec::new();
        for (name, Program { cases, installed }) in &mut self.programs {
            let folder = match installed {
                Some((folder, count)) if *count == cases.len() => folder.clone(),
                _ => {
                    self.shims += 1;
                    let folder = self.root.path().join(self.shims.to_string());
                    write_shim(name, cases, &folder, self.log.folder())?;
                    folder
                }
            };
            *installed = Some((folder.clone(), cases.len()));
            folders.push(folder);
        }
        Ok(PathOverlay { root: self.root.clone(), folders, writable: self.log.folder().into() })
    }
}

fn write_shim(name: &OsStr, cases: &[Case], folder: &Path, log: &Path) -> io::Result<()> {
    let path = folder.to_string_lossy();
    let own_part = path.rsplit(PREFIX).next().unwrap_or_default();
    let marker = format!("TTYPROOF_STUB_{}", own_part.replace('/', "_"));
    let file = folder.join(name);
    fs::create_dir(folder)?;
    programs::write_program(&file, &shim::script(name, cases, (folder, log), &marker))?;
    // A search of PATH would pass over it in silence, and run the real program.
    match Command::new(file).is_installed() {
        true => Ok(()),
        false => Err(io::Error::other("programs there cannot be run (`noexec`); set TMPDIR")),
    }
}

fn unwritable(place: &Place, error: &io::Error) -> ttyproof_expect::Error {
    let folder = visible(&std::env::temp_dir().to_string_lossy());
    place.error(ErrorKind::Io, format!("cannot put a stub into `{folder}`: {error}"))
}

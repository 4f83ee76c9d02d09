//! The directory of the sockets, which only the user can enter.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::str::FromStr;
use std::{env, fmt};

use super::connection::Connection;
use crate::sys::files;
use crate::sys::sockets::{SocketAddr, UnixListener, UnixStream, is_own_user};
use crate::{Problem, shown};

const VARIABLE: &str = "TTYPROOF_LIVE_DIR";
const MAX_NAME: usize = 64;
const ENDING: &str = ".sock";

/// A session's name, which is also that of a file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name(String);

impl FromStr for Name {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        if is_plain && (1..=MAX_NAME).contains(&name.len()) && !name.starts_with(['.', '-']) {
            return Ok(Self(name.to_owned()));
        }
        Err(format!(
            "a name has 1 to {MAX_NAME} of the characters a-z, A-Z, 0-9, `_`, `-` and `.`, and \
             does not start with `-` or `.`"
        ))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub(super) struct Directory {
    path: PathBuf,
    handle: File,
}

/// Held by whoever makes or removes a socket.
struct Lock<'a>(&'a File);

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

impl Directory {
    /// Makes it if need be.
    pub(super) fn open() -> Result<Self, Problem> {
        let from = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        // After `su`, this variable can still name the first user's directory.
        let is_own = |it: &PathBuf| it.metadata().is_ok_and(|it| files::is_own(&it));
        let path = from(VARIABLE)
            .or_else(|| from("XDG_RUNTIME_DIR").filter(is_own).map(|it| it.join("ttyproof")))
            .unwrap_or_else(|| env::temp_dir().join(format!("ttyproof-{}", files::user())));
        // With a slash at its end, a link would be followed.
        let path: PathBuf = path.components().collect();
        match files::open_private(&path) {
            Ok(handle) => Ok(Self { path, handle }),
            Err(why) => Err(format!(
                "cannot keep sessions in {}: {why}; set {VARIABLE} to use another directory",
                shown(&path)
            )
            .into()),
        }
    }

    fn file(&self, name: &Name) -> PathBuf {
        self.path.join(format!("{name}{ENDING}"))
    }

    /// An address contains about 100 bytes. A longer path is reached through the open directory.
    fn address(&self, name: &Name) -> Result<SocketAddr, Problem> {
        SocketAddr::from_pathname(self.file(name)).or_else(|_| {
            let Some(directory) = files::shortcut(&self.handle) else {
                let path = shown(&self.file(name));
                return Err(format!("{path} is too long for a socket; set {VARIABLE}").into());
            };
            Ok(SocketAddr::from_pathname(directory.join(format!("{name}{ENDING}")))?)
        })
    }

    fn lock(&self) -> io::Result<Lock<'_>> {
        self.handle.lock().map(|()| Lock(&self.handle))
    }

    /// Removes the socket of a daemon that has died.
    fn dial(&self, name: &Name, lock: Option<&Lock<'_>>) -> Result<Option<UnixStream>, Problem> {
        let is_socket = || files::socket_at(&self.file(name)).map(|it| it.is_some());
        match UnixStream::connect_addr(&self.address(name)?) {
            Ok(stream) => Ok(Some(stream)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) if error.kind() != ErrorKind::ConnectionRefused => {
                Err(format!("cannot reach {}: {error}", shown(&self.file(name))).into())
            }
            // It may be a moment before a new one listens.
            Err(_) if lock.is_none() => self.dial(name, Some(&self.lock()?)),
            Err(_) if is_socket()? => Ok(fs::remove_file(self.file(name)).map(|()| None)?),
            Err(_) => Err(format!("{} is not a socket", shown(&self.file(name))).into()),
        }
    }

    pub(super) fn find(&self, name: &Name) -> Result<Option<Connection>, Problem> {
        match self.dial(name, None)? {
            Some(stream) if !is_own_user(&stream) => {
                Err(format!("the session `{name}` is another user's").into())
            }
            stream => Ok(stream.map(Connection::new)),
        }
    }

    pub(super) fn connect(&self, name: &Name) -> Result<Connection, Problem> {
        self.find(name)?.ok_or_else(|| {
            let advice = "`ttyproof live list` shows the running sessions";
            format!("there is no session `{name}`; {advice}").into()
        })
    }

    /// Takes the name, unless a daemon has it. The connection leads to the new listener.
    pub(super) fn claim(&self, name: &Name) -> Result<(UnixListener, Connection), Problem> {
        let (lock, address) = (self.lock()?, self.address(name)?);
        if self.dial(name, Some(&lock))?.is_some() {
            let advice = format!("`ttyproof live stop {name}` ends it");
            return Err(format!("there is a session `{name}` already; {advice}").into());
        }
        let listener = UnixListener::bind_addr(&address)
            .map_err(|error| crate::cannot_write(&self.file(name), error))?;
        Ok((listener, Connection::new(UnixStream::connect_addr(&address)?)))
    }

    /// Tells this socket from a later one of its name.
    pub(super) fn identity(&self, name: &Name) -> Option<u64> {
        files::socket_at(&self.file(name)).ok().flatten()
    }

    pub(super) fn release(&self, name: &Name, identity: Option<u64>) {
        let _lock = self.lock();
        if self.identity(name) == identity {
            let _ = fs::remove_file(self.file(name));
        }
    }

    /// In order. Some may be dead.
    pub(super) fn names(&self) -> io::Result<Vec<Name>> {
        let entries = fs::read_dir(&self.path)?.flatten();
        let mut names: Vec<Name> = entries
            .filter(|entry| files::socket_at(&entry.path()).is_ok_and(|it| it.is_some()))
            .filter_map(|entry| entry.file_name().to_str()?.strip_suffix(ENDING)?.parse().ok())
            .collect();
        names.sort();
        Ok(names)
    }
}

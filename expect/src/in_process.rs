//! A closure in place of a program.

use std::fs::File;
use std::ops::{Deref, DerefMut};
use std::panic::resume_unwind;
use std::sync::mpsc;
use std::time::Duration;
use std::{fmt, thread};

use crate::command::setup::{Setup, terminal_settings};
use crate::driver::{Driver, block_on};
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::session::Session;
use crate::verbs::output::exit_any;
use crate::within::Within;

/// A terminal for a closure in this process: no binary to build and no child to start.
///
/// The closure gets the slave side as a [`File`], and runs on a thread of its own. Waiting works
/// as for a program, and covers the threads and the processes that the closure starts.
/// The terminal is not the process's controlling terminal, so keys raise no signals; a resize
/// sends SIGWINCH to the closure's thread. It needs Unix.
///
/// ```
/// use std::io::{BufRead, BufReader, Write};
///
/// let mut app = ttyproof_expect::Pty::new().size(40, 6).run(|mut tty| {
///     write!(tty, "Name: ")?;
///     BufReader::new(tty).lines().next().transpose()
/// })?;
/// app.see("Name:")?;
/// app.send_line("Ann")?;
/// assert_eq!(app.join()??.as_deref(), Some("Ann"));
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Pty {
    setup: Setup,
}

/// A session whose program is a closure. It dereferences to the session.
///
/// Dropping it hangs the terminal up, which ends the closure's reads. If the closure has
/// panicked by then and was not joined, its panic is resumed.
pub struct InProcess<T, S = Session> {
    session: S,
    outcome: mpsc::Receiver<thread::Result<T>>,
}

impl Pty {
    /// A terminal of 80x24.
    pub fn new() -> Self {
        Self::default()
    }

    terminal_settings!();

    /// Starts the closure.
    #[track_caller]
    pub fn run<T: Send + 'static>(
        &self,
        closure: impl FnOnce(File) -> T + Send + 'static,
    ) -> Result<InProcess<T>> {
        let (sender, outcome) = mpsc::channel();
        Ok(InProcess {
            session: Session { driver: self.start(Place::caller(), closure, sender)? },
            outcome,
        })
    }

    /// Starts the closure for use with tokio. Must be called inside a runtime.
    #[cfg(feature = "tokio")]
    #[track_caller]
    pub fn run_async<T: Send + 'static>(
        &self,
        closure: impl FnOnce(File) -> T + Send + 'static,
    ) -> Result<InProcess<T, crate::tokio::Session>> {
        let ((sender, outcome), place) = (mpsc::channel(), Place::caller());
        let session =
            crate::tokio::Session::start(place.clone(), || self.start(place, closure, sender))?;
        Ok(InProcess { session, outcome })
    }

    #[cfg(windows)]
    fn start<T>(
        &self,
        place: Place,
        _: impl FnOnce(File) -> T,
        _: mpsc::Sender<thread::Result<T>>,
    ) -> Result<Driver> {
        Err(place.error(ErrorKind::Spawn, "a closure can have a terminal only on Unix"))
    }

    #[cfg(unix)]
    fn start<T: Send + 'static>(
        &self,
        place: Place,
        closure: impl FnOnce(File) -> T + Send + 'static,
        outcome: mpsc::Sender<thread::Result<T>>,
    ) -> Result<Driver> {
        use std::panic::{AssertUnwindSafe, catch_unwind};
        use std::sync::atomic::{AtomicU32, Ordering};
        use std::sync::{Arc, OnceLock};

        use crate::backend::{Program, UnixBackend, no_terminal};
        use crate::driver::{no_clock, panic_message};
        use crate::sys::{self, Subject};

        static COUNT: AtomicU32 = AtomicU32::new(0);
        let start = |pty: &sys::PtyPair| {
            if self.setup.clock.is_some() {
                return Err(no_clock(ErrorKind::Spawn, "a closure runs in the test's own process"));
            }
            let terminal = File::from(pty.program_end().map_err(no_terminal)?);
            let number = COUNT.fetch_add(1, Ordering::Relaxed);
            let (ending, (started, id)) = (Arc::new(OnceLock::new()), mpsc::channel());
            let ended = ending.clone();
            let thread =
                thread::Builder::new().name(sys::thread_name(number)).spawn(move || {
                    let _ = started.send(sys::mark_thread(number));
                    let result = catch_unwind(AssertUnwindSafe(|| closure(terminal)));
                    let panic = result.as_ref().err().map(|panic| panic_message(&**panic));
                    let _ = outcome.send(result);
                    ended.get_or_init(|| panic);
                })?;
            Ok((
                Program::Closure { thread, ending },
                Subject::Threads { first: id.recv().unwrap_or(0), number },
            ))
        };
        self.setup.launch(place, "closure".to_owned(), |size| {
            Ok(Box::new(UnixBackend::start(size, None, start)?))
        })
    }
}

impl<T> InProcess<T> {
    /// Another timeout for one call, which may be [`join`](Self::join).
    pub fn within(&mut self, timeout: Duration) -> Within<'_, Self> {
        Within::new(self, timeout, |app| &mut app.session.driver.timeout)
    }

    /// Waits for the closure to end, and returns its value. The last screen can still be looked at.
    ///
    /// # Panics
    ///
    /// With the closure's panic, if it had one.
    #[track_caller]
    pub fn join(&mut self) -> Result<T> {
        block_on(join(&mut self.session.driver, &mut self.outcome, Place::caller()))
    }
}

#[cfg(feature = "tokio")]
impl<T: Send> InProcess<T, crate::tokio::Session> {
    /// Another timeout for one call, which may be [`join`](Self::join).
    pub fn within(&mut self, timeout: Duration) -> Within<'_, Self> {
        Within::new(self, timeout, |app| &mut app.session.driver.timeout)
    }

    /// Waits for the closure to end, and returns its value or resumes its panic.
    #[track_caller]
    pub fn join(&mut self) -> impl Future<Output = Result<T>> + Send {
        join(&mut self.session.driver, &mut self.outcome, Place::caller())
    }
}

async fn join<T>(
    driver: &mut Driver,
    outcome: &mut mpsc::Receiver<thread::Result<T>>,
    place: Place,
) -> Result<T> {
    exit_any(driver, place.clone()).await?;
    match outcome.try_recv() {
        Ok(result) => Ok(result.unwrap_or_else(|panic| resume_unwind(panic))),
        Err(_) => {
            Err(Fault::new(ErrorKind::Invalid, "the closure's value has been taken already")
                .at(place))
        }
    }
}

impl<T, S> Drop for InProcess<T, S> {
    fn drop(&mut self) {
        if let (Ok(Err(panic)), false) = (self.outcome.try_recv(), thread::panicking()) {
            resume_unwind(panic);
        }
    }
}

impl<T, S> Deref for InProcess<T, S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.session
    }
}

impl<T, S> DerefMut for InProcess<T, S> {
    fn deref_mut(&mut self) -> &mut S {
        &mut self.session
    }
}

impl<T, S: fmt::Debug> fmt::Debug for InProcess<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("InProcess").field(&self.session).finish()
    }
}

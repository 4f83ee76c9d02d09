//! The same verbs for tokio, with no thread for each session. Any runtime with I/O and time
//! enabled will do, the current-thread one too.

use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::time::Duration;

use ::tokio::io::Interest;
use ::tokio::io::unix::AsyncFd;

use crate::driver::Driver;
use crate::error::{Fault, Place};
use crate::sys::raw;
use crate::verbs::{session_basics, verbs};
use crate::{ErrorKind, Result};

/// A running program and its terminal, as [`crate::Session`] but with verbs to await.
///
/// Dropping a verb's future loses no output, and a dropped `expect` consumes none. A dropped
/// input may have sent some of its keys.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> ttyproof_expect::Result<()> {
/// let mut app = ttyproof_expect::Command::new("cat").spawn_async()?;
/// app.send_line("hello").await?;
/// app.see("hello\nhello").await?;
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Session {
    pub(crate) driver: Driver,
}

macro_rules! awaited {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty = $verb:ident($($value:expr),*);)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: $kind),*) -> impl Future<Output = Result<$output>> + Send {
            self.driver.$verb(Place::caller(), $($value),*)
        }
    )*};
}

impl Session {
    verbs!(awaited);
    session_basics!();

    /// Takes over the driver that `start` makes, if there is a runtime to run it on.
    pub(crate) fn start(place: Place, start: impl FnOnce() -> Result<Driver>) -> Result<Self> {
        if ::tokio::runtime::Handle::try_current().is_err() {
            return Err(Fault::new(
                ErrorKind::Spawn,
                "an async session must be started inside a tokio runtime",
            )
            .at(place));
        }
        let mut driver = start()?;
        driver.with(|state| state.spinner.is_off = true);
        driver.reactor =
            Some(Reactor::new(driver.ticket().master.clone()).map_err(|fault| fault.at(place))?);
        Ok(Self { driver })
    }
}

pub(crate) struct Reactor {
    master: AsyncFd<Arc<OwnedFd>>,
}

impl Reactor {
    pub(crate) fn new(master: Arc<OwnedFd>) -> Result<Self, Fault> {
        Ok(Self { master: raw::register(master)? })
    }

    pub(crate) async fn pause(&self, longest: Duration, writing: bool) {
        // tokio's timers count in milliseconds, which is longer than most programs take to answer.
        const WORTH_A_TIMER: Duration = Duration::from_micros(60);
        if longest < WORTH_A_TIMER {
            return ::tokio::task::yield_now().await;
        }
        let interest =
            if writing { Interest::READABLE | Interest::WRITABLE } else { Interest::READABLE };
        if let Ok(Ok(mut ready)) =
            ::tokio::time::timeout(longest, self.master.ready(interest)).await
        {
            // The caller reads until nothing is left before it pauses again.
            ready.clear_ready();
        }
    }
}

//! Async sessions for tokio, which need no thread each. Any runtime with I/O and time enabled
//! works, including the current-thread one.

use crate::driver::{Driver, block_on};
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::scoped::Scoped;
use crate::verbs::{self, scoped_verbs, session_basics, session_scopes, verbs};

/// A running program and its terminal, like [`crate::Session`] but with async methods.
///
/// Dropping a method's future loses no output, and a dropped `expect` consumes none. A dropped
/// input may have sent some of its keys. Dropping the session blocks while the program handles its
/// last input; await [`finish`](Self::finish) first to keep the runtime free.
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

impl Drop for Session {
    fn drop(&mut self) {
        verbs::end::on_drop(self, |it| &mut it.driver);
    }
}

macro_rules! awaited {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty = $family:ident::$verb:ident($($value:expr),*);)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: $kind),*) -> impl Future<Output = Result<$output>> + Send {
            let place = self.driver.log.place();
            verbs::$family::$verb(&mut self.driver, place, $($value),*)
        }
    )*};
}

macro_rules! awaited_in_scope {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty = $family:ident::$verb:ident($($value:expr),*);)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: $kind),*) -> impl Future<Output = Result<$output>> + Send {
            let place = self.driver.log.place();
            verbs::$family::$verb(self.driver, place, $($value,)* self.scope.clone())
        }
    )*};
}

impl Scoped<'_, Session> {
    scoped_verbs!(awaited_in_scope);
}

impl Session {
    verbs!(awaited);
    session_basics!();
    session_scopes!();

    /// Like [`crate::Session::finally`], with an `async` closure. It runs while the session is
    /// dropped, so it blocks, and may await only this session's methods.
    pub fn finally(
        &mut self,
        steps: impl AsyncFnOnce(&mut Self) -> Result<()> + Send + 'static,
    ) -> &mut Self {
        self.driver.final_steps.add(|session: &mut Self| block_on(steps(session)));
        self
    }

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
        driver.link.join_runtime().map_err(|fault| fault.at(place))?;
        Ok(Self { driver })
    }
}

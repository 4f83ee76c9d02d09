use crate::driver::{Driver, block_on};
use crate::error::Result;
use crate::scoped::Scoped;
use crate::verbs::{self, scoped_verbs, session_basics, session_scopes, verbs};

/// A running program and its terminal.
///
/// Every input waits until the program is **ready**, which means that it is blocked reading its
/// terminal. Screen assertions retry until they pass, the program exits or the timeout expires.
/// They check a **settled** screen: the program is ready, and its short timers have fired. Output
/// is read all the time, also between calls.
///
/// Dropping the session ends the test as [`finish`](Self::finish) does, so it **panics if the
/// program has crashed** unexpectedly. Then it kills the program and the processes that it started.
/// It sends no input.
#[derive(Debug)]
pub struct Session {
    pub(crate) driver: Driver,
}

impl Drop for Session {
    fn drop(&mut self) {
        verbs::end::on_drop(self, |it| &mut it.driver);
    }
}

macro_rules! blocking {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty = $family:ident::$verb:ident($($value:expr),*);)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: $kind),*) -> Result<$output> {
            let place = self.driver.log.place();
            block_on(verbs::$family::$verb(&mut self.driver, place, $($value),*))
        }
    )*};
}

macro_rules! blocking_in_scope {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $kind:ty),*) -> $output:ty = $family:ident::$verb:ident($($value:expr),*);)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: $kind),*) -> Result<$output> {
            let place = self.driver.log.place();
            block_on(verbs::$family::$verb(self.driver, place, $($value,)* self.scope.clone()))
        }
    )*};
}

impl Scoped<'_, Session> {
    scoped_verbs!(blocking_in_scope);
}

impl Session {
    verbs!(blocking);
    session_basics!();
    session_scopes!();

    /// Registers steps that run when the session is dropped, also after a failure. They run in
    /// order, and an error in one fails the test. Use them to quit a program that writes its code
    /// coverage only when it exits.
    ///
    /// ```
    /// let mut app = ttyproof_expect::Command::new("cat").spawn()?;
    /// app.finally(|app| {
    ///     app.press("Ctrl+D")?;
    ///     app.exit(0)
    /// });
    /// # Ok::<(), ttyproof_expect::Error>(())
    /// ```
    pub fn finally(
        &mut self,
        steps: impl FnOnce(&mut Self) -> Result<()> + Send + 'static,
    ) -> &mut Self {
        self.driver.final_steps.add(steps);
        self
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Command;
    use crate::driver::Progress;

    #[test]
    fn a_terminal_that_is_revoked_at_the_exit_keeps_its_output_and_causes_no_spin() -> Result<()> {
        let mut app = Command::new("sh").args(["-c", "stty -echo; echo bye"]).spawn()?;
        app.driver.link.with(|state| {
            let backend: &mut dyn std::any::Any = state.backend_mut();
            backend.downcast_mut::<crate::backend::UnixBackend>().unwrap().pty.imitate_revocation();
        });
        app.exit(0)?;
        app.see("bye")?;
        assert!(app.check_restored().unwrap_err().to_string().contains("echo is off"));

        let (mut rounds, time) = (0, Duration::from_millis(300));
        let waited = block_on(app.driver.link.until(time, time, |_| {
            rounds += 1;
            Ok(Progress::<()>::Listen)
        }));
        assert!(waited.is_err() && rounds < 200, "{rounds}");
        Ok(())
    }
}

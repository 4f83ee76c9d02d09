use crate::driver::{Driver, block_on};
use crate::error::Result;
use crate::verbs::{self, session_basics, verbs};

/// A running program and its terminal.
///
/// Every input waits until the program is ready for it, and every look judges a settled screen and
/// retries until the timeout. The output is drained all the time, also between calls.
///
/// Dropping the session kills the program and all that it started. It types nothing.
#[derive(Debug)]
pub struct Session {
    pub(crate) driver: Driver,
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

impl Session {
    verbs!(blocking);
    session_basics!();
}

//! A timeout for one call.

use std::mem;
use std::ops::{Deref, DerefMut};
use std::time::Duration;

/// A session with another timeout, until this is dropped. It dereferences to the session.
///
/// ```
/// use std::time::Duration;
///
/// let mut app = ttyproof_expect::Command::new("cat").spawn()?;
/// assert!(app.within(Duration::from_millis(50)).see("never").is_err());
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "the timeout applies only to calls on this value"]
pub struct Within<'a, S> {
    session: &'a mut S,
    usual: Duration,
    timeout_of: fn(&mut S) -> &mut Duration,
}

impl<'a, S> Within<'a, S> {
    pub(crate) fn new(
        session: &'a mut S,
        timeout: Duration,
        timeout_of: fn(&mut S) -> &mut Duration,
    ) -> Self {
        let usual = mem::replace(timeout_of(session), timeout);
        Self { session, usual, timeout_of }
    }
}

impl<S> Drop for Within<'_, S> {
    fn drop(&mut self) {
        *(self.timeout_of)(self.session) = self.usual;
    }
}

impl<S> Deref for Within<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        self.session
    }
}

impl<S> DerefMut for Within<'_, S> {
    fn deref_mut(&mut self) -> &mut S {
        self.session
    }
}

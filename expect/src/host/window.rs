//! A view of a session from another thread.

use std::fmt;
use std::sync::Weak;

use ttyproof_vterm::Screen;

use crate::driver::{Shared, State, activity, usual_activity};
use crate::session::Session;
use crate::sys::lock;

/// Looks at a session, even while its owner waits. It does not keep the program alive.
#[derive(Clone, Default)]
pub struct Window(Weak<Shared>);

impl From<&Session> for Window {
    fn from(session: &Session) -> Self {
        Self(session.driver.link.share())
    }
}

impl Window {
    fn with<T>(&self, work: impl FnOnce(&mut State) -> Option<T>) -> Option<T> {
        work(lock(&self.0.upgrade()?.state).as_mut()?)
    }

    /// The screen as it is, without masks. There is none while a secret is being typed, nor while
    /// [`take_inputs`](super::Host::take_inputs) has yet to tell of what may be one.
    pub fn screen(&self) -> Option<Screen> {
        self.with(|state| {
            let is_in_doubt = state.inputs.as_ref().is_some_and(|it| it.may_be_revealed);
            state.view.screen().ok().filter(|_| !is_in_doubt && !state.view.is_typing_secret())
        })
    }

    /// As [`Host::activity`](super::Host::activity). Ask only while the owner does not wait.
    pub fn activity(&self) -> Option<String> {
        usual_activity(|| self.with(|state| Some(activity(state))))
    }
}

impl fmt::Debug for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Window").finish_non_exhaustive()
    }
}

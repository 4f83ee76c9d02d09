//! Whether a wait that is not satisfied should end before its timeout.

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ttyproof_vterm::{Golden, Scope, Screen};

use super::masks::Masks;
use super::replies::ReplyWait;
use super::stability::{StabilityWatcher, Verdict};
use super::state::State;
use super::time::Progress;
use crate::error::{Fault, Place};
use crate::sys::lock;

/// Is given the diff of a golden whose wait goes on, though the screen is at rest.
#[derive(Clone)]
pub struct Preview(pub Arc<dyn Fn(&str) + Send + Sync>);

impl fmt::Debug for Preview {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Preview")
    }
}

/// Looks for rest during a step that waits for something else.
pub(crate) struct RestWatch {
    /// A quick wait gives up at rest, and not only once the program is idle.
    pub(crate) gives_up: bool,
    preview: Option<Preview>,
    step: Mutex<Watched>,
}

#[derive(Default)]
struct Watched {
    watcher: Option<StabilityWatcher>,
    /// Until its diff has been previewed.
    golden: Option<(Place, Golden)>,
    /// The masked screen at which the step has given up.
    rested: Option<Screen>,
}

impl RestWatch {
    pub(crate) fn new(gives_up: bool, preview: Option<Preview>) -> Self {
        Self { gives_up, preview, step: Mutex::default() }
    }

    /// For a step that waits for this golden. Only what that compares has to rest.
    pub(crate) fn begin(&self, place: &Place, golden: &Golden, scope: &Scope) {
        if self.gives_up || self.preview.is_some() {
            *lock(&self.step) = Watched {
                watcher: Some(watcher(golden.clone(), scope.clone())),
                golden: self.preview.as_ref().map(|_| (place.clone(), golden.clone())),
                rested: None,
            };
        }
    }

    /// Ends the step. Gives the screen at which it has given up, if that was for rest.
    pub(crate) fn end(&self) -> Option<Screen> {
        std::mem::take(&mut *lock(&self.step)).rested
    }
}

fn watcher(form: Golden, scope: Scope) -> StabilityWatcher {
    StabilityWatcher::new(form, scope, None, ReplyWait::until(Duration::MAX))
}

/// A session's watch, with what it has to know of the session.
pub(super) struct GiveUp<'a> {
    pub(super) rest: &'a RestWatch,
    pub(super) masks: &'a Masks,
    pub(super) timeout: Duration,
}

impl GiveUp<'_> {
    pub(super) fn gives_up(&self, state: &mut State) -> bool {
        if !self.rest.gives_up {
            return state.is_idle(self.timeout);
        }
        match self.screen_at_rest(state) {
            Ok(screen) => {
                let is_at_rest = screen.is_some();
                lock(&self.rest.step).rested = screen;
                is_at_rest
            }
            // The scope is not on the screen, which is at rest.
            Err(_) => true,
        }
    }

    fn screen_at_rest(&self, state: &mut State) -> Result<Option<Screen>, Fault> {
        let is_ending = state.lifecycle.ended().is_some() || state.connection.is_hung_up();
        if is_ending || state.is_blank_at_start() && !state.is_idle(self.timeout) {
            return Ok(None);
        }
        state.waiter.skips_empty_rest = self.rest.gives_up;
        let mut step = lock(&self.rest.step);
        let watcher = step
            .watcher
            .get_or_insert_with(|| watcher(Golden::default().with_styles(), Scope::new()));
        Ok(match watcher.poll(state, self.masks, self.timeout)? {
            Verdict::AtRest(screen) if state.lifecycle.ended().is_none() => Some(screen),
            _ => None,
        })
    }

    pub(super) fn await_output<T>(
        &self,
        state: &mut State,
        is_quick: bool,
    ) -> Result<Progress<T>, Fault> {
        state.lifecycle.check_alive()?;
        let judged = state.connection.reads();
        // On a clock, looking for rest would change how the time moves.
        let previews = !(is_quick && self.rest.gives_up)
            && state.clock_time().is_none()
            && lock(&self.rest.step).golden.is_some();
        let mut rested = None;
        if previews {
            match self.screen_at_rest(state) {
                Ok(None) => return Ok(Progress::Watch),
                Ok(screen) => rested = screen,
                Err(_) => lock(&self.rest.step).golden = None,
            }
        }
        let gives_up = is_quick && self.gives_up(state);
        if state.connection.reads() != judged {
            return Ok(Progress::Watch);
        } else if gives_up {
            return Err(Fault::idle());
        }
        rested.iter().for_each(|screen| self.preview(screen));
        Ok(if is_quick { Progress::Watch } else { Progress::Listen })
    }

    fn preview(&self, screen: &Screen) {
        let golden = lock(&self.rest.step).golden.take();
        let Some(((place, expected), preview)) = golden.zip(self.rest.preview.as_ref()) else {
            return;
        };
        let (actual, secrets) = (expected.restate(screen), &self.masks.secrets);
        let diff = secrets.redact_golden(&expected).diff(&secrets.redact_golden(&actual));
        let timeout = crate::wording::duration(self.timeout);
        (preview.0)(&format!(
            "{place}: the screen is at rest (it has stopped changing) and differs from the golden; still waiting, up to {timeout} \
             (- expected, + actual):\n{diff}"
        ));
    }
}

//! The steps that a Rust test leaves for its end.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use crate::error::Result;
use crate::sys::lock;

/// It takes the session that it was given to, which is of either kind.
type Step = Box<dyn FnOnce(&mut dyn Any) -> Result<()> + Send>;

/// The lock only keeps a session `Sync` and unwind-safe, whatever the closures hold.
#[derive(Default)]
pub(crate) struct FinalSteps(Mutex<Vec<Step>>);

impl FinalSteps {
    pub(crate) fn add<S: Any>(&self, step: impl FnOnce(&mut S) -> Result<()> + Send + 'static) {
        lock(&self.0).push(Box::new(|session| session.downcast_mut().map_or(Ok(()), step)));
    }

    /// Runs all that `of` finds in the session, in order, and gives the messages of those that fail.
    pub(crate) fn run<S: Any>(session: &mut S, of: impl Fn(&mut S) -> &Self) -> Vec<String> {
        let mut failures = Vec::new();
        loop {
            let steps = std::mem::take(&mut *lock(&of(session).0));
            if steps.is_empty() {
                return failures;
            }
            for step in steps {
                // A panic that left a destructor during another would abort the process.
                match catch_unwind(AssertUnwindSafe(|| step(session))) {
                    Ok(outcome) => failures.extend(outcome.err().map(|it| it.to_string())),
                    Err(_) => failures.push("a step of `finally` has panicked".to_owned()),
                }
            }
        }
    }
}

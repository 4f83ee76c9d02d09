//! The warnings of one session.

use ttyproof_trace::Secrets;

use crate::error::{ErrorKind, Fault, Place};
use crate::warning::{Warning, as_failure};

/// Later ones are dropped: a loop in a test may give the same warning at each turn.
const MAX_WARNINGS: usize = 100;

#[derive(Default)]
pub(crate) struct Warnings {
    pub(crate) is_strict: bool,
    given: Vec<Warning>,
    /// They hold unless a later step cancels them.
    provisional: Vec<Warning>,
}

impl Warnings {
    pub(crate) fn new(is_strict: bool) -> Self {
        Self { is_strict, ..Self::default() }
    }

    /// In a strict test, gives the fault that the step has to fail with.
    pub(crate) fn warn(&mut self, place: &Place, message: impl Into<String>) -> Result<(), Fault> {
        if self.is_strict {
            return Err(Fault::new(ErrorKind::Mismatch, as_failure(&message.into())));
        }
        add(&mut self.given, Warning::new(place.clone(), message));
        Ok(())
    }

    /// A warning that a later step may cancel. It counts at the end of the test.
    pub(crate) fn warn_provisionally(&mut self, place: &Place, message: impl Into<String>) {
        add(&mut self.provisional, Warning::new(place.clone(), message));
    }

    pub(crate) fn has_provisional(&self) -> bool {
        !self.provisional.is_empty()
    }

    pub(crate) fn cancel_provisional(&mut self) {
        self.provisional.clear();
    }

    /// At the end of the test. In a strict one, gives the first that is left.
    pub(crate) fn confirm_provisional(&mut self) -> Result<(), (Place, Fault)> {
        std::mem::take(&mut self.provisional).into_iter().try_for_each(|warning| {
            let place = warning.place();
            self.warn(place, warning.message()).map_err(|fault| (place.clone(), fault))
        })
    }

    /// Those that are final.
    pub(crate) fn given(&self, secrets: &Secrets) -> Vec<Warning> {
        let redact =
            |it: &Warning| Warning::new(it.place().clone(), secrets.redact_message(it.message()));
        self.given.iter().map(redact).collect()
    }
}

fn add(list: &mut Vec<Warning>, warning: Warning) {
    if list.len() < MAX_WARNINGS && !list.iter().any(|it| it.to_string() == warning.to_string()) {
        list.push(warning);
    }
}

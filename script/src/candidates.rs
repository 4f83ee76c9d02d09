//! The blocks that a failed run offers for review.

use std::path::Path;
use std::sync::Arc;

use ttyproof_expect::host::{self, Place};
use ttyproof_expect::{Error, Result};

use crate::block::Block;
use crate::context::RunContext;
use crate::statements::Statement;

/// A block that could take the place of one that has failed, or is missing.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub(crate) site: (Arc<Path>, u32),
    /// Of its statement.
    pub place: Place,
    /// The block that has failed. Secrets are hidden in it.
    pub old: Option<Block>,
    /// What the program has shown.
    pub new: Block,
    /// Those that have led there, oldest first.
    pub steps: Vec<String>,
    /// The test may go on and fail at its end, so that its later goldens get candidates too.
    pub lets_test_go_on: bool,
}

/// Those of one run.
#[derive(Debug, Default)]
pub(crate) struct Candidates {
    pub(crate) found: Vec<Candidate>,
    /// A golden that fails does not end the run, if its candidate allows that.
    pub(crate) goes_on: bool,
    /// The first such failure.
    pub(crate) held_failure: Option<Error>,
}

impl Candidates {
    pub(crate) fn fail_or_go_on(
        &mut self,
        error: Error,
        (statement, site, place): (&Statement, (Arc<Path>, u32), Place),
        context: &mut RunContext,
    ) -> Result<()> {
        let stated = statement.fillable().flatten();
        let offer = context.offer.take().filter(|it| Some(&it.block) != stated.as_ref());
        let Some(offer) = offer else { return Err(error) };
        let old = stated.map(|it| it.redacted(&context.options.hooks.secrets));
        let lets_test_go_on = offer.can_go_on && context.is_quick_at_rest();
        let (new, steps) = (offer.block, offer.steps);
        self.found.push(Candidate { site, place, old, new, steps, lets_test_go_on });
        if !self.goes_on || !lets_test_go_on {
            return Err(error);
        }
        self.held_failure = Some(self.after_held(error));
        Ok(())
    }

    /// The outcome of a run that may have gone on after a failure.
    pub(crate) fn conclude<T>(&mut self, ran: Result<T>) -> Result<T> {
        self.goes_on = false;
        match ran {
            Ok(halt) => self.held_failure.take().map_or(Ok(halt), Err),
            Err(error) => Err(self.after_held(error)),
        }
    }

    /// The first failure is the one reported, and names the others.
    fn after_held(&mut self, error: Error) -> Error {
        let Some(first) = self.held_failure.take() else { return error };
        let (place, summary) = (host::place_of(&error), error.summary());
        host::with_remark(
            first,
            &format!("the script continued, and failed again: {place}: {summary}"),
        )
    }
}

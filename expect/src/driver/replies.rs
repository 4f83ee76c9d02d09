//! A golden's wait for the replies that the program awaits.

use std::time::Duration;

use super::state::State;
use crate::error::Fault;
use crate::waiting::{Certainty, Goal, PendingReply};

/// Holds a golden back while the program awaits a reply, up to a deadline.
#[derive(Clone, Debug)]
pub(crate) struct ReplyWait {
    /// As the program's age.
    deadline: Duration,
    pending: Option<PendingReply>,
    is_holding: bool,
    has_held: bool,
}

impl ReplyWait {
    pub(crate) fn until(deadline: Duration) -> Self {
        Self { deadline, pending: None, is_holding: false, has_held: false }
    }

    /// Looks at the program once. It is not at rest while it is held.
    pub(crate) fn is_at_rest(
        &mut self,
        state: &mut State,
        timeout: Duration,
    ) -> Result<bool, Fault> {
        // Asking first as well shows a reply that comes between the scan and the question after it.
        self.update(state);
        let was_holding = self.is_holding;
        Ok(state.is_at(Goal::AT_REST, timeout)? && !was_holding && !self.update(state))
    }

    /// Asks what the program awaits. True if that holds the golden back.
    pub(crate) fn update(&mut self, state: &mut State) -> bool {
        self.pending = state.pending_reply();
        let is_awaited = self.pending.as_ref().is_some_and(PendingReply::is_likely);
        if self.is_holding && !is_awaited {
            // The program has yet to deal with the reply.
            state.waiter.end_wait();
        }
        self.is_holding = is_awaited && state.age() < self.deadline;
        self.has_held |= self.is_holding;
        self.is_holding
    }

    pub(crate) fn is_holding(&self) -> bool {
        self.is_holding
    }

    pub(crate) fn has_held(&self) -> bool {
        self.has_held
    }

    /// What to tell the author of a golden that is taken now.
    pub(crate) fn warning(&self) -> Option<String> {
        let PendingReply { peer, certainty } = self.pending.as_ref()?;
        let doubt = match certainty {
            Certainty::Certain => format!("the program still awaits a reply from {peer}"),
            Certainty::Likely => format!("the program seems to await a reply from {peer}"),
            Certainty::Unknown => format!("it is not known whether {peer} has replied"),
        };
        Some(format!(
            "{doubt}, so this new golden may lack the reply; put a `see` for it first, or \
             store the waiting screen with `screen now`"
        ))
    }
}

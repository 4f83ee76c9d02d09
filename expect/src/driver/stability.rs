//! Watches a screen until it is at rest, or has changed for too long to become a golden.

use std::collections::VecDeque;
use std::time::Duration;

use ttyproof_vterm::{Golden, Scope, Screen};

use super::masks::Masks;
use super::replies::ReplyWait;
use super::state::State;
use crate::error::Fault;

/// The most frames that are kept, to tell what keeps changing.
const KEPT: usize = 16;
/// For how long a screen may go on changing after a reply, whatever the patience.
const TIME_TO_SHOW: Duration = Duration::from_secs(2);

/// Rewrites the text of a screen on its way to a snapshot.
pub type Filter = fn(String) -> String;

/// For how long a screen may go on changing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    /// The program's age up to which any change is allowed.
    pub(crate) until: Duration,
    /// The changes that are allowed after that.
    pub(crate) changes: usize,
}

/// What a watcher thinks of the screen so far.
#[derive(Debug)]
pub(crate) enum Verdict {
    Pending,
    /// With the masked screen.
    AtRest(Screen),
    /// It has changed for longer than the patience allows, though it may be at rest by now.
    Unstable {
        is_at_rest: bool,
    },
}

#[derive(Debug)]
pub(crate) struct StabilityWatcher {
    /// Has the kinds of line that will be stored. Only a change in those counts.
    form: Golden,
    scope: Scope,
    filter: Option<Filter>,
    /// `None` waits for ever.
    pub(crate) patience: Option<Patience>,
    pub(crate) replies: ReplyWait,
    is_unstable: bool,
    frames: VecDeque<Golden>,
    changes: usize,
    /// The count of reads at the last frame, and its screen.
    last: Option<(u64, Screen)>,
}

impl StabilityWatcher {
    pub(crate) fn new(
        form: Golden,
        scope: Scope,
        filter: Option<Filter>,
        replies: ReplyWait,
    ) -> Self {
        let (patience, is_unstable, frames, changes, last) = Default::default();
        Self { form, scope, filter, patience, replies, is_unstable, frames, changes, last }
    }

    fn is_same(&self, a: &Golden, b: &Golden) -> bool {
        a == b || self.filter.is_some_and(|filter| filter(a.to_string()) == filter(b.to_string()))
    }

    /// Looks at the program once.
    pub(crate) fn poll(
        &mut self,
        state: &mut State,
        masks: &Masks,
        timeout: Duration,
    ) -> Result<Verdict, Fault> {
        let mut is_at_rest = self.replies.is_at_rest(state, timeout)?;
        if let Some(patience) = self.patience.as_mut().filter(|_| self.replies.is_holding()) {
            patience.until = patience.until.max(state.age() + TIME_TO_SHOW);
        }
        let is_new = self.last.as_ref().is_none_or(|(reads, _)| *reads != state.connection.reads());
        // A frame that is erased and drawn again is no change.
        if is_new && (is_at_rest || state.is_between_frames()) {
            let Some(screen) = masks.excerpt(&state.view.screen()?, &self.scope) else {
                self.last = None;
                return if is_at_rest {
                    Err(Fault::unresolved(&self.scope))
                } else {
                    Ok(Verdict::Pending)
                };
            };
            let frame = self.form.restate(&screen);
            self.last = Some((state.connection.reads(), screen));
            if !self.frames.back().is_some_and(|last| self.is_same(last, &frame)) {
                self.add(frame, state.age());
                state.waiter.end_wait();
                is_at_rest = false;
            }
        }
        if is_at_rest {
            state.view.end_frame()?;
        }
        Ok(match &self.last {
            _ if self.is_unstable => Verdict::Unstable { is_at_rest },
            Some((_, screen)) if is_at_rest => Verdict::AtRest(screen.clone()),
            _ => Verdict::Pending,
        })
    }

    fn add(&mut self, frame: Golden, age: Duration) {
        if !self.frames.is_empty() {
            self.changes += 1;
            if let Some(patience) = self.patience.as_mut().filter(|it| age >= it.until) {
                self.is_unstable |= patience.changes == 0;
                patience.changes = patience.changes.saturating_sub(1);
            }
        }
        self.frames.drain(..(self.frames.len() + 1).saturating_sub(KEPT));
        self.frames.push_back(frame);
    }

    pub(crate) fn is_unstable(&self) -> bool {
        self.is_unstable
    }

    /// Waits for ever again, whatever the screen has done so far.
    pub(crate) fn clear_patience(&mut self) {
        (self.patience, self.is_unstable) = (None, false);
    }

    pub(crate) fn changes(&self) -> usize {
        self.changes
    }

    /// The latest few, oldest first.
    pub(crate) fn frames(&self) -> Vec<Golden> {
        self.frames.iter().cloned().collect()
    }
}

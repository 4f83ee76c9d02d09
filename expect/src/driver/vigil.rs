//! Watches a screen until it is at rest.

use std::collections::VecDeque;
use std::time::Duration;

use ttyproof_vterm::{Excerpt, Golden, Screen};

use super::masks::Masks;
use super::state::State;
use crate::error::Fault;
use crate::waiting::Goal;

/// The most showings that are kept, to tell what keeps changing.
const KEPT: usize = 16;

/// Rewrites the text of a screen on its way to a snapshot.
pub type Filter = fn(String) -> String;

/// What stands between the screen and a golden, besides the masks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lens {
    pub(crate) excerpt: Excerpt,
    /// What becomes of the text before it is stored, if anything.
    pub(crate) filter: Option<Filter>,
}

#[derive(Debug)]
pub(crate) struct Vigil {
    /// Has the kinds of line that will be stored. Only a change in those counts.
    form: Golden,
    lens: Lens,
    showings: VecDeque<Golden>,
    changes: usize,
    /// The count of reads at the last showing, and its screen.
    last: Option<(u64, Screen)>,
}

impl Vigil {
    pub(crate) fn new(form: Golden) -> Self {
        Self { form, lens: Lens::default(), showings: VecDeque::new(), changes: 0, last: None }
    }

    pub(crate) fn through(self, lens: Lens) -> Self {
        Self { lens, ..self }
    }

    fn is_same(&self, a: &Golden, b: &Golden) -> bool {
        a == b
            || self.lens.filter.is_some_and(|filter| filter(a.to_string()) == filter(b.to_string()))
    }

    /// Looks at the program once. Returns the masked screen if it is at rest.
    pub(crate) fn look(
        &mut self,
        state: &mut State,
        masks: &Masks,
        timeout: Duration,
    ) -> Result<Option<Screen>, Fault> {
        let mut is_at_rest = state.is_at(Goal::Rested, timeout)?;
        let is_news = self.last.as_ref().is_none_or(|(reads, _)| *reads != state.wire.reads());
        // A frame that is erased and drawn again is no change.
        if is_news && (is_at_rest || state.is_between_frames()) {
            let screen = masks.excerpt(&state.view.screen()?, self.lens.excerpt);
            let showing = self.form.restate(&screen);
            self.last = Some((state.wire.reads(), screen));
            if !self.showings.back().is_some_and(|last| self.is_same(last, &showing)) {
                self.changes += usize::from(!self.showings.is_empty());
                self.showings.drain(..(self.showings.len() + 1).saturating_sub(KEPT));
                self.showings.push_back(showing);
                state.waiter.end_wait();
                is_at_rest = false;
            }
        }
        if is_at_rest {
            state.view.end_frame()?;
        }
        Ok(self.last.as_ref().filter(|_| is_at_rest).map(|(_, screen)| screen.clone()))
    }

    pub(crate) fn changes(&self) -> usize {
        self.changes
    }

    /// The latest few, oldest first.
    pub(crate) fn showings(&self) -> Vec<Golden> {
        self.showings.iter().cloned().collect()
    }
}

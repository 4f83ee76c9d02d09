//! In virtual time, waiting for the screen to rest spends time that a plain run does not, so each
//! new golden would need a run of its own. Instead, the run continues and guesses the later
//! goldens, and the next run checks them.

use std::collections::{BTreeMap, BTreeSet};

use ttyproof_expect::host::Steadiness;

use crate::block::Block;
use crate::interpreter::{BlockResult, LineId};
use crate::runner::Outcome;

/// After so many runs with a wrong guess, the screens are taken to depend on the time.
const MAX_MISSES: usize = 3;

#[derive(Default)]
pub(super) struct Guesses {
    /// Those that are yet to be checked, with how steady each has to be, and its place.
    unchecked: BTreeMap<LineId, (Steadiness, String)>,
    misses: usize,
}

impl Guesses {
    pub(super) fn are_useful(&self) -> bool {
        self.misses < MAX_MISSES
    }

    /// Cuts a run's results off at the first guess that no later run could confirm.
    pub(super) fn admit(
        &mut self,
        results: &mut Vec<BlockResult>,
        drafts: &BTreeMap<LineId, Block>,
    ) {
        let (mut visited, mut admitted) = (BTreeSet::new(), 0);
        for result in &*results {
            let is_new = visited.insert(&result.site) && !drafts.contains_key(&result.site);
            if result.is_guess && result.found.is_some() {
                // A golden stays if a plain run finds it, however late.
                let least =
                    if result.stated.is_some() { Steadiness::Final } else { Steadiness::Steady };
                if !is_new || result.steadiness < least || result.awaits.is_some() {
                    break;
                }
                self.unchecked.insert(result.site.clone(), (least, result.place.to_string()));
            }
            admitted += 1;
        }
        results.truncate(admitted);
    }

    /// A guess is right if it is the first settled screen of a run whose clock is not ahead. Gives those
    /// that are given up, with their places: all from the first that is not, or that the run has not reached.
    pub(super) fn check(&mut self, run: &Outcome) -> Vec<(LineId, String)> {
        for result in run.block_results.iter().take_while(|it| !it.is_guess) {
            match self.unchecked.get(&result.site) {
                Some((least, _)) if result.found.is_some() || result.steadiness < *least => break,
                _ => self.unchecked.remove(&result.site),
            };
        }
        self.misses += usize::from(!self.unchecked.is_empty());
        std::mem::take(&mut self.unchecked).into_iter().map(|(site, it)| (site, it.1)).collect()
    }
}

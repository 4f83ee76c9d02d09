//! What each move has led to, in a table of a fixed size. A collision only blurs a choice.

use super::inputs::hash;
use super::pages::Pages;

const SLOTS_A_PAGE: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) tries: f32,
    /// The sum of how much it has changed the screen, from 0 to 1 each time.
    pub(super) gain: f32,
    /// How often it has ended the run.
    pub(super) ends: f32,
}

#[derive(Clone, Default)]
pub(super) struct Tallies(Pages<[Tally; SLOTS_A_PAGE]>);

/// A page, and the slot on it.
fn slot(scope: u64, action: u64) -> (u64, usize) {
    let hash = hash((scope, action));
    (hash / SLOTS_A_PAGE as u64, hash as usize % SLOTS_A_PAGE)
}

impl Tallies {
    pub(super) fn get(&self, scope: u64, action: u64) -> Tally {
        let (page, slot) = slot(scope, action);
        self.0.get(page)[slot]
    }

    pub(super) fn add(&mut self, scope: u64, action: u64, gain: f32, has_ended: bool) {
        /// Older tries fade, so that a long search still learns.
        const MEMORY: f32 = 200.0;
        let (page, slot) = slot(scope, action);
        let tally = &mut self.0.get_mut(page)[slot];
        let kept = if tally.tries < MEMORY { 1.0 } else { 0.5 };
        *tally = Tally {
            tries: tally.tries * kept + 1.0,
            gain: tally.gain * kept + gain,
            ends: tally.ends * kept + f32::from(has_ended),
        };
    }
}

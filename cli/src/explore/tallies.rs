//! What each move has led to, in a table of a fixed size. A collision only blurs a choice.

use super::inputs::hash;

const SLOTS: usize = 1 << 17;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) tries: f32,
    /// The sum of how much it has changed the screen, from 0 to 1 each time.
    pub(super) gain: f32,
    /// How often it has ended the run.
    pub(super) ends: f32,
}

#[derive(Clone)]
pub(super) struct Tallies(Vec<Tally>);

impl Default for Tallies {
    fn default() -> Self {
        Self(vec![Tally::default(); SLOTS])
    }
}

fn slot(scope: u64, action: u64) -> usize {
    hash((scope, action)) as usize % SLOTS
}

impl Tallies {
    pub(super) fn get(&self, scope: u64, action: u64) -> Tally {
        self.0[slot(scope, action)]
    }

    pub(super) fn add(&mut self, scope: u64, action: u64, gain: f32, has_ended: bool) {
        /// Older tries fade, so that a long search still learns.
        const MEMORY: f32 = 200.0;
        let tally = &mut self.0[slot(scope, action)];
        let kept = if tally.tries < MEMORY { 1.0 } else { 0.5 };
        *tally = Tally {
            tries: tally.tries * kept + 1.0,
            gain: tally.gain * kept + gain,
            ends: tally.ends * kept + f32::from(has_ended),
        };
    }
}

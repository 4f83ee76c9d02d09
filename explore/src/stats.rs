//! Statistics of actions, in a hash table of a fixed size. A collision only blurs a choice.

use fastrand::Rng;

use crate::cow_table::CowTable;
use crate::inputs::hash;

const SLOTS_A_PAGE: usize = 32;

#[derive(Clone, Copy, Default)]
pub(crate) struct ActionStats {
    pub(crate) tries: f32,
    /// The sum of how much it has changed the screen, from 0 to 1 each time.
    pub(crate) gain: f32,
    /// How often it has ended the run.
    pub(crate) ends: f32,
}

#[derive(Clone, Default)]
pub(crate) struct StatsTable(CowTable<[ActionStats; SLOTS_A_PAGE]>);

/// A page, and the slot on it.
fn slot(scope: u64, action_id: u64) -> (u64, usize) {
    let hash = hash((scope, action_id));
    (hash / SLOTS_A_PAGE as u64, hash as usize % SLOTS_A_PAGE)
}

impl StatsTable {
    pub(crate) fn get(&self, scope: u64, action_id: u64) -> ActionStats {
        let (page, slot) = slot(scope, action_id);
        self.0.get(page)[slot]
    }

    pub(crate) fn add(&mut self, scope: u64, action_id: u64, gain: f32, has_ended: bool) {
        /// Older tries fade, so that a long search still learns.
        const MEMORY: f32 = 200.0;
        let (page, slot) = slot(scope, action_id);
        let stats = &mut self.0.get_mut(page)[slot];
        let kept = if stats.tries < MEMORY { 1.0 } else { 0.5 };
        *stats = ActionStats {
            tries: stats.tries * kept + 1.0,
            gain: stats.gain * kept + gain,
            ends: stats.ends * kept + f32::from(has_ended),
        };
    }
}

/// Draws an index, with a chance in proportion to its weight.
pub(crate) fn weighted_index(weights: &[f32], rng: &mut Rng) -> Option<usize> {
    let mut left = rng.f32() * weights.iter().sum::<f32>();
    let hit = weights.iter().position(|weight| {
        left -= weight;
        left < 0.0
    });
    hit.or(weights.len().checked_sub(1))
}

//! The steps of one run, and the places that they lead through.

use std::collections::HashMap;
use std::sync::Arc;

use ttyproof_vterm::Screen;

use super::inputs::{Move, hash};
use super::sight::Sight;

/// A move, and what followed.
pub(super) struct Step {
    pub(super) made: Move,
    /// `None` if the run has ended with it.
    pub(super) sight: Option<Sight>,
    /// If it was text and no more: whether that has gone into a field.
    pub(super) has_filled: Option<bool>,
    /// If it may be wanted.
    pub(super) screen: Option<Arc<Screen>>,
}

/// Where a run is.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) kind: usize,
    /// The view whose words have appeared last: a question, say, or the name of a mode.
    pub(super) scene: usize,
    pub(super) state: u64,
    pub(super) picture: u64,
}

impl Place {
    pub(super) fn scene_scope(self) -> u64 {
        hash(("scene", self.scene))
    }
}

/// A run so far.
#[derive(Default)]
pub(super) struct Route {
    pub(super) moves: Vec<Move>,
    pub(super) length: usize,
    /// Before each move, and then the present one.
    pub(super) places: Vec<Place>,
    /// The present words, each with the number of the move that has brought it.
    words: HashMap<u64, usize>,
}

impl Route {
    pub(super) fn place(&self) -> Place {
        self.places.last().copied().unwrap_or_default()
    }

    /// Notes the present words, and gives those that have appeared last.
    pub(super) fn latest_of(&mut self, words: &[u64]) -> impl Iterator<Item = u64> {
        let since = |word: &u64| self.words.get(word).copied().unwrap_or(self.moves.len());
        self.words = words.iter().map(|word| (*word, since(word))).collect();
        let latest = self.words.values().max();
        self.words.iter().filter(move |(_, since)| Some(*since) == latest).map(|(word, _)| *word)
    }

    /// The moves, less each stretch after which the screen was as before it.
    pub(super) fn without_loops(&self) -> Vec<Move> {
        let last: HashMap<_, _> = self.places.iter().map(|it| it.picture).zip(0..).collect();
        let (mut moves, mut at) = (Vec::new(), 0);
        while let Some(place) = self.places.get(at) {
            at = last[&place.picture];
            moves.extend(self.moves.get(at).cloned());
            at += 1;
        }
        moves
    }
}

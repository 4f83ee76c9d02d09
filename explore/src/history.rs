//! The history of one run: its actions, and the locations that they lead through.

use std::collections::HashMap;
use std::sync::Arc;

use ttyproof_vterm::Screen;

use crate::features::ScreenFeatures;
use crate::inputs::{Action, hash};

/// An action, and what followed.
pub(crate) struct Step {
    pub(crate) action: Action,
    /// `None` if the run has ended with it.
    pub(crate) features: Option<ScreenFeatures>,
    /// If it was text and no more: whether that has gone into a field.
    pub(crate) has_filled: Option<bool>,
    /// If it may be wanted.
    pub(crate) screen: Option<Arc<Screen>>,
}

/// Where a run is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Location {
    pub(crate) entry: usize,
    /// The view whose words have appeared last: a question, say, or the name of a mode.
    pub(crate) scene: usize,
    pub(crate) state: u64,
    pub(crate) text_hash: u64,
}

impl Location {
    pub(crate) fn scene_scope(self) -> u64 {
        hash(("scene", self.scene))
    }
}

/// A run so far.
#[derive(Default)]
pub(crate) struct History {
    pub(crate) actions: Vec<Action>,
    pub(crate) length: usize,
    /// Before each action, and then the present one.
    pub(crate) locations: Vec<Location>,
    /// The present words, each with the number of the action that has brought it.
    words: HashMap<u64, usize>,
}

impl History {
    pub(crate) fn location(&self) -> Location {
        self.locations.last().copied().unwrap_or_default()
    }

    /// Notes the present words, and gives those that have appeared last.
    pub(crate) fn latest_of(&mut self, words: &[u64]) -> impl Iterator<Item = u64> {
        let since = |word: &u64| self.words.get(word).copied().unwrap_or(self.actions.len());
        self.words = words.iter().map(|word| (*word, since(word))).collect();
        let latest = self.words.values().max();
        self.words.iter().filter(move |(_, since)| Some(*since) == latest).map(|(word, _)| *word)
    }

    /// The actions, less each stretch after which the screen was as before it.
    pub(crate) fn without_loops(&self) -> Vec<Action> {
        let last: HashMap<_, _> = self.locations.iter().map(|it| it.text_hash).zip(0..).collect();
        let (mut actions, mut at) = (Vec::new(), 0);
        while let Some(location) = self.locations.get(at) {
            at = last[&location.text_hash];
            actions.extend(self.actions.get(at).cloned());
            at += 1;
        }
        actions
    }
}

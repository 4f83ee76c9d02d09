//! The fuzzer's dictionary: words and keys that the program has shown, and actions that have
//! changed its screen.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use ttyproof_vterm::KeyPress;

use crate::hints::{Vocabulary, keys};
use crate::input::Input;
use crate::inputs::{self, Action, hash};
use crate::stats::weighted_index;

/// Stands for a view, as the goal of the actions that have ended the program.
pub(crate) const EXIT: usize = usize::MAX;
const MAX_TEXTS: usize = 400;
const MAX_VIEWS: usize = 200;
const TRANSITIONS_TO_A_VIEW: usize = 24;
/// Any key may close a message.
const TRANSITIONS_BETWEEN_TWO: usize = 6;
const KEYS_A_VIEW: usize = 40;
const LONGEST_TRANSITION: usize = 40;

/// Each waiting run has a copy, and they share what is the same.
#[derive(Clone, Default)]
pub(crate) struct Dictionary {
    pub(crate) vocabulary: Arc<Vocabulary>,
    /// By the view that they lead to.
    transitions: BTreeMap<usize, Arc<Vec<Transition>>>,
    /// By view: the keys that its new rows offer, and those that have done something there.
    keys: BTreeMap<usize, Arc<Keys>>,
}

#[derive(Clone, Default)]
pub(crate) struct Keys {
    pub(crate) offered: Vec<KeyPress>,
    pub(crate) effective: Vec<KeyPress>,
}

/// An action that has led from one view to another.
#[derive(Clone)]
struct Transition {
    from: usize,
    /// Lines that start with one word are one transition, wherever they were typed.
    identity: u64,
    action: Action,
}

/// A key with Alt often works only as the Esc that it starts with.
fn is_ambiguous(key: KeyPress) -> bool {
    inputs::after_escape(key).is_some()
}

impl Dictionary {
    /// `rows` have words that are new.
    pub(crate) fn read(&mut self, view: usize, rows: &[String]) {
        if !rows.is_empty() && self.keys.len() < MAX_VIEWS {
            self.keys.insert(view, Arc::new(Keys { offered: keys(rows), effective: Vec::new() }));
        }
        if !rows.is_empty() && self.vocabulary.words.len() < MAX_TEXTS {
            let (known, new) = (Arc::make_mut(&mut self.vocabulary), Vocabulary::of(rows));
            for (known, new) in [(&mut known.words, new.words), (&mut known.phrases, new.phrases)] {
                let unknown: Vec<_> = new.into_iter().filter(|it| !known.contains(it)).collect();
                known.extend(unknown);
                known.truncate(MAX_TEXTS);
            }
        }
    }

    pub(crate) fn add_effective_key(&mut self, view: usize, key: KeyPress) {
        let takes_it =
            |it: &&mut Arc<Keys>| it.effective.len() < KEYS_A_VIEW && !it.effective.contains(&key);
        if let Some(keys) = self.keys.get_mut(&view).filter(takes_it).filter(|_| !is_ambiguous(key))
        {
            Arc::make_mut(keys).effective.push(key);
        }
    }

    pub(crate) fn keys(&self, view: usize) -> Option<&Keys> {
        self.keys.get(&view).map(Arc::as_ref)
    }

    pub(crate) fn add_transition(&mut self, from: usize, action: &Action, to: usize) {
        let is_plain = action.iter().all(|it| match it {
            Input::Press(keys) => !keys.iter().copied().any(is_ambiguous),
            other => matches!(other, Input::Type(_)),
        });
        let has_room = self.transitions.len() < MAX_VIEWS || self.transitions.contains_key(&to);
        if !is_plain || action.len() > 2 || !has_room || inputs::count(action) > LONGEST_TRANSITION
        {
            return;
        }
        let identity = match action.first() {
            Some(Input::Type(text)) => hash(text.split(' ').next()),
            _ => hash((from, inputs::identity(action))),
        };
        let transitions = self.transitions.entry(to).or_default();
        let alike = transitions.iter().filter(|it| it.from == from).count();
        if transitions.len() < TRANSITIONS_TO_A_VIEW
            && alike < TRANSITIONS_BETWEEN_TWO
            && !transitions.iter().any(|it| it.identity == identity)
        {
            Arc::make_mut(transitions).push(Transition { from, identity, action: action.clone() });
        }
    }

    /// `energy` is that of a goal, however many transitions lead there.
    pub(crate) fn transition(
        &self,
        from: Option<usize>,
        energy: impl Fn(usize) -> f32,
        rng: &mut Rng,
    ) -> Option<&Action> {
        let fits = |transition: &&Transition| from.is_none_or(|view| view == transition.from);
        let goals = self
            .transitions
            .iter()
            .filter(|(_, transitions)| transitions.iter().any(|it| fits(&it)));
        let (weights, goals): (Vec<_>, Vec<_>) = goals
            .map(|(goal, transitions)| (energy(*goal), transitions))
            .filter(|it| it.0 > 0.0)
            .unzip();
        let transitions: Vec<_> =
            goals[weighted_index(&weights, rng)?].iter().filter(fits).collect();
        rng.choice(transitions).map(|transition| &transition.action)
    }
}

//! What is worth trying again: what the program has said, and the moves that it has heeded.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use ttyproof_script::Input;
use ttyproof_vterm::KeyPress;

use super::choice::roulette;
use super::inputs::{self, Move, hash};
use super::offers::{Wording, keys};

/// Stands for a view, as the goal of the moves that have ended the program.
pub(super) const EXIT: usize = usize::MAX;
const MAX_TEXTS: usize = 400;
const MAX_VIEWS: usize = 200;
const DOORS_TO_A_VIEW: usize = 24;
/// Any key may close a message.
const DOORS_BETWEEN_TWO: usize = 6;
const KEYS_A_VIEW: usize = 40;
const LONGEST_DOOR: usize = 40;

/// Each waiting run has a copy, and they share what is the same.
#[derive(Clone, Default)]
pub(super) struct Lore {
    pub(super) wording: Arc<Wording>,
    /// By the view that they lead to.
    doors: BTreeMap<usize, Arc<Vec<Door>>>,
    /// By view: the keys that its new rows offer, and those that have done something there.
    keys: BTreeMap<usize, Arc<Keys>>,
}

#[derive(Clone, Default)]
pub(super) struct Keys {
    pub(super) offered: Vec<KeyPress>,
    pub(super) live: Vec<KeyPress>,
}

/// A move that has led from one view to another.
#[derive(Clone)]
struct Door {
    from: usize,
    /// Lines that start with one word are one door, wherever they were typed.
    opening: u64,
    made: Move,
}

/// A key with Alt often works only as the Esc that it starts with.
fn is_ambiguous(key: KeyPress) -> bool {
    inputs::after_escape(key).is_some()
}

impl Lore {
    /// `rows` have words that are new.
    pub(super) fn read(&mut self, view: usize, rows: &[String]) {
        if !rows.is_empty() && self.keys.len() < MAX_VIEWS {
            self.keys.insert(view, Arc::new(Keys { offered: keys(rows), live: Vec::new() }));
        }
        if !rows.is_empty() && self.wording.words.len() < MAX_TEXTS {
            let (known, new) = (Arc::make_mut(&mut self.wording), Wording::of(rows));
            for (known, new) in [(&mut known.words, new.words), (&mut known.phrases, new.phrases)] {
                let unknown: Vec<_> = new.into_iter().filter(|it| !known.contains(it)).collect();
                known.extend(unknown);
                known.truncate(MAX_TEXTS);
            }
        }
    }

    pub(super) fn add_live_key(&mut self, view: usize, key: KeyPress) {
        let takes_it = |it: &&mut Arc<Keys>| it.live.len() < KEYS_A_VIEW && !it.live.contains(&key);
        if let Some(keys) = self.keys.get_mut(&view).filter(takes_it).filter(|_| !is_ambiguous(key))
        {
            Arc::make_mut(keys).live.push(key);
        }
    }

    pub(super) fn keys(&self, view: usize) -> Option<&Keys> {
        self.keys.get(&view).map(Arc::as_ref)
    }

    pub(super) fn add_door(&mut self, from: usize, made: &Move, to: usize) {
        let is_plain = made.iter().all(|it| match it {
            Input::Press(keys) => !keys.iter().copied().any(is_ambiguous),
            other => matches!(other, Input::Type(_)),
        });
        let has_room = self.doors.len() < MAX_VIEWS || self.doors.contains_key(&to);
        if !is_plain || made.len() > 2 || !has_room || inputs::count(made) > LONGEST_DOOR {
            return;
        }
        let opening = match made.first() {
            Some(Input::Type(text)) => hash(text.split(' ').next()),
            _ => hash((from, inputs::identity(made))),
        };
        let doors = self.doors.entry(to).or_default();
        let alike = doors.iter().filter(|it| it.from == from).count();
        if doors.len() < DOORS_TO_A_VIEW
            && alike < DOORS_BETWEEN_TWO
            && !doors.iter().any(|it| it.opening == opening)
        {
            Arc::make_mut(doors).push(Door { from, opening, made: made.clone() });
        }
    }

    /// `appeal` is that of a goal, however many doors lead there.
    pub(super) fn door(
        &self,
        from: Option<usize>,
        appeal: impl Fn(usize) -> f32,
        rng: &mut Rng,
    ) -> Option<&Move> {
        let fits = |door: &&Door| from.is_none_or(|view| view == door.from);
        let goals = self.doors.iter().filter(|(_, doors)| doors.iter().any(|it| fits(&it)));
        let (weights, goals): (Vec<_>, Vec<_>) =
            goals.map(|(goal, doors)| (appeal(*goal), doors)).filter(|it| it.0 > 0.0).unzip();
        let doors: Vec<_> = goals[roulette(&weights, rng)?].iter().filter(fits).collect();
        rng.choice(doors).map(|door| &door.made)
    }
}

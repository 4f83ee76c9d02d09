//! The next move: a few are drawn by habit, and one of them is taken by what it has led to.

use fastrand::Rng;
use ttyproof_script::Input;
use ttyproof_vterm::{Key, Screen, Size};

use super::atlas::Atlas;
use super::habits::Mood;
use super::inputs::{self, Move, press};
use super::lore::{EXIT, Lore};
use super::offers::Offers;
use super::repertoire::Repertoire;
use super::route::Place;

/// How many moves are weighed, and how many draws may be needed to get them.
const WEIGHED: usize = 8;
const MAX_DRAWS: usize = 400;
/// The most inputs of a repetition.
pub(super) const LONGEST_BURST: usize = 200;

/// All that a choice depends on.
pub(super) struct Situation<'a> {
    pub(super) repertoire: &'a Repertoire,
    /// An empty one, without guidance.
    pub(super) atlas: &'a Atlas,
    pub(super) place: Place,
    pub(super) is_guided: bool,
    pub(super) mood: Mood,
    pub(super) screen: &'a Screen,
    pub(super) first_size: Size,
    pub(super) offers: &'a Offers,
    pub(super) moves: &'a [Move],
    /// Those that this run has entered.
    pub(super) lines: &'a [String],
    pub(super) typed: &'a str,
    pub(super) field_length: Option<usize>,
    pub(super) reads_lines: bool,
    pub(super) has_timers: bool,
}

/// The keys that end most programs, each by a way of its own.
fn endings() -> [Input; 2] {
    ['c', 'd'].map(|c| press(Key::Char(c).ctrl()))
}

/// The index of one of the weights.
pub(super) fn roulette(weights: &[f32], rng: &mut Rng) -> Option<usize> {
    let mut left = rng.f32() * weights.iter().sum::<f32>();
    let hit = weights.iter().position(|weight| {
        left -= weight;
        left < 0.0
    });
    hit.or(weights.len().checked_sub(1))
}

impl Situation<'_> {
    /// Without guidance, the first that is drawn. `None` if nothing is allowed.
    pub(super) fn choose(&self, rng: &mut Rng) -> Option<Move> {
        // A tiny window hides what there is to do.
        if self.is_guided && self.screen.size() != self.first_size && rng.u8(..6) == 0 {
            return Some([Input::Resize(self.first_size)].into());
        }
        if rng.u8(..4) == 0
            && let Some(untried) = self.untried(rng)
        {
            return Some(untried);
        }
        let is_answering = self.is_answering(rng);
        if let Some(clearing) = self.clearing(rng).filter(|_| is_answering) {
            return Some(clearing);
        }
        let wants_a_line = self.reads_lines || is_answering;
        let draws = (0..MAX_DRAWS).filter_map(|_| self.mood.act(self, wants_a_line, rng));
        let allowed =
            draws.map(|it| self.entered(it)).filter(|it| self.repertoire.allows(it, self.typed));
        let mut drawn: Vec<_> = allowed.take(if self.is_guided { WEIGHED } else { 1 }).collect();
        let usual_length = if wants_a_line { 16.0 } else { 5.0 };
        let cost = |made: &[Input]| 1.0 + inputs::count(made) as f32 / usual_length;
        let weights: Vec<_> = drawn
            .iter()
            .map(|it| self.atlas.experience.promise(self.place, it) / cost(it))
            .collect();
        roulette(&weights, rng).map(|index| drawn.swap_remove(index).into())
    }

    pub(super) fn lore(&self) -> &Lore {
        &self.atlas.experience.lore
    }

    /// An offered key, an ending or the smallest window, if it has never been tried in this scene.
    fn untried(&self, rng: &mut Rng) -> Option<Move> {
        let offered =
            self.offers.keys.iter().map(|key| Move::from(self.entered(vec![press(*key)])));
        let smallest = (self.is_guided && self.screen.size() == self.first_size)
            .then(|| Move::from([Input::Resize(Size::MIN)]));
        let is_untried = |made: &Move| {
            self.atlas.experience.is_untried(self.place, made)
                && self.repertoire.allows(made, self.typed)
        };
        let untried: Vec<_> =
            offered.chain(self.ending(rng)).chain(smallest).filter(is_untried).collect();
        rng.choice(untried)
    }

    /// A move that may end the program.
    pub(super) fn ending(&self, rng: &mut Rng) -> Option<Move> {
        let from = rng.bool().then_some(self.place.scene);
        let known = self.lore().door(from, |goal| f32::from(goal == EXIT), rng);
        let made = match known.filter(|_| rng.u8(..3) > 0) {
            Some(known) => known.clone(),
            None => [rng.choice(endings())?].into(),
        };
        (self.is_guided && self.repertoire.allows(&made, self.typed)).then_some(made)
    }

    /// Whether to treat a field as a question. Not always, since it has its own keys too.
    fn is_answering(&self, rng: &mut Rng) -> bool {
        let share = if self.is_field_empty() { 0.8 } else { 0.35 };
        !self.reads_lines && rng.f32() < share * self.atlas.experience.field_odds(self.place)
    }

    fn is_field_empty(&self) -> bool {
        self.field_length.is_none_or(|it| it == 0)
            && self.atlas.experience.has_nothing_to_erase(self.place)
    }

    /// What stray keys have left in a field would spoil any answer.
    fn clearing(&self, rng: &mut Rng) -> Option<Move> {
        let length = self.field_length.filter(|it| *it > 0).or(rng.choice([2, 6, 20]))?;
        let made = vec![press(Key::Backspace); length.min(LONGEST_BURST)];
        (!self.is_field_empty() && self.repertoire.allows(&made, "")).then(|| made.into())
    }

    /// A program that reads lines sees nothing of a move before Enter, and the rest of a line would
    /// spoil the next.
    fn entered(&self, mut made: Vec<Input>) -> Vec<Input> {
        let enter = press(Key::Enter);
        let is_left_over = self.reads_lines
            && made.last() != Some(&enter)
            && !inputs::echo(&made).is_empty()
            && !endings().contains(&made[0])
            && self.repertoire.allows(std::slice::from_ref(&enter), "");
        made.extend(is_left_over.then_some(enter));
        made
    }
}

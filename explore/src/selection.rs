//! Selects the next action: the generators draw a few, and feedback scores them.

use fastrand::Rng;
use ttyproof_vterm::{Key, Size};

use crate::context::{Context, LONGEST_BURST};
use crate::dictionary::EXIT;
use crate::generators::GeneratorWeights;
use crate::input::Input;
use crate::inputs::{self, Action, press};
use crate::stats::weighted_index;

/// How many actions are weighed, and how many draws may be needed to get them.
const WEIGHED: usize = 8;
const MAX_DRAWS: usize = 400;
/// The keys that end most programs, each by a way of its own.
fn endings() -> [Input; 2] {
    ['c', 'd'].map(|c| press(Key::Char(c).ctrl()))
}

impl Context<'_> {
    /// Without guidance, the first that is drawn. `None` if nothing is allowed.
    pub(crate) fn choose(&self, generators: GeneratorWeights, rng: &mut Rng) -> Option<Action> {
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
        let draws = (0..MAX_DRAWS).filter_map(|_| generators.generate(self, wants_a_line, rng));
        let allowed =
            draws.map(|it| self.entered(it)).filter(|it| self.alphabet.allows(it, self.typed));
        let mut drawn: Vec<_> = allowed.take(if self.is_guided { WEIGHED } else { 1 }).collect();
        let usual_length = if wants_a_line { 16.0 } else { 5.0 };
        let cost = |action: &[Input]| 1.0 + inputs::count(action) as f32 / usual_length;
        let weights: Vec<_> = drawn
            .iter()
            .map(|it| self.corpus.feedback.score(self.location, it) / cost(it))
            .collect();
        weighted_index(&weights, rng).map(|index| drawn.swap_remove(index).into())
    }

    /// An offered key, an ending or the smallest window, if it has never been tried in this scene.
    fn untried(&self, rng: &mut Rng) -> Option<Action> {
        let offered =
            self.hints.keys.iter().map(|key| Action::from(self.entered(vec![press(*key)])));
        let smallest = (self.is_guided && self.screen.size() == self.first_size)
            .then(|| Action::from([Input::Resize(Size::MIN)]));
        let is_untried = |action: &Action| {
            self.corpus.feedback.is_untried(self.location, action)
                && self.alphabet.allows(action, self.typed)
        };
        let untried: Vec<_> =
            offered.chain(self.ending(rng)).chain(smallest).filter(is_untried).collect();
        rng.choice(untried)
    }

    /// An action that may end the program.
    pub(crate) fn ending(&self, rng: &mut Rng) -> Option<Action> {
        let from = rng.bool().then_some(self.location.scene);
        let known = self.dictionary().transition(from, |goal| f32::from(goal == EXIT), rng);
        let action = match known.filter(|_| rng.u8(..3) > 0) {
            Some(known) => known.clone(),
            None => [rng.choice(endings())?].into(),
        };
        (self.is_guided && self.alphabet.allows(&action, self.typed)).then_some(action)
    }

    /// Whether to treat a field as a question. Not always, since it has its own keys too.
    fn is_answering(&self, rng: &mut Rng) -> bool {
        let share = if self.is_field_empty() { 0.8 } else { 0.35 };
        !self.reads_lines && rng.f32() < share * self.corpus.feedback.field_odds(self.location)
    }

    fn is_field_empty(&self) -> bool {
        self.field_length.is_none_or(|it| it == 0)
            && self.corpus.feedback.has_nothing_to_erase(self.location)
    }

    /// What stray keys have left in a field would spoil any answer.
    fn clearing(&self, rng: &mut Rng) -> Option<Action> {
        let length = self.field_length.filter(|it| *it > 0).or(rng.choice([2, 6, 20]))?;
        let action = vec![press(Key::Backspace); length.min(LONGEST_BURST)];
        (!self.is_field_empty() && self.alphabet.allows(&action, "")).then(|| action.into())
    }

    /// A program that reads lines sees nothing of an action before Enter, and the rest of a line would
    /// spoil the next.
    fn entered(&self, mut action: Vec<Input>) -> Vec<Input> {
        let enter = press(Key::Enter);
        let is_left_over = self.reads_lines
            && action.last() != Some(&enter)
            && !inputs::echo(&action).is_empty()
            && !endings().contains(&action[0])
            && self.alphabet.allows(std::slice::from_ref(&enter), "");
        action.extend(is_left_over.then_some(enter));
        action
    }
}

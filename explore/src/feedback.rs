//! Feedback: what each action has led to so far, and the score that follows from it.

use ttyproof_vterm::Key;

use crate::dictionary::{Dictionary, EXIT};
use crate::history::{Location, Step};
use crate::input::Input;
use crate::inputs::{self, press};
use crate::stats::StatsTable;

/// The scope of statistics over all screens.
const ANYWHERE: u64 = u64::MAX;
/// The actions that stand for any typing, and for any number of Backspaces.
const FILLING: u64 = u64::MAX;
const ERASING: u64 = u64::MAX - 1;

#[derive(Clone, Default)]
pub(crate) struct Feedback {
    stats: StatsTable,
    pub(crate) dictionary: Dictionary,
}

impl Feedback {
    /// There is no location `after` a step that has ended the run.
    pub(crate) fn learn(
        &mut self,
        before: Location,
        step: &Step,
        after: Option<Location>,
        is_new: bool,
    ) {
        let (action_id, has_ended) = (inputs::identity(&step.action), after.is_none());
        let gain = match after {
            Some(now) if now.state != before.state => 1.0,
            Some(now) if now.text_hash != before.text_hash => 0.3,
            _ => 0.0,
        };
        self.stats.add(before.state, action_id, gain, has_ended);
        self.stats.add(before.scene_scope(), action_id, gain, has_ended);
        self.stats.add(ANYWHERE, action_id, is_new.into(), has_ended);
        if let Some(has_filled) = step.has_filled {
            self.stats.add(before.scene_scope(), FILLING, has_filled.into(), false);
        }
        if step.action.iter().all(|it| *it == press(Key::Backspace)) {
            self.stats.add(before.state, ERASING, gain, false);
        }
        if let [Input::Press(keys)] = &*step.action
            && gain > 0.0
            && step.has_filled != Some(true)
        {
            keys.iter().for_each(|key| self.dictionary.add_effective_key(before.scene, *key));
        }
        let goal = after.map_or(EXIT, |now| now.scene);
        if goal != before.scene {
            self.dictionary.add_transition(before.scene, &step.action, goal);
        }
    }

    /// In this scene.
    pub(crate) fn is_untried(&self, location: Location, action: &[Input]) -> bool {
        self.stats.get(location.scene_scope(), inputs::identity(action)).tries == 0.0
    }

    /// How likely text is to go into a field here.
    pub(crate) fn field_odds(&self, location: Location) -> f32 {
        let filling = self.stats.get(location.scene_scope(), FILLING);
        filling.gain / (filling.tries + 0.5)
    }

    pub(crate) fn has_nothing_to_erase(&self, location: Location) -> bool {
        let erasing = self.stats.get(location.state, ERASING);
        erasing.gain < 0.1 * erasing.tries
    }

    /// High for an action that is untried here, and has changed such screens or found new ones.
    pub(crate) fn score(&self, location: Location, action: &[Input]) -> f32 {
        let action_id = inputs::identity(action);
        let [here, alike, anywhere] = [location.state, location.scene_scope(), ANYWHERE]
            .map(|scope| self.stats.get(scope, action_id));
        let freshness = 1.0 / (1.0 + here.tries).sqrt();
        let effect = ((alike.gain + 0.4) / (alike.tries + 1.0)).max(0.03);
        let discovery = 1.0 + 6.0 * anywhere.gain / (anywhere.tries + 3.0);
        // An exit costs a start, but it is also where some bugs are.
        let survival = if here.ends > 0.0 || alike.ends > 2.0 && alike.ends > alike.tries / 2.0 {
            0.3
        } else {
            1.0
        };
        freshness * effect * discovery * survival
    }
}

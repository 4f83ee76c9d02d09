//! What moves have led to, and what may be expected of them.

use ttyproof_script::Input;
use ttyproof_vterm::Key;

use super::inputs::{self, press};
use super::lore::{EXIT, Lore};
use super::route::{Place, Step};
use super::tallies::Tallies;

/// The scope of tallies over all screens.
const ANYWHERE: u64 = u64::MAX;
/// The actions that stand for any typing, and for any number of Backspaces.
const FILLING: u64 = u64::MAX;
const ERASING: u64 = u64::MAX - 1;

#[derive(Clone, Default)]
pub(super) struct Experience {
    tallies: Tallies,
    pub(super) lore: Lore,
}

impl Experience {
    /// There is no place `after` a step that has ended the run.
    pub(super) fn learn(&mut self, before: Place, step: &Step, after: Option<Place>, is_new: bool) {
        let (action, has_ended) = (inputs::identity(&step.made), after.is_none());
        let gain = match after {
            Some(now) if now.state != before.state => 1.0,
            Some(now) if now.picture != before.picture => 0.3,
            _ => 0.0,
        };
        self.tallies.add(before.state, action, gain, has_ended);
        self.tallies.add(before.scene_scope(), action, gain, has_ended);
        self.tallies.add(ANYWHERE, action, is_new.into(), has_ended);
        if let Some(has_filled) = step.has_filled {
            self.tallies.add(before.scene_scope(), FILLING, has_filled.into(), false);
        }
        if step.made.iter().all(|it| *it == press(Key::Backspace)) {
            self.tallies.add(before.state, ERASING, gain, false);
        }
        if let [Input::Press(keys)] = &*step.made
            && gain > 0.0
            && step.has_filled != Some(true)
        {
            keys.iter().for_each(|key| self.lore.add_live_key(before.scene, *key));
        }
        let goal = after.map_or(EXIT, |now| now.scene);
        if goal != before.scene {
            self.lore.add_door(before.scene, &step.made, goal);
        }
    }

    /// In this scene.
    pub(super) fn is_untried(&self, place: Place, made: &[Input]) -> bool {
        self.tallies.get(place.scene_scope(), inputs::identity(made)).tries == 0.0
    }

    /// How likely text is to go into a field here.
    pub(super) fn field_odds(&self, place: Place) -> f32 {
        let filling = self.tallies.get(place.scene_scope(), FILLING);
        filling.gain / (filling.tries + 0.5)
    }

    pub(super) fn has_nothing_to_erase(&self, place: Place) -> bool {
        let erasing = self.tallies.get(place.state, ERASING);
        erasing.gain < 0.1 * erasing.tries
    }

    /// High for a move that is untried here, and has changed such screens or found new ones.
    pub(super) fn promise(&self, place: Place, made: &[Input]) -> f32 {
        let action = inputs::identity(made);
        let [here, alike, anywhere] = [place.state, place.scene_scope(), ANYWHERE]
            .map(|scope| self.tallies.get(scope, action));
        let freshness = 1.0 / (1.0 + here.tries).sqrt();
        let effect = ((alike.gain + 0.4) / (alike.tries + 1.0)).max(0.03);
        let discovery = 1.0 + 6.0 * anywhere.gain / (anywhere.tries + 3.0);
        // An exit costs a start, but it is also where some faults are.
        let survival = if here.ends > 0.0 || alike.ends > 2.0 && alike.ends > alike.tries / 2.0 {
            0.3
        } else {
            1.0
        };
        freshness * effect * discovery * survival
    }
}

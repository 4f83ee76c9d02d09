//! Makes the ways to the screens fit to be shown: short, and with the screen that they lead to.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ttyproof_script::Input;
use ttyproof_vterm::Screen;

use super::atlas::Atlas;
use super::progress::Progress;
use super::shrink::Shrinker;
use super::trial::{State, Trial};
use super::walk::Walker;
use super::{Expedition, inputs};

/// The bounds of the time that this may take. Between them it is half of the search's.
const TIME: [Duration; 2] = [Duration::from_secs(20), Duration::from_secs(300)];

/// Where a way first comes to a screen.
pub(super) struct Stop {
    pub(super) view: usize,
    /// How many have been made by then.
    pub(super) inputs: usize,
    pub(super) screen: Screen,
}

/// Follows a way, up to the stop that `is_goal`.
pub(super) fn stops(
    expedition: &Expedition,
    atlas: &Atlas,
    way: &[Input],
    is_goal: impl Fn(usize) -> bool,
) -> Vec<Stop> {
    let Ok((trial, State::Ready)) =
        Trial::start(&expedition.opening, expedition.interrupt.clone(), None)
    else {
        return Vec::new();
    };
    let (mut walker, mut stops) = (Walker::new(trial), Vec::<Stop>::new());
    for inputs in 0..=way.len() {
        let (step, state) = walker.make(&way[inputs.saturating_sub(1)..inputs], atlas);
        let (State::Ready, Some(sight), Some(screen)) = (state, step.sight, &walker.screen) else {
            break;
        };
        let view = atlas.view_of(&sight);
        if atlas.kinds[view].is_view && !stops.iter().any(|it| it.view == view) {
            stops.push(Stop { view, inputs, screen: screen.clone() });
            if is_goal(view) {
                break;
            }
        }
    }
    stops
}

pub(super) fn polish(
    expedition: &Expedition,
    atlas: &mut Atlas,
    searched: Duration,
    progress: &Progress,
) {
    let end = Instant::now() + (searched / 2).clamp(TIME[0], TIME[1]);
    let views: Vec<_> =
        atlas.views().filter(|(_, it)| it.picture.is_some()).map(|(view, _)| view).collect();
    for (done, view) in views.iter().copied().enumerate() {
        let may_go_on = |_| {
            progress
                .show(|| format!("shortening the ways to the screens, {done} of {}", views.len()));
            !expedition.is_interrupted() && Instant::now() < end
        };
        if !may_go_on(0) {
            return;
        }
        let arrive = |way: &[Input]| {
            stops(expedition, atlas, way, |it| it == view).pop().filter(|it| it.view == view)
        };
        let leads_there = |way: &[Input]| arrive(way).map(|stop| stop.inputs);
        let kind = &atlas.kinds[view];
        let mut shrinker =
            Shrinker::new(inputs::split(&*kind.way), expedition.jobs, &leads_there, &may_go_on);
        shrinker.try_each(kind.shortcut.iter().map(|it| inputs::split(&**it)).collect());
        shrinker.shorten();
        let way = shrinker.best;
        if let Some(stop) = arrive(&way) {
            let kind = atlas.kind_mut(view);
            (kind.way, kind.picture) =
                ([way[..stop.inputs].into()].into(), Some(Arc::new(stop.screen)));
        }
    }
}

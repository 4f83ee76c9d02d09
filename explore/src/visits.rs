//! Replays a sequence, and tells which views it passes.
//!
//! Here a view is known by the words that it has brought. The search's own judgement also depends
//! on what was typed before, so it would hold a sequence to inputs that change nothing for a reader.

use std::collections::HashSet;

use ttyproof_vterm::Screen;

use crate::campaign::Campaign;
use crate::corpus::Corpus;
use crate::features::all_words;
use crate::input::Input;
use crate::run::Executor;
use crate::target::{State, Target};

/// Where a sequence first comes to a screen.
pub(crate) struct ScreenVisit {
    pub(crate) view: usize,
    /// How many have been made by then.
    pub(crate) inputs: usize,
    pub(crate) screen: Screen,
}

/// Follows a sequence to its end, or with a `goal` up to that view, and then notes no other.
pub(crate) fn visits(
    campaign: &Campaign,
    corpus: &Corpus,
    sequence: &[Input],
    goal: Option<usize>,
) -> Vec<ScreenVisit> {
    let Ok((target, State::Ready)) =
        Target::start(&campaign.preamble, campaign.interrupt.clone(), None)
    else {
        return Vec::new();
    };
    let views = corpus.views().filter(|(view, _)| goal.is_none_or(|it| it == *view));
    let mut open: Vec<_> = views.filter(|(_, entry)| entry.screenshot.is_some()).collect();
    let (mut executor, mut visits) = (Executor::new(target), Vec::new());
    for inputs in 0..=sequence.len() {
        let (step, state) = executor.make(&sequence[inputs.saturating_sub(1)..inputs], corpus);
        let (State::Ready, Some(features), Some(screen)) = (state, step.features, &executor.screen)
        else {
            break;
        };
        let shown: HashSet<_> = all_words(screen).collect();
        let reached = open.extract_if(.., |(view, entry)| match &*entry.new_words {
            [] => corpus.view_of(&features) == *view,
            words => words.iter().all(|word| shown.contains(word)),
        });
        visits.extend(reached.map(|(view, _)| ScreenVisit {
            view,
            inputs,
            screen: screen.clone(),
        }));
        if open.is_empty() {
            break;
        }
    }
    visits
}

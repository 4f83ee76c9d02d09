//! Corpus minimization: shortens the sequence to each screen, for the report and for `--tour`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use ttyproof_vterm::Screen;

use crate::campaign::Campaign;
use crate::corpus::Corpus;
use crate::fuzzer::Totals;
use crate::input::Input;
use crate::inputs;
use crate::run::Executor;
use crate::shrink::Shrinker;
use crate::target::{State, Target};

/// The bounds of the time that this may take. Between them it is half of the search's.
const TIME: [Duration; 2] = [Duration::from_secs(20), Duration::from_secs(300)];
/// Where `--inputs` has ended the search, the limit is a count of inputs, so that it does not depend
/// on the machine's load: this many for each of the search's, and never fewer than the least.
const INPUTS_PER_SEARCHED: u64 = 10;
const LEAST_INPUTS: u64 = 5000;

/// Where a sequence first comes to a screen.
pub(crate) struct ScreenVisit {
    pub(crate) view: usize,
    /// How many have been made by then.
    pub(crate) inputs: usize,
    pub(crate) screen: Screen,
}

/// Follows a sequence, up to the visit that `is_goal`.
pub(crate) fn visits(
    campaign: &Campaign,
    corpus: &Corpus,
    sequence: &[Input],
    is_goal: impl Fn(usize) -> bool,
) -> Vec<ScreenVisit> {
    let Ok((target, State::Ready)) =
        Target::start(&campaign.preamble, campaign.interrupt.clone(), None)
    else {
        return Vec::new();
    };
    let (mut executor, mut visits) = (Executor::new(target), Vec::<ScreenVisit>::new());
    for inputs in 0..=sequence.len() {
        let (step, state) = executor.make(&sequence[inputs.saturating_sub(1)..inputs], corpus);
        let (State::Ready, Some(features), Some(screen)) = (state, step.features, &executor.screen)
        else {
            break;
        };
        let view = corpus.view_of(&features);
        if corpus.entries[view].is_view && !visits.iter().any(|it| it.view == view) {
            visits.push(ScreenVisit { view, inputs, screen: screen.clone() });
            if is_goal(view) {
                break;
            }
        }
    }
    visits
}

pub(crate) fn minimize_corpus(campaign: &Campaign, corpus: &mut Corpus, search: &Totals) {
    let end = Instant::now() + (search.time / 2).clamp(TIME[0], TIME[1]);
    let (made, most) = (AtomicU64::new(0), LEAST_INPUTS.max(search.inputs * INPUTS_PER_SEARCHED));
    let is_within_limit = || match search.has_made_all_inputs {
        true => made.load(Ordering::Relaxed) < most,
        false => Instant::now() < end,
    };
    let views: Vec<_> =
        corpus.views().filter(|(_, it)| it.screenshot.is_some()).map(|(view, _)| view).collect();
    for (done, view) in views.iter().copied().enumerate() {
        let may_go_on = |_| {
            campaign
                .progress
                .show(&|| format!("shortening the ways to the screens, {done} of {}", views.len()));
            !campaign.is_interrupted() && is_within_limit()
        };
        if !may_go_on(0) {
            return;
        }
        let arrive = |sequence: &[Input]| {
            made.fetch_add(sequence.len() as u64 + 1, Ordering::Relaxed);
            visits(campaign, corpus, sequence, |it| it == view).pop().filter(|it| it.view == view)
        };
        let reproduces = |sequence: &[Input]| arrive(sequence).map(|stop| stop.inputs);
        let entry = &corpus.entries[view];
        let mut shrinker =
            Shrinker::new(inputs::split(&*entry.sequence), campaign.jobs, &reproduces, &may_go_on);
        shrinker.try_each(entry.shortcut.iter().map(|it| inputs::split(&**it)).collect());
        shrinker.shorten();
        let sequence = shrinker.best;
        if let Some(stop) = arrive(&sequence) {
            let entry = corpus.entry_mut(view);
            (entry.sequence, entry.screenshot) =
                ([sequence[..stop.inputs].into()].into(), Some(Arc::new(stop.screen)));
        }
    }
}

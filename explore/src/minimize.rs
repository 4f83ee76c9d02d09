//! Corpus minimization: shortens the sequence to each screen, for the report and for `--tour`.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use ttyproof_script::output::counted;

use crate::campaign::Campaign;
use crate::corpus::{Corpus, Screenshot};
use crate::fuzzer::{Totals, USUAL_TIME};
use crate::input::Input;
use crate::inputs::{self, Action};
use crate::shrink::Shrinker;
use crate::visits::{ScreenVisit, visits};

const LONGEST_TIME: Duration = Duration::from_secs(300);
/// Where `--inputs` has ended the search, the limit is a count of inputs, so that it does not depend
/// on the machine's load: this many for each of the search's, and never fewer than the least.
const INPUTS_PER_SEARCHED: u64 = 10;
const LEAST_INPUTS: u64 = 5000;
/// A screen is tried from this many of those that came before it, with so many of its last actions.
const ANCESTORS: usize = 3;
const ENDINGS: [usize; 3] = [1, 2, 4];

/// How long the work after the search may take: as long as the search was given, up to its usual
/// time, or else half of the search's. `None` if the count of inputs has ended the search.
pub(crate) fn time_limit(campaign: &Campaign, search: &Totals) -> Option<Duration> {
    let least = campaign.options.time.map_or(USUAL_TIME, |it| it.min(USUAL_TIME));
    (!search.has_made_all_inputs).then(|| (search.time / 2).clamp(least, LONGEST_TIME))
}

/// Gives each view that has a screenshot the one with the shortest sequence that it can find.
pub(crate) fn minimize_corpus(campaign: &Campaign, corpus: &mut Corpus, search: &Totals) {
    let shots = corpus.views().filter_map(|(view, it)| Some((view, it.screenshot.clone()?)));
    let (shots, limit): (BTreeMap<_, _>, _) = (shots.collect(), time_limit(campaign, search));
    if campaign.is_interrupted() || shots.is_empty() {
        return;
    }
    let time =
        limit.map_or(String::new(), |it| format!(", for up to {:.0} s", it.as_secs_f64().ceil()));
    campaign.progress.say(&format!(
        "Shortening the input sequences for {}{time}.",
        counted(shots.len(), "screen")
    ));
    let mut views: Vec<_> = shots.keys().copied().collect();
    let mut minimizer = Minimizer {
        campaign,
        corpus,
        shots,
        end: limit.map(|it| Instant::now() + it),
        most_inputs: LEAST_INPUTS.max(search.inputs * INPUTS_PER_SEARCHED),
        made: AtomicU64::new(0),
        misses: Mutex::default(),
        status: String::new(),
    };
    // Each screen gets the quick way first, in case the time runs out.
    for is_thorough in [false, true] {
        for (done, view) in views.iter().copied().enumerate() {
            let round = 1 + usize::from(is_thorough);
            minimizer.status =
                format!("shortening, round {round} of 2: screen {} of {}", done + 1, views.len());
            minimizer.graft(view);
            match is_thorough {
                false => minimizer.try_known(view),
                true => minimizer.leave_out_inputs(view),
            }
        }
        views.sort_by_key(|view| minimizer.inputs(*view).len());
    }
    if !minimizer.may_go_on() && !campaign.is_interrupted() {
        campaign
            .progress
            .say("Shortening has reached its limit, so some input sequences may still be long.");
    }
    for (view, shot) in minimizer.shots {
        corpus.entry_mut(view).screenshot = Some(shot);
    }
}

struct Minimizer<'a> {
    campaign: &'a Campaign,
    corpus: &'a Corpus,
    /// The best so far, by view.
    shots: BTreeMap<usize, Screenshot>,
    end: Option<Instant>,
    /// The limit if there is no `end`.
    most_inputs: u64,
    made: AtomicU64,
    /// The views, each with a sequence that does not lead to it.
    misses: Mutex<HashSet<(usize, u64)>>,
    status: String,
}

impl Minimizer<'_> {
    fn inputs(&self, view: usize) -> Vec<Input> {
        self.shots.get(&view).map_or(Vec::new(), |it| inputs::split(&*it.sequence))
    }

    /// Tries the last actions before a view on the short ways to the screens that came before it.
    /// These runs are short, however long the search has wandered.
    fn graft(&mut self, view: usize) {
        let corpus = self.corpus;
        let entry = &corpus.entries[view];
        let sequences = entry.screenshot.iter().map(|it| &it.sequence).chain([&entry.sequence]);
        let last = |actions: &[Action], count| {
            inputs::split(&actions[actions.len().saturating_sub(count)..])
        };
        let endings: Vec<_> =
            sequences.flat_map(|it| ENDINGS.map(|count| last(it, count))).collect();
        let origin = |it: &usize| (*it > 0).then(|| corpus.entries[*it].origin);
        for ancestor in std::iter::successors(origin(&view), origin).take(ANCESTORS) {
            let start = self.inputs(ancestor);
            let guesses = self.shorter(view, start.len(), endings.iter().cloned());
            let work = |shrinker: &mut Shrinker<'_>| {
                shrinker.try_each(guesses).then(|| shrinker.shorten()).is_some()
            };
            if self.shrink(view, &start, work) {
                return;
            }
        }
    }

    /// Tries the shortest sequences that the search has seen.
    fn try_known(&mut self, view: usize) {
        let entry = &self.corpus.entries[view];
        let known = entry.shortcut.iter().chain([&entry.sequence]).map(|it| inputs::split(&**it));
        let guesses = self.shorter(view, 0, known);
        self.shrink(view, &[], |shrinker| shrinker.try_each(guesses));
    }

    fn leave_out_inputs(&mut self, view: usize) {
        self.shrink(view, &[], |shrinker| {
            shrinker.shorten();
            true
        });
    }

    /// Those that would be shorter than the view's sequence, after `start` more inputs.
    fn shorter(
        &self,
        view: usize,
        start: usize,
        guesses: impl Iterator<Item = Vec<Input>>,
    ) -> Vec<Vec<Input>> {
        let length = self.inputs(view).len();
        guesses.filter(|it| start + it.len() < length).collect()
    }

    /// Lets `work` find the inputs that follow `start`, and tell whether it has. True if the view
    /// then has a new screenshot.
    fn shrink(
        &mut self,
        view: usize,
        start: &[Input],
        work: impl FnOnce(&mut Shrinker<'_>) -> bool,
    ) -> bool {
        let reproduces = |rest: &[Input]| {
            let visit = self.arrive(view, &[start, rest].concat())?;
            Some(visit.inputs.saturating_sub(start.len()))
        };
        let (before, may_go_on) = (self.inputs(view), |_| self.may_go_on());
        let mut shrinker =
            Shrinker::new(before.clone(), self.campaign.jobs, &reproduces, &may_go_on);
        if !work(&mut shrinker) {
            return false;
        }
        let best = [start, &shrinker.best].concat();
        let Some(visit) = (best != before).then(|| self.arrive(view, &best)).flatten() else {
            return false;
        };
        let sequence = [best[..visit.inputs].into()].into();
        self.shots.insert(view, Screenshot { sequence, screen: Arc::new(visit.screen) });
        true
    }

    fn arrive(&self, view: usize, sequence: &[Input]) -> Option<ScreenVisit> {
        let misses = || self.misses.lock().unwrap_or_else(PoisonError::into_inner);
        let attempt = (view, inputs::identity(sequence));
        if misses().contains(&attempt) {
            return None;
        }
        self.made.fetch_add(sequence.len() as u64 + 1, Ordering::Relaxed);
        visits(self.campaign, self.corpus, sequence, Some(view)).pop().or_else(|| {
            misses().insert(attempt);
            None
        })
    }

    fn may_go_on(&self) -> bool {
        self.campaign.progress.show(&|| self.status.clone());
        let has_inputs = || self.made.load(Ordering::Relaxed) < self.most_inputs;
        !self.campaign.is_interrupted()
            && self.end.map_or_else(has_inputs, |it| Instant::now() < it)
    }
}

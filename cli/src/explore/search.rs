//! Hands runs out to the cores, and learns from them in their order.
//!
//! A run knows what all runs have found but the last few before it. How many those are depends
//! on its number alone, so one seed gives one sequence on any machine.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use super::atlas::Atlas;
use super::findings::{Findings, Lead};
use super::inputs::{self, Moves};
use super::progress::Progress;
use super::route::Route;
use super::trial::Unstarted;
use super::walk::{Brakes, Errand, Walk, walk};
use super::{Expedition, Options};
use crate::{Problem, counted};

const USUAL_TIME: Duration = Duration::from_secs(20);
const HEARTBEAT: Duration = Duration::from_millis(100);
/// After this many runs in a row that do not start, none will.
const MAX_UNSTARTED: usize = 10;

/// How many runs may be under way, when this many are done.
fn window(done: usize) -> usize {
    (4 + done / 16).min(32)
}

#[derive(Default)]
pub(super) struct Totals {
    inputs: u64,
    runs: usize,
    views: usize,
    kinds: usize,
    /// Less what went into findings.
    pub(super) time: Duration,
    unstarted: usize,
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, inputs) = (self.time.as_secs_f64(), counted(self.inputs as usize, "input"));
        let (rate, runs) = (self.inputs as f64 / seconds.max(0.001), counted(self.runs, "run"));
        write!(f, "{inputs} in {runs} and {seconds:.1} s ({rate:.0} a second) reached ")?;
        write!(f, "{} in {}", counted(self.views, "screen"), counted(self.kinds, "state"))?;
        match self.unstarted {
            0 => Ok(()),
            count => write!(f, "; {} did not get to the first input", counted(count, "run")),
        }
    }
}

pub(super) struct Search<'a> {
    expedition: &'a Expedition,
    options: &'a Options,
    progress: &'a Progress,
    pub(super) atlas: Atlas,
    moves: Moves,
    pub(super) totals: Totals,
    unstarted_in_a_row: usize,
}

type Walked = Result<Walk, Unstarted>;

impl<'a> Search<'a> {
    pub(super) fn new(
        expedition: &'a Expedition,
        options: &'a Options,
        progress: &'a Progress,
    ) -> Self {
        let (atlas, moves, totals) = Default::default();
        Self { expedition, options, progress, atlas, moves, totals, unstarted_in_a_row: 0 }
    }

    pub(super) fn run(&mut self, findings: &mut Findings<'_>) -> Result<(), Problem> {
        let ((errands, queue), (sender, results)) = (mpsc::channel::<Errand>(), mpsc::channel());
        let (queue, brakes, expedition) = (&Mutex::new(queue), &Brakes::default(), self.expedition);
        std::thread::scope(|scope| {
            for sender in vec![sender; expedition.jobs.min(window(usize::MAX))] {
                scope.spawn(move || {
                    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
                    for errand in std::iter::from_fn(next) {
                        let (number, is_late) =
                            (errand.number, brakes.is_late.load(Ordering::Relaxed));
                        _ = sender
                            .send((number, (!is_late).then(|| walk(expedition, errand, brakes))));
                    }
                });
            }
            let outcome = self.lead(errands, &results, brakes, findings);
            brakes.is_late.store(true, Ordering::Relaxed);
            brakes.is_cancelled.store(true, Ordering::Relaxed);
            outcome
        })
    }

    fn lead(
        &mut self,
        errands: mpsc::Sender<Errand>,
        results: &mpsc::Receiver<(usize, Option<Walked>)>,
        brakes: &Brakes,
        findings: &mut Findings<'_>,
    ) -> Result<(), Problem> {
        let limit = self.options.time.or(self.options.inputs.is_none().then_some(USUAL_TIME));
        let (mut start, mut arrived, mut given, mut done) = (Instant::now(), BTreeMap::new(), 0, 0);
        while !self.expedition.is_interrupted() {
            self.totals.time = start.elapsed();
            self.progress.show(|| format!("{}; {}", self.totals, findings.count()));
            let is_late = limit.is_some_and(|it| self.totals.time >= it);
            brakes.is_late.store(is_late, Ordering::Relaxed);
            while !is_late && given < done + window(done) {
                let (atlas, patience) = (self.atlas.clone(), findings.patience());
                errands.send(Errand { number: given, atlas, patience })?;
                given += 1;
            }
            let Some(walked) = arrived.remove(&done) else {
                if done == given {
                    break;
                }
                arrived.extend(results.recv_timeout(HEARTBEAT));
                continue;
            };
            done += 1;
            if let Some(lead) = walked.map(|it| self.learn(it)).transpose()?.flatten() {
                // What comes to nothing counts as searching, or a flaky program would never end.
                if findings.pursue(lead)? {
                    start = Instant::now() - self.totals.time;
                    if !self.options.keep_going {
                        break;
                    }
                }
            }
            if self.options.inputs.is_some_and(|it| self.totals.inputs >= it) || self.is_stuck() {
                break;
            }
        }
        Ok(())
    }

    /// No run gets to an input, so all further ones would be the same.
    fn is_stuck(&self) -> bool {
        self.totals.inputs == 0 && self.totals.runs >= MAX_UNSTARTED
    }

    fn learn(&mut self, walked: Walked) -> Result<Option<Lead>, Problem> {
        self.totals.runs += 1;
        let mut walk = match walked {
            Ok(walk) => walk,
            Err(Unstarted::Failed(error)) if self.unstarted_in_a_row >= MAX_UNSTARTED => {
                return Err(format!("the runs no longer start: {error}").into());
            }
            Err(_) => {
                self.totals.unstarted += 1;
                self.unstarted_in_a_row += 1;
                return Ok(None);
            }
        };
        self.unstarted_in_a_row = 0;
        self.totals.unstarted +=
            usize::from(walk.steps.is_empty() && walk.fault.is_none() && self.totals.inputs == 0);
        let mut route = Route::default();
        walk.target.into_iter().for_each(|kind| self.atlas.note_return(kind));
        self.moves.forget_unused();
        for step in &mut walk.steps {
            self.moves.share(&mut step.made);
            self.atlas.follow(&mut route, step);
            self.totals.inputs += inputs::count(&step.made) as u64;
        }
        (self.totals.views, self.totals.kinds) =
            (self.atlas.views().count(), self.atlas.kinds.len());
        Ok(walk.fault.map(|fault| Lead {
            fault,
            guesses: self.atlas.shortcuts(&route).iter().map(inputs::split).collect(),
            inputs: inputs::split(&route.moves),
            size: walk.first_size.unwrap_or_default(),
            slowest: walk.slowest,
            inputs_before: self.totals.inputs,
        }))
    }
}

//! The fuzzing loop. It hands runs out to the cores, and adds their results to the corpus in order.
//!
//! A run knows what all runs have found but the last few before it. How many those are depends
//! on its number alone, so one seed gives one sequence on any machine.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use crate::campaign::Campaign;
use crate::corpus::Corpus;
use crate::findings::Findings;
use crate::history::History;
use crate::inputs::{self, ActionPool};
use crate::run::{Job, RunResult, StopFlags, run};
use crate::target::{FailingRun, StartError};
use ttyproof_script::output::{Problem, counted};

pub(crate) const USUAL_TIME: Duration = Duration::from_secs(20);
const HEARTBEAT: Duration = Duration::from_millis(100);
/// After this many runs in a row that do not start, none will.
const MAX_UNSTARTED: usize = 10;

/// How many runs may be under way, when this many are done.
fn window(done: usize) -> usize {
    (4 + done / 16).min(32)
}

#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) inputs: u64,
    /// `--inputs` has ended the search, so what follows must not depend on the machine's speed.
    pub(crate) has_made_all_inputs: bool,
    runs: usize,
    views: usize,
    entries: usize,
    /// Less what went into findings.
    pub(crate) time: Duration,
    unstarted: usize,
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, inputs) = (self.time.as_secs_f64(), counted(self.inputs as usize, "input"));
        let (rate, runs) = (self.inputs as f64 / seconds.max(0.001), counted(self.runs, "run"));
        write!(f, "{inputs} in {runs} and {seconds:.1} s ({rate:.0} a second) reached ")?;
        write!(f, "{} in {}", counted(self.views, "screen"), counted(self.entries, "state"))?;
        match self.unstarted {
            0 => Ok(()),
            count => write!(f, "; {} did not get to the first input", counted(count, "run")),
        }
    }
}

pub(crate) struct Fuzzer<'a> {
    campaign: &'a Campaign,
    pub(crate) corpus: Corpus,
    actions: ActionPool,
    pub(crate) totals: Totals,
    unstarted_in_a_row: usize,
}

type RunOutcome = Result<RunResult, StartError>;

impl<'a> Fuzzer<'a> {
    pub(crate) fn new(campaign: &'a Campaign) -> Self {
        let (corpus, actions, totals) = Default::default();
        Self { campaign, corpus, actions, totals, unstarted_in_a_row: 0 }
    }

    pub(crate) fn run(&mut self, findings: &mut Findings<'_>) -> Result<(), Problem> {
        let ((jobs, queue), (sender, results)) = (mpsc::channel::<Job>(), mpsc::channel());
        let (queue, stop, campaign) = (&Mutex::new(queue), &StopFlags::default(), self.campaign);
        std::thread::scope(|scope| {
            for sender in vec![sender; campaign.jobs.min(window(usize::MAX))] {
                scope.spawn(move || {
                    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
                    for job in std::iter::from_fn(next) {
                        let (number, is_late) = (job.number, stop.is_late.load(Ordering::Relaxed));
                        _ = sender.send((number, (!is_late).then(|| run(campaign, job, stop))));
                    }
                });
            }
            let outcome = self.schedule(jobs, &results, stop, findings);
            stop.is_late.store(true, Ordering::Relaxed);
            stop.is_cancelled.store(true, Ordering::Relaxed);
            outcome
        })
    }

    fn schedule(
        &mut self,
        jobs: mpsc::Sender<Job>,
        results: &mpsc::Receiver<(usize, Option<RunOutcome>)>,
        stop: &StopFlags,
        findings: &mut Findings<'_>,
    ) -> Result<(), Problem> {
        let Campaign { options, progress, .. } = self.campaign;
        let limit = options.time.or(options.inputs.is_none().then_some(USUAL_TIME));
        let (mut start, mut arrived, mut given, mut done) = (Instant::now(), BTreeMap::new(), 0, 0);
        while !self.campaign.is_interrupted() {
            self.totals.time = start.elapsed();
            progress.show(&|| format!("{}; {}", self.totals, findings.count()));
            let is_late = limit.is_some_and(|it| self.totals.time >= it);
            stop.is_late.store(is_late, Ordering::Relaxed);
            while !is_late && given < done + window(done) {
                let (corpus, short_timeout) = (self.corpus.clone(), findings.short_timeout());
                jobs.send(Job {
                    number: given,
                    corpus,
                    short_timeout,
                    is_real_time: false,
                    deadline: None,
                })?;
                given += 1;
            }
            let Some(outcome) = arrived.remove(&done) else {
                if done == given {
                    break;
                }
                arrived.extend(results.recv_timeout(HEARTBEAT));
                continue;
            };
            done += 1;
            if let Some(failing) = outcome.map(|it| self.learn(it)).transpose()?.flatten() {
                // What comes to nothing counts as searching, or a flaky program would never end.
                if findings.triage(failing)? {
                    start = Instant::now() - self.totals.time;
                    if !options.keep_going {
                        break;
                    }
                }
            }
            self.totals.has_made_all_inputs =
                options.inputs.is_some_and(|it| self.totals.inputs >= it);
            if self.totals.has_made_all_inputs || self.is_stuck() {
                break;
            }
        }
        Ok(())
    }

    /// No run gets to an input, so all further ones would be the same.
    fn is_stuck(&self) -> bool {
        self.totals.inputs == 0 && self.totals.runs >= MAX_UNSTARTED
    }

    fn learn(&mut self, outcome: RunOutcome) -> Result<Option<FailingRun>, Problem> {
        self.totals.runs += 1;
        let mut run = match outcome {
            Ok(run) => run,
            Err(StartError::Failed(error)) if self.unstarted_in_a_row >= MAX_UNSTARTED => {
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
            usize::from(run.steps.is_empty() && run.fault.is_none() && self.totals.inputs == 0);
        let mut history = History::default();
        run.parent.into_iter().for_each(|entry| self.corpus.note_pick(entry));
        self.actions.forget_unused();
        for step in &mut run.steps {
            self.actions.share(&mut step.action);
            self.corpus.follow(&mut history, step);
            self.totals.inputs += inputs::count(&step.action) as u64;
        }
        (self.totals.views, self.totals.entries) =
            (self.corpus.views().count(), self.corpus.entries.len());
        Ok(run.fault.map(|fault| FailingRun {
            fault,
            guesses: self.corpus.shortcuts(&history).iter().map(inputs::split).collect(),
            inputs: inputs::split(&history.actions),
            size: run.first_size.unwrap_or_default(),
            slowest: run.slowest,
            inputs_before: self.totals.inputs,
            is_real_time: false,
        }))
    }
}

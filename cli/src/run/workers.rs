//! Runs tests on several threads.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use ttyproof_expect::host::Preview;
use ttyproof_script::{Outcome, Proposal, Runner, ScriptError, ScriptFile, Test, review, store};
use ttyproof_trace::{Failure, Trace, Tracer};

use super::Options;
use super::origins::included_files;
use super::verdict::Verdict;
use crate::arguments::Quick;

/// What a report needs of a test besides its verdict.
pub(super) struct Traced {
    pub(super) trace: Trace,
    /// For each step, its file unless that is the script.
    pub(super) included: Vec<Option<String>>,
}

/// A verdict, and what a report needs if one is asked for.
type Finished = (Verdict, Option<Traced>);

/// A test is known by its place in the run.
pub(super) enum Event {
    Began(usize),
    /// It has made its proposal, and waits for those of its group.
    Parked(usize),
    /// The diff of a golden whose wait goes on.
    Preview(String),
    Done(Box<Finished>),
    /// Only time has passed.
    Nothing,
}

/// `on_event` returns how long it can wait for the next event, if not for ever. Unless the run `is_watched`,
/// the only events are of tests that are done.
pub(super) fn in_parallel(
    tests: &[Test],
    options: &Options,
    interrupt: &Arc<AtomicBool>,
    is_watched: bool,
    mut on_event: impl FnMut(Event) -> Option<Duration>,
) {
    // A script spends much of its time waiting, so one for each core would leave cores idle.
    let jobs = options.jobs.map_or_else(
        || 2 * thread::available_parallelism().map_or(1, NonZeroUsize::get),
        usize::from,
    );
    let (next, (sender, results)) = (&AtomicUsize::new(0), mpsc::sync_channel(jobs));
    let groups = &Groups::of(tests);
    thread::scope(|scope| {
        for sender in vec![sender; jobs.min(tests.len())] {
            scope.spawn(move || {
                let mention = |event| _ = is_watched.then(|| sender.send(event));
                while !interrupt.load(Ordering::Relaxed) {
                    let number = next.fetch_add(1, Ordering::Relaxed);
                    let Some(test) = tests.get(number) else { break };
                    mention(Event::Began(number));
                    let mut job = Job::new(number, test, options, interrupt);
                    if is_watched && !options.update {
                        let sender = sender.clone();
                        let send = move |text: &str| _ = sender.send(Event::Preview(text.into()));
                        job.runner.options.hooks.preview = Some(Preview(Arc::new(send)));
                    }
                    let jobs = if options.update { groups.update(job) } else { vec![job] };
                    if jobs.is_empty() {
                        mention(Event::Parked(number));
                    }
                    for job in jobs {
                        _ = sender.send(Event::Done(job.finish(interrupt).into()));
                    }
                }
            });
        }
        let mut patience = on_event(Event::Nothing);
        loop {
            patience =
                match patience.map_or_else(|| Ok(results.recv()?), |it| results.recv_timeout(it)) {
                    Ok(event) => on_event(event),
                    Err(RecvTimeoutError::Timeout) => on_event(Event::Nothing),
                    Err(RecvTimeoutError::Disconnected) => break,
                };
        }
    });
}

type Loaded = Result<Arc<ScriptFile>, ScriptError>;

/// One test on its way to a verdict.
struct Job<'a> {
    test: &'a Test,
    options: &'a Options,
    file: Loaded,
    /// The script after an update. Its variants share it, since loading checks them all.
    updated_file: Arc<OnceLock<Loaded>>,
    runner: Runner,
    verdict: Verdict,
}

impl<'a> Job<'a> {
    fn new(
        number: usize,
        test: &'a Test,
        options: &'a Options,
        interrupt: &Arc<AtomicBool>,
    ) -> Self {
        let mut runner = Runner::default();
        runner.options.engine = options.engine;
        runner.options.waiting =
            options.waiting.or(options.fallback.then_some(ttyproof_expect::Tier::Fallback));
        runner.options.clock = options.clock.resolved();
        let quick = options.quick.or(options.watch.then_some(Quick::Rest));
        runner.options.quick = quick.is_some_and(|it| it != Quick::Off);
        runner.options.quick_at_rest = quick == Some(Quick::Rest);
        (runner.options.offers_candidates, runner.options.lists_inputs) = (true, options.watch);
        runner.options.no_skip = options.no_skip;
        runner.options.strict = options.strict;
        runner.options.coverage = options.coverage.then_some(true);
        runner.options.hooks.interrupt = Some(interrupt.clone());
        Self {
            test,
            options,
            file: test.load(),
            updated_file: Arc::default(),
            runner,
            verdict: Verdict::new(number, test),
        }
    }

    /// `None` if the script cannot be read.
    fn attempt<T>(&mut self, run: impl FnOnce(&Runner, &ScriptFile) -> T) -> Option<T> {
        let start = Instant::now();
        self.runner.options.hooks.tracer = self.options.report.as_ref().map(|_| Tracer::start());
        let file = self.file.as_ref().inspect_err(|error| self.verdict.refuse(error));
        let result = file.ok().map(|file| run(&self.runner, file));
        self.verdict.duration += start.elapsed();
        result
    }

    fn add(&mut self, mut outcome: Outcome) {
        if let Ok(file) = &self.file {
            let report = self.options.report.as_deref();
            self.verdict.pending =
                review::keep_outcome(file, &self.test.variant, &mut outcome, report);
        }
        self.verdict.add(outcome);
    }

    /// Makes the runs that are still due.
    fn finish(mut self, interrupt: &AtomicBool) -> Finished {
        let is_due = |Verdict { failure, skip, runs, .. }: &Verdict| {
            let may_repeat = *runs < self.options.repeat && !interrupt.load(Ordering::Relaxed);
            *runs == 0 || failure.is_none() && skip.is_none() && may_repeat
        };
        if self.options.update
            && self.file.is_ok()
            && (self.verdict.updated > 0 || is_due(&self.verdict))
        {
            let load = || ScriptFile::load(&self.test.script.path).map(Arc::new);
            self.file = self.updated_file.get_or_init(load).clone();
        }
        while is_due(&self.verdict) {
            let outcome = self.attempt(|runner, file| runner.run(file, &self.test.variant));
            outcome.into_iter().for_each(|outcome| self.add(outcome));
        }
        let verdict = self.verdict;
        let trace = self.runner.options.hooks.tracer.map(|tracer| {
            let trace = tracer.finish(&verdict.name);
            let message = verdict.failure.as_ref().map(|failure| failure.message.clone());
            let unreadable = message.map(|message| Failure { message, screens: None });
            let included = |file| included_files(file, &self.test.variant, &trace);
            let included = self.file.as_deref().map(included).unwrap_or_default();
            Traced {
                trace: Trace { failure: trace.failure.clone().or(unreadable), ..trace },
                included,
            }
        });
        (verdict, trace)
    }
}

/// Tests that may share a block wait here until all of them have made their proposals.
struct Groups<'a>(Mutex<BTreeMap<usize, Group<'a>>>);

#[derive(Default)]
struct Group<'a> {
    size: usize,
    arrived: Vec<(Job<'a>, Option<Proposal>)>,
}

impl<'a> Groups<'a> {
    fn of(tests: &[Test]) -> Self {
        let mut groups = BTreeMap::<usize, Group<'a>>::new();
        tests.iter().for_each(|test| groups.entry(test.group).or_default().size += 1);
        Self(groups.into())
    }

    /// Gives the jobs of the group, if this was its last.
    fn update(&self, mut job: Job<'a>) -> Vec<Job<'a>> {
        let test = job.test;
        let proposal = job.attempt(|runner, file| runner.propose(file, &test.variant));
        let mut groups = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let group = groups.entry(test.group).or_default();
        group.arrived.push((job, proposal));
        if group.arrived.len() < group.size {
            return Vec::new();
        }
        let mut arrived = std::mem::take(&mut group.arrived);
        drop(groups);
        // Messages do not depend on who came first.
        arrived.sort_by_key(|(job, _)| job.verdict.number);
        let (mut jobs, proposals): (Vec<_>, Vec<_>) = arrived.into_iter().unzip();
        let mut files = BTreeMap::<_, Arc<OnceLock<Loaded>>>::new();
        for job in &mut jobs {
            job.updated_file = files.entry(&job.test.script.path).or_default().clone();
        }
        let outcomes = store(proposals.into_iter().flatten().collect());
        let readable = jobs.iter_mut().filter(|job| job.file.is_ok());
        readable.zip(outcomes).for_each(|(job, outcome)| job.add(outcome));
        jobs
    }
}

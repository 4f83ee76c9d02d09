//! One fuzzing run: it picks a corpus entry, replays a mutation of its sequence, and adds new actions.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fastrand::Rng;
use ttyproof_vterm::{Pattern, Screen, Size};

use crate::campaign::Campaign;
use crate::context::Context;
use crate::corpus::Corpus;
use crate::features::FeatureExtractor;
use crate::fields::FieldTracker;
use crate::generators::GeneratorWeights;
use crate::hints::{Hints, SANDBOX_NAME};
use crate::history::{History, Step};
use crate::input::Input;
use crate::inputs::{self, Action, hash};
use crate::stats::weighted_index;
use crate::target::{Fault, StartError, State, Target};

/// The actions beyond the known sequence. Early runs are short, so that the first sequences are.
const FIRST_LENGTH: usize = 20;
const LONGEST: usize = 150;
/// In its last actions a run tries to end the program, which costs nothing then.
const EXIT_ATTEMPTS: usize = 10;
/// For how many actions the generators' weights last.
const WEIGHTS_LIFETIME: usize = 25;
/// Of what has been typed, a rule's text may span this many characters.
const TYPED_KEPT: usize = 64;

/// A run to make. It depends on nothing else, so it is the same on any number of cores.
pub(crate) struct Job {
    pub(crate) number: usize,
    pub(crate) corpus: Corpus,
    pub(crate) short_timeout: Option<Duration>,
    pub(crate) is_real_time: bool,
    /// From then on it only tries to end the program, since some bugs show only at the exit.
    pub(crate) deadline: Option<Instant>,
}

/// Two ways to end a run early.
#[derive(Default)]
pub(crate) struct StopFlags {
    /// After the present action.
    pub(crate) is_late: AtomicBool,
    /// The run has to stop immediately.
    pub(crate) is_cancelled: Arc<AtomicBool>,
}

#[derive(Default)]
pub(crate) struct RunResult {
    /// The entry that it has started from.
    pub(crate) parent: Option<usize>,
    pub(crate) steps: Vec<Step>,
    pub(crate) fault: Option<Fault>,
    pub(crate) first_size: Option<Size>,
    pub(crate) slowest: Duration,
}

/// Performs actions, and reads the screens after them.
pub(crate) struct Executor<'a> {
    pub(crate) target: Target<'a>,
    extractor: FeatureExtractor,
    fields: FieldTracker,
    pub(crate) screen: Option<Screen>,
}

impl<'a> Executor<'a> {
    pub(crate) fn new(target: Target<'a>) -> Self {
        Self {
            target,
            extractor: FeatureExtractor::default(),
            fields: FieldTracker::default(),
            screen: None,
        }
    }

    /// Stops at an input after which the program is not ready. The step has those that were made.
    pub(crate) fn make(&mut self, inputs: &[Input], corpus: &Corpus) -> (Step, State) {
        let (mut action, mut state) = (Vec::new(), State::Ready);
        let is_echoed = self.target.host().is_some_and(|it| it.reads_lines());
        for input in inputs {
            state = self.target.take(input);
            action.extend((!matches!(state, State::Refused)).then(|| input.clone()));
            if !matches!(state, State::Ready) {
                break;
            }
        }
        let goes_on = matches!(state, State::Ready | State::Refused);
        self.screen = goes_on.then(|| self.target.screen()).flatten().map(without_sandbox_name);
        let typed = if is_echoed { inputs::echo(&action) } else { inputs::letters(&action) };
        let has_filled = self.screen.as_ref().and_then(|it| self.fields.follow(&action, it));
        let first_row = self.fields.first_row;
        let read = |it| self.extractor.read((it, first_row), &typed, |word| corpus.knows(word));
        let features = self.screen.as_ref().map(read);
        let wanted = self
            .screen
            .as_ref()
            .zip(features.as_ref())
            .filter(|(it, features)| corpus.wants_a_screenshot(features, it));
        let screen = wanted.map(|(screen, _)| Arc::new(screen.clone()));
        (Step { action: action.into(), features, has_filled, screen }, state)
    }
}

pub(crate) fn sandbox_mask() -> &'static Pattern {
    static MASK: std::sync::LazyLock<Pattern> = std::sync::LazyLock::new(|| {
        let source = format!("{SANDBOX_NAME}(?<mask>[0-9A-Za-z]{{1,6}})");
        Pattern::regex(&source).expect("it is a constant")
    });
    &MASK
}

pub(crate) fn without_sandbox_name(screen: Screen) -> Screen {
    if screen.text().contains(SANDBOX_NAME) { screen.mask(sandbox_mask()) } else { screen }
}

pub(crate) fn run(
    campaign: &Campaign,
    job: Job,
    stop: &StopFlags,
) -> Result<RunResult, StartError> {
    let Job { number, mut corpus, short_timeout, is_real_time, deadline } = job;
    let rng = &mut Rng::with_seed(hash((campaign.seed, number as u64)));
    let preamble = campaign.preamble_for(is_real_time);
    let (target, state) = Target::start(preamble, stop.is_cancelled.clone(), short_timeout)?;
    if !matches!(state, State::Ready) {
        let fault = if let State::Faulty(fault) = state { Some(fault) } else { None };
        return Ok(RunResult { fault, ..RunResult::default() });
    }
    let has_come = |it: &_| target.may_have_requested(it);
    let mut variations = preamble.replies.for_run(has_come, preamble.has_clock, rng);
    let is_guided = !campaign.options.unguided;
    let (parent, sequence) = pick_and_mutate(&corpus, rng).filter(|_| is_guided).unzip();
    let mut run = RunResult { parent, ..RunResult::default() };
    let mut planned = [Some(Action::default())].into_iter().chain(sequence.unwrap_or_default());
    let (mut executor, mut history) = (Executor::new(target), History::default());
    let (mut hints, mut typed, mut first_size) = (HashMap::new(), String::new(), None);
    let (mut left, mut generator_weights) =
        ((FIRST_LENGTH + 4 * number).min(LONGEST), GeneratorWeights::EVEN);
    let (blank, mut lines) = (Corpus::default(), Vec::new());
    while !stop.is_late.load(Ordering::Relaxed) {
        let is_late = deadline.is_some_and(|it| Instant::now() >= it);
        left = if is_late { left.min(EXIT_ATTEMPTS) } else { left };
        let choose = || {
            left = left.checked_sub(1)?;
            if is_guided && left % WEIGHTS_LIFETIME == WEIGHTS_LIFETIME - 1 {
                generator_weights = GeneratorWeights::draw(rng);
            }
            let variation = variations.as_mut().and_then(|it| it.draw(rng));
            if let Some(variation) = variation.filter(|it| campaign.alphabet.allows(it, "")) {
                return Some(variation);
            }
            let (screen, host, location) =
                (executor.screen.as_ref()?, executor.target.host()?, history.location());
            let first_row = executor.fields.first_row;
            let read = || if is_guided { Hints::of(screen, first_row) } else { Hints::default() };
            let context = Context {
                alphabet: &campaign.alphabet,
                corpus: if is_guided { &corpus } else { &blank },
                location,
                is_guided,
                screen,
                first_size: first_size?,
                hints: hints.entry(location.state).or_insert_with(read),
                actions: &history.actions,
                lines: &lines,
                typed: &typed,
                field_length: executor.fields.field_length(),
                reads_lines: host.reads_lines(),
                has_timers: host.has_timers(),
            };
            let is_leaving = left < EXIT_ATTEMPTS && rng.bool();
            is_leaving
                .then(|| context.ending(rng))
                .flatten()
                .or_else(|| context.choose(generator_weights, rng))
        };
        let Some(next) =
            planned.next().flatten().filter(|it| !is_late || it.is_empty()).or_else(choose)
        else {
            break;
        };
        let (step, state) = executor.make(&next, &corpus);
        first_size = first_size.or(executor.screen.as_ref().map(Screen::size));
        typed += &inputs::text(&step.action);
        typed.drain(..typed.char_indices().rev().nth(TYPED_KEPT).map_or(0, |(at, _)| at));
        if let [Input::Type(line), _] = &*step.action {
            lines.push(line.clone());
        }
        corpus.follow(&mut history, &step);
        run.steps.push(step);
        if let State::Faulty(fault) = state {
            run.fault = Some(fault);
        }
        if executor.screen.is_none() {
            break;
        }
    }
    Ok(RunResult { slowest: executor.target.slowest, first_size, ..run })
}

/// An entry and a sequence to it. Some mutations leave a stretch out, which is how sequences get
/// shorter. Some leave a gap for a new action, whose effect may show only further on.
fn pick_and_mutate(corpus: &Corpus, rng: &mut Rng) -> Option<(usize, Vec<Option<Action>>)> {
    let weights: Vec<_> = corpus.entries.iter().map(|entry| corpus.energy(entry)).collect();
    let parent = weighted_index(&weights, rng).filter(|_| rng.u8(..8) > 0)?;
    let entry = &corpus.entries[parent];
    let mut sequence: Vec<_> =
        entry.shortcut.as_ref().unwrap_or(&entry.sequence).iter().cloned().map(Some).collect();
    match rng.u8(..6) {
        _ if entry.shortcut.is_some() => {}
        0 if sequence.len() > 3 => {
            let start = rng.usize(..sequence.len() - 1);
            sequence.drain(start..rng.usize(start + 1..sequence.len()));
        }
        1 if sequence.len() > 1 => {
            let at = rng.usize(..sequence.len() - 1);
            sequence.splice(at..at + rng.usize(..2), [None]);
        }
        2 => {
            let is_answer = |it: &mut Action| matches!(it.first(), Some(Input::Type(_)));
            sequence.iter_mut().for_each(|it| _ = it.take_if(|it| is_answer(it) && rng.bool()));
        }
        _ => {}
    }
    Some((parent, sequence))
}

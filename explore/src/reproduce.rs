//! Makes a reproducer: a shrunk script for a bug, which fails for that cause every time.

use std::time::{Duration, Instant};

use ttyproof_expect::Error;
use ttyproof_script::{Runner, ScriptFile, Statement};

use crate::campaign::Campaign;
use crate::input::Input;
use crate::inputs;
use crate::parallel;
use crate::preamble::Preamble;
use crate::shrink::Shrinker;
use crate::target::{self, FailingRun, Fault, FaultKind, NO_CRASH, State, Target};
use ttyproof_script::output::counted;

pub(crate) const CONFIRMATIONS: usize = 3;
/// For one finding. What is left by then is reported.
const SHRINKING_TIME: Duration = Duration::from_secs(60);
const MIN_TIMEOUT: Duration = Duration::from_millis(400);

/// A script for a bug, and the results of its replays.
pub(crate) struct Reproducer {
    pub(crate) inputs: Vec<Input>,
    pub(crate) script: String,
    /// From each replay that has failed as it should.
    pub(crate) failures: Vec<Error>,
    /// It has failed only on the clock, and has no `advance` to account for that.
    pub(crate) needs_clock: bool,
}

impl Reproducer {
    pub(crate) fn is_confirmed(&self) -> bool {
        self.failures.len() == CONFIRMATIONS && !self.needs_clock
    }
}

/// A timeout that spares a hang the full one, and is far beyond the program's usual pace.
pub(crate) fn short_timeout(failing: &FailingRun) -> Duration {
    MIN_TIMEOUT.max(failing.slowest * 4)
}

/// What was found in virtual time has to show in real time too, unless it needs `advance` or a long delay.
pub(crate) fn make_reproducer(campaign: &Campaign, failing: &FailingRun) -> Reproducer {
    let shrunk = shrink(campaign, failing);
    campaign.progress.show(&|| format!("confirming: {}", failing.fault.cause));
    let (fault, sequences) = (&failing.fault, [shrunk, failing.inputs.clone()]);
    let Some(real_time) = campaign.real_time.as_ref().filter(|_| !failing.is_real_time) else {
        return best_replay(
            campaign,
            campaign.preamble_for(failing.is_real_time),
            fault,
            &sequences,
        );
    };
    let untimed =
        sequences.clone().map(|it| it.into_iter().filter(|it| !it.needs_clock()).collect());
    let real = best_replay(campaign, real_time, fault, &untimed);
    if real.is_confirmed() {
        return real;
    }
    // A race may show in real time only now and then, and on the clock every time.
    let timed = best_replay(campaign, &campaign.preamble, fault, &sequences);
    let needs_clock = real.failures.is_empty() && !sequences[0].iter().any(Input::needs_clock);
    match timed.failures.len() >= real.failures.len() {
        true => Reproducer { needs_clock: needs_clock && !timed.failures.is_empty(), ..timed },
        false => real,
    }
}

/// The first script that is confirmed, or else the one that has done best.
fn best_replay(
    campaign: &Campaign,
    preamble: &Preamble,
    fault: &Fault,
    [shrunk, whole]: &[Vec<Input>; 2],
) -> Reproducer {
    let replayed = |inputs: &[Input], looks| replay(campaign, preamble, fault, inputs, looks);
    let mut best = replayed(shrunk, false);
    // The search has let the screen settle after each input, and a bug may need that.
    for inputs in [shrunk].into_iter().chain((shrunk != whole).then_some(whole)) {
        if !best.is_confirmed() && !campaign.is_interrupted() {
            let careful = replayed(inputs, true);
            best = if careful.failures.len() > best.failures.len() { careful } else { best };
        }
    }
    best
}

fn shrink(campaign: &Campaign, failing: &FailingRun) -> Vec<Input> {
    let Campaign { interrupt, alphabet, .. } = campaign;
    let preamble = campaign.preamble_for(failing.is_real_time);
    let short_timeout = (failing.fault.kind != FaultKind::Crash || failing.slowest < MIN_TIMEOUT)
        .then(|| short_timeout(failing));
    let reproduces = |inputs: &[Input]| {
        let added =
            inputs.iter().filter(|it| !failing.inputs.contains(it)).cloned().collect::<Vec<_>>();
        let is_allowed = alphabet.allows(&added, "") || added.is_empty();
        let (mut target, mut state) =
            is_allowed.then(|| Target::start(preamble, interrupt.clone(), short_timeout))?.ok()?;
        let mut made = 0;
        while let State::Ready = state {
            state = target.take(inputs.get(made)?);
            made += 1;
        }
        matches!(state, State::Faulty(fault) if fault == failing.fault).then_some(made)
    };
    let start = Instant::now();
    let may_go_on = |length| {
        campaign.progress.show(&|| {
            format!("shrinking, at {}: {}", counted(length, "input"), failing.fault.cause)
        });
        !campaign.is_interrupted() && start.elapsed() < SHRINKING_TIME
    };
    let mut shrinker =
        Shrinker::new(failing.inputs.clone(), campaign.jobs, &reproduces, &may_go_on);
    // Many bugs need only their last few inputs, and a slow program leaves time for few tries.
    let endings = [1, 2, 4]
        .map(|count| failing.inputs[failing.inputs.len().saturating_sub(count)..].to_vec());
    let shorter =
        endings.iter().chain(&failing.guesses).filter(|it| it.len() < failing.inputs.len());
    // What does not come back as it is cannot be shrunk.
    if shrinker.try_each(shorter.chain([&failing.inputs]).cloned().collect()) {
        shrinker.minimize(failing.size);
    }
    shrinker.best
}

/// With `looks`, a check follows each input.
fn replay(
    campaign: &Campaign,
    preamble: &Preamble,
    fault: &Fault,
    inputs: &[Input],
    looks: bool,
) -> Reproducer {
    let mut steps: Vec<Statement> = match looks {
        true => inputs.iter().flat_map(|it| [NO_CRASH, it.clone().into()]).skip(1).collect(),
        false => inputs::joined(inputs).into_iter().map(Statement::from).collect(),
    };
    steps.extend(fault.checks(preamble));
    let heading =
        format!("# Found by `ttyproof explore`, with seed {}: {}.\n", campaign.seed, fault.cause);
    let runner = Runner { options: target::options(campaign.interrupt.clone()) };
    let script = heading + &preamble.followed_by(steps, &runner);
    let run = |_: &()| {
        let file = ScriptFile::parse(&preamble.file.path, script.clone().into()).ok()?;
        let error = runner.run(&file, &file.variants()[0]).error?;
        let is_same = matches!(fault.kind, FaultKind::Rule(_)) || error.summary() == fault.cause;
        let is_last = Some(error.line()) == file.script.lines.last().map(|it| it.number);
        (is_same && is_last && !campaign.is_interrupted()).then_some(error)
    };
    let failures =
        parallel::map(&[(); CONFIRMATIONS], CONFIRMATIONS, run).into_iter().flatten().collect();
    Reproducer { inputs: inputs.to_vec(), script, failures, needs_clock: false }
}

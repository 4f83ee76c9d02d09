//! Makes a script of a fault, and shows that it fails for that cause every time.

use std::time::{Duration, Instant};

use ttyproof_expect::Error;
use ttyproof_script::{Input, Runner, ScriptFile};

use super::findings::Lead;
use super::progress::Progress;
use super::shrink::Shrinker;
use super::trial::{self, Fault, FaultKind, State, Trial};
use super::{Expedition, inputs, parallel};
use crate::counted;

pub(super) const CONFIRMATIONS: usize = 3;
/// For one finding. What is left by then is reported.
const SHRINKING_TIME: Duration = Duration::from_secs(60);
const LEAST_PATIENCE: Duration = Duration::from_millis(400);

/// A script for a fault, and how it has fared.
pub(super) struct Case {
    pub(super) inputs: Vec<Input>,
    pub(super) script: String,
    /// From each replay that has failed as it should.
    pub(super) failures: Vec<Error>,
}

impl Case {
    pub(super) fn is_confirmed(&self) -> bool {
        self.failures.len() == CONFIRMATIONS
    }
}

/// A timeout that spares a hang the full one, and is far beyond the program's usual pace.
pub(super) fn patience(lead: &Lead) -> Duration {
    LEAST_PATIENCE.max(lead.slowest * 4)
}

/// The first script that is confirmed, or else the one that has done best.
pub(super) fn make_case(expedition: &Expedition, lead: &Lead, progress: &Progress) -> Case {
    let shrunk = shrink(expedition, lead, progress);
    progress.show(|| format!("confirming: {}", lead.fault.cause));
    let replayed = |inputs: &[Input], looks| replay(expedition, &lead.fault, inputs, looks);
    let mut best = replayed(&shrunk, false);
    // The search has let the screen settle after each input, and a fault may need that.
    for inputs in [&shrunk].into_iter().chain((shrunk != lead.inputs).then_some(&lead.inputs)) {
        if !best.is_confirmed() && !expedition.is_interrupted() {
            let careful = replayed(inputs, true);
            best = if careful.failures.len() > best.failures.len() { careful } else { best };
        }
    }
    best
}

fn shrink(expedition: &Expedition, lead: &Lead, progress: &Progress) -> Vec<Input> {
    let Expedition { opening, interrupt, repertoire, .. } = expedition;
    let patience = (lead.fault.kind != FaultKind::Crash || lead.slowest < LEAST_PATIENCE)
        .then(|| patience(lead));
    let leads_there = |inputs: &[Input]| {
        let added =
            inputs.iter().filter(|it| !lead.inputs.contains(it)).cloned().collect::<Vec<_>>();
        let is_allowed = repertoire.allows(&added, "") || added.is_empty();
        let (mut trial, mut state) =
            is_allowed.then(|| Trial::start(opening, interrupt.clone(), patience))?.ok()?;
        let mut made = 0;
        while let State::Ready = state {
            state = trial.take(inputs.get(made)?);
            made += 1;
        }
        matches!(state, State::Faulty(fault) if fault == lead.fault).then_some(made)
    };
    let start = Instant::now();
    let may_go_on = |length| {
        progress
            .show(|| format!("shrinking, at {}: {}", counted(length, "input"), lead.fault.cause));
        !expedition.is_interrupted() && start.elapsed() < SHRINKING_TIME
    };
    let mut shrinker =
        Shrinker::new(lead.inputs.clone(), expedition.jobs, &leads_there, &may_go_on);
    // Many faults need only their last few inputs, and a slow program leaves time for few tries.
    let endings =
        [1, 2, 4].map(|count| lead.inputs[lead.inputs.len().saturating_sub(count)..].to_vec());
    let shorter = endings.iter().chain(&lead.guesses).filter(|it| it.len() < lead.inputs.len());
    // What does not come back as it is cannot be shrunk.
    if shrinker.try_each(shorter.chain([&lead.inputs]).cloned().collect()) {
        shrinker.minimise(lead.size);
    }
    shrinker.best
}

/// With `looks`, a check follows each input.
fn replay(expedition: &Expedition, fault: &Fault, inputs: &[Input], looks: bool) -> Case {
    let opening = &expedition.opening;
    let lines = match looks {
        true => {
            inputs.iter().map(|it| format!("{it}\n")).collect::<Vec<_>>().join("check no-crash\n")
        }
        false => inputs::lines(inputs),
    };
    let heading =
        format!("# Found by the explorer, with seed {}: {}.\n", expedition.seed, fault.cause);
    let script = heading + &opening.followed_by(&(lines + &fault.ending(opening)));
    let runner = Runner { options: trial::options(expedition.interrupt.clone()) };
    let run = |_: &()| {
        let file = ScriptFile::parse(&opening.file.path, script.clone().into()).ok()?;
        let error = runner.run(&file, &file.variants()[0]).error?;
        let is_same = matches!(fault.kind, FaultKind::Rule(_)) || error.summary() == fault.cause;
        let is_last = Some(error.line()) == file.script.lines.last().map(|it| it.number);
        (is_same && is_last && !expedition.is_interrupted()).then_some(error)
    };
    let failures =
        parallel::map(&[(); CONFIRMATIONS], CONFIRMATIONS, run).into_iter().flatten().collect();
    Case { inputs: inputs.to_vec(), script, failures }
}

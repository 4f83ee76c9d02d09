//! Runs a whole script.

use std::collections::{BTreeMap, BTreeSet};

use ttyproof_expect::host::{self, Weakness};
use ttyproof_expect::{Error, Warning};
use ttyproof_trace::Secrets;

use crate::block::Block;
use crate::candidates::Candidate;
use crate::file::ScriptFile;
use crate::inputs::Inputs;
use crate::interpreter::{BlockResult, Halt, Interpreter, LineId};
use crate::options::Options;
use crate::variables::Variant;
use crate::wall_clock;

/// Runs and updates scripts.
#[derive(Clone, Debug, Default)]
pub struct Runner {
    /// For each of them.
    pub options: Options,
}

/// How a run went.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The first failure, which ended the run.
    pub error: Option<Error>,
    /// Why it ended early without one.
    pub(crate) halt: Option<Halt>,
    /// Why a pass may be hollow. Secrets are hidden in them.
    pub warnings: Vec<Warning>,
    /// Names each daemon that is left running. Secrets are hidden in them.
    pub notes: Vec<String>,
    /// The weakest way in which a program was waited for.
    pub weakness: Option<Weakness>,
    /// From [`Runner::collect`]: each statement whose block `--update` fills, in the run's order.
    pub(crate) block_results: Vec<BlockResult>,
    /// What the user should know about the blocks that were taken.
    pub remarks: Vec<String>,
    /// From [`store`](crate::store): how many blocks were written.
    pub updated: usize,
    /// The same: for each of them, its place and what has changed.
    pub changes: Vec<String>,
    /// See [`Options::offers_candidates`].
    pub(crate) candidates: Vec<Candidate>,
    /// See [`Options::lists_inputs`].
    pub inputs: Inputs,
    /// Those of the script. They are hidden in `error`, but not all in `block_results`.
    pub secrets: Secrets,
    /// The tokens and cookies that the mock server was sent.
    pub credentials: Vec<String>,
}

impl Outcome {
    /// Why the script was skipped, if it was.
    pub fn skip(&self) -> Option<&str> {
        if let Some(Halt::Skip(why)) = &self.halt { Some(why) } else { None }
    }

    /// Makes it a failure.
    pub(crate) fn fail(&mut self, error: Error, options: &Options) {
        let error = host::redact(error, &self.secrets);
        if let Some(tracer) = &options.hooks.tracer {
            tracer.edit(|trace| trace.failure = Some((&error).into()));
        }
        (self.error, self.remarks) = (Some(error), Vec::new());
    }
}

impl Runner {
    /// Runs a variant to its end, or to the first failure.
    pub fn run(&self, file: &ScriptFile, variant: &Variant) -> Outcome {
        self.execute(file, variant, None, false)
    }

    /// The same, but a block that does not match is taken at rest, and noted.
    pub fn collect(&self, file: &ScriptFile, variant: &Variant) -> Outcome {
        self.execute(file, variant, Some(BTreeMap::new()), false)
    }

    /// With `drafts`, it collects.
    pub(crate) fn execute(
        &self,
        file: &ScriptFile,
        variant: &Variant,
        drafts: Option<BTreeMap<LineId, Block>>,
        may_guess: bool,
    ) -> Outcome {
        let mut outcome = Outcome::default();
        let result = Interpreter::of(self.options.clone(), file, variant).and_then(|mut it| {
            let is_update = drafts.is_some();
            let new_sites: BTreeSet<_> = drafts.iter().flat_map(|it| it.keys().cloned()).collect();
            drafts.into_iter().for_each(|drafts| it.collect(drafts));
            let end = file.place(file.script.lines.last().map_or(1, |line| line.number));
            it.candidates.goes_on = true;
            it.may_guess = may_guess;
            let ran = it.run_open();
            // With its clock ahead, a run can neither pass nor fail.
            let ran = if it.is_guessing { Ok(Some(Halt::CutShort)) } else { ran };
            it.may_guess = false;
            let ran = it.candidates.conclude(ran);
            let result = it.conclude(ran).and_then(|halt| {
                it.context.report_frame(&end, host::FrameReason::Answer)?;
                // A run that was cut short has not come to the `exit` that it may have.
                if halt != Some(Halt::CutShort) {
                    it.context.finish()?;
                    it.context.end_for_coverage()?;
                }
                if halt.is_none() {
                    let blocks = it.block_results.iter();
                    let blocks = blocks.filter_map(|it| {
                        Some((&it.place, it.found.as_ref().or(it.stated.as_ref())?))
                    });
                    let mut lints = file.warnings(is_update.then(|| blocks.collect()));
                    let confirmed = it.block_results.iter().filter(|it| {
                        new_sites.contains(&it.site) && it.found.is_none() && !it.has_clock
                    });
                    lints.extend(confirmed.filter_map(|it| {
                        let why = wall_clock::warning(it.stated.as_ref()?.rows(), &file.script)?;
                        Some(Warning::new(it.place.clone(), why))
                    }));
                    lints.into_iter().try_for_each(|warning| it.context.warn(warning))?;
                }
                Ok(halt)
            });
            let result = result.map_err(|error| it.context.doubles.explain(error));
            outcome.warnings = it.context.warnings();
            (outcome.weakness, outcome.secrets) = (it.weakness(), it.secrets().clone());
            outcome.credentials = it.credentials();
            outcome.block_results = std::mem::take(&mut it.block_results);
            outcome.candidates = std::mem::take(&mut it.candidates.found);
            outcome.inputs = std::mem::take(&mut it.context.inputs);
            outcome.notes = it.context.close();
            result
        });
        if let Some(tracer) = &self.options.hooks.tracer {
            let warnings = outcome.warnings.iter().map(ToString::to_string).collect();
            tracer.edit(|trace| (trace.failure, trace.warnings) = (None, warnings));
        }
        match result {
            Ok(halt) => outcome.halt = halt,
            Err(error) => outcome.fail(error, &self.options),
        }
        outcome
    }
}

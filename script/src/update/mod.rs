//! `--update`. Each test proposes the blocks that it would pass with, and those are stored where all agree.

mod advice;
mod agreement;
mod guesses;
pub(crate) mod rewrite;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use ttyproof_expect::host;
use ttyproof_expect::{Error, ErrorKind, Warning};

use self::advice::varies;
use self::agreement::{Candidate, agree};
use self::guesses::Guesses;
use self::rewrite::Rewrite;
use crate::block::Block;
use crate::file::ScriptFile;
use crate::interpreter::{Halt, LineId};
use crate::options::Options;
use crate::runner::{Outcome, Runner};
use crate::variables::Variant;

/// What one test would have stored.
#[derive(Debug)]
pub struct Proposal {
    file: ScriptFile,
    variant: Variant,
    options: Options,
    /// Of its last run, in which every block matched unless it failed.
    outcome: Outcome,
    /// The blocks that are not those of the files.
    drafts: BTreeMap<LineId, Block>,
    /// What the files have in their place.
    replaced: BTreeMap<LineId, Option<Block>>,
}

impl Runner {
    /// Takes the blocks that differ, and runs again to show that they match. It writes nothing.
    pub fn propose(&self, file: &ScriptFile, variant: &Variant) -> Proposal {
        let (mut drafts, mut remarks) = (BTreeMap::new(), Vec::new());
        // The index of the first visit that no run has made in good order.
        let mut untried = 0;
        // Only the run that takes a block can warn of how it was taken.
        let mut warnings: Vec<Warning> = Vec::new();
        let (mut notes, mut replaced) = (Vec::new(), BTreeMap::new());
        let mut guesses = Guesses::default();
        let mut outcome = loop {
            self.options.hooks.tracer.iter().for_each(|tracer| tracer.restart());
            let mut run = self.execute(file, variant, Some(drafts.clone()), guesses.are_useful());
            notes.append(&mut run.notes);
            let wrong = guesses.check(&run);
            if !wrong.is_empty() {
                for (site, place) in wrong {
                    drafts.remove(&site);
                    warnings.retain(|it| it.place().to_string() != place);
                }
                continue;
            }
            let mismatch = run.block_results.iter().position(|it| it.found.is_some());
            let error = match (mismatch, run.error.clone()) {
                (Some(index), _) if index < untried => varies(&run, index),
                // Blocks from a run that went wrong are no goldens.
                (_, Some(error)) if !drafts.is_empty() => after_second_run(error),
                (None, None) if run.skip().is_none() => {
                    warnings.retain(|it| {
                        run.warnings.iter().all(|last| last.to_string() != it.to_string())
                    });
                    warnings.append(&mut run.warnings);
                    break Outcome { remarks, warnings, ..run };
                }
                (_, Some(_)) => break run,
                _ if run.skip().is_some() => break Outcome { block_results: Vec::new(), ..run },
                _ => {
                    untried = if run.halt == Some(Halt::CutShort) {
                        run.block_results.iter().filter(|it| !it.is_guess).count()
                    } else {
                        usize::MAX
                    };
                    guesses.admit(&mut run.block_results, &drafts);
                    for result in run.block_results {
                        let line = result.place.line();
                        if result.found.is_some() {
                            let here = run
                                .warnings
                                .iter()
                                .filter(|it| it.place().to_string() == result.place.to_string());
                            warnings.extend(here.cloned());
                        }
                        remarks.extend(result.is_unrested.then(|| {
                            format!(
                                "the screen at line {line} never stops changing, so its \
                                first settled frame is stored"
                            )
                        }));
                        replaced.entry(result.site.clone()).or_insert(result.stated);
                        drafts.extend(result.found.map(|block| (result.site, block)));
                    }
                    continue;
                }
            };
            run.fail(error, &self.options);
            break run;
        };
        outcome.notes = notes;
        // Another way through an `if see` may have left a draft untried.
        let visited: BTreeSet<_> = outcome.block_results.iter().map(|it| &it.site).collect();
        drafts.retain(|site, _| outcome.error.is_none() && visited.contains(site));
        let (file, variant, options) = (file.clone(), variant.clone(), self.options.clone());
        Proposal { file, variant, options, outcome, drafts, replaced }
    }

    /// Proposes and stores, for every variant of one script.
    pub fn update(&self, file: &ScriptFile) -> Vec<Outcome> {
        store(file.variants().iter().map(|variant| self.propose(file, variant)).collect())
    }
}

fn after_second_run(error: Error) -> Error {
    let remark = "This was the second run, which checks the new goldens without waiting for the \
        screen to stop changing. Nothing is stored.";
    host::with_remark(error, remark)
}

impl Proposal {
    fn name(&self) -> String {
        format!("{}{}", self.file.name(), self.variant)
    }

    fn fail(&mut self, error: Error) {
        if self.outcome.error.is_none() {
            self.outcome.fail(error, &self.options);
        }
    }

    fn fail_if_it_changes(&mut self, file: &Path, kind: ErrorKind, why: &str) -> bool {
        let mut block_results =
            self.outcome.block_results.iter().filter(|it| self.drafts.contains_key(&it.site));
        let result = block_results.find(|it| *it.site.0 == *file && self.outcome.error.is_none());
        let error = result.map(|it| it.place.error(kind, why));
        error.map(|error| self.fail(error)).is_some()
    }
}

/// Writes the proposed blocks, and gives each test's outcome. No file is changed that a failed test
/// uses, and tests that disagree about a block fail.
pub fn store(mut proposals: Vec<Proposal>) -> Vec<Outcome> {
    let mut blocks = agreed_blocks(&mut proposals);
    hold_back(&mut proposals);
    let wanted: BTreeSet<_> = proposals
        .iter()
        .filter(|it| it.outcome.error.is_none())
        .flat_map(|it| it.drafts.keys())
        .collect();
    blocks.retain(|site, _| wanted.contains(site));
    let documents = proposals.iter().flat_map(|it| it.file.documents());
    let documents: BTreeMap<_, _> = documents.map(|it| (it.identity.clone(), it.clone())).collect();
    let rewrites: Result<Vec<_>, _> =
        documents.values().filter_map(|it| Rewrite::of(it, &blocks)).collect();
    if let Err(why) = rewrites.and_then(|all| all.iter().try_for_each(Rewrite::save)) {
        for (proposal, file) in
            (0..proposals.len()).flat_map(|it| documents.keys().map(move |file| (it, file)))
        {
            proposals[proposal].fail_if_it_changes(file, ErrorKind::Io, &why);
        }
    }
    let mut told = BTreeSet::new();
    let conclude = |Proposal { mut outcome, drafts, replaced, .. }| {
        if outcome.error.is_none() {
            outcome.updated = drafts.len();
            for result in outcome.block_results.iter().filter(|it| drafts.contains_key(&it.site)) {
                let old = replaced.get(&result.site).and_then(Option::as_ref);
                let new = blocks.get(&result.site).filter(|_| told.insert(result.site.clone()));
                outcome
                    .changes
                    .extend(new.map(|it| it.change_from(old, &result.place, &outcome.secrets)));
            }
        }
        outcome
    };
    proposals.into_iter().map(conclude).collect()
}

/// For each block that some test would change. Those that disagree about one fail.
fn agreed_blocks(proposals: &mut [Proposal]) -> BTreeMap<LineId, Block> {
    let mut candidates: BTreeMap<_, Vec<Candidate<'_>>> =
        proposals.iter().flat_map(|it| it.drafts.keys()).map(|site| (site, Vec::new())).collect();
    for (test, it) in proposals.iter().enumerate().filter(|(_, it)| it.outcome.error.is_none()) {
        for result in &it.outcome.block_results {
            if let (Some(candidates), Some(block)) =
                (candidates.get_mut(&result.site), &result.stated)
            {
                let (file, variant, secrets) = (&it.file, &it.variant, &it.outcome.secrets);
                candidates.push(Candidate { test, file, variant, secrets, result, block });
            }
        }
    }
    let (mut blocks, mut failures) = (BTreeMap::new(), Vec::new());
    for (site, candidates) in candidates {
        match agree(&candidates) {
            Ok(block) => blocks.extend(block.map(|block| (site.clone(), block))),
            Err(error) => failures.extend(candidates.iter().map(|it| (it.test, error.clone()))),
        }
    }
    failures.into_iter().for_each(|(test, error)| proposals[test].fail(error));
    blocks
}

/// Fails each test that would change a file of a failed one, for which the change is untried.
fn hold_back(proposals: &mut [Proposal]) {
    let mut failed: Vec<_> =
        (0..proposals.len()).filter(|it| proposals[*it].outcome.error.is_some()).collect();
    let mut held = BTreeSet::<Arc<Path>>::new();
    while let Some(test) = failed.pop() {
        let why =
            format!("the new block is not stored, since {} has failed", proposals[test].name());
        let files: Vec<_> =
            proposals[test].file.documents().map(|it| it.identity.clone()).collect();
        for file in files.into_iter().filter(|file| held.insert(file.clone())) {
            for (test, proposal) in proposals.iter_mut().enumerate() {
                failed.extend(
                    proposal.fail_if_it_changes(&file, ErrorKind::Mismatch, &why).then_some(test),
                );
            }
        }
    }
}

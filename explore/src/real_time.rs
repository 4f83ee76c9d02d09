//! After a search in virtual time: a few runs without it, for the bugs that only real time shows.
//!
//! They add nothing to the corpus, since their screens may differ from run to run.

use std::time::Instant;

use ttyproof_script::output::Problem;

use crate::campaign::Campaign;
use crate::findings::Findings;
use crate::fuzzer::Fuzzer;
use crate::run::{Job, RunResult, StopFlags, run};
use crate::target::FailingRun;
use crate::{inputs, parallel};

/// They stop at a tenth of the search's inputs, or of its time if that was limited.
const SHARE: u32 = 10;
/// They go in batches of this many. A run's length grows with its number, so the first are short.
const BATCH: usize = 4;

pub(crate) fn search(
    campaign: &Campaign,
    fuzzer: &Fuzzer<'_>,
    findings: &mut Findings<'_>,
) -> Result<(), Problem> {
    let Fuzzer { corpus, totals, .. } = fuzzer;
    let is_over = |findings: &Findings<'_>| {
        campaign.is_interrupted() || findings.has_any() && !campaign.options.keep_going
    };
    if campaign.real_time.is_none() {
        return Ok(());
    }
    let stop = StopFlags { is_cancelled: campaign.interrupt.clone(), ..StopFlags::default() };
    let deadline = (!totals.has_made_all_inputs).then(|| Instant::now() + totals.time / SHARE);
    // With a limit on inputs alone, nothing else would bound the time that real timers take.
    let (batches, mut made) = (if deadline.is_some() { usize::MAX } else { 1 }, 0);
    for first in (0..).step_by(BATCH).take(batches) {
        let is_spent = made > totals.inputs / u64::from(SHARE)
            || first > 0 && (made == 0 || deadline <= Some(Instant::now()));
        if is_spent || is_over(findings) {
            break;
        }
        campaign.progress.show(&|| "trying it in real time".to_owned());
        let short_timeout = findings.short_timeout();
        let job = |number| Job {
            number,
            corpus: corpus.clone(),
            short_timeout,
            is_real_time: true,
            deadline,
        };
        let numbers: Vec<_> = (first..first + BATCH).collect();
        let runs = parallel::map(&numbers, campaign.jobs, |it| run(campaign, job(*it), &stop).ok());
        for RunResult { steps, fault, first_size, slowest, .. } in runs.into_iter().flatten() {
            let inputs = inputs::split(steps.iter().map(|it| &it.action));
            made += inputs.len() as u64;
            if let Some(fault) = fault.filter(|_| !is_over(findings)) {
                findings.triage(FailingRun {
                    fault,
                    inputs,
                    guesses: Vec::new(),
                    size: first_size.unwrap_or_default(),
                    slowest,
                    inputs_before: totals.inputs + made,
                    is_real_time: true,
                })?;
            }
        }
    }
    Ok(())
}

//! The fuzzer behind `ttyproof explore`. It is coverage-guided, with the screen as its coverage.
//!
//! This crate serves the `ttyproof` command. Its items may change with any release.
//!
//! | Term | Meaning | Module |
//! |---|---|---|
//! | Action | The inputs between two readings of the screen | `inputs` |
//! | Feature | A hash of a word, or of a detail such as a highlight or a number | `features` |
//! | Corpus entry | A screen that had a new feature, with a sequence of actions to it | `corpus` |
//! | View | An entry that had a new word, so that a person would call it another screen | `corpus` |
//! | Scene | The view whose words have appeared last, such as the present question | `history` |
//! | Dictionary | Words, keys and actions that were learned from the program | `dictionary` |
//! | Generator | A function that draws one sort of action | `generators` |
//! | Variation | A route that changes one of the mock server's replies | `replies` |
//! | Run | One process, which replays an entry's sequence and goes on from there | `run` |
//! | Finding | A crash, hang or broken rule, shrunk to a script | `findings`, `shrink` |

mod alphabet;
mod campaign;
mod context;
mod corpus;
mod cow_table;
mod dictionary;
mod dry_run;
mod echo_filter;
mod features;
mod feedback;
mod fields;
mod findings;
mod fuzzer;
mod gallery;
mod generators;
mod hints;
mod history;
mod input;
mod inputs;
mod minimize;
mod options;
mod parallel;
mod preamble;
mod progress;
mod real_time;
mod reductions;
mod regression_suite;
mod replies;
mod report;
mod reproduce;
mod run;
mod selection;
mod shrink;
mod stats;
mod target;
mod text_generator;
mod visits;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ttyproof_script::output::{OutputFile, Problem, has_extension, shown};
use ttyproof_trace::html;

use self::alphabet::Alphabet;
use self::campaign::Campaign;
use self::findings::Findings;
use self::fuzzer::Fuzzer;
pub use self::options::Options;
use self::preamble::Preamble;
pub use self::progress::Progress;
use self::target::Target;

/// How an exploration has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No bug was confirmed.
    NothingFound,
    /// A bug was found, and its script is saved.
    Found,
    /// It was interrupted before any finding.
    Interrupted,
}

/// Fuzzes a program until a limit, a finding or `interrupt`, and saves what it has found.
pub fn explore(
    options: Options,
    interrupt: Arc<AtomicBool>,
    progress: impl Progress + 'static,
) -> Result<Outcome, Problem> {
    let directory = options.report.clone();
    search(options, interrupt, progress).inspect_err(|problem| {
        // The page of an earlier run would pass for this one's.
        directory.iter().for_each(|it| _ = html::write_error(it, &problem.to_string()));
    })
}

fn search(
    options: Options,
    interrupt: Arc<AtomicBool>,
    progress: impl Progress + 'static,
) -> Result<Outcome, Problem> {
    if !has_extension(&options.output, "proof") {
        return Err(format!("{}: the name has to end in .proof", shown(&options.output)).into());
    }
    let output = OutputFile::new(&options.output, options.force)?;
    options.tour.as_ref().map(|it| regression_suite::prepare(it, options.force)).transpose()?;
    options.report.as_deref().map(report::prepare).transpose()?;
    let mut alphabet = Alphabet::new(&options.keys, &options.never)?;
    let preamble = match Preamble::choose(&options, &output, &interrupt) {
        Err(_) if interrupt.load(Ordering::Relaxed) => return Ok(Outcome::Interrupted),
        preamble => preamble?,
    };
    alphabet.avoid(&preamble.rules);
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    // The user's own script may need its clock, to `advance` it.
    let starts = |it: &Preamble| {
        options.from.is_none() || Target::start(it, interrupt.clone(), None).is_ok()
    };
    let campaign = Campaign {
        real_time: preamble.in_real_time().filter(starts),
        preamble,
        alphabet,
        seed: options.seed.unwrap_or_else(|| fastrand::u64(..1_000_000)),
        jobs: options.jobs.map_or_else(cores, usize::from),
        options,
        progress: Box::new(progress),
        interrupt,
    };
    let Campaign { options, progress, .. } = &campaign;
    progress.say(&campaign.preamble.announcement(campaign.seed));

    let mut findings = Findings::new(&campaign);
    let mut fuzzer = Fuzzer::new(&campaign);
    fuzzer.run(&mut findings)?;
    real_time::search(&campaign, &fuzzer, &mut findings)?;
    progress.say(&fuzzer.totals.to_string());
    if options.tour.is_some() || options.report.is_some() {
        minimize::minimize_corpus(&campaign, &mut fuzzer.corpus, &fuzzer.totals);
    }
    if let Some(directory) = options.tour.as_ref().filter(|_| !campaign.is_interrupted()) {
        regression_suite::write(&campaign, &fuzzer.corpus, directory)?;
    }
    if let Some(directory) = &options.report {
        let page = report::write(directory, &campaign, &fuzzer, &findings)?;
        progress.say(&format!("report: {}", shown(&page)));
    }
    progress.say(&findings.to_string());
    Ok(match () {
        () if findings.has_any() => Outcome::Found,
        () if campaign.is_interrupted() => Outcome::Interrupted,
        () => Outcome::NothingFound,
    })
}

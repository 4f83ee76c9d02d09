//! Whether a spinner in virtual time shows the same frames in every run, beside busy processes.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::Result;
use crate::load::burners;
use crate::measure::{framework_program, ours};

/// As many as there are busy processes, so that the programs get their share of the cores.
const AT_ONCE: usize = 16;

const SPINNERS: [(&str, &str); 4] = [
    ("Python", "@bin/python @spinner.py"),
    ("node", "node @spinner.js"),
    ("Go", "@bin/go-spinner"),
    ("tokio", "@bin/tokio-spinner"),
];

/// The first settled screens after the start, a key and a second.
fn sequence(command: &[String]) -> Result<String> {
    let mut app = ours(command).virtual_time().spawn()?;
    let started = app.screen()?.text();
    app.press("Enter")?;
    let pressed = app.screen()?.text();
    app.advance(Duration::from_secs(1))?;
    let advanced = app.screen()?.text();
    let sequence = format!("{started:?}, {pressed:?}, {advanced:?}");
    // A program that stands still would be the same in every run too.
    if started == pressed || pressed == advanced {
        return Err(format!("it does not spin: {sequence}").into());
    }
    Ok(sequence)
}

/// Each outcome with its number of runs, the commonest first.
fn tally(command: &[String], runs: usize) -> Vec<(std::result::Result<String, String>, usize)> {
    let started = AtomicUsize::new(0);
    let take_runs = || {
        std::iter::repeat(())
            .take_while(|()| started.fetch_add(1, Ordering::Relaxed) < runs)
            .map(|()| sequence(command).map_err(|error| error.to_string()))
            .collect::<Vec<_>>()
    };
    let mut counts = BTreeMap::new();
    std::thread::scope(|scope| {
        for worker in [(); AT_ONCE].map(|()| scope.spawn(take_runs)) {
            for outcome in worker.join().expect("a run does not panic") {
                *counts.entry(outcome).or_default() += 1;
            }
        }
    });
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

/// `RUNS` sets the number of runs for each language, and `FRAMEWORK` picks one.
pub fn same_frames() -> Result {
    let runs = std::env::var("RUNS").map_or(Ok(1000), |runs| runs.parse());
    let runs = runs.ok().filter(|&runs| runs > 0).ok_or("RUNS has to be a number above 0")?;
    let _burners = burners()?;
    println!("\n## Distinct sequences of a spinner's frames, beside 16 busy processes");
    let mut failures = 0;
    let only = std::env::var("FRAMEWORK").ok();
    let is_chosen = |name: &str| only.as_ref().is_none_or(|it| it.eq_ignore_ascii_case(name));
    for (name, command) in SPINNERS.into_iter().filter(|(name, _)| is_chosen(name)) {
        let start = Instant::now();
        let outcomes = tally(&framework_program(command)?, runs);
        let distinct = outcomes.iter().filter(|(outcome, _)| outcome.is_ok()).count();
        println!("{name:32}{distinct} in {runs} runs ({:.0} s)", start.elapsed().as_secs_f64());
        for (outcome, count) in outcomes {
            match outcome {
                Ok(sequence) => println!("{count:8}  {sequence}"),
                Err(error) => {
                    failures += count;
                    println!("{count:8}  failed: {error}");
                }
            }
        }
    }
    if failures == 0 { Ok(()) } else { Err(format!("{failures} runs failed").into()) }
}

//! `ttyproof run`.

mod console;
mod github;
mod json;
mod junit;
mod origins;
mod partition;
mod progress;
mod select;
mod stale_reports;
mod summary;
mod totals;
mod verdict;
mod watch;
mod workers;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Instant, SystemTime};

use clap::value_parser;
use ttyproof_expect::Tier;
use ttyproof_script::Test;
use ttyproof_trace::{Report, html};
use ttyproof_vterm::Engine;

use self::console::Console;
use self::partition::Partition;
use self::select::select;
use self::verdict::{Verdict, name_of};
use self::workers::{Event, in_parallel};
use crate::{
    FAILED, INTERRUPTED, Problem, UNUSABLE, cannot_write, has_extension, print, save, shown, tell,
};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Scripts, directories to search for .proof files, or test names from --list
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose name contains this text; may be repeated
    #[arg(short = 'k', long, value_name = "TEXT")]
    filter: Vec<String>,
    /// List the names of the tests without running them
    #[arg(long)]
    list: bool,
    /// How many tests run in parallel [default: twice the number of cores]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Write missing and changed goldens into the scripts
    ///
    /// The script is run again with its new goldens, and is saved only if that run passes.
    #[arg(verbatim_doc_comment)]
    #[arg(long)]
    update: bool,
    /// Fail a test whose `require` statement is not met, instead of skipping it
    #[arg(long)]
    no_skip: bool,
    /// Run each test up to N times, until it fails, to find flaky tests
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    repeat: u32,
    /// Run only shard I of N, to split the tests between machines
    ///
    /// hash:I/N assigns each test by a hash of its name, so it always stays in the same shard.
    /// slice:I/N, or count:I/N, assigns the tests round-robin, which is more even.
    #[arg(verbatim_doc_comment)]
    #[arg(long, value_name = "hash:I/N")]
    partition: Option<Partition>,
    /// Print each result as one line of JSON, and nothing else on standard output
    #[arg(long, conflicts_with = "list")]
    json: bool,
    /// Write a JUnit XML report to this file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write an HTML report, and an asciicast (recording) of each test, into this directory
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// The terminal emulator, for scripts with no `engine` statement: alacritty or vt100
    #[arg(long, value_name = "NAME", default_value_t)]
    engine: Engine,
    /// How to tell that a program is ready for input: kernel, threads or fallback
    ///
    /// These are the waiting tiers. `kernel` sees which system call the program is blocked in,
    /// `threads` only sees whether its threads sleep, and `fallback` waits for a short silence.
    /// This sets the most exact tier to try, for scripts with no `waiting` statement. By default,
    /// ttyproof uses the most exact one that is available.
    #[arg(verbatim_doc_comment)]
    #[arg(long, value_name = "NAME")]
    waiting: Option<Tier>,
    /// Short for --waiting fallback
    #[arg(long, conflicts_with = "waiting")]
    fallback: bool,
    /// Fail an assertion before its timeout; --quick means idle [default: off; with --watch: rest]
    #[arg(long, value_name = "WHEN", require_equals = true, num_args = 0..=1, default_missing_value = "idle")]
    quick: Option<crate::arguments::Quick>,
    /// Keep running, and rerun a test when its script, included files or program change
    #[arg(long, conflicts_with_all = ["list", "update"])]
    watch: bool,
    /// Treat every warning as a failure; a warning says that a pass may have checked too little
    #[arg(long)]
    strict: bool,
    /// End programs with a signal that they can handle, so that they write their code coverage
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    clock: crate::arguments::ClockFlags,
}

pub(crate) fn run(options: &Options) -> Result<u8, Problem> {
    let tests = plan(options).inspect_err(|problem| stale_reports::replace(options, problem))?;
    if options.list {
        tests.iter().for_each(|test| print(format_args!("{}\n", name_of(test))));
        return Ok(0);
    }
    let interrupt = crate::sys::signals::stop_flag()?;
    let run = |tests: &[Test]| run_tests(tests, options, &interrupt);
    if options.watch {
        let say =
            |line: &str| if options.json { tell(line) } else { print(format_args!("{line}\n")) };
        watch::watch(&options.paths, &interrupt, || select(options), run, say)?;
        return Ok(INTERRUPTED);
    }
    let verdicts = run(&tests)?;
    Ok(match () {
        () if interrupt.load(Ordering::Relaxed) => INTERRUPTED,
        () if verdicts.iter().any(|verdict| verdict.is_unreadable) => UNUSABLE,
        () if verdicts.iter().any(|verdict| verdict.failure.is_some()) => FAILED,
        () => 0,
    })
}

fn plan(options: &Options) -> Result<Vec<Test>, Problem> {
    if let Some(path) = options.junit.as_deref().filter(|it| has_extension(it, "proof")) {
        return Err(format!(
            "--junit takes the name of the report to write, but {} is a script",
            shown(path)
        )
        .into());
    }
    select(options)
}

/// Prints the results, and writes the reports.
fn run_tests(
    tests: &[Test],
    options: &Options,
    interrupt: &Arc<AtomicBool>,
) -> Result<Vec<Verdict>, Problem> {
    let report_problem =
        |error| cannot_write(options.report.as_deref().unwrap_or("".as_ref()), error);
    let create =
        |directory| html::write_unfinished(directory).and_then(|()| Report::create(directory));
    let mut report = options.report.as_deref().map(create).transpose().map_err(report_problem)?;
    let (started, start) = (SystemTime::now(), Instant::now());
    let (mut console, mut verdicts, mut written) =
        (Console::new(tests.len(), options), Vec::new(), Ok(()));

    let is_watched = console.patience().is_some();
    in_parallel(tests, options, interrupt, is_watched, |event| {
        match event {
            Event::Began(number) => console.begin(number, name_of(&tests[number])),
            Event::Parked(number) => console.end(number),
            Event::Preview(text) => console.preview(&text),
            Event::Done(done) => {
                let (verdict, traced) = *done;
                console.add(&verdict);
                if let (Some(report), Some(it), Ok(())) = (&mut report, traced, &written) {
                    let (place, skip) =
                        ((verdict.script(), verdict.number), verdict.skip.as_deref());
                    written = report.add_test(&it.trace, place, skip, &it.included);
                }
                verdicts.push(verdict);
            }
            Event::Nothing => {}
        }
        console.show_progress();
        console.patience()
    });

    verdicts.sort_by(|a, b| (a.script(), a.number).cmp(&(b.script(), b.number)));
    let slowest = totals::slowest(&verdicts, start.elapsed());
    if let Err(warning) = summary::append(&console.totals, &verdicts, &slowest) {
        console.warn(&warning);
    }
    let unstarted = Verdict::of_unstarted(tests, &verdicts);
    if let Some(report) = report.as_mut().filter(|_| interrupt.load(Ordering::Relaxed)) {
        report.interrupt(unstarted.iter().map(|it| (&*it.name, (it.script(), it.number))));
    }
    let junit = options
        .junit
        .as_ref()
        .map(|path| save(path, &junit::document(&verdicts, &unstarted, started, start.elapsed())));
    let page = written.and_then(|()| report.map(Report::finish).transpose());
    console.finish(&verdicts, &slowest, page.as_ref().ok().and_then(Option::as_deref));
    junit.transpose()?;
    page.map_err(report_problem)?;
    Ok(verdicts)
}

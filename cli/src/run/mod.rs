//! `ttyproof run`.

mod console;
mod github;
mod junit;
mod partition;
mod verdict;
mod workers;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Instant, SystemTime};

use clap::value_parser;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use ttyproof_expect::host::Epoch;
use ttyproof_script::{Test, discover};
use ttyproof_trace::Report;
use ttyproof_vterm::Engine;

use self::console::Console;
use self::partition::Partition;
use self::verdict::name_of;
use self::workers::in_parallel;
use crate::{FAILED, Problem, UNUSABLE, cannot_write, print, save, shown};

const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Scripts, and folders to search for .proof files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Keep only tests whose path and variant hold this text; may be repeated
    #[arg(short = 'k', long, value_name = "TEXT")]
    filter: Vec<String>,
    /// List the scripts, and run none
    #[arg(long)]
    list: bool,
    /// Scripts to run at once [default: twice the number of cores]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Fill the blocks of `screen` and `check file`, once a second run agrees
    #[arg(long)]
    update: bool,
    /// Count a script whose `require` does not hold as failed, and not as skipped
    #[arg(long)]
    no_skip: bool,
    /// Run each script up to N times, until it fails
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    repeat: u32,
    /// Run one shard of the scripts: hash:I/N by path, or slice:I/N (also count:I/N) in turn
    #[arg(long, value_name = "hash:I/N")]
    partition: Option<Partition>,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write an HTML report and asciicasts into this folder
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// The emulator for scripts that name none: alacritty or vt100
    #[arg(long, value_name = "NAME", default_value_t)]
    engine: Engine,
    /// Wait by quiet periods, as where the kernel does not tell
    #[arg(long)]
    fallback: bool,
    /// Fail a wait as soon as the program is idle, and not at the timeout
    #[arg(long)]
    quick: bool,
    /// Give each program a clock that only the test moves, for scripts that name none
    #[arg(long, value_name = "INSTANT", require_equals = true)]
    clock: Option<Option<Epoch>>,
}

pub(crate) fn run(options: &Options) -> Result<u8, Problem> {
    let is_script =
        |path: &&Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("proof"));
    if let Some(path) = options.junit.as_deref().filter(is_script) {
        return Err(
            format!("--junit takes the report's name, and {} is a script's", shown(path)).into()
        );
    }
    let scripts = select(options)?;
    if options.list {
        scripts.iter().for_each(|script| print(format_args!("{}\n", name_of(script))));
        return Ok(0);
    }
    let interrupt = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, interrupt.clone())?;
    }
    let report_problem =
        |error| cannot_write(options.report.as_deref().unwrap_or("".as_ref()), error);
    let mut report =
        options.report.as_deref().map(Report::create).transpose().map_err(report_problem)?;
    let (started, start) = (SystemTime::now(), Instant::now());
    let (mut console, mut verdicts, mut written) =
        (Console::new(scripts.len(), options.repeat), Vec::new(), Ok(()));

    console.show_progress();
    in_parallel(&scripts, options, &interrupt, |verdict, trace| {
        console.add(&verdict);
        verdicts.push(verdict);
        if let (Some(report), Some(trace), Ok(())) = (&mut report, trace, &written) {
            written = report.add(&trace);
        }
    });

    verdicts.sort_by(|a, b| a.name.cmp(&b.name));
    let junit = options
        .junit
        .as_ref()
        .map(|path| save(path, &junit::document(&verdicts, started, start.elapsed())));
    let page = written.and_then(|()| report.map(Report::finish).transpose());
    console.finish(&verdicts, page.as_ref().ok().and_then(Option::as_deref));
    junit.transpose()?;
    page.map_err(report_problem)?;
    Ok(match () {
        () if interrupt.load(Ordering::Relaxed) => INTERRUPTED,
        () if verdicts.iter().any(|verdict| verdict.is_unreadable) => UNUSABLE,
        () if verdicts.iter().any(|verdict| verdict.failure.is_some()) => FAILED,
        () => 0,
    })
}

fn select(options: &Options) -> Result<Vec<Test>, Problem> {
    let all = Test::all(discover(&options.paths));
    let searched = options.paths.iter().map(|path| shown(path)).collect::<Vec<_>>().join(", ");
    if all.is_empty() {
        return Err(format!("no .proof script found in {searched}").into());
    }
    let is_wanted = |test: &&Test| {
        let name = format!("{}{}", test.script.path.to_string_lossy(), test.variant);
        options.filter.is_empty() || options.filter.iter().any(|text| name.contains(text))
    };
    let tests: Vec<_> = all.iter().filter(is_wanted).cloned().collect();
    if tests.is_empty() {
        return Err(format!(
            "no script in {searched} matches the filter {:?}",
            options.filter.join(" or ")
        )
        .into());
    }
    // A shard may be empty: there can be more machines than scripts.
    let tests = options.partition.map_or(tests.clone(), |partition| partition.select(tests));
    if !options.update {
        return Ok(tests);
    }
    // A golden is stored only if it holds for every variant.
    let scripts: BTreeSet<_> = tests.iter().map(|test| &test.script.path).collect();
    Ok(all.iter().filter(|test| scripts.contains(&test.script.path)).cloned().collect())
}

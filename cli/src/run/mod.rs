//! `ttyproof run`.

mod console;
mod github;
mod junit;
mod partition;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use clap::value_parser;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use ttyproof_expect::host::{Epoch, Weakness};
use ttyproof_script::{Discovered, Runner, ScriptFile, discover};
use ttyproof_trace::{Failure, Report, Trace, Tracer};
use ttyproof_vterm::Engine;

use self::console::Console;
use self::partition::Partition;
use crate::{FAILED, Problem, UNUSABLE, cannot_write, print, save, shown};

const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Scripts, and folders to search for .proof files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Keep only scripts whose path holds this text; may be repeated
    #[arg(short = 'k', long, value_name = "TEXT")]
    filter: Vec<String>,
    /// List the scripts, and run none
    #[arg(long)]
    list: bool,
    /// Scripts to run at once [default: twice the number of cores]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Write the screens at rest into the scripts' `screen` blocks, once a second run agrees
    #[arg(long)]
    update: bool,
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

/// How one script fared.
struct Verdict {
    name: String,
    duration: Duration,
    /// The line, or 0, and the whole message.
    failure: Option<(u32, String)>,
    is_unreadable: bool,
    weakness: Option<Weakness>,
    updated: usize,
    runs: u32,
    remarks: Vec<String>,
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
        scripts.iter().for_each(|script| print(format_args!("{}\n", shown(&script.path))));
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

fn select(options: &Options) -> Result<Vec<Discovered>, Problem> {
    let mut scripts = discover(&options.paths);
    let searched = options.paths.iter().map(|path| shown(path)).collect::<Vec<_>>().join(", ");
    if scripts.is_empty() {
        return Err(format!("no .proof script found in {searched}").into());
    }
    let is_wanted = |script: &Discovered| {
        options.filter.iter().any(|text| script.path.to_string_lossy().contains(text))
    };
    scripts.retain(|script| options.filter.is_empty() || is_wanted(script));
    if scripts.is_empty() {
        return Err(format!(
            "no script in {searched} matches the filter {:?}",
            options.filter.join(" or ")
        )
        .into());
    }
    // A shard may be empty: there can be more machines than scripts.
    Ok(options.partition.map_or(scripts.clone(), |partition| partition.select(scripts)))
}

fn in_parallel(
    scripts: &[Discovered],
    options: &Options,
    interrupt: &Arc<AtomicBool>,
    mut done: impl FnMut(Verdict, Option<Trace>),
) {
    // A script spends much of its time waiting, so one for each core would leave cores idle.
    let jobs = options.jobs.map_or_else(
        || 2 * thread::available_parallelism().map_or(1, NonZeroUsize::get),
        usize::from,
    );
    let (next, (sender, results)) = (&AtomicUsize::new(0), mpsc::sync_channel(jobs));
    thread::scope(|scope| {
        for sender in vec![sender; jobs.min(scripts.len())] {
            scope.spawn(move || {
                while let Some(script) = scripts.get(next.fetch_add(1, Ordering::Relaxed)) {
                    if interrupt.load(Ordering::Relaxed)
                        || sender.send(run_one(script, options, interrupt)).is_err()
                    {
                        break;
                    }
                }
            });
        }
        results.into_iter().for_each(|(verdict, trace)| done(verdict, trace));
    });
}

fn run_one(
    script: &Discovered,
    options: &Options,
    interrupt: &Arc<AtomicBool>,
) -> (Verdict, Option<Trace>) {
    let (name, start) = (shown(&script.path), Instant::now());
    let mut runner = Runner::default();
    (runner.options.engine, runner.options.fallback) = (options.engine, options.fallback);
    runner.options.clock = options.clock.map(Option::unwrap_or_default);
    runner.options.quick = options.quick;
    runner.options.hooks.interrupt = Some(interrupt.clone());
    let mut verdict = Verdict {
        name,
        duration: Duration::ZERO,
        failure: None,
        is_unreadable: false,
        weakness: None,
        updated: 0,
        runs: 0,
        remarks: Vec::new(),
    };
    let mut file = ScriptFile::load(&script.path);
    while verdict.failure.is_none()
        && (verdict.runs == 0
            || verdict.runs < options.repeat && !interrupt.load(Ordering::Relaxed))
    {
        runner.options.hooks.tracer = options.report.as_ref().map(|_| Tracer::start());
        verdict.runs += 1;
        let outcome = match &file {
            Ok(file) if options.update && verdict.runs == 1 => runner.update(file),
            Ok(file) => runner.run(file),
            Err(error) => {
                (verdict.failure, verdict.is_unreadable) =
                    (Some((error.line, error.to_string())), true);
                break;
            }
        };
        verdict.failure = outcome.error.map(|error| (error.line(), error.to_string()));
        verdict.weakness = verdict.weakness.max(outcome.weakness);
        verdict.remarks.extend(outcome.remarks);
        verdict.updated += outcome.updated;
        if outcome.updated > 0 {
            file = ScriptFile::load(&script.path);
        }
    }
    verdict.remarks.extend(file.iter().flat_map(|file| file.script.remarks()));
    verdict.duration = start.elapsed();
    let trace = runner.options.hooks.tracer.map(|tracer| {
        let trace = tracer.finish(&verdict.name);
        let unreadable =
            verdict.failure.clone().map(|(_, message)| Failure { message, screens: None });
        Trace { failure: trace.failure.clone().or(unreadable), ..trace }
    });
    (verdict, trace)
}

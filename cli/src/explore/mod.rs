//! `ttyproof explore`.

mod atlas;
mod choice;
mod confirm;
mod echoes;
mod edits;
mod experience;
mod findings;
mod habits;
mod inputs;
mod lore;
mod offers;
mod opening;
mod pages;
mod parallel;
mod progress;
mod repertoire;
mod report;
mod route;
mod search;
mod shrink;
mod sight;
mod tallies;
mod tour;
mod trial;
mod typing;
mod walk;
mod ways;
mod writer;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ttyproof_vterm::Size;

use self::findings::Findings;
use self::opening::Opening;
use self::progress::Progress;
use self::repertoire::Repertoire;
use self::search::Search;
use crate::arguments::{time, variable};
use crate::convert::Destination;
use crate::{FAILED, INTERRUPTED, Problem, shown};

#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 nothing found, 1 a finding, 2 it cannot start, 130 interrupted."
)]
pub(crate) struct Options {
    /// Where to save the script of a finding, as a .proof file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Overwrite scripts that exist
    #[arg(long)]
    force: bool,
    /// One seed gives one sequence of inputs [default: a random one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How long to search; shrinking a finding comes on top [default: 20s, or none with --inputs]
    #[arg(long, value_name = "20s", value_parser = time)]
    time: Option<Duration>,
    /// Stop after about this many inputs, which is the same point on every machine
    #[arg(long, value_name = "N")]
    inputs: Option<u64>,
    /// Start each run at the end of this script, with its settings and its program
    #[arg(long, value_name = "FILE", conflicts_with_all = ["command", "size", "env", "sandbox", "in_place"])]
    from: Option<PathBuf>,
    /// A check that has to hold after every input, such as 'see-no "NaN"'; may be repeated
    #[arg(long, value_name = "STATEMENT")]
    always: Vec<String>,
    /// Keys to press often, such as 'F5 Ctrl+Z'; may be repeated
    #[arg(long, value_name = "KEYS")]
    keys: Vec<String>,
    /// Keys to leave out, or `text`, `paste`, `resize`, `mouse` or `focus`; may be repeated
    #[arg(long, value_name = "KEYS")]
    never: Vec<String>,
    /// Go on after a finding, and save the others beside it as FILE-2.proof and so on
    #[arg(long)]
    keep_going: bool,
    /// Write a page of the screens that were reached into this folder
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    /// Save a few scripts that visit those screens into this folder
    #[arg(long, value_name = "DIR")]
    tour: Option<PathBuf>,
    /// Columns and rows at the start [default: 80x24]
    #[arg(long, value_name = "80x24")]
    size: Option<Size>,
    /// Set a variable for the program; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = variable)]
    env: Vec<(String, String)>,
    /// Start each run in a copy of this folder, not in an empty one
    #[arg(long, value_name = "DIR")]
    sandbox: Option<PathBuf>,
    /// Run in this folder, which the program can only read
    #[arg(long, conflicts_with = "sandbox")]
    in_place: bool,
    /// How long the program may take no input before that is a hang [default: 10s]
    #[arg(long, value_name = "10s", value_parser = time)]
    timeout: Option<Duration>,
    /// Put the program on a clock [default: if it has timers]
    #[arg(long)]
    clock: bool,
    /// Leave the program on real time, though it has timers
    #[arg(long, conflicts_with = "clock")]
    no_clock: bool,
    /// Let random keys change your files, use the network and signal your processes
    #[arg(long)]
    unconfined: bool,
    /// Choose inputs blindly, for comparison
    #[arg(long)]
    unguided: bool,
    /// How many programs run at once [default: the number of cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The program and its arguments
    #[arg(required_unless_present = "from", trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<String>,
}

/// What every part of an exploration works with.
struct Expedition {
    opening: Opening,
    repertoire: Repertoire,
    seed: u64,
    jobs: usize,
    is_guided: bool,
    /// Set by Ctrl+C.
    interrupt: Arc<AtomicBool>,
}

impl Expedition {
    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

pub(crate) fn explore(options: &Options) -> Result<u8, Problem> {
    if !options.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("proof")) {
        return Err(format!("{}: the name has to end in .proof", shown(&options.output)).into());
    }
    let destination = Destination::new(&options.output, options.force)?;
    let tour = options.tour.as_ref().map(|it| tour::prepare(it, options.force)).transpose()?;
    options.report.as_deref().map(report::prepare).transpose()?;
    let interrupt = crate::sys::signals::stop_flag()?;
    let mut repertoire = Repertoire::new(&options.keys, &options.never)?;
    let opening = match Opening::choose(options, &destination, &interrupt) {
        Err(_) if interrupt.load(Ordering::Relaxed) => return Ok(INTERRUPTED),
        opening => opening?,
    };
    repertoire.avoid(&opening.rules);
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let expedition = Expedition {
        opening,
        repertoire,
        seed: options.seed.unwrap_or_else(|| fastrand::u64(..1_000_000)),
        jobs: options.jobs.map_or_else(cores, usize::from),
        is_guided: !options.unguided,
        interrupt,
    };
    let progress = Progress::new();
    progress.say(&expedition.opening.announcement(expedition.seed));

    let mut findings = Findings::new(&expedition, options, &progress);
    let mut search = Search::new(&expedition, options, &progress);
    search.run(&mut findings)?;
    progress.say(&search.totals.to_string());
    if tour.is_some() || options.report.is_some() {
        ways::polish(&expedition, &mut search.atlas, search.totals.time, &progress);
    }
    if let Some(folder) = tour.filter(|_| !expedition.is_interrupted()) {
        tour::write(&expedition, options, &search.atlas, &folder, &progress)?;
    }
    if let Some(folder) = &options.report {
        let page = report::write(folder, &expedition, &search, &findings)?;
        progress.say(&format!("report: {}", shown(&page)));
    }
    progress.say(&findings.to_string());
    Ok(match () {
        () if findings.has_any() => FAILED,
        () if expedition.is_interrupted() => INTERRUPTED,
        () => 0,
    })
}

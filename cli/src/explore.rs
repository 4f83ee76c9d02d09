//! `ttyproof explore`.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ttyproof_explore::{Outcome, Progress};
use ttyproof_vterm::{Golden, Size};

use crate::arguments::{time, variable};
use crate::status_line::{self, ERASE_LINE};
use crate::{FAILED, INTERRUPTED, Problem, print};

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

pub(crate) fn explore(options: Options) -> Result<u8, Problem> {
    let options = ttyproof_explore::Options {
        output: options.output,
        force: options.force,
        seed: options.seed,
        time: options.time,
        inputs: options.inputs,
        from: options.from,
        always: options.always,
        keys: options.keys,
        never: options.never,
        keep_going: options.keep_going,
        report: options.report,
        tour: options.tour,
        size: options.size,
        env: options.env,
        sandbox: options.sandbox,
        in_place: options.in_place,
        timeout: options.timeout,
        clock: (options.clock || options.no_clock).then_some(options.clock),
        unconfined: options.unconfined,
        unguided: options.unguided,
        jobs: options.jobs,
        command: options.command,
    };
    let console = Console { is_live: status_line::is_wanted(), shown: Cell::new(None) };
    Ok(match ttyproof_explore::explore(&options, crate::sys::signals::stop_flag()?, &console)? {
        Outcome::NothingFound => 0,
        Outcome::Found => FAILED,
        Outcome::Interrupted => INTERRUPTED,
    })
}

const REFRESH: Duration = Duration::from_millis(100);

/// Lines of output, and on a terminal one line below them that changes.
struct Console {
    is_live: bool,
    shown: Cell<Option<Instant>>,
}

impl Progress for Console {
    fn show(&self, line: &dyn Fn() -> String) {
        if self.is_live && self.shown.get().is_none_or(|it| it.elapsed() >= REFRESH) {
            self.shown.set(Some(Instant::now()));
            let line = line();
            let columns = Golden::columns(&line);
            print(format_args!(
                "{ERASE_LINE}{}",
                columns[..columns.len().min(status_line::width())].concat()
            ));
        }
    }

    fn say(&self, lines: &str) {
        let erase = if self.shown.take().is_some() { ERASE_LINE } else { "" };
        print(format_args!("{erase}{lines}\n"));
    }
}

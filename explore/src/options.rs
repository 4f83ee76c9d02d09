//! The command line of `ttyproof explore`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use ttyproof_script::flags::{time, variable};
use ttyproof_vterm::Size;

/// What to fuzz, for how long, and where the results go.
#[derive(clap::Args, Debug)]
#[command(
    after_help = "Exit codes: 0 nothing found, 1 a finding, 2 it cannot start, 130 interrupted."
)]
pub struct Options {
    /// Where to save the script of a finding, as a .proof file
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: PathBuf,
    /// Overwrite scripts that exist
    #[arg(long)]
    pub(crate) force: bool,
    /// One seed gives one sequence of inputs [default: a random one]
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// How long to search; shrinking a finding comes on top [default: 20s, or none with --inputs]
    #[arg(long, value_name = "20s", value_parser = time)]
    pub(crate) time: Option<Duration>,
    /// Stop after about this many inputs, which is the same point on every machine
    #[arg(long, value_name = "N")]
    pub(crate) inputs: Option<u64>,
    /// Start each run at the end of this script, with its settings and its program
    #[arg(long, value_name = "FILE", conflicts_with_all = ["command", "size", "env", "sandbox", "in_place"])]
    pub(crate) from: Option<PathBuf>,
    /// A check that has to hold after every input, such as 'see-no "NaN"'; may be repeated
    #[arg(long, value_name = "STATEMENT")]
    pub(crate) always: Vec<String>,
    /// Keys to press often, such as 'F5 Ctrl+Z'; may be repeated
    #[arg(long, value_name = "KEYS")]
    pub(crate) keys: Vec<String>,
    /// Keys to leave out, or `text`, `paste`, `resize`, `mouse`, `focus` or `replies`; may be repeated
    #[arg(long, value_name = "KEYS")]
    pub(crate) never: Vec<String>,
    /// Go on after a finding, and save the others beside it as FILE-2.proof and so on
    #[arg(long)]
    pub(crate) keep_going: bool,
    /// Write a page of the screens that were reached into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) report: Option<PathBuf>,
    /// Save a few scripts that visit those screens into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) tour: Option<PathBuf>,
    /// Columns and rows at the start [default: 80x24]
    #[arg(long, value_name = "80x24")]
    pub(crate) size: Option<Size>,
    /// Set a variable for the program; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = variable)]
    pub(crate) env: Vec<(String, String)>,
    /// Start each run in a copy of this folder, not in an empty one
    #[arg(long, value_name = "DIR")]
    pub(crate) sandbox: Option<PathBuf>,
    /// Run in this folder, which the program can only read
    #[arg(long, conflicts_with = "sandbox")]
    pub(crate) in_place: bool,
    /// How long the program may take no input before that is a hang [default: 10s]
    #[arg(long, value_name = "10s", value_parser = time)]
    pub(crate) timeout: Option<Duration>,
    /// Run the program in virtual time [default: if it has timers]
    #[arg(long = "virtual-time", visible_alias = "clock")]
    pub(crate) clock: bool,
    /// Leave the program on real time, though it has timers
    #[arg(long, conflicts_with = "clock")]
    pub(crate) no_clock: bool,
    /// Let random keys change your files, use the network and signal your processes
    #[arg(long)]
    pub(crate) unconfined: bool,
    /// Confine files alone, as kernels before Linux 6.12 can; TCP and signals stay open
    #[arg(long, conflicts_with = "unconfined")]
    pub(crate) confine_files: bool,
    /// Choose inputs blindly, for comparison
    #[arg(long)]
    pub(crate) unguided: bool,
    /// How many programs run at once [default: the number of cores]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// The program and its arguments
    #[arg(required_unless_present = "from", trailing_var_arg = true, value_name = "PROGRAM")]
    pub(crate) command: Vec<String>,
}

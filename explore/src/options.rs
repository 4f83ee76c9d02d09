//! The command line of `ttyproof explore`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use ttyproof_script::flags::{time, variable};
use ttyproof_vterm::Size;

/// What to fuzz, for how long, and where the results go.
#[derive(clap::Args, Debug)]
pub struct Options {
    /// The .proof file in which to save the script that reproduces a finding
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: PathBuf,
    /// Overwrite existing scripts
    #[arg(long)]
    pub(crate) force: bool,
    /// The random seed; the same seed gives the same inputs [default: a random one]
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// How long to search, not counting shrinking [default: 20s, or no limit with --inputs]
    #[arg(long, value_name = "20s", value_parser = time)]
    pub(crate) time: Option<Duration>,
    /// Stop after about this many inputs; unlike --time, it does not depend on the machine
    #[arg(long, value_name = "N")]
    pub(crate) inputs: Option<u64>,
    /// Start each run with this script, and fuzz its program from where the script ends
    #[arg(long, value_name = "FILE", conflicts_with_all = ["command", "size", "env", "sandbox", "in_place"])]
    pub(crate) from: Option<PathBuf>,
    /// An assertion that must pass after every input, such as 'see-no "NaN"'; may be repeated
    #[arg(long, value_name = "STATEMENT")]
    pub(crate) always: Vec<String>,
    /// Keys to press often, such as 'F5 Ctrl+Z'; may be repeated
    #[arg(long, value_name = "KEYS")]
    pub(crate) keys: Vec<String>,
    /// Keys or kinds of input never to send, such as 'q Ctrl+D resize'; may be repeated
    ///
    /// The kinds are text, paste, resize, mouse, focus and replies. With `replies`, the fuzzer
    /// does not vary the replies of the mock server that a --from script has started.
    #[arg(verbatim_doc_comment)]
    #[arg(long, value_name = "KEYS")]
    pub(crate) never: Vec<String>,
    /// Continue after a finding, and save further ones as FILE-2.proof and so on
    #[arg(long)]
    pub(crate) keep_going: bool,
    /// Write an HTML page of the findings and the screens reached into this directory
    #[arg(long, value_name = "DIR")]
    pub(crate) report: Option<PathBuf>,
    /// Save a few regression tests that visit the screens reached into this directory
    #[arg(long, value_name = "DIR")]
    pub(crate) tour: Option<PathBuf>,
    /// The terminal's columns and rows at the start [default: 80x24]
    #[arg(long, value_name = "80x24")]
    pub(crate) size: Option<Size>,
    /// Set an environment variable for the program; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = variable)]
    pub(crate) env: Vec<(String, String)>,
    /// Start each run in a copy of this directory instead of an empty one
    #[arg(long, value_name = "DIR")]
    pub(crate) sandbox: Option<PathBuf>,
    /// Run in the working directory, which the confined program can only read
    #[arg(long, conflicts_with = "sandbox")]
    pub(crate) in_place: bool,
    /// Report a hang if the program accepts no input for this long [default: 10s]
    #[arg(long, value_name = "10s", value_parser = time)]
    pub(crate) timeout: Option<Duration>,
    /// Always run the program in virtual time [default: only if it has timers]
    #[arg(long = "virtual-time", visible_alias = "clock")]
    pub(crate) clock: bool,
    /// Run the program in real time, even if it has timers
    #[arg(long, conflicts_with = "clock")]
    pub(crate) no_clock: bool,
    /// Do not confine: random keys can change your files, use the network and signal processes
    #[arg(long)]
    pub(crate) unconfined: bool,
    /// Confine only file writes, which works from Linux 5.13; TCP and signals are allowed
    #[arg(long, conflicts_with = "unconfined")]
    pub(crate) confine_files: bool,
    /// Choose inputs at random, without feedback from the screen, for comparison
    #[arg(long)]
    pub(crate) unguided: bool,
    /// How many copies of the program run in parallel [default: the number of cores]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// The program and its arguments
    #[arg(required_unless_present = "from", trailing_var_arg = true, value_name = "PROGRAM")]
    pub(crate) command: Vec<String>,
}

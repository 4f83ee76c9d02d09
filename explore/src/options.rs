//! What the user asks for.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use ttyproof_vterm::Size;

/// What to fuzz, for how long, and where the results go.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where the script of the first finding goes.
    pub output: PathBuf,
    /// Overwrite scripts that exist.
    pub force: bool,
    /// `None` is a random one.
    pub seed: Option<u64>,
    /// How long to fuzz.
    pub time: Option<Duration>,
    /// Stop after about this many inputs.
    pub inputs: Option<u64>,
    /// A script at whose end each run starts, in the place of `command`.
    pub from: Option<PathBuf>,
    /// Statements that have to hold after every input.
    pub always: Vec<String>,
    /// Lists of keys to press often.
    pub keys: Vec<String>,
    /// Lists of keys, and kinds of input, to leave out.
    pub never: Vec<String>,
    /// Go on after a finding.
    pub keep_going: bool,
    /// The folder for an HTML report.
    pub report: Option<PathBuf>,
    /// The folder for scripts that visit the screens.
    pub tour: Option<PathBuf>,
    /// The terminal's size at the start.
    pub size: Option<Size>,
    /// Variables for the program.
    pub env: Vec<(String, String)>,
    /// A folder that each run starts in a copy of.
    pub sandbox: Option<PathBuf>,
    /// Run in the working folder.
    pub in_place: bool,
    /// How long the program may take no input before that is a hang.
    pub timeout: Option<Duration>,
    /// `None` uses the virtual clock if the program has timers.
    pub clock: Option<bool>,
    /// Let the program change files, use the network and signal processes.
    pub unconfined: bool,
    /// Choose inputs with no feedback.
    pub unguided: bool,
    /// How many programs run at once. `None` is the number of cores.
    pub jobs: Option<NonZeroUsize>,
    /// The program and its arguments.
    pub command: Vec<String>,
}

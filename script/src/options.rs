//! The options of a run, which come from the command line or the test runner.

use std::path::PathBuf;

use ttyproof_expect::Tier;
use ttyproof_expect::host::{ClockMode, Epoch, Hooks};
use ttyproof_vterm::Engine;

/// What applies to every script of a run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For scripts that name none.
    pub engine: Engine,
    /// The most exact waiting tier to try, for scripts that name none.
    pub waiting: Option<Tier>,
    /// Waits fail as soon as the program is idle.
    pub quick: bool,
    /// They also fail once the screen is at rest. A script then goes on after a golden has failed.
    pub quick_at_rest: bool,
    /// A golden that fails comes with the block that could take its place.
    pub offers_candidates: bool,
    /// The outcome names the programs that were run, and the files among their arguments.
    pub lists_inputs: bool,
    /// Every warning is a failure.
    pub strict: bool,
    /// Whether programs are asked to end, so that they write their coverage. `None` relies on their variables.
    pub coverage: Option<bool>,
    /// Gives each program a clock, for scripts that name none.
    pub clock: Option<(ClockMode, Epoch)>,
    /// When the test has started, if that was before its first statement.
    pub test_start: Option<std::time::SystemTime>,
    /// Names and values for `type-secret`, which come before the environment's.
    pub secrets: Vec<(String, String)>,
    /// Searched for programs before `PATH`.
    pub program_folders: Vec<PathBuf>,
    /// A `require` that is not met is a failure.
    pub no_skip: bool,
    /// The trace and the stop flag.
    pub hooks: Hooks,
}

//! What a statement does. Code that treats statements by kind uses this.

/// What a statement does when it runs: see [`Statement::effect`](crate::Statement::effect).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// A blank line or a comment.
    Nothing,
    /// Changes a demo, and nothing in a test.
    ShapesDemo,
    /// A setting.
    Configures(Scope),
    /// A setting for later spawns, which the present terminal takes too if it has a program.
    ChangesTerminal,
    /// Starts a program on the present terminal.
    Spawns,
    /// Sends the program input or a signal, or lets time pass for it.
    SendsInput,
    /// Waits for the program's output or state, and fails without it.
    Asserts,
    /// Takes a variable's value from the screen, or a request from the server.
    Captures,
    /// Starts the mock server, or gives it a route.
    Serves,
    /// Writes a file.
    WritesFile,
    /// Reads a file or a helper command's output, and fails unless it is as stated.
    ChecksFile,
    /// Runs a helper command to its end.
    RunsHelper,
    /// Declares a variable, or tests one, with a value from the script.
    Evaluates,
    /// Takes a value from the program's environment, or searches its `PATH`.
    ReadsEnvironment,
    /// Runs the statements of another file.
    Includes,
    /// Makes another terminal the present one.
    SwitchesTerminal,
    /// Keeps another statement for the end of the test.
    Defers,
    /// It cannot be parsed before its variables have values, as `size ${x}` cannot.
    Unknown,
}

/// What a setting applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// The programs that are spawned later.
    Spawn,
    /// Those, and later helpers and files too.
    Commands,
    /// How the test waits and compares, from now on. Programs cannot see it.
    Run,
}

impl Effect {
    /// Whether it works on a running program.
    pub(crate) fn needs_program(self) -> bool {
        matches!(self, Self::SendsInput | Self::Asserts | Self::Captures)
    }

    /// Whether it waits for something that the program shows.
    pub(crate) fn reads_program(self) -> bool {
        matches!(self, Self::Asserts | Self::Captures)
    }

    /// Whether a script that leaves it out does the same things, and only checks less.
    pub fn is_passive(self) -> bool {
        matches!(self, Self::Nothing | Self::Asserts)
    }

    /// Whether it touches no program, terminal or user's file. It leaves no step in a trace.
    pub fn is_inert(self) -> bool {
        use Effect::{Configures, Evaluates, Nothing, ReadsEnvironment, ShapesDemo};
        matches!(self, Nothing | ShapesDemo | Configures(_) | Evaluates | ReadsEnvironment)
    }

    /// Whether it depends on the settings of this scope that stand above it.
    pub fn uses(self, scope: Scope) -> bool {
        use Effect::{ChecksFile, ReadsEnvironment, RunsHelper, Spawns, WritesFile};
        match scope {
            _ if self == Self::Defers => true,
            Scope::Spawn => self == Spawns,
            Scope::Commands => {
                matches!(self, Spawns | WritesFile | ChecksFile | RunsHelper | ReadsEnvironment)
            }
            Scope::Run => !self.is_inert(),
        }
    }
}

/// What a wait is for: a set of requirements. The constants are the sets that verbs use.
///
/// Every goal requires that no thread of the program can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    pub(crate) reader: Reader,
    /// The terminal is not being handed from one reader to another.
    pub(super) no_handover: bool,
    /// No synchronized update is open, and the short timers have fired.
    pub(crate) whole_frame: bool,
    pub(crate) stability: Stability,
    /// An input follows, so the program is expected to read.
    pub(super) precedes_input: bool,
    /// The short timers that text may have started have fired, such as a search's debounce.
    pub(super) text_timers: bool,
}

/// Whether the program has to be blocked reading this terminal, with all input read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reader {
    NotNeeded,
    /// A quiet period stands in where that is never seen.
    Needed,
    /// A quiet period stands in only if the program may be polling.
    Proven,
    /// It may also be blocked on something else, with no short timer.
    OrBetweenFrames,
    /// It may also be blocked on something else, with no timer.
    OrBlocked,
}

/// For how long the screen has to be expected to stay as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stability {
    NotNeeded,
    /// The program is idle, or has been settled for long enough since the wait began.
    AtRest,
    /// Nothing that we can see could change the screen.
    Idle,
}

impl Goal {
    /// The moment for a signal.
    pub(crate) const BLOCKED: Self = Self {
        reader: Reader::NotNeeded,
        no_handover: false,
        whole_frame: false,
        stability: Stability::NotNeeded,
        precedes_input: false,
        text_timers: false,
    };
    /// The moment for the next character of a text.
    pub(crate) const TYPING: Self =
        Self { reader: Reader::Needed, precedes_input: true, ..Self::BLOCKED };
    /// The moment for any other input.
    pub(crate) const READY: Self = Self { no_handover: true, ..Self::TYPING };
    /// The moment for the first input, which waits for a first frame.
    pub(crate) const FIRST_INPUT: Self = Self { whole_frame: true, ..Self::READY };
    /// The moment for an assertion on the screen.
    pub(crate) const SETTLED: Self = Self { precedes_input: false, ..Self::FIRST_INPUT };
    /// The proof that the program does not hang.
    pub(crate) const RESPONSIVE: Self = Self { reader: Reader::Proven, ..Self::SETTLED };
    /// The moment for a demo's frame. On a clock, any moment at which all is blocked.
    pub(crate) const DRAWN: Self = Self { reader: Reader::OrBetweenFrames, ..Self::SETTLED };
    /// The moment to write a file or run a helper while the program runs.
    pub(crate) const CAUGHT_UP: Self = Self { reader: Reader::OrBlocked, ..Self::SETTLED };
    /// The moment to store a golden.
    pub(crate) const AT_REST: Self = Self { stability: Stability::AtRest, ..Self::SETTLED };
    /// The moment to give up.
    pub(crate) const IDLE: Self = Self { stability: Stability::Idle, ..Self::SETTLED };

    /// The same moment, for a command key.
    pub(crate) const fn before_command_key(self) -> Self {
        Self { text_timers: true, ..self }
    }

    pub(super) fn needs_a_reader(self) -> bool {
        self.reader != Reader::NotNeeded
    }

    pub(super) fn needs_stability(self) -> bool {
        self.stability != Stability::NotNeeded
    }

    pub(super) fn needs_rest(self) -> bool {
        self.stability == Stability::AtRest
    }
}

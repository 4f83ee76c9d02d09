/// What a wait is for. Each asks at least as much as those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Goal {
    /// Nothing can run, reader or not: the moment for a signal.
    Still,
    /// Still, with all input read, and blocked reading this terminal: the moment for the next
    /// character of a text.
    Typing,
    /// The same, and the terminal is not being handed to another reader: the moment for input.
    Ready,
    /// Settled, so that there is a first frame: the moment for the first input.
    Opening,
    /// Ready, and the short timers have fired: the moment for a look.
    Settled,
    /// Settled, and by the fallback only if the program may be polling: the proof that it does not hang.
    Responsive,
    /// Settled, or blocked on something else with no short timer: the moment for a demo's frame. On a
    /// clock, any moment at which all is blocked.
    Drawn,
    /// Settled, or blocked on something else with no timer: the moment to act beside the program.
    CaughtUp,
    /// Idle, or settled for long enough since the wait began: the moment to store a golden.
    Rested,
    /// Ready, and nothing that we can see could change the screen: the moment to give up.
    Idle,
}

impl Goal {
    pub(super) fn is_for_input(self) -> bool {
        matches!(self, Self::Typing | Self::Ready | Self::Opening)
    }

    pub(super) fn needs_a_whole_frame(self) -> bool {
        self >= Self::Opening
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Goal {
    /// Nothing can run, reader or not: the moment for a signal.
    Still,
    /// Still, with all input read, and blocked reading this terminal: the moment for input.
    Ready,
    /// Ready, and the short timers have fired: the moment for a look.
    Settled,
    /// Settled, and longer timers and sockets have had their turn: the moment to store a golden.
    Rested,
}

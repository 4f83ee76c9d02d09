use std::fmt;

/// Why some wait went by time, and not by the kernel's word alone. It prints as a short note.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weakness {
    /// The program was ready, but this may have hidden a timer. So its threads were watched for as
    /// long as such a timer could have taken.
    Unseen(&'static str),
    /// The system told only that all threads slept.
    Threads,
    /// A thread computed for so long that virtual time had to move on while it did.
    TimeMoved,
    /// The program was not seen ready, so a quiet period stood in.
    Fallback,
    /// The back end tells nothing but output.
    Silence,
}

impl fmt::Display for Weakness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unseen(what) => write!(f, "used the weaker threads tier, for {what}"),
            Self::Threads => f.write_str("used the weaker threads tier"),
            Self::TimeMoved => f.write_str("moved virtual time while the program was computing"),
            Self::Fallback => f.write_str("used the fallback"),
            Self::Silence => {
                f.write_str("used the fallback: it waits by silence (a pause in the output)")
            }
        }
    }
}

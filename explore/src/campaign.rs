//! The fixed data of one fuzzing campaign.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::alphabet::Alphabet;
use crate::preamble::Preamble;

/// What every part of an exploration works with.
pub(crate) struct Campaign {
    pub(crate) preamble: Preamble,
    pub(crate) alphabet: Alphabet,
    pub(crate) seed: u64,
    pub(crate) jobs: usize,
    pub(crate) is_guided: bool,
    /// Set by Ctrl+C.
    pub(crate) interrupt: Arc<AtomicBool>,
}

impl Campaign {
    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

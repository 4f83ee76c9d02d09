//! The fixed data of one fuzzing campaign.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::alphabet::Alphabet;
use crate::options::Options;
use crate::preamble::Preamble;
use crate::progress::Progress;

/// What every part of an exploration works with.
pub(crate) struct Campaign {
    pub(crate) options: Options,
    pub(crate) progress: Box<dyn Progress>,
    pub(crate) preamble: Preamble,
    /// If the search is in virtual time, and the program also starts without.
    pub(crate) real_time: Option<Preamble>,
    pub(crate) alphabet: Alphabet,
    pub(crate) seed: u64,
    pub(crate) jobs: usize,
    /// Set by Ctrl+C.
    pub(crate) interrupt: Arc<AtomicBool>,
}

impl Campaign {
    pub(crate) fn preamble_for(&self, is_real_time: bool) -> &Preamble {
        self.real_time.as_ref().filter(|_| is_real_time).unwrap_or(&self.preamble)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

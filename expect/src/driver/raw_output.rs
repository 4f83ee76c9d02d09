//! The end of the output, byte for byte.

use std::collections::VecDeque;

const KEPT: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct RawOutput {
    bytes: VecDeque<u8>,
    since_input: usize,
}

impl RawOutput {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        let bytes = &bytes[bytes.len().saturating_sub(KEPT)..];
        self.bytes.drain(..(self.bytes.len() + bytes.len()).saturating_sub(KEPT));
        self.bytes.extend(bytes);
        self.since_input = KEPT.min(self.since_input + bytes.len());
    }

    pub(super) fn note_input(&mut self) {
        self.since_input = 0;
    }

    pub(crate) fn to_vec(&self) -> Vec<u8> {
        self.bytes.clone().into()
    }

    pub(super) fn since_input(&self) -> usize {
        self.since_input
    }

    /// What has come since the last input.
    pub(crate) fn answer(&self) -> Vec<u8> {
        self.bytes.range(self.bytes.len() - self.since_input..).copied().collect()
    }
}

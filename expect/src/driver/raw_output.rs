//! The end of the output, byte for byte.

use std::collections::VecDeque;

const KEPT: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct RawOutput(VecDeque<u8>);

impl RawOutput {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        let bytes = &bytes[bytes.len().saturating_sub(KEPT)..];
        self.0.drain(..(self.0.len() + bytes.len()).saturating_sub(KEPT));
        self.0.extend(bytes);
    }

    pub(crate) fn to_vec(&self) -> Vec<u8> {
        self.0.clone().into()
    }
}

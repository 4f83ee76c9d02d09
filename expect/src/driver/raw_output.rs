//! The end of the output, byte for byte.

use std::collections::VecDeque;

use crate::stream::Stream;

const KEPT: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct RawOutput {
    bytes: VecDeque<u8>,
    since_input: usize,
    /// The bytes that no longer fit.
    dropped: u64,
    /// Few tests search the raw output, so this starts with the first that does.
    text: Option<RawText>,
}

/// The raw output as text. A byte that is not UTF-8 becomes U+FFFD.
struct RawText {
    stream: Stream,
    /// The start of a character whose end has not come yet.
    held: Vec<u8>,
}

impl RawText {
    fn push(&mut self, bytes: &[u8]) {
        self.held.extend(bytes);
        let last = self.held.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_unfinished = str::from_utf8(last).is_err_and(|it| it.error_len().is_none());
        let whole = self.held.len() - if is_unfinished { last.len() } else { 0 };
        self.stream.push(&String::from_utf8_lossy(&self.held[..whole]));
        self.held.drain(..whole);
    }
}

impl RawOutput {
    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.text.iter_mut().for_each(|text| text.push(bytes));
        self.dropped += (self.bytes.len() + bytes.len()).saturating_sub(KEPT) as u64;
        let bytes = &bytes[bytes.len().saturating_sub(KEPT)..];
        self.bytes.drain(..(self.bytes.len() + bytes.len()).saturating_sub(KEPT));
        self.bytes.extend(bytes);
        self.since_input = KEPT.min(self.since_input + bytes.len());
    }

    /// What `expect raw` searches.
    pub(crate) fn stream(&mut self) -> &mut Stream {
        let start = || {
            let mut text = RawText { stream: Stream::raw(self.dropped), held: Vec::new() };
            text.push(self.bytes.make_contiguous());
            text
        };
        &mut self.text.get_or_insert_with(start).stream
    }

    /// What is left after the last match of `expect raw`.
    pub(crate) fn unread(&self) -> Option<&str> {
        self.text.as_ref().map(|text| text.stream.unread())
    }

    pub(super) fn note_input(&mut self) {
        self.since_input = 0;
    }

    pub(crate) fn to_vec(&self) -> Vec<u8> {
        self.bytes.clone().into()
    }

    pub(crate) fn since_input(&self) -> usize {
        self.since_input
    }

    /// What has come since the last input.
    pub(crate) fn answer(&self) -> Vec<u8> {
        self.bytes.range(self.bytes.len() - self.since_input..).copied().collect()
    }
}

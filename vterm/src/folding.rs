//! One spelling for text that looks the same, and the way back to how it was written.

use std::iter::once;
use std::ops::Range;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Whether a CR at the start of a line counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Returns {
    Kept,
    Dropped,
}

/// A text in NFC.
pub(crate) struct Folded {
    pub(crate) text: String,
    /// Where the two texts differ, in order.
    changes: Vec<Change>,
}

struct Change {
    folded: Range<usize>,
    written: Range<usize>,
}

impl Folded {
    /// Folds `written` from `from` on, or gives `None` if that changes nothing. The text starts
    /// with the character before `from`, which gives `^` and `\b` their context.
    pub(crate) fn new(written: &str, from: usize, returns: Returns) -> Option<Self> {
        let start = from - context(written, from);
        let part = &written[start..];
        let has_return = || {
            (from == 0 && part.starts_with('\r'))
                || memchr::memmem::find(part.as_bytes(), b"\n\r").is_some()
        };
        if is_composed(part) && !(returns == Returns::Dropped && has_return()) {
            return None;
        }
        let mut text = written[start..from].to_owned();
        let mut changes = vec![Change { folded: 0..0, written: 0..start }];
        let mut at = from;
        loop {
            // The last of a run of plain characters may have an accent.
            let plain = written[at..].bytes().take_while(|byte| *byte < 0x80 && *byte != b'\r');
            let plain = &written[at..at + plain.count().saturating_sub(1)];
            text += plain;
            at += plain.len();
            let Some(cluster) = clusters(&written[at..]).next() else { break };
            let length = text.len();
            let is_dropped = returns == Returns::Dropped
                && cluster == "\r"
                && (text.is_empty() || text.ends_with('\n'));
            match cluster.len() {
                _ if is_dropped => {}
                1 => text += cluster,
                _ => text.extend(cluster.nfc()),
            }
            if text[length..] != *cluster {
                changes
                    .push(Change { folded: length..text.len(), written: at..at + cluster.len() });
            }
            at += cluster.len();
        }
        Some(Self { text, changes })
    }

    /// What was written for these bytes: whole characters with their accents, and no dropped CR at
    /// either end.
    pub(crate) fn written(&self, bytes: Range<usize>) -> Range<usize> {
        let last = |count: usize| &self.changes[count.saturating_sub(1)];
        let before = last(self.changes.partition_point(|it| it.folded.start <= bytes.start));
        let start = match bytes.start.checked_sub(before.folded.end) {
            Some(distance) => before.written.end + distance,
            None => before.written.start,
        };
        if bytes.is_empty() {
            return start..start;
        }
        let before = last(self.changes.partition_point(|it| it.folded.start < bytes.end));
        start..before.written.end + bytes.end.saturating_sub(before.folded.end)
    }
}

/// The length of the character before `from`.
pub(crate) fn context(text: &str, from: usize) -> usize {
    text[..from].chars().next_back().map_or(0, char::len_utf8)
}

/// False if in doubt.
fn is_composed(text: &str) -> bool {
    text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes
}

pub(crate) fn compose(text: &str) -> String {
    text.nfc().collect()
}

/// Joins letters to their accents. A character by itself stays, since it may bound a range.
pub(crate) fn compose_regex(source: &str) -> String {
    let join = |cluster: &str| match cluster.chars().nth(1) {
        Some(_) => compose(cluster),
        None => cluster.to_owned(),
    };
    clusters(source).map(join).collect()
}

/// The shortest pieces that can be composed apart from each other.
fn clusters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let next = text.char_indices().skip(1).find(|(_, c)| c.is_ascii() || starts_cluster(*c));
        let cluster;
        (cluster, text) = text.split_at(next.map_or(text.len(), |(at, _)| at));
        (!cluster.is_empty()).then_some(cluster)
    })
}

fn starts_cluster(c: char) -> bool {
    let mut first = None;
    decompose_canonical(c, |part| first = first.or(Some(part)));
    let first = first.unwrap_or(c);
    canonical_combining_class(first) == 0 && is_nfc_quick(once(first)) == IsNormalized::Yes
}

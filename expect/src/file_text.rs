//! The text of a file, as a block in a script states it.

use std::fmt::{self, Write};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use ttyproof_vterm::{RowPair, align_rows};

use crate::wording::shorten;

/// The largest file that is checked, in bytes.
pub(crate) const MAX_SIZE: u64 = 16 << 20;
/// The most lines that a message shows of each side, and of what comes before them.
const LINES_SHOWN: usize = 20;
const CONTEXT: usize = 3;
const STRETCHES_SHOWN: usize = 8;

/// Lines trimmed on the right, without the blank ones at the end. A control character other than
/// a tab stands as its picture, such as `␛`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileText(Vec<String>);

impl FileText {
    /// Any line ends will do.
    pub fn new(text: &str) -> Self {
        let picture = |c: char| match c {
            '\x7f' => '␡',
            '\0'..' ' if c != '\t' => char::from_u32(0x2400 + c as u32).unwrap_or(c),
            '\u{80}'..='\u{9f}' => char::REPLACEMENT_CHARACTER,
            c => c,
        };
        let line = |line: &str| line.trim_end_matches([' ', '\t']).chars().map(picture).collect();
        let mut lines: Vec<String> = text.lines().map(line).collect();
        while lines.pop_if(|line| line.is_empty()).is_some() {}
        Self(lines)
    }

    /// In order.
    pub fn lines(&self) -> &[String] {
        &self.0
    }

    /// The stretches in which the two differ, with lines numbered from 1.
    pub fn diff(&self, actual: &Self) -> String {
        let (old, new) = (&self.0, &actual.0);
        let is_same = |(a, b): &RowPair| a.map(|it| &old[it]) == b.map(|it| &new[it]);
        let pairs = align_rows(old, new);
        let stretches: Vec<_> = pairs.chunk_by(|a, b| is_same(a) == is_same(b)).collect();
        let (mut out, mut changes) = (String::new(), 0);
        for (index, stretch) in stretches.iter().enumerate() {
            let from = span(stretch.iter().filter_map(|it| it.0));
            let to = span(stretch.iter().filter_map(|it| it.1));
            if is_same(&stretch[0]) {
                let after = if index > 0 { to.end.min(to.start + CONTEXT) } else { to.start };
                list(&mut out, ' ', new, to.start..after);
                if index + 1 < stretches.len() {
                    list(&mut out, ' ', new, after.max(to.end.saturating_sub(CONTEXT))..to.end);
                }
            } else if changes == STRETCHES_SHOWN {
                return out + "      and more changes\n";
            } else {
                changes += 1;
                list(&mut out, '-', old, from);
                list(&mut out, '+', new, to);
            }
        }
        out
    }

    /// The lines around the one with this index, for a message.
    pub(crate) fn around(&self, index: usize) -> String {
        let mut out = String::new();
        list(
            &mut out,
            ' ',
            &self.0,
            index.saturating_sub(CONTEXT)..self.0.len().min(index + CONTEXT + 1),
        );
        out
    }

    /// Its start, for a message.
    pub(crate) fn opening(&self) -> String {
        let mut out = String::new();
        list(&mut out, ' ', &self.0, 0..self.0.len());
        if out.is_empty() { "  (empty)\n".to_owned() } else { out }
    }
}

fn span(mut indexes: impl Iterator<Item = usize>) -> std::ops::Range<usize> {
    indexes.next().map_or(0..0, |first| first..first + 1 + indexes.count())
}

fn list(out: &mut String, sign: char, lines: &[String], range: std::ops::Range<usize>) {
    for index in range.clone().take(LINES_SHOWN) {
        let _ = writeln!(out, "{sign} {:>3} |{}", index + 1, shorten(lines[index].clone()));
    }
    if range.len() > LINES_SHOWN {
        let _ = writeln!(out, "{sign}     and {} more lines", range.len() - LINES_SHOWN);
    }
}

/// Each line with its end.
impl fmt::Display for FileText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

/// Why a file has no text.
pub(crate) enum Unread {
    /// The program may mend that.
    NotYet(String),
    Never(String),
}

impl Unread {
    pub(crate) fn too_large() -> Self {
        Self::Never(format!("is too large to check: the limit is {} MiB", MAX_SIZE >> 20))
    }
}

/// Reads UTF-8, or UTF-16 with a byte order mark.
pub(crate) fn read(path: &Path) -> Result<String, Unread> {
    let trouble = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Unread::NotYet("does not exist".to_owned()),
        _ => Unread::NotYet(format!("cannot be read: {error}")),
    };
    // Opening a pipe would wait for its writer, and let that go on.
    if !path.metadata().map_err(trouble)?.is_file() {
        return Err(Unread::Never("is not a regular file".to_owned()));
    }
    let file = crate::sys::files::open_at_once(File::options().read(true), path);
    let mut bytes = Vec::new();
    file.and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes)).map_err(trouble)?;
    if bytes.len() as u64 > MAX_SIZE {
        return Err(Unread::too_large());
    }
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>();
        text.ok().filter(|_| odd.is_empty()).ok_or("is broken UTF-16".to_owned())
    };
    let text = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => str::from_utf8(rest)
            .map(str::to_owned)
            .map_err(|error| format!("is not UTF-8 text, from byte {} on", error.valid_up_to())),
    };
    text.map_err(Unread::NotYet)
}

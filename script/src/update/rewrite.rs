//! Writes blocks into a file, and changes no other byte.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use crate::block::{BLOCK_INDENT, Block};
use crate::document::Document;
use crate::goldens::write::replace;
use crate::interpreter::LineId;
use crate::parse::indentation;
use crate::source::{MAX_SIZE, Source};
use crate::tree::Line;

/// A file's new bytes.
pub(super) struct Rewrite {
    path: PathBuf,
    bytes: Vec<u8>,
    /// The old text and the new one. Under nextest, another test's process may make the same change.
    expected: [String; 2],
}

impl Rewrite {
    /// `None` if none of the blocks is in this file.
    pub(super) fn of(
        file: &Document,
        blocks: &BTreeMap<LineId, Block>,
    ) -> Option<Result<Self, String>> {
        let own = blocks.range((file.identity.clone(), 0)..=(file.identity.clone(), u32::MAX));
        let lines = &file.script.lines;
        let line = |number| Some(&lines[lines.binary_search_by_key(&number, |it| it.number).ok()?]);
        let own: Vec<_> =
            own.filter_map(|((_, number), block)| Some((line(*number)?, block))).collect();
        let checked = || Self::checked(file, rewrite(file, &own));
        (!own.is_empty())
            .then(|| checked().map_err(|why| format!("cannot update `{}`: {why}", file.name())))
    }

    fn checked(file: &Document, new: Source) -> Result<Self, String> {
        let expected = [file.source.text.clone(), new.text.clone()];
        let rewrite = Self { path: file.path.clone(), bytes: new.encode(), expected };
        rewrite.check_unchanged()?;
        if rewrite.bytes.len() as u64 > MAX_SIZE {
            return Err(format!("it would be larger than {} MiB", MAX_SIZE >> 20));
        }
        Document::parse(&file.path, new).map_err(|error| error.message)?;
        Ok(rewrite)
    }

    fn check_unchanged(&self) -> Result<(), String> {
        let now = Source::load(&self.path).map_err(|it| it.message)?.text;
        if self.expected.contains(&now) {
            Ok(())
        } else {
            Err("it was changed while it ran".into())
        }
    }

    pub(super) fn save(&self) -> Result<(), String> {
        replace(&self.path, Some(&self.bytes), || self.check_unchanged().map_err(io::Error::other))
            .map_err(|error| format!("cannot update `{}`: {error}", self.path.display()))
    }
}

fn rewrite(file: &Document, blocks: &[(&Line, &Block)]) -> Source {
    let old: Vec<_> = file.source.lines().collect();
    let text = |number: u32| old[number as usize - 1].0;
    // What stands in the place of each old line that changes. Comments inside a block stay put.
    let mut replacements = BTreeMap::<u32, Vec<String>>::new();
    for (line, block) in blocks {
        let deeper = || format!("{}{BLOCK_INDENT}", indentation(text(line.number)));
        let indent =
            line.block.first().map_or_else(deeper, |first| indentation(text(*first)).to_owned());
        let mut new = block.lines().into_iter().map(|row| format!("{indent}{row}"));
        for &number in &line.block {
            let keep_if_same = |new: String| {
                if new == text(number).trim_end() { text(number).to_owned() } else { new }
            };
            replacements.insert(number, new.next().map(keep_if_same).into_iter().collect());
        }
        let last = line.block.last().copied().unwrap_or(line.number);
        replacements.entry(last).or_insert_with(|| vec![text(last).to_owned()]).extend(new);
    }

    let mut out = String::new();
    let mut usual_end = "\n";
    for ((text, end), number) in old.iter().zip(1..) {
        usual_end = if end.is_empty() { usual_end } else { end };
        for line in replacements.remove(&number).unwrap_or_else(|| vec![(*text).to_owned()]) {
            out += &(line + usual_end);
        }
    }
    if old.last().is_some_and(|(_, end)| end.is_empty()) {
        out.truncate(out.len() - usual_end.len());
    }
    file.source.with_text(out)
}

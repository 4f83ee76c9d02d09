//! Writes blocks into a file, and changes no other byte. Another update may have stored blocks in
//! it meanwhile, and those stay.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use crate::block::{BLOCK_INDENT, Block};
use crate::document::Document;
use crate::goldens::write::replace;
use crate::interpreter::LineId;
use crate::parse::indentation;
use crate::source::{MAX_SIZE, Source};
use crate::statements::Statement;
use crate::tree::Line;

const CHANGED: &str = "it was changed while it ran";

/// The new blocks of one file.
pub(super) struct Rewrite<'a> {
    /// As the tests have read it.
    file: &'a Document,
    /// By the index of their statements, which other blocks do not move.
    blocks: Vec<(usize, &'a Block)>,
}

impl<'a> Rewrite<'a> {
    /// `None` if none of the blocks is in this file.
    pub(super) fn of(
        file: &'a Document,
        blocks: &'a BTreeMap<LineId, Block>,
    ) -> Option<Result<Self, String>> {
        let own = blocks.range((file.identity.clone(), 0)..=(file.identity.clone(), u32::MAX));
        let index = |number| file.script.lines.binary_search_by_key(&number, |it| it.number).ok();
        let blocks: Vec<_> =
            own.filter_map(|((_, number), block)| Some((index(*number)?, block))).collect();
        let rewrite = (!blocks.is_empty()).then_some(Self { file, blocks })?;
        let checked =
            rewrite.merged().map_err(|why| format!("cannot update `{}`: {why}", file.name()));
        Some(checked.map(|_| rewrite))
    }

    /// The file as it is now, with the new blocks.
    fn merged(&self) -> Result<Vec<u8>, String> {
        let (path, old) = (&self.file.path, &self.file.script.lines);
        let source = Source::load(path).map_err(|it| it.message)?;
        let now = Document::parse(path, source).map_err(|_| CHANGED)?;
        if without_goldens(&now) != without_goldens(self.file)
            || now.script.lines.len() != old.len()
        {
            return Err(CHANGED.into());
        }
        let [before, after] =
            [self.file, &now].map(|it| it.source.lines().map(|(text, _)| text).collect::<Vec<_>>());
        let mut blocks = Vec::new();
        for &(index, block) in &self.blocks {
            let line = &now.script.lines[index];
            // Under nextest, another test's process may have made the same change.
            let is_ours = || block.lines().iter().map(|it| it.trim()).eq(stated(&after, line));
            if stated(&after, line) != stated(&before, &old[index]) && !is_ours() {
                return Err(format!("{CHANGED}: line {} has a different new block", line.number));
            }
            blocks.push((line, block));
        }
        let new = rewrite(&now, &blocks);
        let bytes = new.encode();
        if bytes.len() as u64 > MAX_SIZE {
            return Err(format!("it would be larger than {} MiB", MAX_SIZE >> 20));
        }
        Document::parse(path, new).map(|_| bytes).map_err(|error| error.message)
    }

    pub(super) fn save(&self) -> Result<(), String> {
        replace(&self.file.path, || self.merged().map(Some).map_err(io::Error::other))
            .map_err(|error| format!("cannot update `{}`: {error}", self.file.path.display()))
    }
}

/// Stores one block, for the statement with this index.
pub(crate) fn store_block(file: &Document, index: usize, block: &Block) -> Result<(), String> {
    Rewrite { file, blocks: vec![(index, block)] }.save()
}

/// The block of the statement with this index, as it is written.
pub(crate) fn written_block(file: &Document, index: usize) -> Option<String> {
    let texts: Vec<_> = file.source.lines().map(|(text, _)| text).collect();
    let line = file.script.lines.get(index).filter(|it| may_be_filled(it.statement.innermost()))?;
    Some(stated(&texts, line).join("\n"))
}

fn may_be_filled(statement: &Statement) -> bool {
    statement.fillable().is_some() || matches!(statement, Statement::Template(_))
}

/// The lines of a statement's block, less the blanks around them.
fn stated<'a>(texts: &[&'a str], line: &Line) -> Vec<&'a str> {
    line.block.iter().map(|number| texts[*number as usize - 1].trim()).collect()
}

/// The lines that no update changes.
pub(crate) fn without_goldens(file: &Document) -> Vec<&str> {
    let fillable = file.script.lines.iter().filter(|it| may_be_filled(it.statement.innermost()));
    let goldens: BTreeSet<_> = fillable.flat_map(|it| &it.block).collect();
    let lines = file.source.lines().zip(1..).filter(|(_, number)| !goldens.contains(number));
    lines.map(|((text, _), _)| text).collect()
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

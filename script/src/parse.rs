//! Parses one file: its lines and their blocks. What depends on other lines is for the validator.

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{BLANKS, Scanner};

use crate::block::{BlockKind, Located};
use crate::source::Source;
use crate::statements::{Statement, is_statement};
use crate::tree::{Line, Script};

/// The most key presses in the `press` statements of one file, with repeats counted.
const MAX_PRESSES: usize = 1_000_000;

pub(crate) fn parse(source: &Source) -> Result<Script, Located> {
    let texts: Vec<_> = source.lines().map(|(text, _)| text.trim_end_matches(BLANKS)).collect();
    let (mut lines, mut index, mut presses) = (Vec::new(), 0, 0);
    while let Some(text) = texts.get(index) {
        let mut statement = Statement::parse(text).map_err(|error| (index, error))?;
        let block = statement.block_kind().map(|kind| block_after(index, &texts, kind));
        let block = block.unwrap_or_default();
        let rows: Vec<_> = block.iter().map(|index| texts[*index]).collect();
        statement.attach(&rows).map_err(|(row, error)| (block[row], error))?;
        presses += statement.presses();
        if presses > MAX_PRESSES {
            return Err((
                index,
                Error::new(format!("a script can press {MAX_PRESSES} keys at most")),
            ));
        }
        let number = |index: usize| index as u32 + 1;
        lines.push(Line {
            number: number(index),
            statement,
            block: block.iter().copied().map(number).collect(),
        });
        index = block.last().unwrap_or(&index) + 1;
    }
    Ok(Script { lines })
}

pub(crate) fn indentation(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(BLANKS).len()]
}

/// The block's lines. Blank lines and comments between them are not among them.
fn block_after(head: usize, texts: &[&str], kind: BlockKind) -> Vec<usize> {
    let is_content = |index: &usize| {
        !matches!(Scanner::new(texts[*index]).rest().chars().next(), None | Some('#'))
    };
    let belongs = |index: &usize| {
        let word = Scanner::new(texts[*index]).peek().to_ascii_lowercase();
        let is_deeper = indentation(texts[*index]).len() > indentation(texts[head]).len();
        let is_screen_line = word == "cursor"
            || word == "style"
            || is_deeper && (word == "size" || !is_statement(&word));
        word.starts_with('|') || kind == BlockKind::Screen && is_screen_line
    };
    (head + 1..texts.len()).filter(is_content).take_while(belongs).collect()
}

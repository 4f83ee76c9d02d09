//! Parses a whole script: its lines, its golden blocks, and the order of its statements.

use ttyproof_vterm::syntax::{BLANKS, Scanner};
use ttyproof_vterm::{Error, Golden};

use crate::source::Source;
use crate::statements::{Input, Setting, Snapshot, Statement, is_statement};
use crate::tree::{Line, Script};

/// The most key presses in the `press` statements of one script, with repeats counted.
const MAX_PRESSES: usize = 1_000_000;

/// An error in the line with this index. Its offset counts from the start of that line.
pub(crate) type Located = (usize, Error);

pub(crate) fn parse(source: &Source) -> Result<Script, Located> {
    let texts: Vec<_> = source.lines().map(|(text, _)| text.trim_end_matches(BLANKS)).collect();
    let (mut lines, mut index, mut presses) = (Vec::new(), 0, 0);
    while let Some(text) = texts.get(index) {
        let mut statement = Statement::parse(text).map_err(|error| (index, error))?;
        let mut block = Vec::new();
        match &mut statement {
            Statement::Screen(Snapshot { styled, golden, .. }) => {
                block = block_after(index, &texts);
                *golden = (!block.is_empty())
                    .then(|| parse_block(&block, &texts, *styled))
                    .transpose()?;
            }
            Statement::Input(Input::Press(keys)) => presses += keys.len(),
            _ => {}
        }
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
    check_order(&lines, &texts)?;
    Ok(Script { lines })
}

pub(crate) fn indentation(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(BLANKS).len()]
}

/// The golden's lines. Blank lines and comments between them are not among them.
fn block_after(screen: usize, texts: &[&str]) -> Vec<usize> {
    let is_content = |index: &usize| {
        !matches!(Scanner::new(texts[*index]).rest().chars().next(), None | Some('#'))
    };
    let belongs = |index: &usize| {
        let word = Scanner::new(texts[*index]).peek().to_ascii_lowercase();
        let is_deeper = indentation(texts[*index]).len() > indentation(texts[screen]).len();
        word.starts_with('|')
            || word == "cursor"
            || word == "style"
            || is_deeper && (word == "size" || !is_statement(&word))
    };
    (screen + 1..texts.len()).filter(is_content).take_while(belongs).collect()
}

fn parse_block(block: &[usize], texts: &[&str], styled: bool) -> Result<Golden, Located> {
    let joined = block.iter().map(|index| texts[*index]).collect::<Vec<_>>().join("\n");
    let golden: Golden = joined.parse().map_err(|error: Error| {
        let before = &joined[..error.offset()];
        let column = before.len() - before.rfind('\n').map_or(0, |at| at + 1);
        (block[before.matches('\n').count()], Error::new(error.to_string()).shifted(column))
    })?;
    let style_line = block.iter().find(|index| Scanner::new(texts[**index]).keyword("style"));
    match style_line {
        Some(&index) if !styled => {
            Err((index, Scanner::new(texts[index]).error("`style` lines need `screen styled`")))
        }
        _ => Ok(if styled { golden.with_styles() } else { golden }),
    }
}

fn check_order(lines: &[Line], texts: &[&str]) -> Result<(), Located> {
    let fail = |line: &Line, message: &str| {
        let index = line.number as usize - 1;
        Err((index, Scanner::new(texts[index]).error(message)))
    };
    let is_spawn = |line: &&Line| matches!(line.statement, Statement::Spawn(_));
    if let Some(line) =
        lines.iter().take_while(|line| !is_spawn(line)).find(|line| line.statement.needs_program())
    {
        return fail(line, "there is no program yet: `spawn` has to come first");
    }
    if !lines.iter().any(|line| is_spawn(&line)) {
        return Err((0, Error::new("this script has no `spawn`, so it would test nothing")));
    }
    match lines
        .iter()
        .rev()
        .take_while(|line| !is_spawn(line))
        .filter(|line| matches!(&line.statement, Statement::Setting(it) if !it.holds_at_once()))
        .last()
    {
        Some(line @ Line { statement: Statement::Setting(Setting::Size(_)), .. }) => fail(
            line,
            "`size` is a setting for a later `spawn`; `resize` changes a running program's terminal",
        ),
        Some(line) => {
            fail(line, "this is a setting for a later `spawn`, and none follows; move it up")
        }
        None => Ok(()),
    }
}

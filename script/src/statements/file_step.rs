use std::fmt;
use std::path::Path;

use ttyproof_expect::host::{self, FileCheck, FileText, Host, Place, Wish, block_on};
use ttyproof_expect::{ErrorKind, Result};
use ttyproof_vterm::Pattern;

use super::flow::filled_word;
use crate::arguments::{Parser, all, optional, pattern};
use crate::block::{self, Block};
use crate::context::{CollectedBlock, Collecting, RunContext};
use crate::words::{quote_word, quote_words, word};

/// A statement that writes or checks a file, or runs a helper. It needs no program. Each check has its path first.
#[derive(Clone, Debug, PartialEq)]
pub enum FileStep {
    /// `file`, with its path and its rows.
    File(String, Vec<String>),
    /// `run`, with the helper and its arguments.
    Run(Vec<String>),
    /// `check file`, with its block once that is filled in.
    CheckText(String, Option<FileText>),
    /// `check file`, with a pattern.
    CheckPattern(String, Pattern),
    /// `check no-file`
    CheckAbsent(String),
}

pub(super) const FORMS: &[(&str, Parser<FileStep>)] = &[
    ("file", |line| Ok(FileStep::File(filled_word(line, "a path")?, Vec::new()))),
    ("run", |line| all(line, |line| word(line, "a program")).map(FileStep::Run)),
];

/// What may follow `check`.
pub(super) const CHECKS: &[(&str, Parser<FileStep>)] = &[
    ("file", |line| {
        let path = filled_word(line, "a path")?;
        Ok(match optional(line, pattern)? {
            Some(pattern) => FileStep::CheckPattern(path, pattern),
            None => FileStep::CheckText(path, None),
        })
    }),
    ("no-file", |line| filled_word(line, "a path").map(FileStep::CheckAbsent)),
];

impl fmt::Display for FileStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path, rows) => {
                write!(f, "file {}", quote_word(path))?;
                block::print(f, rows.iter().map(|row| format!("|{row}")))
            }
            Self::Run(words) => write!(f, "run {}", quote_words(words)),
            Self::CheckText(path, text) => {
                write!(f, "check file {}", quote_word(path))?;
                block::print(f, text.iter().flat_map(|text| Block::File(text.clone()).lines()))
            }
            Self::CheckPattern(path, it) => write!(f, "check file {} {it}", quote_word(path)),
            Self::CheckAbsent(path) => write!(f, "check no-file {}", quote_word(path)),
        }
    }
}

impl FileStep {
    /// What a `file` statement with these rows writes.
    pub fn contents(rows: &[String]) -> String {
        rows.iter().flat_map(|row| [row, "\n"]).collect()
    }

    pub(super) fn run(
        &self,
        context: &mut RunContext,
        place: Place,
    ) -> Result<Option<CollectedBlock>> {
        let folders = host::folders(&context.command(&[]));
        let of = |path: &str, wish| FileCheck::new(&folders, Path::new(path), wish);
        let check = match self {
            Self::File(path, rows) => {
                return context.write_file(path, &Self::contents(rows), place).map(|()| None);
            }
            Self::Run(words) => return context.run_helper(words, place).map(|()| None),
            Self::CheckText(path, text) if context.collects != Collecting::No => {
                let stated = text.clone().map(|text| of(path, Wish::Is(text)));
                return collect(context, stated.as_ref(), &of(path, Wish::Readable), place);
            }
            Self::CheckText(_, None) => {
                let why = "this `check file` has no block yet; run with --update to fill it in";
                return Err(place.error(ErrorKind::Mismatch, why));
            }
            Self::CheckText(path, Some(text)) => of(path, Wish::Is(text.clone())),
            Self::CheckPattern(path, pattern) => of(path, Wish::Has(pattern.clone())),
            Self::CheckAbsent(path) => of(path, Wish::Absent),
        };
        match context.writer() {
            Some(app) => drop(block_on(Host::from(app).check_file(place, &check, false))?),
            None => drop(context.check_alone(&check, &place)?),
        }
        Ok(None)
    }
}

/// A block stays if a plain run would find it, however late.
fn collect(
    context: &mut RunContext,
    stated: Option<&FileCheck>,
    any: &FileCheck,
    place: Place,
) -> Result<Option<CollectedBlock>> {
    let time = context.writer().and_then(|app| Host::from(app).clock_time());
    let held = stated.map(|check| match context.writer() {
        Some(app) => block_on(Host::from(app).check_file(place.clone(), check, true)),
        None => context.check_alone(check, &place),
    });
    if let Some(held) =
        held.filter(|it| !it.as_ref().is_err_and(|it| it.kind() == ErrorKind::Mismatch))
    {
        return held.map(|_| None);
    }
    let cannot_rest = time.is_some() && context.collects == Collecting::Once;
    let (text, is_last) = match context.writer().map(Host::from) {
        Some(mut app) if cannot_rest => (block_on(app.check_file(place, any, false))?, false),
        Some(mut app) => (block_on(app.file_at_rest(place, any))?, app.clock_time() != time),
        None => (context.check_alone(any, &place)?, false),
    };
    Ok(Some(CollectedBlock { block: Block::File(text), is_last, is_unrested: false, awaits: None }))
}

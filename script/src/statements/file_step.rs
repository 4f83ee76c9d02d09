use std::fmt;
use std::path::Path;

use ttyproof_expect::host::{self, FileCheck, FileText, Host, Place, Wish, block_on};
use ttyproof_expect::{ErrorKind, Result};
use ttyproof_vterm::syntax::Scanner;
use ttyproof_vterm::{Error, Pattern};

use super::flow::filled_word;
use crate::arguments::{Parser, all, optional, pattern};
use crate::block::{self, Block};
use crate::context::{CollectedBlock, Collecting, NO_HELPER, RunContext};
use crate::words::{quote_word, quote_words, word};

/// A statement that writes or checks a file, or runs a helper command. It needs no program. A check of a file has
/// its path first.
#[derive(Clone, Debug, PartialEq)]
pub enum FileStep {
    /// `file`, with its path and its rows.
    File(String, Vec<String>),
    /// `run`, with the helper command and its arguments.
    Run(Vec<String>),
    /// `run exit=N`, or with no code `run exit=any`.
    RunExit(Option<u8>, Vec<String>),
    /// `check file`, with its block once that is filled in.
    CheckText(String, Option<FileText>),
    /// `check file`, with a pattern.
    CheckPattern(String, Pattern),
    /// `check no-file`
    CheckAbsent(String),
    /// `check file … not`
    CheckLacks(String, Pattern),
    /// `check output`, with its block once that is filled in.
    CheckOutput(Option<FileText>),
    /// `check output`, with a pattern.
    CheckOutputPattern(Pattern),
    /// `check output not`
    CheckOutputLacks(Pattern),
}

pub(super) const FORMS: &[(&str, Parser<FileStep>)] =
    &[("file", |line| Ok(FileStep::File(filled_word(line, "a path")?, Vec::new()))), ("run", run)];

/// What may follow `check`.
pub(super) const CHECKS: &[(&str, Parser<FileStep>)] = &[
    ("file", |line| {
        let path = filled_word(line, "a path")?;
        if line.keyword("not") {
            return Ok(FileStep::CheckLacks(path, pattern(line)?));
        }
        Ok(match optional(line, pattern)? {
            Some(pattern) => FileStep::CheckPattern(path, pattern),
            None => FileStep::CheckText(path, None),
        })
    }),
    ("no-file", |line| filled_word(line, "a path").map(FileStep::CheckAbsent)),
    ("output", |line| match line.keyword("not") {
        true => pattern(line).map(FileStep::CheckOutputLacks),
        false => Ok(optional(line, pattern)?
            .map_or(FileStep::CheckOutput(None), FileStep::CheckOutputPattern)),
    }),
];

const EXIT: &str = "exit=";

/// What follows `exit=` in this word.
fn exit_value(word: &str) -> Option<&str> {
    word.split_at_checked(EXIT.len()).filter(|it| it.0.eq_ignore_ascii_case(EXIT)).map(|it| it.1)
}

fn run(line: &mut Scanner<'_>) -> Result<FileStep, Error> {
    let command = |line: &mut Scanner<'_>| all(line, |line| word(line, "a program"));
    // Any other word, and this one with no command after it, is the name of a program.
    let is_code = |it: &str| {
        it.eq_ignore_ascii_case("any")
            || it.starts_with("${")
            || it.starts_with(|c: char| c.is_ascii_digit() || c == '-')
    };
    if !exit_value(line.peek()).is_some_and(is_code) || line.rest().len() == line.peek().len() {
        return command(line).map(FileStep::Run);
    }
    let code = line.word("an exit code", |word| match exit_value(word).unwrap_or_default() {
        any if any.eq_ignore_ascii_case("any") => Ok(None),
        code => code
            .parse()
            .map(Some)
            .map_err(|_| Error::new("expected `exit=` and a code from 0 to 255, or `exit=any`")),
    })?;
    Ok(FileStep::RunExit(code, command(line)?))
}

fn print_text(f: &mut fmt::Formatter<'_>, text: Option<&FileText>) -> fmt::Result {
    block::print(f, text.into_iter().flat_map(|text| Block::File(text.clone()).lines()))
}

impl fmt::Display for FileStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path, rows) => {
                write!(f, "file {}", quote_word(path))?;
                block::print(f, rows.iter().map(|row| format!("|{row}")))
            }
            Self::Run(words) => {
                // An empty pair of quotes keeps a program's name from being an exit code.
                let is_like_code = words.first().is_some_and(|it| exit_value(it).is_some());
                write!(f, "run {}{}", if is_like_code { "''" } else { "" }, quote_words(words))
            }
            Self::RunExit(Some(code), words) => {
                write!(f, "run {EXIT}{code} {}", quote_words(words))
            }
            Self::RunExit(None, words) => write!(f, "run {EXIT}any {}", quote_words(words)),
            Self::CheckText(path, text) => {
                write!(f, "check file {}", quote_word(path))?;
                print_text(f, text.as_ref())
            }
            Self::CheckPattern(path, it) => write!(f, "check file {} {it}", quote_word(path)),
            Self::CheckAbsent(path) => write!(f, "check no-file {}", quote_word(path)),
            Self::CheckLacks(path, it) => write!(f, "check file {} not {it}", quote_word(path)),
            Self::CheckOutput(text) => {
                f.write_str("check output")?;
                print_text(f, text.as_ref())
            }
            Self::CheckOutputPattern(it) => write!(f, "check output {it}"),
            Self::CheckOutputLacks(it) => write!(f, "check output not {it}"),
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
        self.attempt(context, place).inspect_err(|error| {
            if context.options.offers_candidates && context.collects == Collecting::No {
                self.offer_text(context, error);
            }
        })
    }

    fn offer_text(&self, context: &mut RunContext, error: &ttyproof_expect::Error) {
        let any = match (self, context.last_output.clone()) {
            (Self::CheckText(path, _), _) => {
                let directories = host::folders(&context.command(&[]));
                FileCheck::new(&directories, Path::new(path), Wish::Readable)
            }
            (Self::CheckOutput(_), Some(output)) => FileCheck::of_output(output, Wish::Readable),
            _ => return,
        };
        let has_clock = context.writer(&any).and_then(|it| Host::from(it).clock_time()).is_some();
        if let Some(text) = context.file_candidate(&any, error) {
            context.offer(Block::File(text), !has_clock);
        }
    }

    fn attempt(&self, context: &mut RunContext, place: Place) -> Result<Option<CollectedBlock>> {
        let directories = host::folders(&context.command(&[]));
        let of = |path: &str, wish| FileCheck::new(&directories, Path::new(path), wish);
        let last_output = context.last_output.clone();
        let of_output = |wish| match &last_output {
            Some(output) => Ok(FileCheck::of_output(output.clone(), wish)),
            None => Err(place.error(ErrorKind::Invalid, NO_HELPER)),
        };
        let no_block = |name: &str| {
            let why =
                format!("this `check {name}` has no block yet; run with --update to fill it in");
            Err(place.error(ErrorKind::Mismatch, why))
        };
        let check = match self {
            Self::File(path, rows) => {
                return context.write_file(path, &Self::contents(rows), place).map(|()| None);
            }
            Self::Run(words) => {
                return context.run_helper(self, words, Some(0), place).map(|()| None);
            }
            Self::RunExit(code, words) => {
                return context.run_helper(self, words, *code, place).map(|()| None);
            }
            Self::CheckText(path, text) if context.collects != Collecting::No => {
                let stated = text.clone().map(|text| of(path, Wish::Is(text)));
                return collect(context, stated.as_ref(), &of(path, Wish::Readable), place);
            }
            Self::CheckOutput(text) if context.collects != Collecting::No => {
                let stated = text.clone().map(|text| of_output(Wish::Is(text))).transpose()?;
                return collect(context, stated.as_ref(), &of_output(Wish::Readable)?, place);
            }
            Self::CheckText(_, None) => return no_block("file"),
            Self::CheckOutput(None) => return no_block("output"),
            Self::CheckText(path, Some(text)) => of(path, Wish::Is(text.clone())),
            Self::CheckPattern(path, pattern) => of(path, Wish::Has(pattern.clone())),
            Self::CheckAbsent(path) => of(path, Wish::Absent),
            Self::CheckLacks(path, pattern) => of(path, Wish::Lacks(pattern.clone())),
            Self::CheckOutput(Some(text)) => of_output(Wish::Is(text.clone()))?,
            Self::CheckOutputPattern(pattern) => of_output(Wish::Has(pattern.clone()))?,
            Self::CheckOutputLacks(pattern) => of_output(Wish::Lacks(pattern.clone()))?,
        };
        match context.writer(&check) {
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
    let time = context.writer(any).and_then(|app| Host::from(app).clock_time());
    let held = stated.map(|check| match context.writer(check) {
        Some(app) => block_on(Host::from(app).check_file(place.clone(), check, true)),
        None => context.check_alone(check, &place),
    });
    if let Some(held) =
        held.filter(|it| !it.as_ref().is_err_and(|it| it.kind() == ErrorKind::Mismatch))
    {
        return held.map(|_| None);
    }
    let cannot_rest = time.is_some() && context.collects == Collecting::Once;
    let (text, is_last) = match context.writer(any).map(Host::from) {
        Some(mut app) if cannot_rest => (block_on(app.check_file(place, any, false))?, false),
        Some(mut app) => (block_on(app.file_at_rest(place, any))?, app.clock_time() != time),
        None => (context.check_alone(any, &place)?, false),
    };
    Ok(Some(CollectedBlock { block: Block::File(text), is_last, is_unrested: false, awaits: None }))
}

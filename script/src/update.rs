//! Writes screens into a script's blocks, and changes no other byte.

use std::collections::BTreeMap;

use ttyproof_expect::host::{self, Place};
use ttyproof_expect::{Error, ErrorKind};
use ttyproof_vterm::Screen;
use ttyproof_vterm::syntax::visible;

use crate::advice::advice;
use crate::file::ScriptFile;
use crate::parse::indentation;
use crate::runner::{Outcome, Runner};
use crate::source::Source;
use crate::statements::{BLOCK_INDENT, Statement, block_lines};

impl Runner {
    /// Stores the screens that differ, once another run has shown that they hold.
    pub fn update(&self, file: &ScriptFile) -> Outcome {
        let (mut draft, mut updated, mut remarks) = (file.clone(), 0, Vec::new());
        // The index of the first line that no run has reached in good order.
        let mut untried = 0;
        loop {
            let numbered = with_numbers_of(file, &draft);
            self.options.hooks.tracer.iter().for_each(|tracer| tracer.restart());
            let mut run = self.collect(&numbered);
            let cannot_store = |why: String| {
                place(file, 1).error(ErrorKind::Io, format!("cannot update the script: {why}"))
            };
            let error = match (run.mismatches.first(), &run.error) {
                (Some((index, screen)), _) if *index < untried => {
                    varies(&numbered, *index, screen, &run)
                }
                // Screens from a run that went wrong are no goldens.
                (_, Some(error)) if updated > 0 => after_second_run(error),
                (None, None) if updated > 0 => match store(file, &draft) {
                    Ok(()) => return Outcome { updated, remarks, ..run },
                    Err(why) => cannot_store(why),
                },
                (_, Some(_)) | (None, None) => return Outcome { remarks, ..run },
                (Some(_), None) => {
                    match ScriptFile::parse(&file.path, rewrite(&draft, &run.mismatches)) {
                        Ok(next) => {
                            let cut = run.mismatches.last().filter(|_| run.is_cut_short);
                            (draft, untried) =
                                (next, cut.map_or(usize::MAX, |(index, _)| index + 1));
                            updated += run.mismatches.len();
                            remarks.append(&mut run.remarks);
                            continue;
                        }
                        Err(error) => cannot_store(error.message),
                    }
                }
            };
            run.remarks.clear();
            return self.conclude(run, Some(error));
        }
    }
}

/// Messages name the lines of the file, which stays as it is if anything fails.
fn with_numbers_of(file: &ScriptFile, draft: &ScriptFile) -> ScriptFile {
    let mut numbered = draft.clone();
    numbered
        .script
        .lines
        .iter_mut()
        .zip(&file.script.lines)
        .for_each(|(new, old)| new.number = old.number);
    numbered
}

fn varies(draft: &ScriptFile, index: usize, screen: &Screen, run: &Outcome) -> Error {
    let line = &draft.script.lines[index];
    let golden = line.golden().cloned().unwrap_or_default();
    let [golden, actual] =
        [&golden, &golden.restate(screen)].map(|it| run.secrets.redact_golden(it));
    let (diff, advice) = (golden.diff(&actual), advice(draft, run));
    let details = format!("screen (- first run, + second run):\n{diff}\n{advice}");
    let summary =
        "the new golden screen does not hold: it varies from run to run, so nothing is stored";
    place(draft, line.number).mismatch(summary, details, (golden, actual))
}

fn after_second_run(error: &Error) -> Error {
    let remark =
        "This was the second run, with the new goldens and no pauses for rest. Nothing is stored.";
    host::with_remark(error.clone(), remark)
}

fn place(file: &ScriptFile, line: u32) -> Place {
    Place::Script(visible(&file.path.to_string_lossy()).into(), line)
}

fn store(file: &ScriptFile, updated: &ScriptFile) -> Result<(), String> {
    if Source::load(&file.path).map_err(|error| error.message)?.text != file.source.text {
        return Err("it was changed while it ran".to_owned());
    }
    ttyproof_trace::write_atomically(&file.path, &updated.source.encode())
        .map_err(|error| error.to_string())
}

fn rewrite(file: &ScriptFile, screens: &[(usize, Screen)]) -> Source {
    let old: Vec<_> = file.source.lines().collect();
    let text = |number: u32| old[number as usize - 1].0;
    // What stands in the place of each old line that changes. Comments inside a block stay put.
    let mut replacements = BTreeMap::<u32, Vec<String>>::new();
    for (index, screen) in screens {
        let line = &file.script.lines[*index];
        let Statement::Screen(snapshot) = &line.statement else { continue };
        let golden = snapshot.restate(screen);
        let deeper = || format!("{}{BLOCK_INDENT}", indentation(text(line.number)));
        let indent =
            line.block.first().map_or_else(deeper, |first| indentation(text(*first)).to_owned());
        let mut new = block_lines(&golden).into_iter().map(|row| format!("{indent}{row}"));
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

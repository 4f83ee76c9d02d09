//! Writes screens into a script's blocks, and changes no other byte.

use std::collections::BTreeMap;

use ttyproof_expect::ErrorKind;
use ttyproof_expect::host::Place;
use ttyproof_vterm::Screen;
use ttyproof_vterm::syntax::visible;

use crate::advice::advice;
use crate::file::ScriptFile;
use crate::parse::indentation;
use crate::runner::{Outcome, Runner};
use crate::source::Source;
use crate::statements::{BLOCK_INDENT, Statement, block_lines};

impl Runner {
    /// Stores the screens that differ, and runs the script again to see that they hold.
    pub fn update(&self, file: &ScriptFile) -> Outcome {
        let first = self.collect(file);
        // Screens from a run that went wrong are no goldens.
        if first.error.is_some() || first.mismatches.is_empty() {
            return first;
        }
        let place = |file: &ScriptFile, index: usize| {
            Place::Script(
                visible(&file.path.to_string_lossy()).into(),
                file.script.lines[index].number,
            )
        };
        let updated = match store(file, &first.mismatches) {
            Ok(updated) => updated,
            Err(why) => {
                let message = format!("cannot update the script: {why}");
                let error = place(file, first.mismatches[0].0).error(ErrorKind::Io, message);
                return self.conclude(first, Some(error));
            }
        };
        self.options.hooks.tracer.iter().for_each(|tracer| tracer.restart());
        let second = Outcome { updated: first.mismatches.len(), ..self.collect(&updated) };
        let Some((index, screen)) = second.mismatches.first() else { return second };

        let golden = updated.script.lines[*index].golden().cloned().unwrap_or_default();
        let actual = golden.restate(screen);
        let (diff, advice) = (golden.diff(&actual), advice(&updated, &second.mismatches));
        let context = format!("screen (- first run, + second run):\n{diff}\n{advice}");
        let summary = "the new golden screen does not hold: it varies from run to run";
        let error = place(&updated, *index).mismatch(summary, context, (golden, actual));
        self.conclude(second, Some(error))
    }
}

fn store(file: &ScriptFile, screens: &[(usize, Screen)]) -> Result<ScriptFile, String> {
    let source = rewrite(file, screens);
    let updated = ScriptFile::parse(&file.path, source).map_err(|error| error.message)?;
    if Source::load(&file.path).map_err(|error| error.message)?.text != file.source.text {
        return Err("it was changed while it ran".to_owned());
    }
    ttyproof_trace::write_atomically(&file.path, &updated.source.encode())
        .map_err(|error| error.to_string())?;
    Ok(updated)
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

//! What to do about screens that vary from run to run.

use ttyproof_vterm::{Golden, Variance};

use crate::file::ScriptFile;
use crate::runner::Outcome;
use crate::statements::{Setting, Statement};
use crate::tree::Line;

/// `file` holds one run's goldens, and `run` is another run.
pub(crate) fn advice(file: &ScriptFile, run: &Outcome) -> String {
    let lines = &file.script.lines;
    let goldens: Vec<Golden> = lines.iter().filter_map(Line::golden).cloned().collect();
    let (mut advice, mut masks) = (String::new(), Vec::new());
    for (index, screen) in &run.mismatches {
        let Some(line @ Line { number, .. }) = lines.get(*index) else { continue };
        let Some(golden) = line.golden() else { continue };
        let variance = Variance::among(
            &[golden, &golden.restate(screen)].map(|it| run.secrets.redact_golden(it)),
        );
        let places = variance.to_string().replace('\n', "\n  ");
        let more = variance.masks_beside(&masks, &goldens);
        let Some(more) = more.filter(|more| masks.len() + more.len() <= Variance::MAX_PLACES)
        else {
            let is_sandbox =
                |line: &Line| matches!(line.statement, Statement::Setting(Setting::Sandbox(_)));
            let way_out = if variance.suggests_state() && !lines[..*index].iter().any(is_sandbox) {
                "The second run shows the first one's rows and more. \
                 If the program keeps state, start the script with `sandbox`."
            } else {
                "A mask would hide too much here. Check the part that stays with `see`."
            };
            return format!("{advice}line {number}: {places}\n{way_out}\n");
        };
        if !more.is_empty() {
            let has_clock =
                |line: &Line| matches!(line.statement, Statement::Setting(Setting::Clock(_)));
            if variance.depends_on_time()
                && masks.is_empty()
                && !lines[..*index].iter().any(has_clock)
            {
                advice += "With `clock` above the `spawn`, times and spinners are the same in every run.\n";
            }
            advice += &format!("line {number}: {places}\nAbove that line, add:\n");
            advice.extend(more.iter().map(|mask| format!("  mask {mask}\n")));
        }
        masks.extend(more);
    }
    advice
}

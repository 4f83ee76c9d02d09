//! Tells which steps of a trace come from included files. A trace has only their lines.

use ttyproof_script::{Planned, ScriptFile, Step, Variant};
use ttyproof_trace::Trace;

use crate::shown;

/// A part of the plan that leaves steps in a trace.
struct Source<'a> {
    planned: &'a Planned,
    text: String,
    /// It stands behind an `if` that only the run could tell, or is one.
    is_optional: bool,
}

/// For each step, its file unless that is the script. It follows the plan beside the trace.
pub(super) fn included_files(
    file: &ScriptFile,
    variant: &Variant,
    trace: &Trace,
) -> Vec<Option<String>> {
    if file.documents().count() == 1 {
        return Vec::new();
    }
    let (plan, mut sources, mut next) = (file.plan(variant), Vec::new(), 0_usize);
    flatten(&plan, false, &mut sources);
    let origin = |step: &ttyproof_trace::Step| {
        let is_on_line = |index: &usize| sources[*index].planned.line == step.line;
        let likeness = |index: &usize| {
            sources[*index].text.chars().zip(step.label.chars()).take_while(|(a, b)| a == b).count()
        };
        let due = (next..sources.len()).find(|it| !sources[*it].is_optional);
        let due = due.map_or(sources.len(), |it| it + 1);
        // The last statement may have several steps. Of equals, `max_by_key` takes the last.
        let near = next.checked_sub(1).into_iter().chain((next..due).rev());
        let near = near.filter(is_on_line).max_by_key(likeness);
        let index = near.or_else(|| (due..sources.len()).find(is_on_line))?;
        next = index + 1;
        let path = &sources[index].planned.document.path;
        (*path != file.path).then(|| shown(path))
    };
    trace.steps.iter().map(origin).collect()
}

fn flatten<'a>(plan: &'a [Planned], is_optional: bool, sources: &mut Vec<Source<'a>>) {
    for planned in plan {
        match &planned.step {
            Step::Skip(_) => {}
            Step::Do(it) if it.effect().is_inert() => {}
            Step::Do(it) => sources.push(Source { planned, text: it.to_string(), is_optional }),
            Step::If(condition, then) => {
                sources.push(Source {
                    planned,
                    text: format!("if {condition}"),
                    is_optional: true,
                });
                flatten(then, true, sources);
            }
        }
    }
}

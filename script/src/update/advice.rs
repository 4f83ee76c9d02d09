//! The advice in messages about blocks that vary from run to run.

use ttyproof_expect::{Error, ErrorKind, host};
use ttyproof_trace::Secrets;
use ttyproof_vterm::{Golden, Variance};

use crate::block::Block;
use crate::interpreter::BlockResult;
use crate::runner::Outcome;

pub(super) fn diff(one: &Block, other: &Block, secrets: &[&Secrets]) -> String {
    let hide =
        |golden: &Golden| secrets.iter().fold(golden.clone(), |it, by| by.redact_golden(&it));
    match (one, other) {
        (Block::Screen(one), Block::Screen(other)) => hide(one).diff(&hide(other)),
        (Block::File(one), Block::File(other)) => {
            secrets.iter().fold(one.diff(other), |diff, secrets| secrets.redact(&diff))
        }
        _ => String::new(),
    }
}

/// The failure of a second run, in which this visit's block did not match.
pub(super) fn varies(run: &Outcome, index: usize) -> Error {
    let BlockResult { site, place, stated, found, .. } = &run.block_results[index];
    let blocks = stated.as_ref().zip(found.as_ref());
    let diff =
        blocks.map(|(stated, found)| diff(stated, found, &[&run.secrets])).unwrap_or_default();
    let fail = |summary, details: String| {
        host::with_remark(place.error(ErrorKind::Mismatch, summary), &details)
    };
    match blocks {
        None => fail("only the second run reached this block, so nothing is stored", diff),
        _ if run.block_results.iter().filter(|it| it.site == *site).count() > 1 => fail(
            "this block is reached more than once, and differs each time, so nothing is stored",
            format!("{diff}\nMove it out of the included file, or put it behind an `if`."),
        ),
        Some((Block::Screen(stated), Block::Screen(found))) => {
            let summary = "the new golden screen did not match in a second run: it varies from \
                run to run, so nothing is stored";
            let details = format!("screen (- first run, + second run):\n{diff}\n{}", advice(run));
            let [stated, found] = [stated, found].map(|it| run.secrets.redact_golden(it));
            place.mismatch(summary, details, (stated, found))
        }
        Some(_) => fail(
            "the file's new text did not match in a second run: it varies from run to run, so \
             nothing is stored",
            format!(
                "file (- first run, + second run):\n{diff}\nHide the text that varies with a \
                 `mask`, or check for a pattern instead."
            ),
        ),
    }
}

fn advice(run: &Outcome) -> String {
    let golden = |block: &Option<Block>| block.as_ref()?.golden().cloned();
    let goldens: Vec<Golden> =
        run.block_results.iter().filter_map(|it| golden(&it.stated)).collect();
    let (mut advice, mut masks) = (String::new(), Vec::new());
    for result in &run.block_results {
        let (Some(stated), Some(found)) = (golden(&result.stated), golden(&result.found)) else {
            continue;
        };
        let variance = Variance::among(&[stated, found].map(|it| run.secrets.redact_golden(&it)));
        let (number, places) = (result.place.line(), variance.to_string().replace('\n', "\n  "));
        let more = variance.masks_beside(&masks, &goldens);
        let Some(more) = more.filter(|more| masks.len() + more.len() <= Variance::MAX_PLACES)
        else {
            let way_out = if variance.suggests_state() && !result.is_in_sandbox {
                "The second run shows the first one's rows and more. If the program keeps state \
                 between runs, start the script with `sandbox`."
            } else {
                "A mask would hide too much here. Use `see` to check the part that does not change."
            };
            return format!("{advice}line {number}: {places}\n{way_out}\n");
        };
        if !more.is_empty() {
            if variance.depends_on_time() && masks.is_empty() && !result.has_clock {
                advice += "With `virtual-time` above the `spawn`, times and spinners are the same in every run.\n";
            }
            advice += &format!("line {number}: {places}\nAbove that line, add:\n");
            advice.extend(more.iter().map(|mask| format!("  mask {mask}\n")));
        }
        masks.extend(more);
    }
    advice
}

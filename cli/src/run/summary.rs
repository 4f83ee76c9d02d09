//! The step summary for GitHub Actions.

use std::env;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use ttyproof_expect::Warning;
use ttyproof_trace::xml;

use super::totals::Totals;
use super::verdict::Verdict;
use crate::shown;

/// GitHub drops a step's whole summary if the file is larger.
const MAX_FILE: usize = 1 << 20;
/// Of one failure's message, so that it leaves room for others.
const MAX_MESSAGE: usize = 16 << 10;
/// For the sentence on what is omitted.
const RESERVE: usize = 100;

/// Appends to `GITHUB_STEP_SUMMARY`, if that is set. The error is a sentence for the user.
pub(super) fn append(
    totals: &Totals,
    verdicts: &[Verdict],
    slowest: &[&Verdict],
) -> Result<(), String> {
    let Some(path) = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    let write = || {
        let mut file = File::options().append(true).create(true).open(&path)?;
        let taken = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        let text = document(totals, verdicts, slowest, MAX_FILE.saturating_sub(taken));
        let full = || io::Error::other("it has reached GitHub's limit of 1 MiB");
        file.write_all(text.ok_or_else(full)?.as_bytes())
    };
    write().map_err(|error| {
        format!("cannot write the step summary {}: {error}", shown(Path::new(&path)))
    })
}

/// `None` if not even the totals fit into `room` bytes.
fn document(
    totals: &Totals,
    verdicts: &[Verdict],
    slowest: &[&Verdict],
    room: usize,
) -> Option<String> {
    let mut text = format!("\n\n### ttyproof: {totals}\n\n");
    text.extend(totals.interruption().map(|it| it + "\n\n"));
    let room = room.checked_sub(RESERVE).filter(|room| text.len() <= *room)?;
    let failures = verdicts.iter().filter_map(|verdict| {
        let (name, message) = (code(&verdict.name), fenced(&verdict.failure.as_ref()?.message));
        Some(format!(
            "<details open><summary>Failed: {name}</summary>\n\n{message}\n</details>\n\n"
        ))
    });
    let skips = verdicts.iter().filter_map(|verdict| {
        let why = code(verdict.skip.as_ref()?);
        Some(format!("<div>Skipped: {}, which {why}</div>\n\n", code(&verdict.name)))
    });
    let warnings = verdicts.iter().flat_map(|verdict| {
        let entry = |it: &Warning| {
            format!("<div>{}: {}</div>\n\n", code(&verdict.name), code(&it.to_string()))
        };
        verdict.warnings.iter().map(entry)
    });
    let slow = slowest.iter().map(|verdict| {
        let seconds = verdict.duration.as_secs_f64();
        format!("<div>Slow: {}, {seconds:.1} s</div>\n\n", code(&verdict.name))
    });
    let mut left_out = 0;
    for entry in failures.chain(warnings).chain(skips).chain(slow) {
        if left_out == 0 && text.len() + entry.len() <= room {
            text += &entry;
        } else {
            left_out += 1;
        }
    }
    text.extend((left_out > 0).then(|| format!("No room for {left_out} more; see the log.\n\n")));
    Some(text)
}

/// For an HTML block, in which Markdown means nothing until there is an empty line.
fn code(text: &str) -> String {
    format!("<code>{}</code>", xml(text).replace('\n', "&#10;"))
}

/// The fence is longer than any that the text could close it with.
fn fenced(text: &str) -> String {
    let end = (0..=MAX_MESSAGE.min(text.len())).rfind(|at| text.is_char_boundary(*at));
    let (kept, rest) = text.split_at(end.unwrap_or(0));
    let longest = kept.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let cut = if rest.is_empty() { "" } else { "\n… (the log has the rest)" };
    format!("{fence}diff\n{kept}{cut}\n{fence}\n")
}

#[test]
fn a_long_message_is_cut_between_characters() {
    let text = fenced(&"世".repeat(MAX_MESSAGE));
    assert!(
        text.len() < MAX_MESSAGE + 100 && text.ends_with("世\n… (the log has the rest)\n```\n")
    );
}

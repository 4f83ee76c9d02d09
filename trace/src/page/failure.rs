//! The panel that says why a test has failed.

use ttyproof_vterm::Golden;

use super::comparison::comparison;
use super::player::is_beside;
use crate::{Failure, Trace, xml};

pub(super) fn panel(trace: &Trace, failure: &Failure) -> String {
    let (summary, details) = failure.message.split_once('\n').unwrap_or((&failure.message, ""));
    let last = trace.steps.iter().rev().find_map(|step| step.screen.as_ref());
    let screens = failure
        .screens
        .as_ref()
        .zip(last)
        .and_then(|((expected, actual), last)| comparison(expected, actual, last));
    let details: String = details.trim_start_matches('\n').lines().map(line).collect();
    // A picture does not say how the cursor, the size, a style or a link differs.
    let is_same_text =
        failure.screens.as_ref().is_some_and(|(expected, actual)| expected.rows() == actual.rows());
    // Nor does a screen show what is wrong with a file or a helper.
    let is_off_screen = trace.steps.last().is_some_and(|step| step.failed && is_beside(step));
    let open = if is_same_text || is_off_screen { " open" } else { "" };
    let title = if screens.is_some() { "Difference and details" } else { "Details" };
    let text = format!(r#"<pre tabindex="0">{details}</pre>"#);
    let details = match () {
        () if details.is_empty() => String::new(),
        () if trace.steps.is_empty() => text,
        () => format!("<details{open}><summary>{title}</summary>{text}</details>"),
    };
    format!(
        r#"<div class="failure"><p>{}</p>{}{details}</div>"#,
        xml(summary),
        screens.unwrap_or_default()
    )
}

fn line(line: &str) -> String {
    let (indent, text) = line.split_at(line.len() - line.trim_start_matches(' ').len());
    match (indent, text.chars().next()) {
        ("", Some('-')) => format!("<del>{}</del>\n", in_columns(line)),
        ("", Some('+')) => format!("<ins>{}</ins>\n", in_columns(line)),
        (_, Some('^')) => format!("{indent}<mark>{}</mark>\n", in_columns(text)),
        _ => in_columns(line) + "\n",
    }
}

/// Text in which a wide character takes two columns, whatever its font.
fn in_columns(line: &str) -> String {
    let columns = Golden::columns(line);
    let cell = |(index, text): (usize, &&str)| match columns.get(index + 1) {
        Some(&"") => format!(r#"<span class="wide">{}</span>"#, xml(text)),
        _ => xml(text),
    };
    columns.iter().enumerate().map(cell).collect()
}

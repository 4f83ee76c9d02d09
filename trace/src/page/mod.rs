//! The HTML report: one page that needs nothing else.

mod list;
mod messages;
mod player;

use std::fmt::Write;
use std::time::Duration;

use ttyproof_vterm::{Golden, Screen};

use self::player::{is_beside, player};
use crate::svg::draw;
use crate::{Failure, Trace, xml};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Passed,
    Failed,
    Skipped,
}

impl Outcome {
    /// Also its class in the style sheet.
    fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Skipped => "skipped",
        }
    }
}

/// One trace's part of the page.
#[derive(Debug)]
pub(crate) struct Section {
    name: String,
    /// The name without the variant.
    script: String,
    /// Orders the variants of a script.
    number: usize,
    outcome: Outcome,
    duration: Duration,
    warnings: usize,
    html: String,
}

impl Section {
    pub(crate) fn new(
        trace: &Trace,
        cast_name: &str,
        (script, number): (&str, usize),
        skip: Option<&str>,
        included: &[Option<String>],
    ) -> Self {
        let outcome = match (&trace.failure, skip) {
            (Some(_), _) => Outcome::Failed,
            (None, Some(_)) => Outcome::Skipped,
            (None, None) => Outcome::Passed,
        };
        let (name, verdict) = (xml(&trace.name), outcome.word());
        let mut html =
            format!(r#"<header><span class="badge {verdict}">{verdict}</span><h2>{name}</h2>"#);
        let _ = write!(
            html,
            r#"<span class="time">{}</span><a href="{}">asciicast</a></header>"#,
            time(trace.duration),
            xml(cast_name)
        );
        for weakness in &trace.weaknesses {
            let _ = write!(
                html,
                r#"<p class="note">Some waits {}: they went by time rather than the kernel's word.</p>"#,
                xml(weakness)
            );
        }
        if trace.cut_short {
            html += r#"<p class="note">This trace reached its size limit, so some steps, screens or output are missing.</p>"#;
        }
        html.extend(trace.failure.as_ref().map(|failure| failure_panel(trace, failure)));
        html.extend(skip.map(|why| format!(r#"<p class="skip">The script {}.</p>"#, xml(why))));
        html.extend(
            trace.warnings.iter().map(|it| format!(r#"<p class="warning">{}</p>"#, xml(it))),
        );
        html += &player(&trace.steps, &trace.messages, included);
        let (name, script) = (trace.name.clone(), script.to_owned());
        Self {
            name,
            script,
            number,
            outcome,
            duration: trace.duration,
            warnings: trace.warnings.len(),
            html,
        }
    }
}

fn count(sections: &[Section], outcome: Outcome) -> usize {
    sections.iter().filter(|section| section.outcome == outcome).count()
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds => format!("{:.1} ms", seconds * 1000.0),
    }
}

fn failure_panel(trace: &Trace, failure: &Failure) -> String {
    let (summary, details) = failure.message.split_once('\n').unwrap_or((&failure.message, ""));
    let last = trace.steps.iter().rev().find_map(|step| step.screen.as_ref());
    let screens = failure
        .screens
        .as_ref()
        .zip(last)
        .and_then(|((expected, actual), last)| comparison(expected, actual, last));
    let line = |line: &str| match line.chars().next() {
        Some('-') => format!("<del>{}</del>\n", in_columns(line)),
        Some('+') => format!("<ins>{}</ins>\n", in_columns(line)),
        _ => in_columns(line) + "\n",
    };
    let details: String = details.trim_start_matches('\n').lines().map(line).collect();
    // A difference in the cursor, the size or a style has no cells to mark.
    let is_unmarked =
        failure.screens.as_ref().is_some_and(|(expected, actual)| expected.rows() == actual.rows());
    // Nor does a screen show what is wrong with a file or a helper.
    let is_off_screen = trace.steps.last().is_some_and(|step| step.failed && is_beside(step));
    let open = if is_unmarked || is_off_screen { " open" } else { "" };
    let title = if screens.is_some() { "Difference and details" } else { "Details" };
    let details = match details.as_str() {
        "" => String::new(),
        details if trace.steps.is_empty() => format!("<pre>{details}</pre>"),
        details => {
            format!("<details{open}><summary>{title}</summary><pre>{details}</pre></details>")
        }
    };
    format!(
        r#"<div class="failure"><p>{}</p>{}{details}</div>"#,
        xml(summary),
        screens.unwrap_or_default()
    )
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

fn comparison(expected: &Golden, actual: &Golden, like: &Screen) -> Option<String> {
    let [removed, added] = expected.aligned_differences(actual);
    let figure = |title: &str, class: &str, golden: &Golden, marked: &[_]| {
        let picture = draw(&golden.to_screen(like).ok()?, marked, "");
        Some(format!(
            r#"<figure class="{class}"><figcaption>{title}</figcaption>{picture}</figure>"#
        ))
    };
    Some(format!(
        r#"<div class="compare">{}{}</div>"#,
        figure("Expected", "expected", expected, &removed)?,
        figure("Actual", "actual", actual, &added)?
    ))
}

pub(crate) fn page(mut sections: Vec<Section>) -> String {
    sections.sort_by(|a, b| (&a.script, a.number).cmp(&(&b.script, b.number)));
    let mut scripts: Vec<_> = sections.chunk_by(|a, b| a.script == b.script).collect();
    scripts.sort_by_key(|tests| count(tests, Outcome::Failed) == 0);
    let list: String = scripts.iter().map(|tests| list::entry(tests)).collect();
    let body = |section: &Section| format!("<section hidden>{}</section>\n", section.html);
    let bodies: String = scripts.iter().copied().flatten().map(body).collect();
    let [passed, failed, skipped] =
        [Outcome::Passed, Outcome::Failed, Outcome::Skipped].map(|it| count(&sections, it));
    let mut totals = format!("{passed} passed, {failed} failed");
    totals.extend((skipped > 0).then(|| format!(", {skipped} skipped")));
    let verdict = match (failed, passed, skipped) {
        (1.., _, _) => Outcome::Failed,
        (_, 0, 1..) => Outcome::Skipped,
        _ => Outcome::Passed,
    };
    let (style, script) = (include_str!("page.css"), include_str!("page.js"));
    format!(
        include_str!("page.html"),
        totals = totals,
        verdict = verdict.word(),
        filters = list::filters(&sections),
        list = list,
        sections = bodies,
        style = style,
        script = script
    )
}

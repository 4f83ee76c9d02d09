//! The HTML report: one page that needs nothing else.

use std::fmt::Write;
use std::time::Duration;

use ttyproof_vterm::{Golden, Screen};

use crate::svg::draw;
use crate::{Failure, Trace, xml};

/// One trace's part of the page.
#[derive(Debug)]
pub(crate) struct Section {
    name: String,
    failed: bool,
    duration: Duration,
    html: String,
}

impl Section {
    pub(crate) fn new(trace: &Trace, cast_name: &str) -> Self {
        let (name, failed) = (xml(&trace.name), trace.failure.is_some());
        let verdict = if failed { "failed" } else { "passed" };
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
        html += &player(trace);
        Self { name, failed, duration: trace.duration, html }
    }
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
    let open = if is_unmarked { " open" } else { "" };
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
    let marked = expected.differences(actual);
    let figure = |title: &str, class: &str, golden: &Golden| {
        let picture = draw(&golden.to_screen(like).ok()?, &marked, "");
        Some(format!(
            r#"<figure class="{class}"><figcaption>{title}</figcaption>{picture}</figure>"#
        ))
    };
    Some(format!(
        r#"<div class="compare">{}{}</div>"#,
        figure("Expected", "expected", expected)?,
        figure("Actual", "actual", actual)?
    ))
}

/// The list of steps, and their screens. Steps in a row with the same screen share its picture.
fn player(trace: &Trace) -> String {
    if trace.steps.is_empty() {
        return String::new();
    }
    let (mut steps, mut frames, mut count, mut shown) = (String::new(), String::new(), 0, None);
    for step in &trace.steps {
        if shown.replace(&step.screen) != Some(&step.screen) {
            let picture = step.screen.as_ref().map(|screen| draw(screen, &[], ""));
            let _ = write!(
                frames,
                "<div hidden>{}</div>",
                picture.as_deref().unwrap_or(r#"<p class="note">No screen.</p>"#)
            );
            count += 1;
        }
        let label = &step.label;
        let (verb, rest) = label.split_once(' ').unwrap_or((label, ""));
        let _ = write!(
            steps,
            r#"<li><button data-frame="{}"{}><span class="line">{}</span><code><b>{}</b> {}</code><span class="time">{}</span></button></li>"#,
            count - 1,
            if step.failed { r#" class="failed""# } else { "" },
            step.line,
            xml(verb),
            xml(rest),
            step.clock.iter().fold(time(step.duration), |real, clock| format!(
                "{real} · clock {:.3} s",
                clock.as_secs_f64()
            )),
        );
    }
    format!(
        r#"<div class="player"><ol class="steps">{steps}</ol><figure><figcaption></figcaption><div class="frames">{frames}</div></figure></div>"#
    )
}

pub(crate) fn page(mut sections: Vec<Section>) -> String {
    sections.sort_by(|a, b| (!a.failed, &a.name).cmp(&(!b.failed, &b.name)));
    let failed = sections.iter().filter(|section| section.failed).count();
    let totals = format!("{} passed, {failed} failed", sections.len() - failed);
    let (mut list, mut bodies) = (String::new(), String::new());
    for Section { name, failed, duration, html } in &sections {
        let (verdict, time) = (if *failed { "failed" } else { "passed" }, time(*duration));
        let _ = writeln!(
            list,
            r#"<li><button class="{verdict}" title="{name}"><span class="name">{name}</span><span class="time">{time}</span></button></li>"#
        );
        let _ = writeln!(bodies, "<section hidden>{html}</section>");
    }
    let verdict = if failed > 0 { "failed" } else { "passed" };
    let (style, script) = (include_str!("page.css"), include_str!("page.js"));
    format!(
        include_str!("page.html"),
        totals = totals,
        verdict = verdict,
        list = list,
        sections = bodies,
        style = style,
        script = script
    )
}

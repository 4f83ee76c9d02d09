//! The HTML report: one page that needs nothing else.

mod comparison;
mod failure;
mod list;
mod messages;
mod player;

use std::fmt::Write;
use std::time::Duration;

use self::player::player;
use crate::{Trace, html, xml};

/// In the order of the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Failed,
    Unstarted,
    Skipped,
    Passed,
}

impl Outcome {
    const ALL: [Self; 4] = [Self::Failed, Self::Unstarted, Self::Skipped, Self::Passed];

    /// In the style sheet, and in the page's address.
    fn class(self) -> &'static str {
        match self {
            Self::Failed => "failed",
            Self::Unstarted => "unstarted",
            Self::Skipped => "skipped",
            Self::Passed => "passed",
        }
    }

    fn words(self) -> &'static str {
        if self == Self::Unstarted { "not started" } else { self.class() }
    }
}

fn heading(name: &str, outcome: Outcome) -> String {
    let (class, words) = (outcome.class(), outcome.words());
    format!(r#"<span class="badge {class}">{words}</span><h2>{}</h2>"#, xml(name))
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
        let mut html = format!(
            r#"<header>{}<span class="time">{}</span><a href="{}">asciicast</a></header>"#,
            heading(&trace.name, outcome),
            time(trace.duration),
            xml(cast_name)
        );
        for weakness in &trace.weaknesses {
            let _ = write!(
                html,
                r#"<p class="note">Some waits {}: they relied on timing, since the kernel did not confirm what the program was waiting for.</p>"#,
                xml(weakness)
            );
        }
        if trace.cut_short {
            html += r#"<p class="note">This trace reached its size limit, so some steps, screens or output are missing.</p>"#;
        }
        html.extend(trace.failure.as_ref().map(|it| failure::panel(trace, it)));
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

    pub(crate) fn unstarted(name: &str, (script, number): (&str, usize)) -> Self {
        let outcome = Outcome::Unstarted;
        let html = format!(
            r#"<header>{}</header><p class="skip">The run was interrupted before this test.</p>"#,
            heading(name, outcome)
        );
        let (name, script) = (name.to_owned(), script.to_owned());
        Self { name, script, number, outcome, duration: Duration::ZERO, warnings: 0, html }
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

/// `is_interrupted` tells that the run was cut short.
pub(crate) fn page(mut sections: Vec<Section>, is_interrupted: bool) -> String {
    // Whatever has passed stands below all that has not, even if it is of the same script.
    let rank = |it: &Section| it.outcome.min(Outcome::Skipped);
    sections.sort_by(|a, b| (rank(a), &a.script, a.number).cmp(&(rank(b), &b.script, b.number)));
    let groups = sections.chunk_by(|a, b| a.script == b.script && rank(a) == rank(b));
    let body = |section: &Section| format!("<section hidden>{}</section>\n", section.html);
    let [failed, unstarted, skipped, passed] = Outcome::ALL.map(|it| count(&sections, it));
    let mut totals = String::from(if is_interrupted { "interrupted after " } else { "" });
    totals += &format!("{passed} passed, {failed} failed");
    totals.extend((skipped > 0).then(|| format!(", {skipped} skipped")));
    totals.extend((unstarted > 0).then(|| format!("; {unstarted} did not start")));
    let verdict = match (failed, passed, skipped) {
        (1.., _, _) => Outcome::Failed,
        _ if is_interrupted => Outcome::Unstarted,
        (_, 0, 1..) => Outcome::Skipped,
        _ => Outcome::Passed,
    };
    let body = format!(
        include_str!("page.html"),
        totals = totals,
        verdict = verdict.class(),
        filters = list::filters(&sections),
        list = list::entries(groups, &sections),
        sections = sections.iter().map(body).collect::<String>(),
        script = include_str!("page.js")
    );
    html::document(&format!(": {totals}"), include_str!("page.css"), &body)
}

//! A page of the findings, and of the screens with the sequence to each.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use ttyproof_script::output::{Problem, cannot_write, shown};
use ttyproof_trace::{html, xml};

use crate::campaign::Campaign;
use crate::corpus::MAX_SCREENSHOTS;
use crate::findings::{Finding, Findings};
use crate::fuzzer::Fuzzer;
use crate::gallery::{self, Picture, Replay};
use crate::inputs;

/// Before any work is done that could be lost.
pub(crate) fn prepare(directory: &Path) -> Result<(), Problem> {
    html::write_unfinished(directory).map_err(|error| cannot_write(directory, error))
}

pub(crate) fn write(
    directory: &Path,
    campaign: &Campaign,
    fuzzer: &Fuzzer<'_>,
    findings: &Findings<'_>,
) -> Result<PathBuf, Problem> {
    let pictures = gallery::pictures(campaign, fuzzer);
    let end = if campaign.is_interrupted() { ", interrupted" } else { "" };
    let verdict = findings.count() + end;
    let mut body = format!("<h1>{verdict}</h1>\n");
    writeln!(body, "<p>With seed {}, {}.</p>", campaign.seed, fuzzer.totals)?;
    body.extend(findings.all.iter().zip(1..).map(|(it, number)| section(campaign, it, number)));

    let is_cut = fuzzer.corpus.views().any(|(_, it)| it.screenshot.is_none());
    let cut = if is_cut { format!(", the first {MAX_SCREENSHOTS} at most") } else { String::new() };
    let start =
        campaign.options.from.as_deref().map(|it| format!("the end of {}", xml(&shown(it))));
    let clock = if campaign.preamble.has_clock { ", in virtual time" } else { "" };
    writeln!(
        body,
        "<h2>Screens{cut}</h2>\n<p class=\"note\">Below each screen are the inputs that lead to it from {}{clock}.</p>\n<main>",
        start.as_deref().unwrap_or("the program's start")
    )?;
    body.extend(pictures.iter().zip(1..).map(|(it, number)| figure(it, number)));
    let (title, style) = (format!(" explore: {verdict}"), include_str!("report.css"));
    html::write(directory, &html::document(&title, style, &(body + "</main>\n")))
        .map_err(|error| cannot_write(directory, error))
}

fn section(campaign: &Campaign, finding: &Finding, number: usize) -> String {
    let Finding { fault, reproducer, path, .. } = finding;
    let doubt = if reproducer.is_confirmed() { "" } else { " (unconfirmed)" };
    let lines = inputs::lines(&reproducer.inputs) + &fault.ending(&campaign.preamble);
    let failure = reproducer.failures.first().map_or(String::new(), |error| {
        let message = xml(&error.to_string());
        format!(
            r#"<details><summary>The failure</summary><pre tabindex="0">{message}</pre></details>"#
        )
    });
    format!(
        r##"<section id="finding-{number}"><h2><a href="#finding-{number}">{}{doubt}</a></h2><p>{}</p><pre tabindex="0">{}</pre>{failure}</section>"##,
        xml(&fault.cause),
        xml(&shown(path)),
        xml(&lines)
    ) + "\n"
}

fn figure(Picture { screen, inputs, replay }: &Picture, number: usize) -> String {
    let doubt = match replay {
        Replay::Same => "",
        Replay::Varies => r#" <span class="doubt">· varies from run to run</span>"#,
        Replay::NotMade => r#" <span class="doubt">· seen once, and not replayed</span>"#,
    };
    let way = match inputs::lines(inputs).as_str() {
        "" => "<p>At the start</p>".to_owned(),
        lines => format!("<pre>{}</pre>", xml(lines)),
    };
    format!(
        r##"<figure id="screen-{number}">{}<figcaption><a href="#screen-{number}">Screen {number}</a>{doubt}{way}</figcaption></figure>"##,
        html::screen(screen)
    ) + "\n"
}

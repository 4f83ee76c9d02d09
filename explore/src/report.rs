//! A page of the findings, and of the screens with the sequence to each.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use ttyproof_trace::{svg, xml};

use crate::campaign::Campaign;
use crate::corpus::MAX_SCREENSHOTS;
use crate::findings::Findings;
use crate::fuzzer::Fuzzer;
use crate::inputs;
use ttyproof_script::output::{Problem, cannot_write, save, shown};

const HEAD: &str = r#"<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>ttyproof explore</title>
<style>
:root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }
body { margin: 1.5rem }
main { display: grid; gap: 1.5rem; grid-template-columns: repeat(auto-fill, minmax(min(28rem, 100%), 1fr)) }
figure { margin: 0 }
svg { max-width: 100%; height: auto }
pre { margin: .4rem 0; max-height: 24rem; overflow: auto }
figcaption pre { max-height: 8rem }
</style>
"#;

/// Before any work is done that could be lost.
pub(crate) fn prepare(folder: &Path) -> Result<(), Problem> {
    std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))
}

pub(crate) fn write(
    folder: &Path,
    campaign: &Campaign,
    fuzzer: &Fuzzer<'_>,
    findings: &Findings<'_>,
) -> Result<PathBuf, Problem> {
    let mut page = format!("{HEAD}<h1>{}</h1>\n", findings.count());
    writeln!(page, "<p>With seed {}, {}.</p>", campaign.seed, fuzzer.totals)?;
    for finding in &findings.all {
        let doubt = if finding.reproducer.is_confirmed() { "" } else { " (unconfirmed)" };
        writeln!(page, "<h2>{}{doubt}</h2>", xml(&finding.fault.cause))?;
        let lines =
            inputs::lines(&finding.reproducer.inputs) + &finding.fault.ending(&campaign.preamble);
        writeln!(page, "<p>{}</p><pre>{}</pre>", xml(&shown(&finding.path)), xml(&lines))?;
        if let Some(error) = finding.reproducer.failures.first() {
            let message = xml(&error.to_string());
            writeln!(
                page,
                "<details><summary>The failure</summary><pre>{message}</pre></details>"
            )?;
        }
    }
    let views = || fuzzer.corpus.views().map(|(_, entry)| entry);
    let is_cut = views().any(|it| it.screenshot.is_none());
    let cut = if is_cut { format!(", the first {MAX_SCREENSHOTS} at most") } else { String::new() };
    writeln!(page, "<h2>Screens{cut}</h2>\n<main>")?;
    for (entry, screenshot) in views().filter_map(|it| Some((it, it.screenshot.as_ref()?))) {
        let sequence = inputs::lines(&inputs::split(&*entry.sequence));
        let sequence = if sequence.is_empty() {
            "At the start".to_owned()
        } else {
            format!("<pre>{}</pre>", xml(&sequence))
        };
        writeln!(page, "<figure>{}<figcaption>{sequence}</figcaption></figure>", svg(screenshot))?;
    }
    let path = folder.join("index.html");
    save(&path, &(page + "</main>\n</html>\n")).map(|()| path)
}

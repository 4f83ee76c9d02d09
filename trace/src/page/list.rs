//! The list of tests, and its filters.

use super::{Outcome, Section, count, time};
use crate::xml;

/// The tests of one script. Variants stand below its name.
pub(super) fn entry(tests: &[Section]) -> String {
    let Some(Section { script, .. }) = tests.iter().find(|it| it.name != it.script) else {
        return tests.iter().map(|test| item(test, &test.name)).collect();
    };
    let variant = |test: &Section| {
        let variant = test.name.strip_prefix(script.as_str()).unwrap_or(&test.name);
        item(test, variant.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(variant))
    };
    format!(
        r#"<li class="variants"><div class="script" title="{}">{}<span class="time">{} of {} passed</span></div><ol>{}</ol></li>"#,
        xml(script),
        name(script),
        count(tests, Outcome::Passed),
        tests.len(),
        tests.iter().map(variant).collect::<String>()
    )
}

fn item(test: &Section, label: &str) -> String {
    let (outcome, title, label) = (test.outcome.word(), xml(&test.name), name(label));
    let time = if test.outcome == Outcome::Skipped { outcome.into() } else { time(test.duration) };
    let mark = if test.warnings > 0 { r#"<span class="warned">warning</span>"# } else { "" };
    format!(
        r#"<li><button class="{outcome}" title="{title}">{label}{mark}<span class="time">{time}</span></button></li>"#
    ) + "\n"
}

/// Where room is short, its end shows.
pub(super) fn name(text: &str) -> String {
    format!(r#"<span class="name"><bdi dir="ltr">{}</bdi></span>"#, xml(text))
}

/// A choice for each outcome that some test has.
pub(super) fn filters(tests: &[Section]) -> String {
    let choice = |value: &str, state: &str, label: &str| {
        format!(
            r#"<label><input type="radio" name="outcome" value="{value}"{state}>{label}</label>"#
        )
    };
    let outcomes = [Outcome::Failed, Outcome::Skipped, Outcome::Passed].into_iter();
    let present = outcomes.filter(|it| count(tests, *it) > 0).map(Outcome::word);
    choice("", " checked", "all") + &present.map(|it| choice(it, "", it)).collect::<String>()
}

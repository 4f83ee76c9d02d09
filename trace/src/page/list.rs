//! The list of tests, and its filters.

use std::collections::HashMap;

use super::{Outcome, Section, count, time};
use crate::xml;

/// Each group has tests of one script, which may have more of them among `all`.
pub(super) fn entries<'a>(groups: impl Iterator<Item = &'a [Section]>, all: &[Section]) -> String {
    let mut scores = HashMap::<&str, (usize, usize)>::new();
    for test in all {
        let (passed, total) = scores.entry(&test.script).or_default();
        (*passed, *total) = (*passed + usize::from(test.outcome == Outcome::Passed), *total + 1);
    }
    groups.map(|tests| entry(tests, scores[&*tests[0].script])).collect()
}

/// Variants stand below their script's name.
fn entry(tests: &[Section], (passed, total): (usize, usize)) -> String {
    let Some(Section { script, .. }) = tests.iter().find(|it| it.name != it.script) else {
        return tests.iter().map(|test| item(test, &test.name)).collect();
    };
    let variant = |test: &Section| {
        let variant = test.name.strip_prefix(script.as_str()).unwrap_or(&test.name);
        item(test, variant.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(variant))
    };
    format!(
        r#"<li class="variants"><div class="script" title="{}">{}<span class="time">{passed} of {total} passed</span></div><ol>{}</ol></li>"#,
        xml(script),
        name(script),
        tests.iter().map(variant).collect::<String>()
    )
}

fn item(test: &Section, label: &str) -> String {
    let (outcome, title, label) = (test.outcome.class(), xml(&test.name), name(label));
    let time = match test.outcome {
        Outcome::Skipped | Outcome::Unstarted => test.outcome.words().into(),
        Outcome::Failed | Outcome::Passed => time(test.duration),
    };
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
    let present = Outcome::ALL.into_iter().filter(|it| count(tests, *it) > 0);
    let choices: String = present.map(|it| choice(it.class(), "", it.words())).collect();
    choice("", " checked", "all") + &choices
}

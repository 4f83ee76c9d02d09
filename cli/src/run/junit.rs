//! The JUnit report. It keeps to what the Ant and the Jenkins schema both allow.

use std::fmt::Write;
use std::time::{Duration, SystemTime};

use ttyproof_expect::host::Epoch;
use ttyproof_trace::xml;

use super::verdict::{Failure, Verdict};

/// Jenkins fails a build whose report has no test case, and a shard may be empty.
const NO_SCRIPT: &str = r#"    <testcase name="no script to run" classname="ttyproof" time="0.000"><skipped/></testcase>
"#;

pub(super) fn document(
    ended: &[Verdict],
    unstarted: &[Verdict],
    started: SystemTime,
    duration: Duration,
) -> String {
    let verdicts: Vec<_> = ended.iter().chain(unstarted).collect();
    let (mut cases, mut notes) = (String::new(), String::new());
    for verdict in &verdicts {
        let (name, time) = (xml(&verdict.name), verdict.duration.as_secs_f64());
        let body = verdict.failure.as_ref().map(|Failure { message, .. }| {
            let (element, kind) = if verdict.is_unreadable {
                ("error", "unreadable script")
            } else {
                ("failure", "failed step")
            };
            let summary = xml(message.lines().next().unwrap_or_default());
            format!(r#"<{element} type="{kind}" message="{summary}">{}</{element}>"#, xml(message))
        });
        let skip = |why| format!(r#"<skipped message="{0}">{0}</skipped>"#, xml(why));
        let body = body.or_else(|| verdict.skip.as_deref().map(skip)).unwrap_or_default();
        let _ = writeln!(
            cases,
            r#"    <testcase name="{name}" classname="ttyproof" time="{time:.3}">{body}</testcase>"#
        );
        notes.extend(
            verdict.warnings.iter().map(|it| format!("{name}: {}\n", xml(&it.to_string()))),
        );
        notes.extend(
            verdict
                .remarks
                .iter()
                .chain(&verdict.notes)
                .map(|remark| format!("{name}: {}\n", xml(remark))),
        );
        if let Some(weakness) = verdict.weakness {
            let _ = writeln!(notes, "{name} {weakness}");
        }
    }
    let mut skips = verdicts.iter().filter(|verdict| verdict.skip.is_some()).count();
    if verdicts.is_empty() {
        (cases, skips) = (NO_SCRIPT.to_owned(), 1);
    }
    let skipped = if skips > 0 { format!(r#" skipped="{skips}""#) } else { String::new() };
    let errors = verdicts.iter().filter(|verdict| verdict.is_unreadable).count();
    let failures = verdicts.iter().filter(|verdict| verdict.failure.is_some()).count() - errors;
    let (tests, time, timestamp, version) = (
        verdicts.len().max(1),
        duration.as_secs_f64(),
        timestamp(started),
        env!("CARGO_PKG_VERSION"),
    );
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="ttyproof" package="ttyproof" id="0" hostname="localhost" timestamp="{timestamp}" tests="{tests}" failures="{failures}" errors="{errors}"{skipped} time="{time:.3}">
    <properties><property name="ttyproof" value="{version}"/></properties>
{cases}    <system-out>{notes}</system-out>
    <system-err/>
  </testsuite>
</testsuites>
"#
    )
}

/// In UTC, without a zone, as the schema wants it.
fn timestamp(time: SystemTime) -> String {
    Epoch::from(time).to_string().replace('Z', "")
}

#[test]
fn timestamps_know_leap_years() {
    assert_eq!(
        timestamp(SystemTime::UNIX_EPOCH + Duration::from_secs(1_709_251_199)),
        "2024-02-29T23:59:59"
    );
}

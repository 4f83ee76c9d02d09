//! Whether a test has expected the crash of its program, without asking for the exit.

use ttyproof_vterm::{Pattern, Screen};

use super::detect::{Crash, plain_text};
use crate::driver::{ScreenMatch, State};

/// The most lines of a report that are looked for on a screen.
const LINES_SOUGHT: usize = 200;

pub(super) enum Expectation {
    /// An assertion has matched output from the report onwards.
    Asserted,
    /// The report is in a golden, or in something that the test was handed.
    Seen,
    None,
}

pub(super) fn expectation(crash: &Crash, state: &State) -> Expectation {
    let Some(start) = crash.report_start else { return Expectation::None };
    let (observed, report) = (&state.view.observed, &crash.text[start..]);
    let on_terminal = crash.terminal_length.saturating_sub(start) as u64;
    let raw_rest = state.view.raw.unread().filter(|_| observed.has_raw_match);
    let is_consumed =
        observed.consumed.is_some_and(|at| state.view.stream.end() - at < on_terminal)
            || raw_rest.is_some_and(|it| (plain_text(it.as_bytes()).len() as u64) < on_terminal);
    let output = state.view.raw.answer();
    let is_in_report = |it: &ScreenMatch| {
        let printed = plain_text(&output[..it.output.min(output.len())]);
        printed.get(start..).is_some_and(|report| matches_in(it, report))
    };
    let shows_report = |screen: &Screen| {
        let lines = report.lines().map(str::trim).filter(|it| it.contains(char::is_alphabetic));
        lines.take(LINES_SOUGHT).any(|line| screen.contains(line))
    };
    if is_consumed
        || observed.matches.iter().any(is_in_report)
        || observed.in_errors.iter().any(|pattern| pattern.is_in(report))
    {
        Expectation::Asserted
    } else if observed.has_all_output || observed.screens.iter().any(shows_report) {
        Expectation::Seen
    } else {
        Expectation::None
    }
}

/// A traceback quotes source lines, so it may repeat text that was matched above it.
fn matches_in(ScreenMatch { screen, found, .. }: &ScreenMatch, report: &str) -> bool {
    let unspaced = |text: &str| text.split_whitespace().collect::<String>();
    let first_line = report.lines().map(str::trim).find(|it| !it.is_empty()).unwrap_or_default();
    let top = screen.find(Pattern::text(first_line)).map_or(0, |it| it.start().row);
    // A match may begin in the line that the report goes on from, or above it.
    let below = found.text().lines().skip(top.saturating_sub(found.start().row).into());
    let below = unspaced(&below.collect::<String>());
    !below.is_empty() && unspaced(report).contains(&below)
}

//! The value that a statement returns to a client of `drive`.

use ttyproof_expect::{ExitStatus, Match};
use ttyproof_vterm::{Pattern, Position};

/// What a statement has found. Secrets are not hidden in it.
#[derive(Clone, Debug)]
pub enum Reply {
    /// Of `see` and `expect`.
    Found(MatchDetails),
    /// Of `exit any`.
    Ended(ExitStatus),
    /// Of a statement that declares a variable.
    Value(String),
    /// Of `request`.
    #[cfg(feature = "mock")]
    Request(ttyproof_mock::http::Request),
    /// Of `run`: how the helper command has ended, and what it has printed.
    Helper(ExitStatus, String),
}

impl Reply {
    pub(crate) fn in_output(pattern: &Pattern, found: &Match) -> Self {
        let found = found.redacted();
        let details = MatchDetails::of(pattern, |number| found.group(number));
        Self::Found(MatchDetails { before: Some(found.before().into()), ..details })
    }
}

/// A match.
#[derive(Clone, Debug)]
pub struct MatchDetails {
    /// All of it.
    pub text: String,
    /// The name and the text of each group, from the first on.
    pub groups: Vec<(Option<String>, Option<String>)>,
    /// On the screen: its first cell.
    pub start: Option<Position>,
    /// In the output: what it has consumed besides.
    pub before: Option<String>,
}

impl MatchDetails {
    pub(crate) fn of<'a>(pattern: &Pattern, group: impl Fn(usize) -> Option<&'a str>) -> Self {
        let names =
            pattern.as_regex().into_iter().flat_map(|it| it.capture_names()).enumerate().skip(1);
        let groups =
            names.map(|(number, name)| (name.map(Into::into), group(number).map(Into::into)));
        let text = group(0).unwrap_or_default().to_owned();
        Self { text, groups: groups.collect(), start: None, before: None }
    }
}

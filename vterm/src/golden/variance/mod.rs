//! What differs between showings of one screen, and masks that cover it in later runs too.

mod describe;
mod fields;
mod kinds;
mod mend;
mod propose;
mod rows;
mod suspects;

use std::fmt;
use std::sync::OnceLock;

use self::fields::{Field, Passage};
use self::kinds::Kind;
pub use self::suspects::{Surroundings, Suspect};
use super::Golden;
use super::rebuild::screens_of;
use crate::Pattern;

/// What varies among showings of what should be one screen.
///
/// `Display` names it, a line to a place, with no line end after the last.
#[derive(Clone, Debug)]
pub struct Variance {
    /// Each has only the kinds of line that all have.
    showings: Vec<Golden>,
    masks: OnceLock<Option<Vec<Pattern>>>,
}

impl Variance {
    /// More varying places than this mean another screen altogether, which masks would only hide.
    pub const MAX_PLACES: usize = 10;

    /// Compares runs, or moments of one run, earliest first. They may hold masked cells.
    pub fn among(showings: &[Golden]) -> Self {
        let all = |has: fn(&Golden) -> bool| showings.iter().all(has);
        let (sized, styled) = (all(|it| it.size.is_some()), all(|it| it.styled));
        let has_cursor = all(|it| it.cursor.is_some());
        let shared = |golden: &Golden| Golden {
            size: golden.size.filter(|_| sized),
            cursor: golden.cursor.filter(|_| has_cursor),
            runs: if styled { golden.runs.clone() } else { Vec::new() },
            styled,
            ..golden.clone()
        };
        Self { showings: showings.iter().map(shared).collect(), masks: OnceLock::new() }
    }

    /// Whether all showings are equal.
    pub fn is_empty(&self) -> bool {
        all_equal(&self.showings)
    }

    /// Masks that make all showings equal, when applied in order. `None` if no modest ones do.
    pub fn masks(&self) -> Option<&[Pattern]> {
        self.masks.get_or_init(|| self.masks_beside(&[], &[])).as_deref()
    }

    /// The same for one screen of a script: the masks to add after `earlier` ones, which the
    /// showings do not have yet. They leave unrelated text on the `others` as it is.
    pub fn masks_beside(&self, earlier: &[Pattern], others: &[Golden]) -> Option<Vec<Pattern>> {
        if self.is_empty() {
            return Some(Vec::new());
        }
        mend::masks(&self.showings, earlier, others)
    }

    /// Whether all that varies is a time, a date, a duration, or a counter that runs by itself.
    pub fn is_clock_like(&self) -> bool {
        self.varies_only_in(Passage::runs_by_itself)
    }

    /// Whether all that varies is like a clock, or a spinner.
    pub fn depends_on_time(&self) -> bool {
        self.varies_only_in(|passage, field| {
            passage.runs_by_itself(field) || matches!(field.kind, Kind::Spinner | Kind::Dots)
        })
    }

    /// Whether each showing holds the rows of the one before it and more, as when a program keeps
    /// state between runs.
    pub fn suggests_state(&self) -> bool {
        self.showings.len() > 1 && self.showings.windows(2).all(|it| rows::grew(&it[0], &it[1]))
    }

    fn varies_only_in(&self, is_wanted: impl Fn(&Passage, &Field) -> bool) -> bool {
        let Some(first) = self.showings.first() else { return false };
        let passages =
            screens_of(&self.showings).and_then(|screens| Passage::all(&screens, first.styled));
        let Some(passages) = passages else { return false };
        let fields = || passages.iter().flat_map(|it| it.fields.iter().map(move |own| (it, own)));
        fields().next().is_some()
            && fields().all(|(passage, field)| is_wanted(passage, field))
            && !rows::moved(&self.showings)
            && (rows::differ_only_in_text(&self.showings) || self.masks().is_some())
    }
}

impl fmt::Display for Variance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&describe::lines(&self.showings).join("\n"))
    }
}

fn all_equal<T: PartialEq>(items: impl IntoIterator<Item = T>) -> bool {
    let mut items = items.into_iter();
    items.next().is_none_or(|first| items.all(|item| item == first))
}

/// The text with `0` for each run of digits.
fn without_numbers(text: &str) -> String {
    let mut chars: Vec<_> =
        text.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    chars.dedup_by(|a, b| (*a, *b) == ('0', '0'));
    chars.into_iter().collect()
}

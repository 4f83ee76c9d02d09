use std::fmt;
use std::ops::{Bound, Range, RangeBounds};
use std::str::FromStr;

use crate::Error;

/// A range of rows or columns, less its end. A negative number counts from the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first.
    pub start: i32,
    /// The one after the last, unless it goes on to the end.
    pub end: Option<i32>,
}

impl Span {
    /// The same range.
    pub fn of<T: Copy + Into<i32>>(range: impl RangeBounds<T>) -> Self {
        let after = |it: &T| Some((*it).into().saturating_add(1)).filter(|it| *it != 0);
        let start = match range.start_bound() {
            Bound::Included(start) => (*start).into(),
            Bound::Excluded(start) => after(start).unwrap_or(i32::MAX),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(end) => after(end),
            Bound::Excluded(end) => Some((*end).into()),
            Bound::Unbounded => None,
        };
        Self { start, end }
    }

    /// Whether it is empty, whatever it is a part of.
    pub(super) fn is_empty(self) -> bool {
        self.end.is_some_and(|end| end == 0 || (end < 0) == (self.start < 0) && end <= self.start)
    }

    pub(super) fn counts_from_end(self) -> bool {
        self.start < 0 || self.end.is_some_and(|end| end < 0)
    }

    /// This part of `whole`, unless it leaves that or is empty.
    pub(super) fn within(self, whole: &Range<i32>) -> Option<Range<i32>> {
        let place = |it: i32| it.saturating_add(if it < 0 { whole.end } else { whole.start });
        let part = place(self.start)..self.end.map_or(whole.end, place);
        (whole.start <= part.start && !part.is_empty() && part.end <= whole.end).then_some(part)
    }
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = |text: &str| match text.parse::<i32>() {
            Ok(0) if text.starts_with('-') => None,
            Ok(number) => Some(Some(number)),
            Err(_) => text.is_empty().then_some(None),
        };
        let parse =
            |(start, end)| Some(Self { start: number(start)?.unwrap_or(0), end: number(end)? });
        text.split_once("..").and_then(parse).ok_or_else(|| {
            Error::new("expected a range such as `1..3`, `..3` or `1..`, which starts at 0 and excludes its end; `-1..` is the last")
        })
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..", self.start)?;
        self.end.iter().try_for_each(|end| end.fmt(f))
    }
}

//! Which matches are new since an earlier screen.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::region::Unresolved;
use super::value::{Cut, Scope, ScopeParts};
use crate::screen::SCROLLBACK_ROWS;
use crate::{Found, Screen, Style};

/// Fewer rows than this that have moved up together are no sign of scrolling.
const TELLING_ROWS: usize = 2;

type Matches = Result<Vec<Found>, Unresolved>;
type Find<'a> = &'a dyn Fn(&Scope, &Screen) -> Matches;

/// The screen against which text counts as new.
#[derive(Clone, Copy, Debug)]
pub struct Baseline<'a> {
    /// What the terminal showed.
    pub screen: &'a Screen,
    /// How many rows have left the top of the terminal since.
    pub scrolled: u64,
}

impl Baseline<'_> {
    pub(super) fn new_matches(self, scope: &Scope, now: &Screen, find: Find<'_>) -> Matches {
        let is_in_pane = scope.0.cuts.iter().any(|it| matches!(it, Cut::Pane(_)));
        let is_full_screen = now.modes.alternate_screen || self.screen.modes.alternate_screen;
        let added = self.rows_added(now);
        let is_moving = added != Some(0) || scope.0.scrollback || scope.follows_text();
        // Rows move through some scopes, so text is new there only if it is new in a wider one.
        let mut wider = scope.0.clone();
        let mut new = if is_in_pane || is_full_screen || !is_moving {
            wider.cuts =
                wider.cuts.into_iter().take_while(|it| !matches!(it, Cut::From(_))).collect();
            self.in_place(&wider.clone().into(), now, find)?
        } else {
            wider.cuts.retain(|it| matches!(it, Cut::Cols(_)));
            self.with_scrolled_rows(&wider, now, added, find)?
        };
        if wider != scope.0 {
            let places: HashSet<_> = new.iter().map(Found::place).collect();
            new = find(scope, now)?;
            new.retain(|it| places.contains(&it.place()));
        }
        Ok(new)
    }

    /// How many rows the scrollback has gained. `None` if it has been reflowed or erased.
    fn rows_added(self, now: &Screen) -> Option<usize> {
        let (before, after) = (&self.screen.scrollback, &now.scrollback);
        if now.size != self.screen.size {
            None
        } else if std::sync::Arc::ptr_eq(before, after) {
            Some(0)
        } else if after.len() < SCROLLBACK_ROWS {
            after.starts_with(before).then(|| after.len() - before.len())
        } else {
            Some(self.scrolled.min(i32::MAX as u64 / 2) as usize)
        }
    }

    /// For text that the terminal scrolls.
    fn with_scrolled_rows(
        self,
        scope: &ScopeParts,
        now: &Screen,
        added: Option<usize>,
        find: Find<'_>,
    ) -> Matches {
        // Rows that have scrolled off have no styles to match.
        let reaches_back = scope.style == Style::PLAIN;
        let scope = |scrollback| Scope(ScopeParts { scrollback, ..scope.clone() });
        let (now, kept) = match added {
            Some(added) if reaches_back => {
                (now.with_last_scrolled(added), added.min(SCROLLBACK_ROWS))
            }
            _ => (now.clone(), 0),
        };
        let mut old =
            find(&scope(reaches_back && added.is_none()), self.screen).unwrap_or_default();
        if let Some(added) = added {
            old.iter_mut().for_each(|it| it.shift(-(added as i32), 0));
            old.retain(|it| it.place().0 >= -(kept as i32));
        }
        Ok(beyond(find(&scope(reaches_back), &now)?, &old))
    }

    /// For text that the program scrolls itself, if at all.
    fn in_place(self, scope: &Scope, now: &Screen, find: Find<'_>) -> Matches {
        let matches = find(scope, now)?;
        if matches.is_empty() {
            return Ok(matches);
        }
        let mut old = find(scope, self.screen).unwrap_or_default();
        if old.is_empty() {
            return Ok(matches);
        }
        let (before, after) = (scope.region(self.screen)?, scope.region(now)?);
        let rows = |part: Screen| part.rows().collect::<Vec<_>>();
        let gone = scrolled_away(
            &rows(before.cut(self.screen, false, Screen::clone)),
            &rows(after.cut(now, false, Screen::clone)),
        );
        let (from, to) = (&before.area, &after.area);
        let row_of = |it: &Found| (it.place().0 - from.rows.start) as usize;
        old.retain(|it| !gone.contains(&row_of(it)));
        for it in &mut old {
            let risen = if row_of(it) < gone.start { 0 } else { gone.len() as i32 };
            it.shift(to.rows.start - from.rows.start - risen, to.cols.start - from.cols.start);
        }
        Ok(beyond(matches, &old))
    }
}

/// The rows of `before` that have made way for those below them, between a header and a footer
/// that stay.
fn scrolled_away(before: &[String], after: &[String]) -> Range<usize> {
    let header = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let (before, after) = (&before[header..], &after[header..]);
    let footer = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let in_place = before[..before.len() - footer].iter().zip(after);
    let in_place = in_place.filter(|(a, b)| a == b && !a.is_empty()).count();
    let risen = |by: &usize| {
        let run = before[*by..].iter().zip(after).take_while(|(a, b)| a == b);
        run.filter(|it| !it.0.is_empty()).count()
    };
    let best = (1..before.len()).rev().max_by_key(risen);
    let by = best.filter(|by| risen(by) >= TELLING_ROWS.max(in_place + 1));
    header..header + by.unwrap_or(0)
}

/// Each old match cancels one with the same text: that in its place, or else the first.
fn beyond(mut matches: Vec<Found>, old: &[Found]) -> Vec<Found> {
    // A program may wrap the same words in another way.
    let words = |it: &Found| it.text().split_whitespace().collect::<Vec<_>>().join(" ");
    let mut unpaired: HashSet<_> = old.iter().map(|it| (words(it), it.place())).collect();
    matches.retain(|it| !unpaired.remove(&(words(it), it.place())));
    let mut moved = HashMap::<String, usize>::new();
    unpaired.into_iter().for_each(|(words, _)| *moved.entry(words).or_default() += 1);
    matches.retain(|it| {
        let left = moved.get_mut(&words(it)).filter(|left| **left > 0);
        left.map(|left| *left -= 1).is_none()
    });
    matches
}

use std::fmt;

use super::new_text::Baseline;
use super::region::Unresolved;
use super::value::Scope;
use crate::{Found, Pattern, Screen};

/// A pattern in a scope.
#[derive(Clone, Debug)]
pub struct Search {
    /// As it was written.
    pub pattern: Pattern,
    /// Where it is looked for.
    pub scope: Scope,
    /// What is matched in place of the pattern, under `loose`.
    loosened: Option<Pattern>,
}

impl Search {
    /// Prepares for any number of screens.
    pub fn new(pattern: Pattern, scope: Scope) -> Self {
        Self { loosened: scope.0.is_loose.then(|| pattern.loosened()), pattern, scope }
    }

    /// What is matched with the text.
    pub fn matcher(&self) -> &Pattern {
        self.loosened.as_ref().unwrap_or(&self.pattern)
    }

    /// The matches that count, at their places on the whole screen. With no baseline, all are new.
    pub fn find_all(
        &self,
        screen: &Screen,
        baseline: Option<Baseline<'_>>,
    ) -> Result<Vec<Found>, Unresolved> {
        let find = |scope: &Scope, screen: &Screen| self.find_in(scope, screen);
        match baseline.filter(|_| self.scope.0.is_new) {
            Some(baseline) => baseline.new_matches(&self.scope, screen, &find),
            None => find(&self.scope, screen),
        }
    }

    /// Whether these matches are what the scope asks for.
    pub fn is_met_by(&self, matches: &[Found]) -> bool {
        self.scope.0.count.map_or(!matches.is_empty(), |count| matches.len() == count)
    }

    fn find_in(&self, scope: &Scope, screen: &Screen) -> Result<Vec<Found>, Unresolved> {
        let mut all = if scope.is_part() {
            let region = scope.region(screen)?;
            let mut all = region.cut(screen, false, Screen::clone).find_all(self.matcher());
            all.iter_mut().for_each(|it| it.shift(region.area.rows.start, region.area.cols.start));
            all
        } else {
            screen.find_all(self.matcher())
        };
        all.retain(|found| found.has_style(scope.0.style));
        Ok(all)
    }
}

/// As a script writes it.
impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.scope.after(&self.pattern))
    }
}

//! Holds an input back until the screen that it answers is at rest, or plainly will not be.

use ttyproof_expect::host::Live;
use ttyproof_vterm::{Pattern, Variance};

use super::journal::Calm;

/// A screen that changes this often while the person waits for us is given up.
const MAX_CHANGES: usize = 3;
/// Numbers that differ in this many showings in a row run by themselves.
const SHOWINGS_OF_A_CLOCK: usize = 3;

#[derive(Default)]
pub(super) struct Hold {
    /// The program's count of changes when the hold began, and when it was last followed.
    changes: Option<(usize, usize)>,
}

impl Hold {
    /// Starts the hold if need be, and tells whether there is reason to keep it up.
    pub(super) fn goes_on(&mut self, program: &Live<'_>) -> bool {
        self.changes.get_or_insert((program.changes(), program.changes()));
        !program.is_at_rest() && !self.is_given_up()
    }

    fn is_given_up(&self) -> bool {
        self.changes.is_some_and(|(first, last)| last >= first + MAX_CHANGES)
    }

    /// Masks a clock that keeps the screen from resting, and returns the masks.
    pub(super) fn follow(&mut self, program: &mut Live<'_>) -> Vec<Pattern> {
        let Some((_, last)) = self.changes.as_mut().filter(|it| it.1 != program.changes()) else {
            return Vec::new();
        };
        *last = program.changes();
        let variance =
            program.showings().last_chunk::<SHOWINGS_OF_A_CLOCK>().map(|it| Variance::among(it));
        let masks =
            variance.filter(Variance::is_clock_like).and_then(|it| it.masks().map(<[_]>::to_vec));
        for mask in masks.iter().flatten() {
            program.mask(mask.clone());
            self.changes = None;
        }
        masks.unwrap_or_default()
    }

    pub(super) fn end(&mut self, program: &Live<'_>) -> Calm {
        let was_given_up = std::mem::take(self).is_given_up();
        if program.is_at_rest() {
            Calm::AtRest
        } else if was_given_up {
            let showings = program.showings();
            let recent = &showings[showings.len().saturating_sub(MAX_CHANGES)..];
            Calm::Restless(Variance::among(recent).to_string().replace('\n', "; "))
        } else {
            Calm::Unknown
        }
    }
}

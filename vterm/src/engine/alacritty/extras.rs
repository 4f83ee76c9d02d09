//! Links, combining marks and unusual underlines, which cells refer to by number so that they
//! stay plain data.

use std::sync::Arc;

use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::Line;

use super::Alacritty;
use crate::screen::Extra;

/// The number of no entry.
pub(super) const NONE: u32 = 0;

#[derive(Default)]
pub(super) struct Extras {
    entries: Vec<Arc<Extra>>,
    /// How many were in use at the last sweep.
    survivors: usize,
}

impl Extras {
    pub(super) fn get(&self, number: u32) -> Option<&Arc<Extra>> {
        self.entries.get((number as usize).checked_sub(1)?)
    }
}

impl Alacritty {
    pub(super) fn add_extra(&mut self, extra: Extra) -> u32 {
        // A sweep visits every cell, so it waits until that is worth it.
        if self.extras.entries.len() > 2 * self.extras.survivors + 16 * self.cols() + 1024 {
            self.sweep_extras();
        }
        self.extras.entries.push(Arc::new(extra));
        self.extras.entries.len() as u32
    }

    /// Drops the entries that no cell refers to, and numbers the others afresh.
    fn sweep_extras(&mut self) {
        let (old, mut kept) = (std::mem::take(&mut self.extras.entries), Vec::new());
        let mut new_numbers = vec![NONE; old.len() + 1];
        let mut renumber = |number: &mut u32| {
            let new = &mut new_numbers[*number as usize];
            if *number != NONE && *new == NONE {
                kept.push(old[*number as usize - 1].clone());
                *new = kept.len() as u32;
            }
            *number = *new;
        };
        renumber(&mut self.pen.extra);
        for grid in self.hidden.iter_mut().chain([&mut self.grid]) {
            for row in grid.topmost_line().0..=grid.bottommost_line().0 {
                grid[Line(row)][..].iter_mut().for_each(|slot| renumber(&mut slot.extra));
            }
        }
        self.extras = Extras { survivors: kept.len(), entries: kept };
    }
}

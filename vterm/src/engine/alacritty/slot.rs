use alacritty_terminal::grid::GridCell;
use alacritty_terminal::term::cell::{Flags, ResetDiscriminant};

use super::extras::{Extras, NONE};
use crate::screen::Row;
use crate::{Cell, Color, Style};

/// A cell as the grid stores it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slot {
    pub(super) base: char,
    pub(super) style: Style,
    /// Selective erases pass over it (DECSCA).
    pub(super) protected: bool,
    /// Only the flags that reflow reads: wraps, the halves of wide characters, and [`ERASED`].
    pub(super) flags: Flags,
    /// Its link, combining marks and unusual underline, in [`Extras`].
    pub(super) extra: u32,
}

/// A flag that is otherwise unused marks a blank that an erase has coloured. Unlike a coloured
/// space, that is no text, and does not wrap.
pub(super) const ERASED: Flags = Flags::DIM;

const NO_FLAGS: Flags = Flags::empty();
const EMPTY: Slot =
    Slot { base: ' ', style: Style::PLAIN, protected: false, flags: NO_FLAGS, extra: NONE };

impl Default for Slot {
    fn default() -> Self {
        EMPTY
    }
}

impl Slot {
    /// What erasing with this pen leaves: only the background is kept.
    pub(super) fn erased(&self) -> Self {
        let mut blank = EMPTY;
        blank.style.background = self.style.background;
        blank.flags.set(ERASED, self.style.background != Color::Default);
        blank
    }
}

impl GridCell for Slot {
    fn is_empty(&self) -> bool {
        self.base == ' '
            && self.extra == NONE
            && (self.flags == ERASED || self.flags.is_empty() && !self.style.shows_on_blank())
    }

    fn reset(&mut self, template: &Self) {
        *self = *template;
    }

    fn flags(&self) -> &Flags {
        &self.flags
    }

    fn flags_mut(&mut self) -> &mut Flags {
        &mut self.flags
    }
}

impl ResetDiscriminant<Color> for Slot {
    fn discriminant(&self) -> Color {
        self.style.background
    }
}

/// Erases with `pen` the wide character, if any, that lies across the boundary before `col`.
pub(super) fn split_at(slots: &mut [Slot], col: usize, pen: &Slot) {
    if col > 0 && slots.get(col).is_some_and(|slot| slot.flags.contains(Flags::WIDE_CHAR_SPACER)) {
        for half in &mut slots[col - 1..=col] {
            let blank = pen.erased();
            *half = Slot { flags: blank.flags | half.flags & Flags::WRAPLINE, ..blank };
        }
    }
}

/// The length without the untouched cells at the end. It makes no calls, since tests run unoptimised
/// and this is for every cell.
fn touched_length(mut slots: &[Slot]) -> usize {
    while let [
        rest @ ..,
        Slot { base: ' ', extra: NONE, flags: NO_FLAGS, style: Style::PLAIN, .. },
    ] = slots
    {
        slots = rest;
    }
    slots.len()
}

pub(super) fn read_row(slots: &[Slot], extras: &Extras) -> Row {
    let last = slots.last().map_or(Flags::empty(), |slot| slot.flags);
    let wrapped = last.contains(Flags::WRAPLINE);
    let length = match wrapped {
        // The gap that a wide character left when it moved to the next row is no text.
        true => slots.len() - usize::from(last.contains(Flags::LEADING_WIDE_CHAR_SPACER)),
        false => touched_length(slots),
    };
    let mut after_wide = false;
    let cell = |slot: &Slot| {
        let is_wide = slot.flags.contains(Flags::WIDE_CHAR);
        let is_right_half = after_wide && slot.flags.contains(Flags::WIDE_CHAR_SPACER);
        after_wide = is_wide;
        let width = if is_right_half { 0 } else { 1 + u8::from(is_wide) };
        Cell { base: slot.base, width, style: slot.style, extra: extras.get(slot.extra).cloned() }
    };
    Row { cells: slots[..length].iter().map(cell).collect(), wrapped }
}

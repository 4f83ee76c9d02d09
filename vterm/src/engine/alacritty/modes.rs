//! Modes, the alternate screen and resets.

use alacritty_terminal::grid::Grid;

use super::{Alacritty, Charsets, Margins, Saved, Slot, default_tab_stops};
use crate::engine::Mode;

pub(super) struct Switches {
    pub(super) wrap: bool,
    pub(super) reverse_wrap: bool,
    pub(super) origin: bool,
    pub(super) insert: bool,
    pub(super) newline: bool,
    pub(super) side_margins: bool,
    pub(super) graphemes: bool,
    allow_column_switch: bool,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            wrap: true,
            reverse_wrap: false,
            origin: false,
            insert: false,
            newline: false,
            side_margins: false,
            graphemes: false,
            allow_column_switch: false,
        }
    }
}

impl Alacritty {
    pub(super) fn is_on(&self, mode: Mode) -> Option<bool> {
        Some(match mode {
            Mode::INSERT => self.switches.insert,
            Mode::GRAPHEME_CLUSTERS => self.switches.graphemes,
            Mode::NEWLINE => self.switches.newline,
            Mode::ORIGIN => self.switches.origin,
            Mode::WRAP => self.switches.wrap,
            Mode::Dec(45) => self.switches.reverse_wrap,
            Mode::Dec(69) => self.switches.side_margins,
            Mode::Dec(47 | 1047 | 1049) => self.alternate,
            _ => return None,
        })
    }

    pub(super) fn switch(&mut self, mode: Mode, on: bool) -> bool {
        match mode {
            Mode::INSERT => self.switches.insert = on,
            Mode::GRAPHEME_CLUSTERS => self.switches.graphemes = on,
            Mode::NEWLINE => self.switches.newline = on,
            Mode::WRAP => self.switches.wrap = on,
            Mode::ORIGIN => {
                self.switches.origin = on;
                self.go_to(0, 0);
            }
            // The window keeps its width, but the rest of the switch to 80 or 132 columns happens.
            Mode::Dec(3) if self.switches.allow_column_switch => {
                self.erase_in_display(2, false);
                self.margins = Margins::whole(self.size);
                self.place(0, 0);
                return !on;
            }
            // Smooth scrolling and key repeat leave no mark.
            Mode::Dec(3 | 4 | 8) => {}
            Mode::Dec(40) => self.switches.allow_column_switch = on,
            Mode::Dec(45) => self.switches.reverse_wrap = on,
            Mode::Dec(69) => {
                self.switches.side_margins = on;
                if !on {
                    (self.margins.left, self.margins.right) = (0, self.cols() - 1);
                }
            }
            Mode::Dec(47) => self.show_alternate(on),
            Mode::Dec(1047) => {
                if !on && self.alternate {
                    self.erase_in_display(2, false);
                }
                self.show_alternate(on);
            }
            Mode::Dec(1048) if on => self.save_cursor(),
            Mode::Dec(1048) => self.restore_cursor(),
            Mode::ALTERNATE_SCREEN if on => {
                self.save_cursor();
                self.show_alternate(true);
                self.erase_in_display(2, false);
            }
            Mode::ALTERNATE_SCREEN => {
                self.show_alternate(false);
                self.restore_cursor();
            }
            _ => return false,
        }
        true
    }

    fn show_alternate(&mut self, on: bool) {
        if self.alternate != on {
            let other = self
                .hidden
                .get_or_insert_with(|| Grid::new(self.size.rows.into(), self.size.cols.into(), 0));
            std::mem::swap(&mut self.grid, other);
            self.alternate = on;
            self.unchanged.clear();
        }
    }

    pub(super) fn soft_reset(&mut self) {
        let Switches { newline, allow_column_switch, .. } = self.switches;
        self.switches = Switches { newline, allow_column_switch, ..Switches::default() };
        self.margins = Margins::whole(self.size);
        (self.pen, self.charsets) = (Slot::default(), Charsets::default());
        self.underline = Default::default();
        self.saved[usize::from(self.alternate)] = Saved::default();
    }

    pub(super) fn full_reset(&mut self) {
        self.show_alternate(false);
        self.soft_reset();
        self.switches.newline = false;
        self.tab_stops = default_tab_stops();
        self.erase_in_display(2, false);
        self.erase_in_display(3, false);
        self.place(0, 0);
    }
}

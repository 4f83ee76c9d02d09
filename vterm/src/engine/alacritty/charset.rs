/// What `_` to `~` stand for in the DEC line-drawing set.
const LINE_DRAWING: [char; 32] = [
    ' ', '◆', '▒', '␉', '␌', '␍', '␊', '°', '±', '␤', '␋', '┘', '┐', '┌', '└', '┼', '⎺', '⎻', '─',
    '⎼', '⎽', '├', '┤', '┴', '┬', '│', '≤', '≥', 'π', '≠', '£', '·',
];

#[derive(Clone, Copy, Default, PartialEq)]
enum Charset {
    #[default]
    Ascii,
    British,
    LineDrawing,
}

/// The four character set slots, G0 to G3, and the one in use.
#[derive(Clone, Copy, Default)]
pub(super) struct Charsets {
    slots: [Charset; 4],
    active: usize,
    once: Option<usize>,
}

impl Charsets {
    pub(super) fn designate(&mut self, slot: usize, name: u8) -> bool {
        self.slots[slot] = match name {
            b'B' | b'1' => Charset::Ascii,
            b'A' => Charset::British,
            b'0' | b'2' => Charset::LineDrawing,
            _ => return false,
        };
        true
    }

    pub(super) fn shift(&mut self, slot: usize) {
        self.active = slot;
    }

    pub(super) fn shift_once(&mut self, slot: usize) {
        self.once = Some(slot);
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.once.is_none() && self.slots[self.active] == Charset::Ascii
    }

    pub(super) fn map(&mut self, c: char) -> char {
        match (self.slots[self.once.take().unwrap_or(self.active)], c) {
            (Charset::British, '#') => '£',
            (Charset::LineDrawing, '_'..='~') => LINE_DRAWING[c as usize - '_' as usize],
            _ => c,
        }
    }
}

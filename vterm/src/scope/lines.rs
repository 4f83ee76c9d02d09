//! Which characters draw borders, and in which directions they lead.

use crate::Screen;

/// The directions in which a cell's line leaves it, as bits.
pub(super) type Arms = u8;

pub(super) const UP: Arms = 1;
pub(super) const DOWN: Arms = 2;
pub(super) const LEFT: Arms = 4;
pub(super) const RIGHT: Arms = 8;
pub(super) const VERTICAL: Arms = UP | DOWN;
pub(super) const HORIZONTAL: Arms = LEFT | RIGHT;

/// The arms of a character that is surely a line.
pub(super) fn line_arms(c: char) -> Arms {
    match c {
        '-' | '=' | '─' | '━' | '┄' | '┅' | '┈' | '┉' | '╌' | '╍' | '═' | '╼' | '╾' => {
            HORIZONTAL
        }
        '|' | '│' | '┃' | '┆' | '┇' | '┊' | '┋' | '╎' | '╏' | '║' | '╽' | '╿' => {
            VERTICAL
        }
        '+' => VERTICAL | HORIZONTAL,
        ..'─' => 0,
        '▀' | '▄' | '▔' | '▁' => HORIZONTAL,
        '┌'..='┏' | '╒'..='╔' | '╭' | '▛' | '▗' => DOWN | RIGHT,
        '┐'..='┓' | '╕'..='╗' | '╮' | '▜' | '▖' => DOWN | LEFT,
        '└'..='┗' | '╘'..='╚' | '╰' | '▙' | '▝' => UP | RIGHT,
        '┘'..='┛' | '╛'..='╝' | '╯' | '▟' | '▘' => UP | LEFT,
        '├'..='┣' | '╞'..='╠' => VERTICAL | RIGHT,
        '┤'..='┫' | '╡'..='╣' => VERTICAL | LEFT,
        '┬'..='┳' | '╤'..='╦' => HORIZONTAL | DOWN,
        '┴'..='┻' | '╧'..='╩' => HORIZONTAL | UP,
        '┼'..='╋' | '╪'..='╬' => VERTICAL | HORIZONTAL,
        _ => 0,
    }
}

/// A scrollbar's thumb or track, or the side of a border that is drawn with blocks.
pub(super) fn is_block(c: char) -> bool {
    matches!(c, '█'..='▓' | '▕' | '■')
}

/// The end of a scrollbar, which may stand in a corner.
fn is_arrow(c: char) -> bool {
    matches!(c, '▲' | '▼' | '◄' | '►' | '◀' | '▶' | '←'..='↓')
}

/// A quick test that rules out text and most of a border.
pub(super) fn may_be_corner(c: char) -> bool {
    c == '+' || matches!(c, '←'..='◄') && !matches!(c, '─' | '│' | '━' | '┃' | '═')
}

/// A screen's characters, by signed coordinates. Beyond the screen they are blank.
#[derive(Clone, Copy)]
pub(super) struct Grid<'a>(pub(super) &'a Screen);

impl Grid<'_> {
    pub(super) fn char(self, row: i32, col: i32) -> char {
        let cell = self.0.rows.get(row as usize).and_then(|it| it.cells.get(col as usize));
        cell.map_or(' ', |it| it.base)
    }

    pub(super) fn line(self, row: i32, col: i32) -> Arms {
        line_arms(self.char(row, col))
    }

    /// Also the arms of what may be a border. A block leads towards the lines beside it.
    pub(super) fn arms(self, row: i32, col: i32) -> Arms {
        let own = self.char(row, col);
        if is_arrow(own) {
            return VERTICAL | HORIZONTAL;
        }
        // A scrollbar without arrows runs through the corners.
        let is_end_of_track = || {
            own == '║' && (self.line(row - 1, col) & DOWN == 0 || self.line(row + 1, col) & UP == 0)
        };
        if !is_block(own) && !is_end_of_track() {
            return line_arms(own);
        }
        let towards = |col, arm| {
            let beside = self.char(row, col);
            let is_title_bar = beside == '█' && matches!((own, arm), ('▊', RIGHT) | ('▎', LEFT));
            if line_arms(beside) == HORIZONTAL || is_title_bar { arm } else { 0 }
        };
        VERTICAL | towards(col - 1, LEFT) | towards(col + 1, RIGHT)
    }

    /// Whether it is one of the signs in `─┤title├─`: a junction with no side above it.
    pub(super) fn sets_off_title(self, row: i32, col: i32) -> bool {
        let own = self.line(row, col);
        let is_open = |row, arm| self.arms(row, col) & arm == 0;
        (own == VERTICAL | LEFT || own == VERTICAL | RIGHT)
            && is_open(row - 1, DOWN)
            && (is_open(row + 1, UP)
                || self.line(row, col + if own & LEFT == 0 { -1 } else { 1 }) == 0
                    && self.line(row + 1, col) != VERTICAL)
    }

    /// Whether its shape tells a corner's directions, as that of `+` or of a block does not.
    pub(super) fn is_certain(self, row: i32, col: i32) -> bool {
        self.char(row, col) != '+' && self.line(row, col) & HORIZONTAL != 0
    }
}

/// The pieces of text between the lines of an edge.
pub(super) fn labels(edge: &str) -> impl Iterator<Item = &str> {
    let is_line = |c: char| !c.is_ascii() && (line_arms(c) != 0 || is_block(c));
    let pieces = edge.split(is_line).flat_map(|it| it.split("--")).flat_map(|it| it.split("=="));
    let trimmed = pieces.map(|it| it.trim_matches([' ', '-', '=', '|']));
    trimmed.filter(|it| it.contains(|c| !matches!(c, '+' | '-') && !is_arrow(c)))
}

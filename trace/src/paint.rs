use std::fmt::Write;

use ttyproof_vterm::{Cell, Position, Screen, Style};

/// The escape sequences that turn a terminal showing `before` into one showing `screen`. They
/// hold nothing of the program's but its cells and its cursor.
pub fn paint(before: Option<&Screen>, screen: &Screen) -> String {
    let before = before.filter(|before| before.size() == screen.size());
    let mut out =
        String::from(if before.is_some() { "\x1b[?25l" } else { "\x1b[?25l\x1b[m\x1b[2J" });
    for row in 0..screen.size().rows() {
        let now = cells(screen, row);
        if before.map_or(now.is_empty(), |before| cells(before, row) == now) {
            continue;
        }
        let _ = write!(out, "\x1b[{};1H", row + 1);
        for run in now.chunk_by(|a, b| a.style() == b.style()) {
            let _ = write!(
                out,
                "\x1b[{}m{}",
                run[0].style().sgr(),
                run.iter().map(|cell| cell.text()).collect::<String>()
            );
        }
        // In the last column, an erase would take that column's character too.
        out +=
            if now.len() < usize::from(screen.size().cols()) { "\x1b[m\x1b[K" } else { "\x1b[m" };
    }
    let cursor = screen.cursor();
    let _ = write!(out, "\x1b[{};{}H", cursor.position.row + 1, cursor.position.col + 1);
    out + if cursor.visible { "\x1b[?25h" } else { "" }
}

/// A row's cells, without the empty ones at its end.
pub fn cells(screen: &Screen, row: u16) -> Vec<&Cell> {
    let mut cells: Vec<_> =
        (0..screen.size().cols()).filter_map(|col| screen.cell(Position { row, col })).collect();
    while cells.pop_if(|cell| cell.style() == Style::PLAIN && cell.is_blank()).is_some() {}
    cells
}

//! How a pending golden is shown.

use ttyproof_script::Block;
use ttyproof_script::review::Change;
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Difference, Golden, align_rows};

use crate::paint::{BOLD, DIM, GREEN, Painter, RED};

/// A sign, a row's number and a bar stand before each side's text.
const GUTTER: usize = "-   0 |".len();
const GAP: &str = "  ";
const STEPS_SHOWN: usize = 5;

pub(super) struct View {
    pub(super) painter: Painter,
    /// The terminal's, if there is one.
    pub(super) width: Option<usize>,
}

impl View {
    pub(super) fn page(
        &self,
        (number, count): (usize, usize),
        tests: &[String],
        change: &Change,
    ) -> String {
        let title = self.painter.paint(BOLD, &format!("[{number}/{count}] {}", tests.join(", ")));
        let mut page = format!("{title}\nat {}, after:\n", visible(&change.location));
        for step in &change.steps[change.steps.len().saturating_sub(STEPS_SHOWN)..] {
            page += &format!("  {}\n", self.painter.paint(DIM, &visible(step)));
        }
        let Ok((old, new)) = change.blocks() else { return page };
        let screens = old.as_ref().and_then(Block::golden).zip(new.golden());
        let diff = new.diff_from(old.as_ref());
        let diff = diff.replace(|it: char| it.is_control() && it != '\n' && it != '\t', "\u{fffd}");
        match screens.and_then(|(old, new)| self.side_by_side(old, new, &diff)) {
            Some(table) => format!("{page}\n{table}\n"),
            None => format!("{page}\n(- old, + new)\n{}\n\n", self.painter.diff(&diff)),
        }
    }

    /// `None` if there is no room. Below the rows comes what else the `diff` has to say.
    fn side_by_side(&self, old: &Golden, new: &Golden, diff: &str) -> Option<String> {
        let widest = |it: &Golden| it.rows().iter().map(|row| Golden::columns(row).len()).max();
        let (left, right) = (widest(old)?, widest(new)?);
        (2 * GUTTER + left + GAP.len() + right <= self.width?).then_some(())?;
        let marked = old.aligned_differences(new);
        let heading = format!("{:GUTTER$}{:left$}{GAP}{:GUTTER$}new", "", "old", "");
        let mut table = self.painter.paint(BOLD, &heading) + "\n";
        for (from, to) in align_rows(old.rows(), new.rows()) {
            let (from, to) =
                (from.map(|it| (it, &old.rows()[it])), to.map(|it| (it, &new.rows()[it])));
            let differs = from.map(|it| it.1) != to.map(|it| it.1);
            let used = from.map_or(0, |(_, text)| GUTTER + Golden::columns(text).len());
            let padding = " ".repeat(GUTTER + left - used);
            let from = from.map(|row| self.row(row, differs.then_some(('-', RED)), &marked[0]));
            let to = to.map(|row| self.row(row, differs.then_some(('+', GREEN)), &marked[1]));
            let line =
                format!("{}{padding}{GAP}{}", from.unwrap_or_default(), to.unwrap_or_default());
            table += &format!("{}\n", line.trim_end());
        }
        let is_other = |line: &&str| {
            let text = line.trim_start_matches(['-', '+', ' ']);
            let is_row = text.starts_with(|it: char| it.is_ascii_digit() || it == '^');
            !is_row && (line.starts_with(['-', '+']) || text.starts_with("moved "))
        };
        for line in diff.lines().filter(is_other) {
            table += &format!("{}\n", self.painter.diff(line.trim_end_matches(':')));
        }
        Some(table)
    }

    fn row(
        &self,
        (number, text): (usize, &String),
        change: Option<(char, &str)>,
        marked: &[Difference],
    ) -> String {
        let text = text.replace(char::is_control, "\u{fffd}");
        let Some((sign, color)) = change else { return format!("  {number:>3} |{text}") };
        let marked: Vec<_> = marked.iter().filter(|it| usize::from(it.row) == number).collect();
        let cells = Golden::columns(&text).into_iter().zip(0..=u16::MAX);
        let cells: Vec<_> = cells
            .map(|(cell, col)| (cell, marked.iter().any(|it| it.cols.contains(&col))))
            .collect();
        let mut row = self.painter.paint(color, &format!("{sign} {number:>3} |"));
        for run in cells.chunk_by(|a, b| a.1 == b.1) {
            let style = if run[0].1 { format!("{color};7") } else { color.to_owned() };
            row += &self.painter.paint(&style, &run.iter().map(|it| it.0).collect::<String>());
        }
        row
    }
}

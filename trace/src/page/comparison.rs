//! The expected screen beside the actual one. Their rows are aligned as in a message's diff.

use std::fmt::Write;
use std::ops::Range;

use ttyproof_vterm::{Cell, Golden, Position, Screen, Style, align_rows};

use crate::html::scrolling;
use crate::svg::{self, Colors, METRICS, PADDING};

/// Blank columns on the right are left out, down to this many.
const FEWEST_COLUMNS: u16 = 40;

/// A row of each picture, which stand side by side. An inserted or a removed row stands alone.
struct Line {
    rows: [Option<u16>; 2],
    differences: Vec<Range<u16>>,
}

struct Comparison {
    screens: [Screen; 2],
    lines: Vec<Line>,
    columns: u16,
}

/// `like` gives the theme.
pub(super) fn comparison(expected: &Golden, actual: &Golden, like: &Screen) -> Option<String> {
    let comparison = Comparison::new(expected, actual, expected.pictures(actual, like)?);
    let figure = |side: usize, title: &str, golden: &Golden| {
        let size = golden.size().filter(|_| expected.size() != actual.size());
        format!(
            r#"<figure class="{}"><figcaption>{title}{}</figcaption>{}</figure>"#,
            title.to_lowercase(),
            size.map_or(String::new(), |size| format!(", <b>{size}</b>")),
            comparison.picture(side, title)
        )
    };
    Some(format!(
        r#"<div class="compare">{}{}<button class="next" hidden>Next difference</button></div>"#,
        figure(0, "Expected", expected),
        figure(1, "Actual", actual)
    ))
}

impl Comparison {
    fn new(expected: &Golden, actual: &Golden, screens: [Screen; 2]) -> Self {
        let [old, new] = screens.each_ref().map(used_size);
        let columns = old.0.max(new.0).saturating_add(1).max(FEWEST_COLUMNS);
        let columns = columns.min(screens[0].size().cols().max(screens[1].size().cols()));

        let (old_end, new_end) = (expected.rows().len(), actual.rows().len());
        let mut pairs = align_rows(expected.rows(), actual.rows());
        // Below the text there may be a cursor, or blanks with a style.
        let below = old.1.saturating_sub(old_end).max(new.1.saturating_sub(new_end));
        let below = below.max(usize::from(pairs.is_empty()));
        pairs.extend((0..below).map(|it| (Some(old_end + it), Some(new_end + it))));
        let line = |(old, new): (Option<usize>, Option<usize>)| Line {
            rows: [old, new].map(|row| row.and_then(|row| row.try_into().ok())),
            differences: Vec::new(),
        };
        let mut comparison =
            Self { screens, lines: pairs.into_iter().map(line).collect(), columns };
        comparison.mark(|screen, at| screen.cell(at).filter(|it| !it.is_blank()).map(Cell::text));
        // Where the text differs, so do styles and the cursor, and marks for them would hide it.
        comparison.mark(|screen, at| screen.cell(at).and_then(looks));
        if comparison.lines.iter().all(|line| line.differences.is_empty()) {
            comparison.mark(|screen, at| screen.cursor().visible && screen.cursor().position == at);
        }
        comparison
    }

    /// Notes the cells in which the screens differ by this trait, on the lines that have no mark yet.
    fn mark<T: PartialEq>(&mut self, of: impl Fn(&Screen, Position) -> T) {
        let [expected, actual] = &self.screens;
        for line in self.lines.iter_mut().filter(|it| it.differences.is_empty()) {
            let [Some(old), Some(new)] = line.rows else {
                line.differences = Vec::from_iter(Some(0..self.columns));
                continue;
            };
            for col in 0..self.columns {
                let places = [Position { row: old, col }, Position { row: new, col }];
                let is_right_half = [expected.cell(places[0]), actual.cell(places[1])]
                    .iter()
                    .any(|cell| cell.is_some_and(|it| it.width() == 0));
                let differs = of(expected, places[0]) != of(actual, places[1]);
                match line.differences.last_mut() {
                    Some(run) if run.end == col && (differs || is_right_half) => run.end += 1,
                    _ if differs => line.differences.push(col..col + 1),
                    _ => {}
                }
            }
        }
    }

    fn picture(&self, side: usize, title: &str) -> String {
        let (screen, sign) = (&self.screens[side], ["-", "+"][side]);
        let colors = Colors::new(screen, None);
        let digits = self.lines.len().to_string().len().max(2) as u32;
        let (mut numbers, mut rows) = (String::new(), String::new());
        for (line, y) in self.lines.iter().zip((0..).step_by(METRICS.height as usize)) {
            let Some(row) = line.rows[side] else {
                rows += &svg::frame("gap", 0..self.columns, y);
                continue;
            };
            let (class, sign) =
                if line.differences.is_empty() { ("same", "") } else { ("changed", sign) };
            let (x, baseline) = ((digits + 1) * METRICS.width, y + METRICS.baseline);
            let _ = write!(
                numbers,
                r#"<text class="{class}" x="{x}" y="{baseline}">{sign}{row}</text>"#
            );
            let cells = svg::row(&svg::cells(screen, row), colors, METRICS);
            let cursor = svg::cursor(screen, colors, METRICS)
                .filter(|_| screen.cursor().position.row == row)
                .map(|(figure, (x, _))| format!(r#"<g transform="translate({x} 0)">{figure}</g>"#));
            let marks: String =
                line.differences.iter().map(|cols| svg::frame("mark", cols.clone(), 0)).collect();
            let cursor = cursor.unwrap_or_default();
            let _ = write!(rows, r#"<g transform="translate(0 {y})">{cells}{cursor}{marks}</g>"#);
        }
        let height = self.lines.len() as u32 * METRICS.height + 2 * PADDING;
        let widths = [
            (digits + 1) * METRICS.width + PADDING,
            u32::from(self.columns) * METRICS.width + 2 * PADDING,
        ];
        let part = |class: &str, width: u32, content: &str| {
            let attributes = format!(r#"class="{class}" style="flex-grow:{width}""#);
            svg::canvas((width, height), colors, content, &attributes)
        };
        let parts = part("numbers", widths[0], &numbers) + &part("cells", widths[1], &rows);
        scrolling(&parts, widths[0] + widths[1], colors, title)
    }
}

/// What a `style` line can say of a cell. `None` if there is nothing to say.
fn looks(cell: &Cell) -> Option<(Style, Option<String>)> {
    Some((cell.style(), cell.link().map(str::to_owned))).filter(|it| *it != (Style::PLAIN, None))
}

/// The columns and rows up to the last that show something.
fn used_size(screen: &Screen) -> (u16, usize) {
    let cursor =
        Some(screen.cursor()).filter(|it| it.visible && screen.size().contains(it.position));
    let cursor = cursor.map(|it| (it.position.col + 1, it.position.row));
    let rows = (0..screen.size().rows()).map(|row| (svg::cells(screen, row).len() as u16, row));
    let used = rows.filter(|(length, _)| *length > 0).chain(cursor);
    used.fold((0, 0), |(cols, rows), (length, row)| {
        (cols.max(length), rows.max(usize::from(row) + 1))
    })
}

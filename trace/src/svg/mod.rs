//! A screen as SVG. Every character is placed by its column, whatever font the viewer has.
//! Demos and bitmaps are made of the same parts.

mod boxes;
mod colors;
mod figure;
mod lines;
mod palette;

use std::fmt::Write;
use std::ops::Range;

use ttyproof_vterm::{Attribute, Cell, Screen};

pub use self::boxes::{is_drawn, shapes};
pub use self::colors::Colors;
pub use self::figure::{Brush, Figure, Metrics};
pub use self::lines::{cursor, lines};
pub use self::palette::Palette;
pub use crate::paint::cells;
use crate::xml;

pub(crate) const METRICS: Metrics = Metrics::new(Metrics::USUAL_FONT_SIZE);
pub(crate) const PADDING: u32 = 12;
/// The viewer draws text in the first of these that it has.
pub const FONTS: &str =
    "ui-monospace,'SF Mono',Menlo,Consolas,'DejaVu Sans Mono','Liberation Mono',monospace";

/// Draws a screen as a file of its own.
pub fn svg(screen: &Screen) -> String {
    let attributes = format!(r#"xmlns="http://www.w3.org/2000/svg" font-family="{FONTS}""#);
    draw(screen, "", &attributes) + "\n"
}

/// Draws a screen, with more elements over its cells.
pub(crate) fn draw(screen: &Screen, overlay: &str, attributes: &str) -> String {
    let colors = Colors::new(screen, None);
    let mut layers = Layers::new(colors, METRICS);
    for row in 0..screen.size().rows() {
        layers.add_row(&cells(screen, row), u32::from(row) * METRICS.height);
    }
    let cursor = cursor(screen, colors, METRICS).map_or(String::new(), |(figure, (x, y))| {
        format!(r#"<g transform="translate({x} {y})">{figure}</g>"#)
    });
    canvas(extent(screen), colors, &(layers.finish() + &cursor + overlay), attributes)
}

/// The width and the height of a screen's picture.
pub(crate) fn extent(screen: &Screen) -> (u32, u32) {
    let (cols, rows) = (u32::from(screen.size().cols()), u32::from(screen.size().rows()));
    (cols * METRICS.width + 2 * PADDING, rows * METRICS.height + 2 * PADDING)
}

/// The `svg` element and its background, around content that starts inside the padding.
pub(crate) fn canvas(
    (width, height): (u32, u32),
    Colors { foreground, background, .. }: Colors,
    content: &str,
    attributes: &str,
) -> String {
    let size = METRICS.font_size;
    format!(
        r#"<svg {attributes} role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-size="{size}"><rect width="{width}" height="{height}" rx="8" fill="{background}"/><g transform="translate({PADDING} {PADDING})" fill="{foreground}">{content}</g></svg>"#
    )
}

/// A rectangle around some columns of the row at `y`. A style sheet says how its class looks.
/// It ends above the next row, whose background would cover its edge.
pub(crate) fn frame(class: &str, cols: Range<u16>, y: u32) -> String {
    let (x, width) = (u32::from(cols.start) * METRICS.width, cols.len() as u32 * METRICS.width);
    format!(
        r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{}" rx="2"/>"#,
        METRICS.height - 1
    )
}

/// The elements of one row of cells, at the top of a group whose `fill` is the foreground.
pub fn row(cells: &[&Cell], colors: Colors, metrics: Metrics) -> String {
    let mut layers = Layers::new(colors, metrics);
    layers.add_row(cells, 0);
    layers.finish()
}

/// Whether two cells can be in one run.
pub fn is_alike(a: &&Cell, b: &&Cell) -> bool {
    let looks = |cell: &Cell| (cell.style(), cell.underline_shape(), cell.underline_color());
    looks(a) == looks(b)
}

struct Layers {
    colors: Colors,
    metrics: Metrics,
    backgrounds: String,
    shapes: String,
    text: String,
}

impl Layers {
    fn new(colors: Colors, metrics: Metrics) -> Self {
        let [backgrounds, shapes, text] = Default::default();
        Self { colors, metrics, backgrounds, shapes, text }
    }

    fn finish(self) -> String {
        let Self { backgrounds, shapes, text, .. } = self;
        match backgrounds.is_empty() {
            true => shapes + &text,
            false => format!(r#"<g shape-rendering="crispEdges">{backgrounds}</g>{shapes}{text}"#),
        }
    }

    fn add_row(&mut self, cells: &[&Cell], y: u32) {
        let mut x = 0;
        for run in cells.chunk_by(is_alike) {
            self.add_run(run, x, y);
            x += run.len() as u32 * self.metrics.width;
        }
    }

    fn add_figures(&mut self, figures: Vec<Figure>) {
        figures.iter().for_each(|figure| _ = write!(self.shapes, "{figure}"));
    }

    /// Adds neighbouring cells of one style, from the point `x`, `y`.
    fn add_run(&mut self, run: &[&Cell], x: u32, y: u32) {
        let Self { colors, metrics, .. } = *self;
        let (style, width) = (run[0].style(), run.len() as u32 * metrics.width);
        let (ink, paper) = colors.of(style);
        if paper != colors.background {
            let _ = write!(
                self.backgrounds,
                r#"<rect x="{x}" y="{y}" width="{width}" height="{}" fill="{paper}"/>"#,
                metrics.height
            );
        }
        self.add_figures(lines(run, (x, y), colors, metrics));
        let weight = if style.has(Attribute::Bold) { r#" font-weight="bold""# } else { "" };
        let slant = if style.has(Attribute::Italic) { r#" font-style="italic""# } else { "" };
        let texts: Vec<_> = run.iter().map(|cell| (cell.text(), cell.width())).collect();
        let mut x = x;
        // A font is trusted to be even only in ASCII. Other characters go one by one.
        let kind = |(text, _): &(String, u16)| (text.len() == 1, boxes::is_drawn(text));
        for piece in texts.chunk_by(|a, b| kind(a) == kind(b) && kind(a) != (false, false)) {
            let text: String = piece.iter().map(|(text, _)| text.as_str()).collect();
            let is_drawn = boxes::is_drawn(&piece[0].0);
            if is_drawn {
                self.add_figures(shapes(&text, (x, y), (ink, paper), metrics));
            }
            let (start, word) =
                (text.len() - text.trim_start_matches(' ').len(), text.trim_matches(' '));
            let (left, base) = (x + start as u32 * metrics.width, y + metrics.baseline);
            let place = match piece {
                [(_, cols)] => format!(
                    r#"x="{}" text-anchor="middle""#,
                    f64::from(2 * x + u32::from(*cols) * metrics.width) / 2.0
                ),
                _ => format!(
                    r#"x="{left}" textLength="{}" xml:space="preserve""#,
                    word.chars().count() as u32 * metrics.width
                ),
            };
            // What is drawn as shapes stays as unseen text, to be searched and copied.
            let fill = match () {
                () if is_drawn => r#" fill="none""#.to_owned(),
                () if ink == colors.foreground => String::new(),
                () => format!(r#" fill="{ink}""#),
            };
            if !word.is_empty() {
                let _ = write!(
                    self.text,
                    r#"<text {place} y="{base}"{fill}{weight}{slant}>{}</text>"#,
                    xml(word)
                );
            }
            x += piece.len() as u32 * metrics.width;
        }
    }
}

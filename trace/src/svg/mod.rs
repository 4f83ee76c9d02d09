//! A screen as SVG. Every character is placed by its column, whatever font the viewer has.

mod boxes;
mod colors;

use std::fmt::Write;

use ttyproof_vterm::{Attribute, Cell, CursorShape, Difference, Screen};

use self::colors::Colors;
use crate::paint::cells;
use crate::xml;

const CELL_WIDTH: u32 = 9;
const CELL_HEIGHT: u32 = 18;
const BASELINE: u32 = 14;
const PADDING: u32 = 12;
const FONTS: &str =
    "ui-monospace,'SF Mono',Menlo,Consolas,'DejaVu Sans Mono','Liberation Mono',monospace";

/// Draws a screen as a file of its own.
pub fn svg(screen: &Screen) -> String {
    let attributes = format!(r#"xmlns="http://www.w3.org/2000/svg" font-family="{FONTS}""#);
    draw(screen, &[], &attributes) + "\n"
}

/// Draws a screen, with frames around the `marked` cells.
pub(crate) fn draw(screen: &Screen, marked: &[Difference], attributes: &str) -> String {
    let colors = Colors::new(screen);
    let (cols, rows) = (u32::from(screen.size().cols()), u32::from(screen.size().rows()));
    let (width, height) = (cols * CELL_WIDTH + 2 * PADDING, rows * CELL_HEIGHT + 2 * PADDING);
    let mut layers = Layers::default();
    for row in 0..screen.size().rows() {
        let mut col = 0;
        for run in cells(screen, row).chunk_by(|a, b| a.style() == b.style()) {
            layers.add_run(run, col * CELL_WIDTH, u32::from(row) * CELL_HEIGHT, &colors);
            col += run.len() as u32;
        }
    }
    let Layers { backgrounds, shapes, text } = layers;
    let (cursor, marks, (foreground, background)) =
        (cursor(screen), marks(marked), (colors.foreground, colors.background));
    format!(
        r#"<svg {attributes} role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-size="15"><rect width="{width}" height="{height}" rx="8" fill="{background}"/><g transform="translate({PADDING} {PADDING})" fill="{foreground}"><g shape-rendering="crispEdges">{backgrounds}</g>{shapes}{text}{cursor}{marks}</g></svg>"#
    )
}

#[derive(Default)]
struct Layers {
    backgrounds: String,
    shapes: String,
    text: String,
}

impl Layers {
    /// Adds neighbouring cells of one style, from the point `x`, `y`.
    fn add_run(&mut self, run: &[&Cell], x: u32, y: u32, colors: &Colors) {
        let (style, width) = (run[0].style(), run.len() as u32 * CELL_WIDTH);
        let (ink, paper) = colors.of(style);
        if paper != colors.background {
            let _ = write!(
                self.backgrounds,
                r#"<rect x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" fill="{paper}"/>"#
            );
        }
        for (attribute, offset) in
            [(Attribute::Underline, BASELINE + 2), (Attribute::Strike, CELL_HEIGHT / 2)]
        {
            if style.has(attribute) {
                let _ = write!(
                    self.shapes,
                    r#"<path d="M{x} {}h{width}v1h-{width}z" fill="{ink}"/>"#,
                    y + offset
                );
            }
        }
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
                self.shapes += &boxes::draw(&text, x, y, ink, paper);
            }
            let (start, word) =
                (text.len() - text.trim_start_matches(' ').len(), text.trim_matches(' '));
            let (left, base) = (x + start as u32 * CELL_WIDTH, y + BASELINE);
            let place = match piece {
                [(_, cols)] => format!(
                    r#"x="{}" text-anchor="middle""#,
                    f64::from(2 * x + u32::from(*cols) * CELL_WIDTH) / 2.0
                ),
                _ => format!(
                    r#"x="{left}" textLength="{}" xml:space="preserve""#,
                    word.chars().count() as u32 * CELL_WIDTH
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
            x += piece.len() as u32 * CELL_WIDTH;
        }
    }
}

fn cursor(screen: &Screen) -> String {
    let cursor = screen.cursor();
    let (x, y) =
        (u32::from(cursor.position.col) * CELL_WIDTH, u32::from(cursor.position.row) * CELL_HEIGHT);
    let (y, width, height) = match cursor.shape {
        _ if !cursor.visible => return String::new(),
        CursorShape::Underline => (y + CELL_HEIGHT - 2, CELL_WIDTH, 2),
        CursorShape::Bar => (y, 2, CELL_HEIGHT),
        _ => (y, CELL_WIDTH, CELL_HEIGHT),
    };
    format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" opacity=".5"/>"#)
}

fn marks(marked: &[Difference]) -> String {
    let mark = |Difference { row, cols, .. }: &Difference| {
        let (x, y, width) = (
            u32::from(cols.start) * CELL_WIDTH,
            u32::from(*row) * CELL_HEIGHT,
            cols.len() as u32 * CELL_WIDTH,
        );
        format!(
            r#"<rect class="mark" x="{x}" y="{y}" width="{width}" height="{CELL_HEIGHT}" rx="2"/>"#
        )
    };
    marked.iter().map(mark).collect()
}

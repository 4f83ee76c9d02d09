//! Draws one frame after another on a canvas, and only the rows that differ.

use std::collections::HashMap;
use std::ops::Range;

use ttyproof_trace::svg::{self, Brush, Colors, Figure, cells};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Attribute, Cell, Golden, Screen};

use super::Frame;
use super::canvas::{Canvas, CoverageMask};
use super::fonts::Face;
use super::glyphs::{Glyph, Glyphs};
use super::layout::{Decoration, Layout};

pub(super) struct Painter<'a> {
    layout: &'a Layout<'a>,
    pub(super) canvas: Canvas,
    backdrop: Canvas,
    glyphs: Glyphs,
    /// Of the paths within a cell.
    shapes: HashMap<(String, Brush), CoverageMask>,
    last: Option<&'a Frame>,
}

impl<'a> Painter<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let (canvas, backdrop) = (Canvas::new(0, 0), Canvas::new(0, 0));
        let (glyphs, shapes) = (Glyphs::new(layout.metrics), HashMap::new());
        Self { layout, canvas, backdrop, glyphs, shapes, last: None }
    }

    /// Returns the rows of pixels that may have changed.
    pub(super) fn paint(&mut self, frame: &'a Frame) -> Range<u32> {
        let (layout, screen) = (self.layout, &frame.screen);
        let setting = |screen: &Screen| (screen.size(), layout.appearance.colors(screen));
        let last = self.last.replace(frame).filter(|last| setting(&last.screen) == setting(screen));
        let (colors, mut bands) = (layout.appearance.colors(screen), Vec::new());
        if last.is_none() {
            self.canvas = Canvas::new(layout.width, layout.height);
            self.decorate(&layout.backdrop(screen));
            self.backdrop.clone_from(&self.canvas);
            bands.push(0..layout.height);
        }
        for row in 0..screen.size().rows() {
            let cursor =
                |screen: &Screen| Some(screen.cursor()).filter(|it| it.position.row == row);
            let now = cells(screen, row);
            if last.is_none_or(|it| {
                cells(&it.screen, row) != now || cursor(&it.screen) != cursor(screen)
            }) {
                let top = layout.origin.1 + u32::from(row) * layout.metrics.height;
                bands.push(top..top + layout.metrics.height);
                self.canvas.restore(top..top + layout.metrics.height, &self.backdrop);
                self.row(&now, top, colors);
                let cursor =
                    cursor(screen).and_then(|_| svg::cursor(screen, colors, layout.metrics));
                cursor.iter().for_each(|(it, (x, _))| self.figure(it, (layout.origin.0 + x, top)));
            }
        }
        if last.and_then(|last| last.caption.as_ref()) != frame.caption.as_ref() {
            bands.push(layout.foot..layout.height);
            self.canvas.restore(layout.foot..layout.height, &self.backdrop);
            frame.caption.iter().for_each(|text| self.decorate(&layout.caption(text, colors)));
        }
        bands.into_iter().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
    }

    /// What the user should know of the characters that no font has.
    pub(super) fn warning(&self) -> Option<String> {
        let some: String = self.glyphs.missing.iter().take(10).flat_map(|c| [*c, ' ']).collect();
        (!some.is_empty()).then(|| {
            format!(
                "no installed font has {}, so boxes are drawn instead; install one, such \
                 as Noto Sans \
                 CJK or Noto Color Emoji",
                visible(some.trim_end())
            )
        })
    }

    fn row(&mut self, cells: &[&Cell], y: u32, colors: Colors) {
        let (metrics, left) = (self.layout.metrics, self.layout.origin.0);
        let mut x = left;
        for run in cells.chunk_by(svg::is_alike) {
            let width = run.len() as u32 * metrics.width;
            self.canvas.fill_band(x, width, colors.of(run[0].style()).1);
            svg::lines(run, (0, 0), colors, metrics).iter().for_each(|it| self.figure(it, (x, y)));
            x += width;
        }
        // Italics reach into the next cell, so all backgrounds come first.
        for (col, cell) in
            cells.iter().enumerate().filter(|(_, it)| !it.is_blank() && it.width() > 0)
        {
            let (text, style, cols) = (cell.text(), cell.style(), u32::from(cell.width()));
            let (corner, (ink, paper)) = ((left + col as u32 * metrics.width, y), colors.of(style));
            if svg::is_drawn(&text) {
                for Figure { path, color, brush, opacity } in
                    svg::shapes(&text, (0, 0), (ink, paper), metrics)
                {
                    let stamp = self.shapes.entry((path, brush));
                    let stamp =
                        stamp.or_insert_with_key(|(path, _)| CoverageMask::of_path(path, brush));
                    self.canvas.put(stamp, corner, color, opacity);
                }
                continue;
            }
            let face = Face {
                is_bold: style.has(Attribute::Bold),
                is_italic: style.has(Attribute::Italic),
            };
            let may_spread = !text.is_ascii() && cells.get(col + 1).is_none_or(|it| it.is_blank());
            let glyph = Glyph { text, face, cols, room: if may_spread { 2 } else { cols } };
            self.glyphs.stamps(glyph).iter().for_each(|it| self.canvas.put(it, corner, ink, 1.0));
        }
    }

    fn figure(&mut self, figure: &Figure, from: (u32, u32)) {
        let stamp = CoverageMask::of_path(&figure.path, figure.brush);
        self.canvas.put(&stamp, from, figure.color, figure.opacity);
    }

    fn decorate(&mut self, Decoration { figures, label }: &Decoration) {
        figures.iter().for_each(|figure| self.figure(figure, (0, 0)));
        let Some(label) = label else { return };
        let (columns, (x, y)) = (Golden::columns(&label.text), label.corner);
        for (col, text) in columns.iter().enumerate() {
            let cols = if columns.get(col + 1) == Some(&"") { 2 } else { 1 };
            let glyph = Glyph { text: text.to_string(), face: Face::default(), cols, room: cols };
            let corner = (x + col as u32 * self.layout.metrics.width, y);
            for stamp in self.glyphs.stamps(glyph) {
                self.canvas.put(stamp, corner, label.color, 1.0);
            }
        }
    }
}

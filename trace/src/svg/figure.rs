//! What SVG and bitmaps are both drawn from.

use std::fmt;

use ttyproof_vterm::Rgb;

/// The measures of a cell, in whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metrics {
    /// The em.
    pub font_size: u32,
    /// Across.
    pub width: u32,
    /// Down.
    pub height: u32,
    /// From the top.
    pub baseline: u32,
    /// The thickness of a light line.
    pub line: u32,
}

impl Metrics {
    /// That of reports and stills.
    pub const USUAL_FONT_SIZE: u32 = 15;

    /// For a monospace font of the usual proportions.
    pub const fn new(font_size: u32) -> Self {
        let (width, height) = ((font_size * 6 + 5) / 10, (font_size * 12 + 5) / 10);
        let line = if font_size < 15 { 1 } else { (font_size + 5) / 15 };
        Self { font_size, width, height, baseline: (height * 78 + 50) / 100, line }
    }
}

/// A shape in one colour. It prints as an SVG element.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// In SVG's syntax.
    pub path: String,
    /// Its colour.
    pub color: Rgb,
    /// What is done with the path.
    pub brush: Brush,
    /// From 0 to 1.
    pub opacity: f32,
}

/// How a path is painted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Brush {
    /// Filled, with edges that meet those of its neighbours at any zoom.
    Sharp,
    /// Filled.
    Smooth,
    /// Traced with a line of this thickness.
    Line(u32),
}

impl Figure {
    /// An opaque one.
    pub fn new(path: String, color: Rgb, brush: Brush) -> Self {
        Self { path, color, brush, opacity: 1.0 }
    }

    /// From its upper left corner.
    pub fn rectangle((x, y): (u32, u32), (width, height): (u32, u32), color: Rgb) -> Self {
        Self::new(format!("M{x} {y}h{width}v{height}H{x}z"), color, Brush::Sharp)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, color, brush, opacity } = self;
        write!(f, r#"<path d="{path}" "#)?;
        match brush {
            Brush::Sharp => write!(f, r#"fill="{color}" shape-rendering="crispEdges""#),
            Brush::Smooth => write!(f, r#"fill="{color}""#),
            Brush::Line(width) => {
                write!(f, r#"fill="none" stroke="{color}" stroke-width="{width}""#)
            }
        }?;
        if *opacity < 1.0 { write!(f, r#" opacity="{opacity}"/>"#) } else { f.write_str("/>") }
    }
}

//! Underlines, strikes and the cursor.

use ttyproof_vterm::{Attribute, Cell, CursorShape, Screen, UnderlineShape};

use super::colors::Colors;
use super::figure::{Brush, Figure, Metrics};

/// The lines under and through neighbouring cells that [are alike](super::is_alike), from a point.
pub fn lines(run: &[&Cell], (x, y): (u32, u32), colors: Colors, metrics: Metrics) -> Vec<Figure> {
    let Some(first) = run.first() else { return Vec::new() };
    let (Metrics { width: step, height, line, .. }, (ink, _)) = (metrics, colors.of(first.style()));
    let (width, color) = (run.len() as u32 * step, colors.resolve(first.underline_color(), ink));
    let under = y + height - 2 * line;
    let straight = |top, color| Figure::rectangle((x, top), (width, line), color);
    let broken = |dash: u32, period: u32| {
        let starts = (x..x + width).step_by(period as usize);
        let path = starts.map(|x| format!("M{x} {under}h{dash}v{line}H{x}z")).collect();
        vec![Figure::new(path, color, Brush::Sharp)]
    };
    let mut figures = match first.underline_shape() {
        None => Vec::new(),
        Some(UnderlineShape::Double) => {
            vec![straight(under - line, color), straight(under + line, color)]
        }
        Some(UnderlineShape::Dotted) => broken(line, 2 * line),
        Some(UnderlineShape::Dashed) => broken(step * 2 / 3, step),
        Some(UnderlineShape::Curly) => {
            let (quarter, half, swing) = (step as f32 / 4.0, step as f32 / 2.0, 3 * line);
            let wave = format!("q{quarter} -{swing} {half} 0q{quarter} {swing} {half} 0");
            let path = format!("M{x} {under}{}", wave.repeat(run.len()));
            vec![Figure::new(path, color, Brush::Line(line))]
        }
        Some(_) => vec![straight(under, color)],
    };
    figures.extend(first.style().has(Attribute::Strike).then(|| straight(y + height / 2, ink)));
    figures
}

/// The cursor, if it shows: its shape within its cell, and the corner of that cell.
pub fn cursor(screen: &Screen, colors: Colors, metrics: Metrics) -> Option<(Figure, (u32, u32))> {
    let cursor = Some(screen.cursor()).filter(|cursor| cursor.visible)?;
    let (at, cell, thickness) = (cursor.position, screen.cell(cursor.position)?, 2 * metrics.line);
    let (width, height) = (u32::from(cell.width().max(1)) * metrics.width, metrics.height);
    let (top, size, opacity) = match cursor.shape {
        CursorShape::Underline => (height - thickness, (width, thickness), 1.0),
        CursorShape::Bar => (0, (thickness, height), 1.0),
        _ => (0, (width, height), 0.5),
    };
    let figure = Figure { opacity, ..Figure::rectangle((0, top), size, colors.of(cell.style()).0) };
    Some((figure, (u32::from(at.col) * metrics.width, u32::from(at.row) * height)))
}

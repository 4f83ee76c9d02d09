//! Where the screen, the window's frame and the captions are.

use ttyproof_trace::svg::{Brush, Colors, Figure, Metrics};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Golden, Rgb, Screen, Size};

use super::canvas::mix;
use super::{Animation, Appearance};

const MAX_PIXELS: u64 = 50_000_000;
/// GIF has 16 bits for it.
const MAX_SIDE: u32 = u16::MAX as u32;
const BUTTONS: [Rgb; 3] = [Rgb(0xf0, 0x64, 0x5e), Rgb(0xf2, 0xbd, 0x42), Rgb(0x52, 0xc4, 0x5a)];

/// For an animation, whose largest screen decides.
pub(crate) struct Layout<'a> {
    pub(super) appearance: &'a Appearance,
    pub(super) metrics: Metrics,
    pub(super) width: u32,
    pub(super) height: u32,
    /// The screen's upper left corner.
    pub(super) origin: (u32, u32),
    /// The top of the strip for captions.
    pub(super) foot: u32,
    /// Columns and rows.
    room: (u32, u32),
}

/// Shapes, and a line of text on them.
#[derive(Default, PartialEq)]
pub(super) struct Decoration {
    pub(super) figures: Vec<Figure>,
    pub(super) label: Option<Label>,
}

#[derive(PartialEq)]
pub(super) struct Label {
    pub(super) text: String,
    /// Of its first cell.
    pub(super) corner: (u32, u32),
    pub(super) color: Rgb,
}

impl<'a> Layout<'a> {
    /// Refuses one that is too large.
    pub(crate) fn new(
        animation: &Animation,
        appearance: &'a Appearance,
        has_captions: bool,
    ) -> Result<Self, String> {
        let most = |measure: fn(Size) -> u16| {
            animation
                .frames
                .iter()
                .map(|it| u32::from(measure(it.screen.size())))
                .max()
                .unwrap_or(0)
        };
        let (room, metrics) =
            ((most(Size::cols), most(Size::rows)), Metrics::new(appearance.font_size));
        let padding = metrics.height * 2 / 3;
        let origin =
            (padding, padding + if appearance.window.is_some() { bar(metrics) } else { 0 });
        let foot = origin.1 + room.1 * metrics.height;
        let width = room.0 * metrics.width + 2 * padding;
        let height = foot + padding + if has_captions { 2 * metrics.height } else { 0 };
        if u64::from(width) * u64::from(height) > MAX_PIXELS || width.max(height) > MAX_SIDE {
            return Err(format!(
                "a frame would have {width}x{height} pixels, and the limit is {} million, with \
                 {MAX_SIDE} on a side; use a smaller --font-size, or a terminal of a smaller size",
                MAX_PIXELS / 1_000_000
            ));
        }
        Ok(Self { appearance, metrics, width, height, origin, foot, room })
    }

    /// All that is behind a screen and around it.
    pub(super) fn backdrop(&self, screen: &Screen) -> Decoration {
        let (colors, Self { width, height, metrics, origin, .. }) =
            (self.appearance.colors(screen), self);
        let mut decoration = match &self.appearance.window {
            Some(title) => self.window(title.as_deref(), colors),
            None => {
                let ground = Figure::rectangle((0, 0), (*width, *height), colors.background);
                Decoration { figures: vec![ground], label: None }
            }
        };
        let size = (screen.size().cols().into(), screen.size().rows().into());
        if size != self.room {
            // A screen that is smaller for a while has a shaded area beside it.
            for ((cols, rows), color) in [(self.room, tint(colors, 20)), (size, colors.background)]
            {
                let size = (cols * metrics.width, rows * metrics.height);
                decoration.figures.push(Figure::rectangle(*origin, size, color));
            }
        }
        decoration
    }

    fn window(&self, title: Option<&str>, colors: Colors) -> Decoration {
        let Self { width, height, metrics, origin: (left, _), .. } = *self;
        let (line, bar, radius) = (metrics.line, bar(metrics), metrics.height / 2);
        let inside = (width - 2 * line, height - 2 * line);
        let mut figures = vec![
            rounded((0, 0), (width, height), radius, tint(colors, 48)),
            rounded((line, line), inside, radius.saturating_sub(line), colors.background),
            Figure::rectangle((line, bar - line), (inside.0, line), tint(colors, 28)),
        ];
        let (side, step) = (metrics.height / 3 * 2, metrics.height * 10 / 9);
        for (color, index) in BUTTONS.into_iter().zip(0..) {
            let corner = (left + index * step, (bar - side) / 2);
            if corner.0 + side < width {
                figures.push(rounded(corner, (side, side), side / 2, color));
            }
        }
        let room = width.saturating_sub(2 * (left + 3 * step));
        let place = ((bar - metrics.height) / 2, room);
        Decoration {
            figures,
            label: title.map(|title| self.label(title, place, tint(colors, 160)).0),
        }
    }

    /// A key's name, as on a key cap.
    pub(super) fn caption(&self, text: &str, colors: Colors) -> Decoration {
        let Metrics { width: margin, height, .. } = self.metrics;
        let (top, rim) = (self.foot + height * 2 / 3, height / 6);
        let (label, width) = self.label(text, (top, self.width - 2 * margin), colors.foreground);
        let corner = (label.corner.0 - margin, top - rim);
        let cap =
            rounded(corner, (width + 2 * margin, height + 2 * rim), 2 * rim, tint(colors, 40));
        Decoration { figures: vec![cap], label: Some(label) }
    }

    /// Centred, and cut to fit its room. Also gives its width.
    fn label(&self, text: &str, (top, room): (u32, u32), color: Rgb) -> (Label, u32) {
        let text = visible(text);
        let mut columns = Golden::columns(&text);
        columns.truncate((room / self.metrics.width) as usize);
        let width = columns.len() as u32 * self.metrics.width;
        (Label { text: columns.concat(), corner: ((self.width - width) / 2, top), color }, width)
    }
}

fn bar(metrics: Metrics) -> u32 {
    metrics.height * 16 / 9
}

/// The background, with so much of 255 of the foreground in it.
fn tint(colors: Colors, share: u8) -> Rgb {
    mix(colors.background, colors.foreground, share)
}

fn rounded((x, y): (u32, u32), (width, height): (u32, u32), r: u32, color: Rgb) -> Figure {
    let r = r.min(width / 2).min(height / 2);
    // Curves, since arcs would make the pixels depend on the system's trigonometry.
    let (across, down, near) = (width - 2 * r, height - 2 * r, (r * 55) as f32 / 100.0);
    let (far, left) = ((r * 45) as f32 / 100.0, x + r);
    let path = format!(
        "M{left} {y}h{across}c{near} 0 {r} {far} {r} {r}v{down}c0 {near} -{far} {r} -{r} {r}\
         h-{across}c-{near} 0 -{r} -{far} -{r} -{r}v-{down}c0 -{near} {far} -{r} {r} -{r}z"
    );
    Figure::new(path, color, Brush::Smooth)
}

//! An animated SVG. Each distinct row is written once, with the times at which it shows and where.
//! A viewer that does not animate shows the first frame.

use std::collections::HashMap;
use std::fmt::Write;
use std::time::Duration;

use ttyproof_trace::svg::{self, FONTS, cells};
use ttyproof_trace::xml;
use ttyproof_vterm::Golden;

use super::layout::{Decoration, Label, Layout};
use super::{Animation, Frame};

type Point = (u32, u32);

/// In the order in which they are drawn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Layer {
    Backdrop,
    Rows,
    Marks,
}

struct Sprite {
    layer: Layer,
    markup: String,
    /// From which frame on it is where, or hidden.
    track: Vec<(usize, Option<Point>)>,
    /// The frame after the last one that has it.
    free_from: usize,
}

#[derive(Default)]
struct SpriteSheet {
    sprites: Vec<Sprite>,
    /// Several rows of one frame can be the same, and each needs a sprite.
    copies: HashMap<(Layer, String), Vec<usize>>,
}

pub(crate) fn svg(animation: &Animation, layout: &Layout<'_>) -> String {
    let mut sheet = SpriteSheet::default();
    for (index, frame) in animation.frames.iter().enumerate() {
        sheet.add_frame(index, parts(frame, layout));
    }
    sheet.sprites.sort_by_key(|sprite| sprite.layer);
    let (Layout { width, height, .. }, size) = (layout, layout.metrics.font_size);
    let mut out = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="{size}">"#
    );
    sheet.sprites.into_iter().for_each(|sprite| sprite.write(animation, &mut out));
    out + "\n</svg>\n"
}

fn parts(
    Frame { screen, caption, .. }: &Frame,
    layout: &Layout<'_>,
) -> Vec<(Layer, String, Point)> {
    let (colors, metrics, (x, y)) =
        (layout.appearance.colors(screen), layout.metrics, layout.origin);
    let mut parts = vec![(Layer::Backdrop, markup(&layout.backdrop(screen), layout), (0, 0))];
    for row in 0..screen.size().rows() {
        let markup = svg::row(&cells(screen, row), colors, metrics);
        if !markup.is_empty() {
            let markup = format!(r#"<g fill="{}">{markup}</g>"#, colors.foreground);
            parts.push((Layer::Rows, markup, (x, y + u32::from(row) * metrics.height)));
        }
    }
    if let Some((cursor, (right, down))) = svg::cursor(screen, colors, metrics) {
        parts.push((Layer::Marks, cursor.to_string(), (x + right, y + down)));
    }
    let caption = caption.as_ref().map(|text| markup(&layout.caption(text, colors), layout));
    parts.extend(caption.map(|markup| (Layer::Marks, markup, (0, 0))));
    parts
}

fn markup(Decoration { figures, label }: &Decoration, layout: &Layout<'_>) -> String {
    let text = |Label { text, corner: (x, y), color }: &Label| {
        let (y, width) = (
            y + layout.metrics.baseline,
            Golden::columns(text).len() as u32 * layout.metrics.width,
        );
        format!(r#"<text x="{x}" y="{y}" textLength="{width}" fill="{color}">{}</text>"#, xml(text))
    };
    figures.iter().map(ToString::to_string).chain(label.iter().map(text)).collect()
}

impl SpriteSheet {
    fn add_frame(&mut self, frame: usize, parts: Vec<(Layer, String, Point)>) {
        for (layer, markup, place) in parts {
            let copies = self.copies.entry((layer, markup.clone())).or_default();
            let free = copies.iter().copied().find(|it| self.sprites[*it].free_from <= frame);
            let index = free.unwrap_or_else(|| {
                copies.push(self.sprites.len());
                self.sprites.push(Sprite { layer, markup, track: Vec::new(), free_from: 0 });
                self.sprites.len() - 1
            });
            let sprite = &mut self.sprites[index];
            sprite.hide_until(frame);
            if sprite.track.last().is_none_or(|(_, last)| *last != Some(place)) {
                sprite.track.push((frame, Some(place)));
            }
            sprite.free_from = frame + 1;
        }
    }
}

impl Sprite {
    fn hide_until(&mut self, frame: usize) {
        self.track.extend((self.free_from < frame).then_some((self.free_from, None)));
    }

    fn write(mut self, animation: &Animation, out: &mut String) {
        self.hide_until(animation.frames.len());
        let display = |place: &Option<Point>| if place.is_some() { "inline" } else { "none" };
        let mut displays: Vec<_> =
            self.track.iter().map(|(at, it)| (*at, display(it).into())).collect();
        let point =
            |(at, place): &(usize, Option<Point>)| place.map(|(x, y)| (*at, format!("{x} {y}")));
        let mut places: Vec<_> = self.track.iter().filter_map(point).collect();
        [&mut displays, &mut places].into_iter().for_each(|it| it.dedup_by(|a, b| a.1 == b.1));
        places[0].0 = 0;
        let hidden = if self.track[0].1.is_none() { r#" display="none""# } else { "" };
        let _ = write!(
            out,
            "\n<g transform=\"translate({})\"{hidden}>{}{}{}</g>",
            places[0].1,
            animate(r#"animate attributeName="display""#, &displays, animation),
            animate(
                r#"animateTransform attributeName="transform" type="translate""#,
                &places,
                animation
            ),
            self.markup
        );
    }
}

/// Steps through values, each from its frame on.
fn animate(element: &str, steps: &[(usize, String)], animation: &Animation) -> String {
    if steps.len() < 2 {
        return String::new();
    }
    // Enough to tell milliseconds apart.
    let digits = animation.length.as_millis().max(1).ilog10() as usize + 1;
    let share = |time: Duration| format!("{:.digits$}", time.div_duration_f64(animation.length));
    let times: Vec<_> =
        steps.iter().map(|(frame, _)| share(animation.frames[*frame].start)).collect();
    let values: Vec<_> = steps.iter().map(|(_, value)| value.as_str()).collect();
    format!(
        r#"<{element} values="{}" keyTimes="{}" dur="{:.3}s" calcMode="discrete" repeatCount="indefinite"/>"#,
        values.join(";"),
        times.join(";"),
        animation.length.as_secs_f64()
    )
}

//! An animated SVG. Each distinct row is written once, with the times at which it shows and where.
//! A viewer that does not animate shows the first frame.

use std::collections::HashMap;
use std::fmt::Write;
use std::time::Duration;

use ttyproof_trace::svg::{self, FONTS, cells};
use ttyproof_trace::xml;
use ttyproof_vterm::Golden;

use super::layout::{Decor, Label, Layout};
use super::{Film, Frame};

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
struct Cast {
    sprites: Vec<Sprite>,
    /// Several rows of one frame can be the same, and each needs a sprite.
    copies: HashMap<(Layer, String), Vec<usize>>,
}

pub(crate) fn svg(film: &Film, layout: &Layout<'_>) -> String {
    let mut cast = Cast::default();
    for (index, frame) in film.frames.iter().enumerate() {
        cast.add_frame(index, parts(frame, layout));
    }
    cast.sprites.sort_by_key(|sprite| sprite.layer);
    let (Layout { width, height, .. }, size) = (layout, layout.metrics.font_size);
    let mut out = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="{size}">"#
    );
    cast.sprites.into_iter().for_each(|sprite| sprite.write(film, &mut out));
    out + "\n</svg>\n"
}

fn parts(
    Frame { screen, caption, .. }: &Frame,
    layout: &Layout<'_>,
) -> Vec<(Layer, String, Point)> {
    let (colors, metrics, (x, y)) = (layout.look.colors(screen), layout.metrics, layout.origin);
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

fn markup(Decor { figures, label }: &Decor, layout: &Layout<'_>) -> String {
    let text = |Label { text, corner: (x, y), color }: &Label| {
        let (y, width) = (
            y + layout.metrics.baseline,
            Golden::columns(text).len() as u32 * layout.metrics.width,
        );
        format!(r#"<text x="{x}" y="{y}" textLength="{width}" fill="{color}">{}</text>"#, xml(text))
    };
    figures.iter().map(ToString::to_string).chain(label.iter().map(text)).collect()
}

impl Cast {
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

    fn write(mut self, film: &Film, out: &mut String) {
        self.hide_until(film.frames.len());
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
            animation(r#"animate attributeName="display""#, &displays, film),
            animation(
                r#"animateTransform attributeName="transform" type="translate""#,
                &places,
                film
            ),
            self.markup
        );
    }
}

/// Steps through values, each from its frame on.
fn animation(element: &str, steps: &[(usize, String)], film: &Film) -> String {
    if steps.len() < 2 {
        return String::new();
    }
    // Enough to tell milliseconds apart.
    let digits = film.length.as_millis().max(1).ilog10() as usize + 1;
    let share = |time: Duration| format!("{:.digits$}", time.div_duration_f64(film.length));
    let times: Vec<_> = steps.iter().map(|(frame, _)| share(film.frames[*frame].start)).collect();
    let values: Vec<_> = steps.iter().map(|(_, value)| value.as_str()).collect();
    format!(
        r#"<{element} values="{}" keyTimes="{}" dur="{:.3}s" calcMode="discrete" repeatCount="indefinite"/>"#,
        values.join(";"),
        times.join(";"),
        film.length.as_secs_f64()
    )
}

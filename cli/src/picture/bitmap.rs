//! GIF and PNG files.

use std::borrow::Cow;
use std::ops::Range;
use std::time::Duration;

use super::canvas::{CLEAR, Canvas, Pixel, channels};
use super::layout::Layout;
use super::painter::Painter;
use super::{Animation, palette};
use crate::{Problem, tell};

/// The animation's first frame.
pub(crate) fn png(animation: &Animation, layout: &Layout<'_>) -> Result<Vec<u8>, Problem> {
    let (mut painter, mut file) = (Painter::new(layout), Vec::new());
    painter.paint(&animation.frames[0]);
    warn(&painter);
    let has_alpha = layout.appearance.window.is_some();
    let bytes = |pixel: &Pixel| {
        let alpha = has_alpha.then_some(if *pixel == CLEAR { 0 } else { 255 });
        channels(*pixel).into_iter().chain(alpha)
    };
    let mut encoder = png::Encoder::new(&mut file, layout.width, layout.height);
    encoder.set_color(if has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&painter.canvas.pixels.iter().flat_map(bytes).collect::<Vec<_>>())?;
    writer.finish()?;
    Ok(file)
}

/// Each frame contains only what has changed, and has a palette of its own.
pub(crate) fn gif(animation: &Animation, layout: &Layout<'_>) -> Result<Vec<u8>, Problem> {
    let mut encoder =
        gif::Encoder::new(Vec::new(), layout.width as u16, layout.height as u16, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let (mut painter, mut shown) = (Painter::new(layout), Canvas::new(layout.width, layout.height));
    let ends = animation.frames.iter().skip(1).map(|next| next.start).chain([animation.length]);
    let hundredths = |time: Duration| (time.as_millis() + 5) / 10;
    for (frame, end) in animation.frames.iter().zip(ends) {
        let rows = painter.paint(frame);
        let (mut rows, mut left) =
            (rows.start as usize..rows.end as usize, hundredths(end) - hundredths(frame.start));
        // One frame lasts 11 minutes at most.
        while left > 0 {
            let delay = left.min(u16::MAX.into()) as u16;
            let patch = patch(&painter.canvas, &mut shown, std::mem::take(&mut rows));
            encoder.write_lzw_pre_encoded_frame(&gif::Frame { delay, ..patch })?;
            left -= u128::from(delay);
        }
    }
    warn(&painter);
    Ok(encoder.into_inner()?)
}

fn warn(painter: &Painter<'_>) {
    painter.warning().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
}

/// The compressed frame that turns what is `shown` into the canvas, which differs only in `rows`.
fn patch(canvas: &Canvas, shown: &mut Canvas, rows: Range<usize>) -> gif::Frame<'static> {
    let (cols, rows) = difference(canvas, shown, rows).unwrap_or((0..1, 0..1));
    let spans = || rows.clone().map(|y| y * canvas.width + cols.start..y * canvas.width + cols.end);
    let (mut whole, mut changes) = (Vec::new(), Vec::new());
    for span in spans() {
        let (new, old) = (&canvas.pixels[span.clone()], &mut shown.pixels[span]);
        whole.extend_from_slice(new);
        changes
            .extend(new.iter().zip(&*old).map(|(new, old)| if new == old { CLEAR } else { *new }));
        old.copy_from_slice(new);
    }
    let compress = |pixels: &[Pixel]| {
        let (palette, indexes) = palette::index(pixels);
        let mut frame = gif::Frame {
            left: cols.start as u16,
            top: rows.start as u16,
            width: cols.len() as u16,
            height: rows.len() as u16,
            transparent: Some(0),
            dispose: gif::DisposalMethod::Keep,
            palette: Some(palette),
            buffer: Cow::Owned(indexes),
            ..Default::default()
        };
        frame.make_lzw_pre_encoded();
        frame
    };
    // Where old and new text overlap, the changes alone are noisier than the whole.
    let edges = |pixels: &[Pixel]| pixels.windows(2).filter(|pair| pair[0] != pair[1]).count();
    compress(if edges(&whole) < edges(&changes) { &whole } else { &changes })
}

/// The columns and rows of the smallest rectangle that contains every difference.
fn difference(
    new: &Canvas,
    old: &Canvas,
    rows: Range<usize>,
) -> Option<(Range<usize>, Range<usize>)> {
    let in_row = |y: usize| {
        let [new, old] = [new, old].map(|it| &it.pixels[y * it.width..][..it.width]);
        let mut differs = (new != old).then(|| new.iter().zip(old).map(|(new, old)| new != old))?;
        Some((differs.clone().position(|it| it)?..differs.rposition(|it| it)? + 1, y..y + 1))
    };
    rows.filter_map(in_row).reduce(|(a, first), (b, last)| {
        (a.start.min(b.start)..a.end.max(b.end), first.start..last.end)
    })
}

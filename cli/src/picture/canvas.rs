//! A pixel buffer, and its drawing operations.

use std::ops::Range;

use swash::zeno::{Cap, Mask, Stroke};
use ttyproof_trace::svg::Brush;
use ttyproof_vterm::Rgb;

/// `0xRRGGBB`, or `CLEAR`.
pub(super) type Pixel = u32;
pub(super) const CLEAR: Pixel = 1 << 24;

pub(super) fn pixel(Rgb(r, g, b): Rgb) -> Pixel {
    u32::from_be_bytes([0, r, g, b])
}

pub(super) fn channels(pixel: Pixel) -> [u8; 3] {
    let [_, channels @ ..] = pixel.to_be_bytes();
    channels
}

/// `share` of 255 is `over`.
pub(super) fn mix(under: Rgb, over: Rgb, share: u8) -> Rgb {
    let share = u32::from(share);
    let mix = |a, b| ((u32::from(a) * (255 - share) + u32::from(b) * share + 127) / 255) as u8;
    Rgb(mix(under.0, over.0), mix(under.1, over.1), mix(under.2, over.2))
}

/// A glyph or a shape, ready to be put down.
#[derive(Default)]
pub(super) struct CoverageMask {
    /// From the point that it is put at.
    pub(super) left: i32,
    pub(super) top: i32,
    pub(super) width: usize,
    /// How much of each pixel it covers.
    pub(super) cover: Vec<u8>,
    /// Empty, unless it has colours of its own.
    pub(super) colors: Vec<Rgb>,
}

impl CoverageMask {
    pub(super) fn of_path(path: &str, brush: Brush) -> Self {
        let mut mask = Mask::new(path);
        if let Brush::Line(width) = brush {
            mask.style(*Stroke::new(width as f32).cap(Cap::Butt));
        }
        let (cover, place) = mask.render();
        let (left, top, width) = (place.left, place.top, place.width as usize);
        Self { left, top, width, cover, colors: Vec::new() }
    }

    pub(super) fn height(&self) -> usize {
        self.cover.len().checked_div(self.width).unwrap_or(0)
    }
}

#[derive(Clone)]
pub(super) struct Canvas {
    pub(super) width: usize,
    pub(super) pixels: Vec<Pixel>,
    /// The only rows that are changed.
    band: Range<usize>,
}

impl Canvas {
    pub(super) fn new(width: u32, height: u32) -> Self {
        let (width, height) = (width as usize, height as usize);
        Self { width, pixels: vec![CLEAR; width * height], band: 0..height }
    }

    /// Starts these rows anew from another canvas. Nothing is drawn outside them from now on.
    pub(super) fn restore(&mut self, rows: Range<u32>, from: &Self) {
        self.band = rows.start as usize..rows.end as usize;
        let span = self.band.start * self.width..self.band.end * self.width;
        self.pixels[span.clone()].copy_from_slice(&from.pixels[span]);
    }

    pub(super) fn fill_band(&mut self, x: u32, width: u32, color: Rgb) {
        for y in self.band.clone() {
            self.pixels[y * self.width + x as usize..][..width as usize].fill(pixel(color));
        }
    }

    pub(super) fn put(&mut self, stamp: &CoverageMask, (x, y): (u32, u32), ink: Rgb, opacity: f32) {
        let opacity = (opacity * 256.0) as u32;
        for (row, covers) in stamp.cover.chunks(stamp.width.max(1)).enumerate() {
            let y = (y as usize + row).checked_add_signed(stamp.top as isize);
            let Some(y) = y.filter(|y| self.band.contains(y)) else { continue };
            let line = &mut self.pixels[y * self.width..][..self.width];
            for (col, cover) in covers.iter().enumerate().filter(|(_, cover)| **cover > 0) {
                let x = (x as usize + col).checked_add_signed(stamp.left as isize);
                let Some(under) = x.and_then(|x| line.get_mut(x)) else { continue };
                let ink = stamp.colors.get(row * stamp.width + col).copied().unwrap_or(ink);
                *under = match (*under, (u32::from(*cover) * opacity / 256) as u8) {
                    // A GIF's pixel is there or not.
                    (CLEAR, ..128) => CLEAR,
                    (CLEAR, _) | (_, 255) => pixel(ink),
                    (under, share) => {
                        let [r, g, b] = channels(under);
                        pixel(mix(Rgb(r, g, b), ink, share))
                    }
                };
            }
        }
    }
}

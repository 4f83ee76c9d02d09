//! A cell's text as pixels.

use std::collections::{BTreeSet, HashMap};

use swash::FontRef;
use swash::scale::image::{Content, Image};
use swash::scale::{Render, ScaleContext, Source, StrikeWith};
use ttyproof_trace::svg::{Brush, Metrics};
use ttyproof_vterm::Rgb;
use unicode_normalization::UnicodeNormalization;

use super::canvas::CoverageMask;
use super::fonts::{Face, Fonts, Kind};

/// The steps from paper to ink at a glyph's edge. With few, a GIF keeps every colour and stays small.
const SHADES: u32 = 7;
const EMOJI_SELECTOR: char = '\u{fe0f}';
const SOURCES: [Source; 3] =
    [Source::ColorBitmap(StrikeWith::BestFit), Source::ColorOutline(0), Source::Outline];

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Glyph {
    pub(super) text: String,
    pub(super) face: Face,
    pub(super) cols: u32,
    /// The columns that it may cover, with a blank cell after it.
    pub(super) room: u32,
}

pub(super) struct Glyphs {
    metrics: Metrics,
    fonts: Fonts,
    context: ScaleContext,
    known: HashMap<Glyph, Vec<CoverageMask>>,
    /// The characters that no font has.
    pub(super) missing: BTreeSet<char>,
}

impl Glyphs {
    pub(super) fn new(metrics: Metrics) -> Self {
        let (fonts, context, known, missing) = Default::default();
        Self { metrics, fonts, context, known, missing }
    }

    /// The character and its marks, from the corner of the cell.
    pub(super) fn stamps(&mut self, glyph: Glyph) -> &[CoverageMask] {
        if !self.known.contains_key(&glyph) {
            let mut chars = glyph.text.nfc().filter(|c| !is_invisible(*c));
            let base = chars.next().filter(|c| !c.is_whitespace());
            let base = base.map(|c| {
                let found =
                    [c].into_iter().chain(look_alike(c)).find_map(|c| self.stamp(c, &glyph));
                found.unwrap_or_else(|| self.lack(c, &glyph))
            });
            let stamps =
                base.into_iter().chain(chars.filter_map(|c| self.stamp(c, &glyph))).collect();
            self.known.insert(glyph.clone(), stamps);
        }
        &self.known[&glyph]
    }

    fn stamp(&mut self, c: char, glyph: &Glyph) -> Option<CoverageMask> {
        let Self { metrics, fonts, context, .. } = self;
        let is_emoji = !c.is_ascii() && (glyph.cols > 1 || glyph.text.contains(EMOJI_SELECTOR));
        fonts.find(glyph.face, is_emoji, |font, kind| {
            let id = Some(font.charmap().map(c)).filter(|id| *id != 0)?;
            let mut render = |size| render(context, font, id, size);
            let size = metrics.font_size as f32;
            let (width, height) = (glyph.cols * metrics.width, metrics.height);
            if kind == Kind::Own {
                let mut stamp = stamp(render(size)?, metrics.baseline);
                stamp.left += ((glyph.cols - 1) * metrics.width / 2) as i32;
                return Some(stamp);
            }
            // Other fonts' glyphs have any size, so they are fitted and centred.
            let size = if glyph.cols > 1 { size * 1.1 } else { size };
            let image = render(size).filter(|image| image.placement.width > 0)?;
            let fit = ((glyph.room * metrics.width) as f32 / image.placement.width as f32)
                .min(height as f32 / image.placement.height as f32);
            let mut stamp =
                stamp(if fit < 1.0 { render(size * fit)? } else { image }, metrics.baseline);
            let spare = height as i32 - stamp.height() as i32;
            stamp.left = (width as i32 - stamp.width as i32).max(0) / 2;
            stamp.top =
                if stamp.colors.is_empty() { stamp.top.min(spare).max(0) } else { spare / 2 };
            Some(stamp)
        })
    }

    /// An empty box.
    fn lack(&mut self, c: char, glyph: &Glyph) -> CoverageMask {
        self.missing.insert(c);
        let Metrics { width, height, baseline, line, .. } = self.metrics;
        let [left, right, top, bottom] =
            [line, (glyph.cols * width).saturating_sub(2 * line), height / 6, baseline]
                .map(|edge| edge as f32 + line as f32 / 2.0);
        CoverageMask::of_path(&format!("M{left} {top}H{right}V{bottom}H{left}z"), Brush::Line(line))
    }
}

/// For symbols that programs like and few fonts have.
fn look_alike(c: char) -> Option<char> {
    let index = "⭘⬤⏺⏵⏴⏶⏷⏹⬢⬡⮕ℹ".chars().position(|rare| rare == c)?;
    "○●●▶◀▲▼■●○→i".chars().nth(index)
}

/// Joiners, selectors and tags.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'..='\u{e01ef}')
}

fn render(context: &mut ScaleContext, font: FontRef<'_>, id: u16, size: f32) -> Option<Image> {
    Render::new(&SOURCES).render(&mut context.builder(font).size(size).hint(true).build(), id)
}

fn stamp(Image { content, placement, data, .. }: Image, baseline: u32) -> CoverageMask {
    let (cover, colors) = match content {
        Content::Color => {
            data.as_chunks().0.iter().map(|[r, g, b, alpha]| (*alpha, Rgb(*r, *g, *b))).unzip()
        }
        _ => (data.into_iter().map(shade).collect(), Vec::new()),
    };
    let (left, top) = (placement.left, baseline as i32 - placement.top);
    CoverageMask { left, top, width: placement.width as usize, cover, colors }
}

/// Mixing without gamma makes thin strokes faint, so the edges get a little more ink.
fn shade(cover: u8) -> u8 {
    let cover = u32::from(cover);
    let fuller = cover + cover * (255 - cover) / 600;
    ((fuller * SHADES + 127) / 255 * 255 / SHADES) as u8
}

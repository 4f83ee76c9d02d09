//! The look of the next text, and xterm's stack of them (XTPUSHSGR and XTPOPSGR).

use std::sync::Arc;

use super::Alacritty;
use super::extras::NONE;
use super::sgr::Rendition;
use crate::engine::Csi;
use crate::screen::Extra;
use crate::underline::Underline;
use crate::{Attribute, UnderlineShape};

const MAX_DEPTH: usize = 10;

const ATTRIBUTES: [(u16, Attribute); 7] = [
    (1, Attribute::Bold),
    (2, Attribute::Dim),
    (3, Attribute::Italic),
    (5, Attribute::Blink),
    (7, Attribute::Inverse),
    (8, Attribute::Concealed),
    (9, Attribute::Strike),
];

#[derive(Default)]
pub(super) struct Stack {
    entries: Vec<(Rendition, Parts)>,
    /// Pushes that found the stack full. As many pops do nothing.
    excess: usize,
}

/// What a pop brings back: a bit for each parameter of the push.
#[derive(Clone, Copy)]
struct Parts(u32);

impl Parts {
    fn named_by(csi: &Csi<'_>) -> Self {
        if csi.numbers().eq([0]) {
            return Self(u32::MAX);
        }
        Self(csi.numbers().filter(|code| *code < 32).fold(0, |bits, code| bits | 1 << code))
    }

    fn has(self, code: u16) -> bool {
        self.0 & 1 << code != 0
    }

    fn restore(self, saved: Rendition, mut now: Rendition) -> Rendition {
        for (_, attribute) in ATTRIBUTES.into_iter().filter(|(code, _)| self.has(*code)) {
            now.style.set(attribute, saved.style.has(attribute));
        }
        let names_line_of = |Rendition { style, underline }| {
            let code = if underline.shape == UnderlineShape::Double { 21 } else { 4 };
            style.has(Attribute::Underline) && self.has(code)
        };
        if names_line_of(saved) || names_line_of(now) {
            now.style.set(Attribute::Underline, saved.style.has(Attribute::Underline));
            now.underline.shape = saved.underline.shape;
        }
        if self.has(4) || self.has(21) {
            now.underline.color = saved.underline.color;
        }
        // 10 and 11 are the older numbers.
        if self.has(30) || self.has(10) {
            now.style.foreground = saved.style.foreground;
        }
        if self.has(31) || self.has(11) {
            now.style.background = saved.style.background;
        }
        now
    }
}

impl Alacritty {
    pub(super) fn rendition(&self) -> Rendition {
        Rendition { style: self.pen.style, underline: self.underline }
    }

    pub(super) fn set_rendition(&mut self, Rendition { style, underline }: Rendition) {
        (self.pen.style, self.underline) = (style, underline);
        let extra = self.extras.get(self.pen.extra);
        if extra.map(|extra| extra.underline).unwrap_or_default() != self.drawn_underline() {
            let link = extra.and_then(|extra| extra.link.clone());
            self.pen.extra = self.pen_extra(link);
        }
    }

    /// The number for cells that have the pen's underline and this link.
    pub(super) fn pen_extra(&mut self, link: Option<Arc<str>>) -> u32 {
        let extra = Extra { link, underline: self.drawn_underline(), ..Extra::default() };
        if extra == Extra::default() { NONE } else { self.add_extra(extra) }
    }

    fn drawn_underline(&self) -> Underline {
        if self.pen.style.has(Attribute::Underline) { self.underline } else { Underline::default() }
    }

    pub(super) fn push_rendition(&mut self, csi: &Csi<'_>) {
        if self.stack.entries.len() < MAX_DEPTH {
            self.stack.entries.push((self.rendition(), Parts::named_by(csi)));
        } else {
            self.stack.excess = self.stack.excess.saturating_add(1);
        }
    }

    pub(super) fn pop_rendition(&mut self) {
        if self.stack.excess > 0 {
            self.stack.excess -= 1;
        } else if let Some((saved, parts)) = self.stack.entries.pop() {
            self.set_rendition(parts.restore(saved, self.rendition()));
        }
    }
}

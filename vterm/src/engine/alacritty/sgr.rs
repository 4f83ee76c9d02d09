//! Select Graphic Rendition: colours and attributes.

use alacritty_terminal::vte::{Params, ParamsIter};

use crate::underline::Underline;
use crate::{Attribute, Color, Rgb, Style, UnderlineShape};

/// All that SGR selects.
#[derive(Clone, Copy, Default)]
pub(super) struct Rendition {
    pub(super) style: Style,
    pub(super) underline: Underline,
}

impl Rendition {
    pub(super) fn after(mut self, params: &Params) -> Self {
        let Self { style, underline } = &mut self;
        let mut params = Reader { rest: &[], following: params.iter() };
        while let Some(param) = params.parameter() {
            match *param {
                [0] => (*style, *underline) = Default::default(),
                [1] => style.set(Attribute::Bold, true),
                [2] => style.set(Attribute::Dim, true),
                [22] => {
                    [Attribute::Bold, Attribute::Dim].into_iter().for_each(|a| style.set(a, false))
                }
                [code @ (3 | 23)] => style.set(Attribute::Italic, code == 3),
                [4, 0] | [24] => style.set(Attribute::Underline, false),
                [4, ..] | [21] => {
                    style.set(Attribute::Underline, true);
                    underline.shape = match param {
                        [21] | [4, 2, ..] => UnderlineShape::Double,
                        [4, 3, ..] => UnderlineShape::Curly,
                        [4, 4, ..] => UnderlineShape::Dotted,
                        [4, 5, ..] => UnderlineShape::Dashed,
                        _ => UnderlineShape::Single,
                    };
                }
                [code @ (5 | 6 | 25)] => style.set(Attribute::Blink, code != 25),
                [code @ (7 | 27)] => style.set(Attribute::Inverse, code == 7),
                [code @ (8 | 28)] => style.set(Attribute::Concealed, code == 8),
                [code @ (9 | 29)] => style.set(Attribute::Strike, code == 9),
                [code @ 30..=37] => style.foreground = Color::Indexed(code as u8 - 30),
                [code @ 40..=47] => style.background = Color::Indexed(code as u8 - 40),
                [code @ 90..=97] => style.foreground = Color::Indexed(code as u8 - 82),
                [code @ 100..=107] => style.background = Color::Indexed(code as u8 - 92),
                [39] => style.foreground = Color::Default,
                [49] => style.background = Color::Default,
                [59] => underline.color = Color::Default,
                [code @ (38 | 48 | 58), ref parts @ ..] => match (code, params.color(parts)) {
                    (38, Some(color)) => style.foreground = color,
                    (48, Some(color)) => style.background = color,
                    (58, Some(color)) => underline.color = color,
                    _ => {}
                },
                _ => {}
            }
        }
        self
    }
}

/// Reads parameters whole, or number by number across both `;` and `:`.
struct Reader<'a> {
    /// What is left of a parameter that is read in part.
    rest: &'a [u16],
    following: ParamsIter<'a>,
}

impl<'a> Reader<'a> {
    fn parameter(&mut self) -> Option<&'a [u16]> {
        if self.rest.is_empty() {
            self.following.next()
        } else {
            Some(std::mem::take(&mut self.rest))
        }
    }

    /// A missing number is 0.
    fn number(&mut self) -> u16 {
        let Some([first, rest @ ..]) = self.parameter() else { return 0 };
        self.rest = rest;
        *first
    }

    /// Reads `5:N` or `2:R:G:B`, from a parameter's own parts or else from what follows it. As in
    /// xterm, a colon before or after the 5 or 2 keeps the whole colour inside that parameter.
    fn color(&mut self, parts: &[u16]) -> Option<Color> {
        let byte = |number: u16| u8::try_from(number).ok();
        let rgb = |r, g, b| Some(Color::Rgb(Rgb(byte(r)?, byte(g)?, byte(b)?)));
        let is_apart = parts.is_empty();
        match *(if is_apart { self.parameter()? } else { parts }) {
            [5, index, ..] => byte(index).map(Color::Indexed),
            [2, r, g, b] | [2, _, r, g, b, ..] => rgb(r, g, b),
            [5] if is_apart => byte(self.number()).map(Color::Indexed),
            [2] if is_apart => rgb(self.number(), self.number(), self.number()),
            _ => None,
        }
    }
}

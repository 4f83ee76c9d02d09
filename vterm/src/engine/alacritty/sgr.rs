//! Select Graphic Rendition: colours and attributes.

use alacritty_terminal::vte::{Params, ParamsIter};

use crate::{Attribute, Color, Rgb, Style};

pub(super) fn apply(style: &mut Style, params: &Params) {
    let mut params = params.iter();
    while let Some(param) = params.next() {
        match *param {
            [0] => *style = Style::PLAIN,
            [1] => style.set(Attribute::Bold, true),
            [2] => style.set(Attribute::Dim, true),
            [22] => [Attribute::Bold, Attribute::Dim].into_iter().for_each(|a| style.set(a, false)),
            [code @ (3 | 23)] => style.set(Attribute::Italic, code == 3),
            [4, 0] | [24] => style.set(Attribute::Underline, false),
            [4, ..] | [21] => style.set(Attribute::Underline, true),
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
            [code @ (38 | 48 | 58), ref parts @ ..] => match (code, extended(parts, &mut params)) {
                (38, Some(color)) => style.foreground = color,
                (48, Some(color)) => style.background = color,
                _ => {}
            },
            _ => {}
        }
    }
}

/// Reads `5:N` or `2:R:G:B`, from the parameter's own parts or else from the parameters after it.
fn extended(parts: &[u16], following: &mut ParamsIter<'_>) -> Option<Color> {
    let byte = |number: u16| u8::try_from(number).ok();
    let rgb = |r, g, b| Some(Color::Rgb(Rgb(byte(r)?, byte(g)?, byte(b)?)));
    let mut next = || following.next().map(|param| param[0]);
    match *parts {
        [5, index] => byte(index).map(Color::Indexed),
        [2, r, g, b] | [2, _, r, g, b, ..] => rgb(r, g, b),
        [] => match next()? {
            5 => byte(next()?).map(Color::Indexed),
            2 => rgb(next()?, next()?, next()?),
            _ => None,
        },
        _ => None,
    }
}

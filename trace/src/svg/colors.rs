use ttyproof_vterm::{Attribute, Color, Rgb, Screen, Style, Theme};

/// Softer than xterm's first sixteen, whose blue cannot be read on black.
#[rustfmt::skip]
const ON_DARK: [u32; 16] = [
    0x101218, 0xf0646e, 0x7fcf7a, 0xe6c069, 0x4f8ff0, 0xc883e8, 0x4fc4cf, 0xc9cdd6,
    0x6b7385, 0xff8790, 0x9fe89a, 0xffdc8c, 0x82b4ff, 0xe0a5ff, 0x7fe3ec, 0xffffff,
];
#[rustfmt::skip]
const ON_LIGHT: [u32; 16] = [
    0x1c1f26, 0xc4262e, 0x1d7f35, 0x946500, 0x1a5fd0, 0x9036b8, 0x0b7a86, 0xc9cdd6,
    0x656c7a, 0xe0434b, 0x2c9c47, 0xb58000, 0x3a7ff0, 0xad55d6, 0x1798a6, 0xffffff,
];

pub(super) struct Colors {
    pub(super) foreground: Rgb,
    pub(super) background: Rgb,
    named: &'static [u32; 16],
}

fn rgb(value: u32) -> Rgb {
    Rgb((value >> 16) as u8, (value >> 8) as u8, value as u8)
}

impl Colors {
    pub(super) fn new(screen: &Screen) -> Self {
        let theme = if screen.theme() == Theme::DARK {
            Theme::new(rgb(0xdfe2e8), rgb(0x171a21))
        } else {
            screen.theme()
        };
        let (foreground, background) =
            swapped_if(screen.modes().reverse_video, theme.foreground, theme.background);
        Self { foreground, background, named: if theme.is_dark() { &ON_DARK } else { &ON_LIGHT } }
    }

    /// The colour of the text, and the one behind it.
    pub(super) fn of(&self, style: Style) -> (Rgb, Rgb) {
        let resolve = |color, default| match color {
            Color::Default => default,
            Color::Indexed(index) => self
                .named
                .get(usize::from(index))
                .map_or(Theme::palette(index), |value| rgb(*value)),
            Color::Rgb(color) => color,
        };
        let (ink, paper) = (
            resolve(style.foreground(), self.foreground),
            resolve(style.background(), self.background),
        );
        let (ink, paper) = swapped_if(style.has(Attribute::Inverse), ink, paper);
        let fade = |ink: u8, paper: u8| ((3 * u16::from(ink) + 2 * u16::from(paper)) / 5) as u8;
        let faded = Rgb(fade(ink.0, paper.0), fade(ink.1, paper.1), fade(ink.2, paper.2));
        (if style.has(Attribute::Dim) { faded } else { ink }, paper)
    }
}

fn swapped_if(swap: bool, one: Rgb, other: Rgb) -> (Rgb, Rgb) {
    if swap { (other, one) } else { (one, other) }
}

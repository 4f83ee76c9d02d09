use ttyproof_vterm::{Attribute, Color, Rgb, Screen, Style, Theme};

use super::palette::Palette;

/// The first sixteen colours in a dark theme. Each serves both for text and behind it, so that blocks
/// join their neighbours' backgrounds. xterm's own blue cannot be read there.
#[rustfmt::skip]
const PALE: [u32; 16] = [
    0x101218, 0xe5505b, 0x45ad55, 0xc99f3a, 0x3b74dd, 0xb068d8, 0x2fa8b8, 0xc9cdd6,
    0x6b7385, 0xff8790, 0x9fe89a, 0xffdc8c, 0x82b4ff, 0xe0a5ff, 0x7fe3ec, 0xffffff,
];
/// The same in a light theme.
#[rustfmt::skip]
const DEEP: [u32; 16] = [
    0x1c1f26, 0xc4262e, 0x1d7f35, 0x946500, 0x1a5fd0, 0x9036b8, 0x0b7a86, 0xc9cdd6,
    0x656c7a, 0xe0434b, 0x2c9c47, 0xb58000, 0x3a7ff0, 0xad55d6, 0x1798a6, 0xffffff,
];

/// How a screen's styles look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colors {
    /// Of plain text.
    pub foreground: Rgb,
    /// Behind plain text.
    pub background: Rgb,
    palette: [Rgb; 16],
}

fn rgb(value: u32) -> Rgb {
    Rgb((value >> 16) as u8, (value >> 8) as u8, value as u8)
}

impl Colors {
    /// In this theme, or else in the screen's own.
    pub fn new(screen: &Screen, theme: Option<Theme>) -> Self {
        Self::with_palette(screen, theme, &Palette::default())
    }

    /// The same, with the palette's colours in place of the theme's.
    pub fn with_palette(screen: &Screen, theme: Option<Theme>, own: &Palette) -> Self {
        let theme = match theme.unwrap_or(screen.theme()) {
            Theme::DARK => Theme::new(rgb(0xdfe2e8), rgb(0x171a21)),
            theme => theme,
        };
        let (foreground, background) = swapped_if(
            screen.modes().reverse_video,
            own.foreground.unwrap_or(theme.foreground),
            own.background.unwrap_or(theme.background),
        );
        let usual = if Theme::new(foreground, background).is_dark() { PALE } else { DEEP };
        let palette = std::array::from_fn(|it| own.indexed[it].unwrap_or(rgb(usual[it])));
        Self { foreground, background, palette }
    }

    /// The first sixteen colours.
    pub fn palette(&self) -> [Rgb; 16] {
        self.palette
    }

    /// The colour of the text, and the one behind it.
    pub fn of(&self, style: Style) -> (Rgb, Rgb) {
        // As in xterm, bold brightens the first eight colours.
        let foreground = match style.foreground() {
            Color::Indexed(index @ 0..8) if style.has(Attribute::Bold) => Color::Indexed(index + 8),
            color => color,
        };
        let ink = self.resolve(foreground, self.foreground);
        let paper = self.resolve(style.background(), self.background);
        let (ink, paper) = swapped_if(style.has(Attribute::Inverse), ink, paper);
        let fade = |ink: u8, paper: u8| ((3 * u16::from(ink) + 2 * u16::from(paper)) / 5) as u8;
        let faded = Rgb(fade(ink.0, paper.0), fade(ink.1, paper.1), fade(ink.2, paper.2));
        (if style.has(Attribute::Dim) { faded } else { ink }, paper)
    }

    pub(super) fn resolve(&self, color: Color, default: Rgb) -> Rgb {
        match color {
            Color::Default => default,
            Color::Indexed(index) => {
                self.palette.get(usize::from(index)).copied().unwrap_or(Theme::palette(index))
            }
            Color::Rgb(color) => color,
        }
    }
}

fn swapped_if(swap: bool, one: Rgb, other: Rgb) -> (Rgb, Rgb) {
    if swap { (other, one) } else { (one, other) }
}

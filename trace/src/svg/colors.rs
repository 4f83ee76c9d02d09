use ttyproof_vterm::{Attribute, Color, Rgb, Screen, Style, Theme};

/// The first sixteen colours for text on a dark ground. xterm's own blue cannot be read there.
#[rustfmt::skip]
const PALE: [u32; 16] = [
    0x101218, 0xf0646e, 0x7fcf7a, 0xe6c069, 0x4f8ff0, 0xc883e8, 0x4fc4cf, 0xc9cdd6,
    0x6b7385, 0xff8790, 0x9fe89a, 0xffdc8c, 0x82b4ff, 0xe0a5ff, 0x7fe3ec, 0xffffff,
];
/// The same for most backgrounds, and for text on a light ground.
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
}

fn rgb(value: u32) -> Rgb {
    Rgb((value >> 16) as u8, (value >> 8) as u8, value as u8)
}

impl Colors {
    /// In this theme, or else in the screen's own.
    pub fn new(screen: &Screen, theme: Option<Theme>) -> Self {
        let theme = match theme.unwrap_or(screen.theme()) {
            Theme::DARK => Theme::new(rgb(0xdfe2e8), rgb(0x171a21)),
            theme => theme,
        };
        let (foreground, background) =
            swapped_if(screen.modes().reverse_video, theme.foreground, theme.background);
        Self { foreground, background }
    }

    /// The first sixteen colours, for text on the background.
    pub fn palette(&self) -> [Rgb; 16] {
        std::array::from_fn(|it| ink_on(self.background, Color::Indexed(it as u8), self.foreground))
    }

    /// The colour of the text, and the one behind it.
    pub fn of(&self, style: Style) -> (Rgb, Rgb) {
        // As in xterm, bold brightens the first eight colours.
        let foreground = match style.foreground() {
            Color::Indexed(index @ 0..8) if style.has(Attribute::Bold) => Color::Indexed(index + 8),
            color => color,
        };
        // Black text needs a pale colour behind it.
        let is_black = foreground == Color::Indexed(0);
        let paper =
            resolve(style.background(), self.background, if is_black { &PALE } else { &DEEP });
        let ink = ink_on(paper, foreground, self.foreground);
        let (ink, paper) = swapped_if(style.has(Attribute::Inverse), ink, paper);
        let fade = |ink: u8, paper: u8| ((3 * u16::from(ink) + 2 * u16::from(paper)) / 5) as u8;
        let faded = Rgb(fade(ink.0, paper.0), fade(ink.1, paper.1), fade(ink.2, paper.2));
        (if style.has(Attribute::Dim) { faded } else { ink }, paper)
    }
}

fn resolve(color: Color, default: Rgb, named: &[u32; 16]) -> Rgb {
    match color {
        Color::Default => default,
        Color::Indexed(index) => {
            named.get(usize::from(index)).map_or(Theme::palette(index), |value| rgb(*value))
        }
        Color::Rgb(color) => color,
    }
}

pub(super) fn ink_on(paper: Rgb, color: Color, default: Rgb) -> Rgb {
    resolve(color, default, if Theme::new(paper, paper).is_dark() { &PALE } else { &DEEP })
}

fn swapped_if(swap: bool, one: Rgb, other: Rgb) -> (Rgb, Rgb) {
    if swap { (other, one) } else { (one, other) }
}

//! Screens as GIF, PNG and animated SVG.

mod bitmap;
mod canvas;
mod fonts;
mod glyphs;
mod layout;
mod painter;
mod palette;
mod sprites;

use std::path::Path;
use std::time::Duration;

use ttyproof_trace::svg::{Colors, Metrics, Palette};
use ttyproof_vterm::{Screen, Theme};

pub(crate) use self::bitmap::{gif, png};
pub(crate) use self::layout::Layout;
pub(crate) use self::sprites::svg;
use crate::{Problem, has_extension, save, shown};

/// How a screen is drawn.
#[derive(clap::Args, Clone, Debug, PartialEq)]
pub(crate) struct Appearance {
    /// The size of the text, in pixels
    #[arg(long, value_name = "N", default_value_t = Metrics::USUAL_FONT_SIZE)]
    #[arg(value_parser = clap::value_parser!(u32).range(4..=1000))]
    font_size: u32,
    /// The default text and background colours [default: those of the program's terminal]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    theme: Option<ThemeName>,
    /// A JSON file of colours, with keys such as "background", "red" and "brightRed"
    #[arg(long, value_name = "FILE", value_parser = |path: &str| ttyproof_convert::load_palette(Path::new(path)))]
    pub(crate) palette: Option<Palette>,
    /// Draw a window frame around the screen, with an optional title
    #[arg(long, value_name = "TITLE", require_equals = true)]
    pub(crate) window: Option<Option<String>>,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
enum ThemeName {
    Dark,
    Light,
}

impl Appearance {
    pub(crate) const USUAL: Self =
        Self { font_size: Metrics::USUAL_FONT_SIZE, theme: None, palette: None, window: None };

    pub(crate) fn colors(&self, screen: &Screen) -> Colors {
        let theme = |name| if name == ThemeName::Dark { Theme::DARK } else { Theme::LIGHT };
        Colors::with_palette(screen, self.theme.map(theme), &self.palette.unwrap_or_default())
    }
}

/// What shows for a while.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) screen: Screen,
    /// The key that has just been pressed.
    pub(crate) caption: Option<String>,
    pub(crate) start: Duration,
}

impl Frame {
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        self.caption == other.caption && self.screen == other.screen
    }
}

/// One frame or more, the first of which starts at zero.
#[derive(Debug)]
pub(crate) struct Animation {
    pub(crate) frames: Vec<Frame>,
    pub(crate) length: Duration,
}

impl Animation {
    pub(crate) fn still(screen: Screen) -> Self {
        let start = Duration::ZERO;
        Self { frames: vec![Frame { screen, caption: None, start }], length: start }
    }
}

/// As SVG if the name ends so, and otherwise as PNG.
pub(crate) fn save_still(
    screen: Screen,
    appearance: &Appearance,
    path: &Path,
) -> Result<(), Problem> {
    if has_extension(path, "svg") && *appearance == Appearance::USUAL {
        return save(path, &ttyproof_trace::svg(&screen));
    }
    let animation = Animation::still(screen);
    let layout = Layout::new(&animation, appearance, false)
        .map_err(|why| format!("{}: {why}", shown(path)))?;
    match has_extension(path, "svg") {
        true => save(path, &svg(&animation, &layout)),
        false => save(path, &png(&animation, &layout)?),
    }
}

use std::fmt;
use std::time::Duration;

use ttyproof_expect::host::{FrameReason, Place, RunEvent, duration};
use ttyproof_trace::svg::Palette;
use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::Scanner;

use crate::arguments::{Parser, all, choice, time};
use crate::context::RunContext;
use crate::paths::has_extension;
use crate::words::{quote_word, word};

/// A statement for `ttyproof demo`. In a test it does nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Demo {
    /// `pause`
    Pause(Duration),
    /// `demo off`
    Off,
    /// `demo on`
    On,
    /// `demo typing`, with the time for each key unless that is `auto`.
    Typing(Option<Duration>),
    /// `demo full-sleeps`
    FullSleeps,
    /// `demo palette`
    Palette(Palette),
    /// `demo screenshot`, with its file.
    Screenshot(String),
}

pub(super) const FORMS: &[(&str, Parser<Demo>)] = &[
    ("pause", |line| time(line).map(Demo::Pause)),
    ("demo", |line| choice(line, DEMO_FORMS)?(line)),
];

const DEMO_FORMS: &[(&str, Parser<Demo>)] = &[
    ("off", |_| Ok(Demo::Off)),
    ("on", |_| Ok(Demo::On)),
    ("typing", |line| (!line.keyword("auto")).then(|| time(line)).transpose().map(Demo::Typing)),
    ("full-sleeps", |_| Ok(Demo::FullSleeps)),
    ("palette", |line| {
        Ok(Demo::Palette(all(line, color)?.into_iter().rfold(Palette::default(), Palette::or)))
    }),
    ("screenshot", screenshot),
];

fn color(line: &mut Scanner<'_>) -> Result<Palette, Error> {
    const WANTED: &str = "a colour with its name, such as red=#ab1234 or brightBlue=#82b4ff";
    line.word(WANTED, |word| {
        let (mut palette, (name, value)) =
            (Palette::default(), word.split_once('=').unwrap_or_default());
        *palette.entry(name).ok_or(Error::new(format!("expected {WANTED}")))? =
            Some(value.parse()?);
        Ok(palette)
    })
}

fn screenshot(line: &mut Scanner<'_>) -> Result<Demo, Error> {
    let unfit = line.error("a screenshot's name has to end in .png or .svg");
    let is_picture =
        |name: &String| ["png", "svg"].iter().any(|it| has_extension(name.as_ref(), it));
    Some(word(line, "a file")?).filter(is_picture).map(Demo::Screenshot).ok_or(unfit)
}

impl fmt::Display for Demo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pause(time) => write!(f, "pause {}", duration(*time)),
            Self::Off => f.write_str("demo off"),
            Self::On => f.write_str("demo on"),
            Self::Typing(Some(time)) => write!(f, "demo typing {}", duration(*time)),
            Self::Typing(None) => f.write_str("demo typing auto"),
            Self::FullSleeps => f.write_str("demo full-sleeps"),
            Self::Palette(palette) => write!(f, "demo palette {palette}"),
            Self::Screenshot(file) => write!(f, "demo screenshot {}", quote_word(file)),
        }
    }
}

impl Demo {
    pub(super) fn run(
        &self,
        context: &mut RunContext,
        place: &Place,
    ) -> ttyproof_expect::Result<()> {
        match self {
            Self::Pause(time) => context.notify(RunEvent::Pause(*time)),
            Self::Off => {
                context.report_frame(place, FrameReason::Cut)?;
                context.notify(RunEvent::Demo(false));
            }
            Self::On => context.notify(RunEvent::Demo(true)),
            Self::Typing(time) => context.notify(RunEvent::Typing(*time)),
            Self::FullSleeps => context.settings.shows_sleeps = true,
            Self::Palette(palette) => context.notify(RunEvent::Palette(palette)),
            Self::Screenshot(file) => {
                context.report_frame(place, FrameReason::Answer)?;
                // A sandbox is gone by the time that pictures are saved.
                let cwd =
                    if context.settings.sandbox.is_some() { "" } else { &context.settings.cwd };
                context.notify(RunEvent::Screenshot(&context.directory.join(cwd).join(file)));
            }
        }
        Ok(())
    }
}

/// Tells a demo of a `sleep` that it is to show in full.
pub(super) fn before_sleep(
    context: &mut RunContext,
    place: &Place,
    time: Duration,
) -> ttyproof_expect::Result<()> {
    if context.settings.shows_sleeps {
        context.report_frame(place, FrameReason::Answer)?;
        context.notify(RunEvent::Sleep(time));
    }
    Ok(())
}

use std::fmt;
use std::time::Duration;

use ttyproof_expect::host::{FrameReason, Place, RunEvent, duration};

use crate::arguments::{Parser, choice, time};
use crate::context::RunContext;

/// A statement for `ttyproof demo`. In a test it does nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demo {
    /// `pause`
    Pause(Duration),
    /// `demo off`
    Off,
    /// `demo on`
    On,
}

pub(super) const FORMS: &[(&str, Parser<Demo>)] = &[
    ("pause", |line| time(line).map(Demo::Pause)),
    ("demo", |line| choice(line, &[("off", Demo::Off), ("on", Demo::On)])),
];

impl fmt::Display for Demo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pause(time) => write!(f, "pause {}", duration(*time)),
            Self::Off => f.write_str("demo off"),
            Self::On => f.write_str("demo on"),
        }
    }
}

impl Demo {
    pub(super) fn run(
        self,
        context: &mut RunContext,
        place: &Place,
    ) -> ttyproof_expect::Result<()> {
        if self == Self::Off {
            context.report_frame(place, FrameReason::Cut)?;
        }
        context.notify(match self {
            Self::Pause(time) => RunEvent::Pause(time),
            Self::Off | Self::On => RunEvent::Demo(self == Self::On),
        });
        Ok(())
    }
}

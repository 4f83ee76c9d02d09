//! Values that several subcommands take.

use std::path::Path;
use ttyproof_expect::host::{ClockMode, Epoch};

pub(crate) use ttyproof_script::flags::time;
#[cfg(unix)]
pub(crate) use ttyproof_script::flags::variable;

/// The flags that give each program a virtual clock, unless its script chooses one.
#[derive(clap::Args)]
pub(crate) struct ClockFlags {
    /// Run programs in virtual time, where timers take no real time
    ///
    /// ttyproof controls the program's clock, so dates and spinners are the same in every run.
    /// The clock starts at INSTANT, or else at 2030-01-01T00:00:00Z. A script's own
    /// `virtual-time` or `clock` statement takes precedence.
    #[arg(verbatim_doc_comment)]
    #[arg(long, value_name = "INSTANT", require_equals = true)]
    virtual_time: Option<Option<Epoch>>,
    /// Use the older frozen clock, which is paused between steps; prefer --virtual-time
    #[arg(long, value_name = "INSTANT", require_equals = true, conflicts_with = "virtual_time")]
    clock: Option<Option<Epoch>>,
}

impl ClockFlags {
    /// The mode, and the start if one is given.
    pub(crate) fn given(&self) -> Option<(ClockMode, Option<Epoch>)> {
        let stepped = self.clock.map(|start| (ClockMode::Stepped, start));
        self.virtual_time.map(|start| (ClockMode::VirtualTime, start)).or(stepped)
    }

    pub(crate) fn resolved(&self) -> Option<(ClockMode, Epoch)> {
        self.given().map(|(mode, start)| (mode, start.unwrap_or_default()))
    }
}

/// When a wait fails before its timeout.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Quick {
    /// As soon as the program is idle, which means that only input can wake it
    Idle,
    /// Also once the screen has stopped changing and no network reply is awaited
    Rest,
    /// Never; always wait for the timeout
    Off,
}

/// A `PATH` argument.
pub(crate) struct Target<'a> {
    pub(crate) path: &'a Path,
    /// With its brackets.
    pub(crate) variant: Option<&'a str>,
}

impl<'a> Target<'a> {
    /// Both a file's name and a value can have brackets, so the files that exist decide.
    pub(crate) fn of(argument: &'a Path) -> Self {
        let bytes = argument.as_os_str().as_encoded_bytes();
        let split_at = |at| {
            let (path, variant) = bytes.split_at(at);
            let (path, variant) = (crate::sys::files::path_of(path), str::from_utf8(variant));
            (path.is_file() && !argument.exists())
                .then_some(Self { path, variant: Some(variant.ok()?) })
        };
        let mut brackets = (0..bytes.len()).rev().filter(|at| bytes[*at] == b'[');
        brackets.find_map(split_at).unwrap_or(Self { path: argument, variant: None })
    }
}

//! What a process and a closure have in common: the terminal that they start on.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ttyproof_trace::{Secrets, Tracer};
use ttyproof_vterm::{Engine, Pattern, Profile, Size, Terminal, Theme};

use crate::backend::{Backend, no_terminal};
use crate::clock_mode::ClockMode;
use crate::driver::{
    DrainThread, Driver, Link, Log, Masks, ServerLink, Start, State, Step, View, Warnings,
};
use crate::epoch::Epoch;
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::log_file::LogFile;
use crate::mouse::Pointer;
use crate::observer::ObserverHandle;
use crate::test_server::ServerHandle;
use crate::waiting::Tier;

/// How long a wait may take, unless the test says otherwise.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// How a script's sessions are tied to its run.
#[derive(Clone, Debug, Default)]
pub struct Hooks {
    /// Gets the steps and the output.
    pub tracer: Option<Tracer>,
    /// Ends every wait once it is set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Hidden from the start, before they are typed.
    pub secrets: Secrets,
    /// Watches the run, as a demo does.
    pub observer: Option<ObserverHandle>,
    /// Shows a golden's diff while its wait goes on.
    pub preview: Option<crate::driver::Preview>,
    /// Gets the output as text.
    pub log_file: Option<LogFile>,
}

impl Hooks {
    pub(crate) fn check_interrupt(&self) -> Result<(), Fault> {
        match self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            true => Err(Fault::new(ErrorKind::Interrupted, "interrupted")),
            false => Ok(()),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) size: Result<Size, ttyproof_vterm::Error>,
    pub(crate) engine: Engine,
    pub(crate) profile: Profile,
    pub(crate) theme: Theme,
    pub(crate) timeout: Duration,
    pub(crate) start_timeout: Option<Duration>,
    pub(crate) pace: Duration,
    pub(crate) masks: Vec<Pattern>,
    pub(crate) tier: Result<Tier, ttyproof_vterm::Error>,
    pub(crate) is_quick: bool,
    pub(crate) is_quick_at_rest: bool,
    pub(crate) is_strict: bool,
    pub(crate) clock: Option<(ClockMode, Result<Epoch, ttyproof_vterm::Error>)>,
    pub(crate) transcript: Option<PathBuf>,
    pub(crate) log_file: Option<PathBuf>,
    pub(crate) server: Option<ServerHandle>,
    pub(crate) hooks: Hooks,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            size: Ok(Size::default()),
            engine: Engine::default(),
            profile: Profile::default(),
            theme: Theme::default(),
            timeout: DEFAULT_TIMEOUT,
            start_timeout: None,
            pace: Duration::ZERO,
            masks: Vec::new(),
            tier: usual_tier(),
            is_quick: is_switched_on("TTYPROOF_QUICK"),
            is_quick_at_rest: is_quick_at_rest_by_default(),
            is_strict: is_strict_by_default(),
            clock: None,
            transcript: None,
            log_file: None,
            server: None,
            hooks: Hooks::default(),
        }
    }
}

fn usual_tier() -> Result<Tier, ttyproof_vterm::Error> {
    const VARIABLE: &str = "TTYPROOF_WAITING";
    match std::env::var_os(VARIABLE).filter(|it| !it.is_empty()) {
        Some(name) => Tier::from_str(name.to_string_lossy().trim())
            .map_err(|error| ttyproof_vterm::Error::new(format!("{VARIABLE}: {error}"))),
        None if is_switched_on("TTYPROOF_FALLBACK") => Ok(Tier::Fallback),
        None => Ok(Tier::Kernel),
    }
}

/// Whether `TTYPROOF_QUICK` is `rest`.
pub fn is_quick_at_rest_by_default() -> bool {
    std::env::var("TTYPROOF_QUICK").is_ok_and(|it| it.trim().eq_ignore_ascii_case("rest"))
}

/// Whether `TTYPROOF_STRICT` makes every test strict.
pub fn is_strict_by_default() -> bool {
    is_switched_on("TTYPROOF_STRICT")
}

/// Whether an environment variable is set to anything but nothing or 0.
pub fn is_switched_on(variable: &str) -> bool {
    switch(variable) == Some(true)
}

/// The same, or `None` if it is not set or empty.
pub(super) fn switch(variable: &str) -> Option<bool> {
    std::env::var_os(variable).filter(|value| !value.is_empty()).map(|value| value != "0")
}

impl Setup {
    /// Makes a driver for the back end that `start` gives.
    pub(crate) fn launch(
        &self,
        place: Place,
        name: String,
        start: impl FnOnce(Size) -> Result<Box<dyn Backend>, Fault>,
    ) -> Result<Driver> {
        let ends_on_drop = matches!(place, Place::Code(_));
        let step = Step::look(place, format!("spawn {name}"));
        let mut log =
            Log::new(name, &step.place, self.hooks.tracer.clone(), self.transcript.as_deref())?;
        let secrets = self.hooks.secrets.clone();
        let log_file = match &self.log_file {
            Some(path) => Some(LogFile::create(path, &step.place)?),
            None => self.hooks.log_file.clone(),
        };
        let link = self.link(log.tracer().cloned(), log_file.clone(), start);
        let link = link.map_err(|it| step.place.error(it.kind, it.what).redacted(&secrets));
        log.add(step, link.as_ref().err());
        let mut masks = Masks::new(secrets, self.masks.clone());
        self.server.iter().for_each(|it| masks.add_server(it));
        Ok(Driver {
            link: link?,
            log,
            log_file,
            masks,
            timeout: self.start_timeout.unwrap_or(self.timeout),
            start: self.start_timeout.map_or(Start::Plain, |_| Start::Timed(self.timeout)),
            coverage: None,
            final_steps: Default::default(),
            is_quick: self.is_quick,
            rest: crate::driver::RestWatch::new(self.is_quick_at_rest, self.hooks.preview.clone()),
            warnings: Warnings::new(self.is_strict),
            ends_on_drop,
            is_finished: false,
            pointer: Pointer::default(),
            variables: Default::default(),
            folders: Default::default(),
            error_file: None,
            daemons: None,
            sandbox: None,
            kept: Vec::new(),
        })
    }

    fn link(
        &self,
        tracer: Option<Tracer>,
        log_file: Option<LogFile>,
        start: impl FnOnce(Size) -> Result<Box<dyn Backend>, Fault>,
    ) -> Result<Link, Fault> {
        let (size, tier) = (self.size.clone()?, self.tier.clone()?);
        // Nothing may fail between the program's start and the link, which would end it.
        let drain_thread = DrainThread::get().map_err(no_terminal)?;
        let server = self.server.clone().map(|it| ServerLink::new(it, self.clock.is_some()));
        self.server.iter().zip(&tracer).for_each(|(server, it)| server.0.trace_to(it));
        let backend = start(size)?;

        let mut terminal = Terminal::new(size, self.engine);
        terminal.set_profile(self.profile);
        terminal.set_theme(self.theme);
        let mut view = View::new(terminal, tracer);
        view.observer = self.hooks.observer.clone();
        view.log_file = log_file;
        let mut state = State::new(backend, view, tier);
        state.server = server;
        state.waiter.pace.interval = self.pace;
        Link::new(drain_thread, state, self.hooks.interrupt.clone()).map_err(no_terminal)
    }
}

/// The builder methods that [`Command`](crate::Command) and [`Pty`](crate::Pty) share.
macro_rules! terminal_settings {
    () => {
        /// Sets the columns and rows, from 2x1 to 1000x1000. The default is 80x24.
        pub fn size(&mut self, cols: u16, rows: u16) -> &mut Self {
            self.setup.size = ttyproof_vterm::Size::new(cols, rows);
            self
        }

        /// Chooses the terminal emulator.
        pub fn engine(&mut self, engine: ttyproof_vterm::Engine) -> &mut Self {
            self.setup.engine = engine;
            self
        }

        /// Chooses the terminal's features: those of an old terminal, or of a new one.
        pub fn profile(&mut self, profile: ttyproof_vterm::Profile) -> &mut Self {
            self.setup.profile = profile;
            self
        }

        /// Sets the foreground and background colours that the terminal reports. The default is
        /// dark.
        pub fn theme(&mut self, theme: ttyproof_vterm::Theme) -> &mut Self {
            self.setup.theme = theme;
            self
        }

        /// Sets how long each wait may take. The default is 10 seconds.
        pub fn timeout(&mut self, timeout: std::time::Duration) -> &mut Self {
            self.setup.timeout = timeout;
            self
        }

        /// Sets the timeout of the first assertion and of the inputs before it, so that a slow start
        /// needs no long [`timeout`](Self::timeout).
        pub fn start_timeout(&mut self, timeout: std::time::Duration) -> &mut Self {
            self.setup.start_timeout = Some(timeout);
            self
        }

        /// Sets the least time between inputs, for a program that mistakes fast typing for a paste
        /// or needs a pause after it. After text, Enter, Tab, a function key or a key with Ctrl or
        /// Alt waits four times as long. In [virtual time](Self::virtual_time) it costs no real
        /// time. The default is zero, and 40 ms is like a fast typist.
        pub fn pace(&mut self, interval: std::time::Duration) -> &mut Self {
            self.setup.pace = interval;
            self
        }

        /// Makes a wait fail as soon as the program is **idle**: it is ready for input, has no
        /// timer, and waits for nothing outside itself. A signal from outside or from `alarm`
        /// cannot be foreseen, so this is off unless `TTYPROOF_QUICK=1`.
        pub fn quick(&mut self, is_quick: bool) -> &mut Self {
            self.setup.is_quick = is_quick;
            self
        }

        /// Like [`quick`](Self::quick), but a wait also fails once the screen has stopped changing
        /// and no reply is awaited, even if the program still has timers. `TTYPROOF_QUICK=rest`
        /// makes that the default.
        pub fn quick_at_rest(&mut self, is_quick: bool) -> &mut Self {
            self.setup.is_quick |= is_quick;
            self.setup.is_quick_at_rest = is_quick;
            self
        }

        /// Makes every [`Warning`](crate::Warning) a failure. `TTYPROOF_STRICT=1` makes that the default.
        pub fn strict(&mut self, is_strict: bool) -> &mut Self {
            self.setup.is_strict = is_strict;
            self
        }

        /// Runs the program and its descendants in virtual time, on a clock that the test controls.
        /// Dates and spinners are the same in every run, and no timer costs real time. The clock
        /// starts at 2030-01-01T00:00:00Z, and `TZ` is UTC unless you set it.
        /// [`advance`](crate::Session::advance) lets any amount of time pass.
        ///
        /// It needs Linux. For a closure, starting is an error.
        pub fn virtual_time(&mut self) -> &mut Self {
            self.setup.clock =
                Some(($crate::clock_mode::ClockMode::VirtualTime, Ok(Default::default())));
            self
        }

        /// Like [`virtual_time`](Self::virtual_time), starting at an instant such as
        /// `"2030-01-02T03:04:05Z"`.
        pub fn virtual_time_at(&mut self, instant: &str) -> &mut Self {
            self.setup.clock = Some(($crate::clock_mode::ClockMode::VirtualTime, instant.parse()));
            self
        }

        /// Runs the program and its descendants on the frozen clock, which is paused between steps.
        /// Prefer [`virtual_time`](Self::virtual_time) in new tests.
        ///
        /// The clock starts at 2030-01-01T00:00:00Z, and `TZ` is UTC unless you set it. A screen
        /// assertion moves it by 125 ms, a wait moves it until it passes, and
        /// [`advance`](crate::Session::advance) by any amount. It needs Linux. For a closure,
        /// starting is an error.
        pub fn clock(&mut self) -> &mut Self {
            self.setup.clock =
                Some(($crate::clock_mode::ClockMode::Stepped, Ok(Default::default())));
            self
        }

        /// Like [`clock`](Self::clock), starting at an instant such as `"2030-01-02T03:04:05Z"`.
        pub fn clock_at(&mut self, instant: &str) -> &mut Self {
            self.setup.clock = Some(($crate::clock_mode::ClockMode::Stepped, instant.parse()));
            self
        }

        /// Gives the program a mock HTTP server, from the feature `mock`. Waits then include the
        /// traffic between the two, and the server's port is masked in snapshots. A process also
        /// gets the proxy variables for the server's origins, and may connect to it when confined.
        pub fn server(
            &mut self,
            server: impl Into<$crate::test_server::ServerHandle>,
        ) -> &mut Self {
            self.setup.server = Some(server.into());
            self
        }

        /// Covers a pattern with `▒` in every screen and snapshot, for text that varies between
        /// runs.
        pub fn mask(&mut self, pattern: impl Into<ttyproof_vterm::Pattern>) -> &mut Self {
            self.setup.masks.push(pattern.into());
            self
        }

        /// Writes a transcript into this directory when the session is dropped, whether or not the
        /// test passes: `index.html` with each step and its screen, and an asciicast. Secrets are
        /// hidden. It replaces an earlier transcript, so give each session its own directory.
        pub fn transcript(&mut self, folder: impl AsRef<std::path::Path>) -> &mut Self {
            self.setup.transcript = Some(folder.as_ref().to_owned());
            self
        }

        /// Writes up to 16 MiB of output to this file, as text without escape sequences, and
        /// updates it after each step. Secrets are hidden. Starting replaces the file, so give each
        /// session its own.
        pub fn log_file(&mut self, path: impl AsRef<std::path::Path>) -> &mut Self {
            self.setup.log_file = Some(path.as_ref().to_owned());
            self
        }

        /// Sets the most exact waiting tier to try, to see how a test behaves on a system that
        /// reveals less about a program. The default is the value of `TTYPROOF_WAITING`, or else
        /// `Tier::Kernel`.
        pub fn waiting(&mut self, tier: $crate::waiting::Tier) -> &mut Self {
            self.setup.tier = Ok(tier);
            self
        }

        /// With `true`, forces the fallback tier, which waits for a quiet period. With `false`,
        /// tries the kernel tier. `TTYPROOF_FALLBACK=1` makes `true` the default.
        pub fn fallback(&mut self, forced: bool) -> &mut Self {
            use $crate::waiting::Tier;
            self.waiting(if forced { Tier::Fallback } else { Tier::Kernel })
        }
    };
}

pub(crate) use terminal_settings;

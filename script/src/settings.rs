//! A script's settings so far, and how they configure a command.

use std::collections::BTreeMap;
use std::env;
use std::path::Path;
use std::time::Duration;

use ttyproof_expect::host::{ClockMode, Epoch};
use ttyproof_expect::{Command, Sandbox, Tier};
use ttyproof_vterm::{Engine, Pattern, Profile, Size, Theme};

use crate::options::Options;

/// What the statements so far have said about the next `spawn`.
#[derive(Debug, Default)]
pub(crate) struct Settings {
    pub(crate) cwd: String,
    pub(crate) sandbox: Option<Sandbox>,
    /// `None` removes a variable.
    pub(crate) env: BTreeMap<String, Option<String>>,
    /// All that `env` has set. A secret can be typed though the program is not to have it.
    pub(crate) assigned: Vec<(String, String)>,
    pub(crate) streams: [Option<String>; 3],
    pub(crate) size: Size,
    pub(crate) engine: Option<Engine>,
    pub(crate) profile: Profile,
    pub(crate) theme: Theme,
    pub(crate) waiting: Option<Tier>,
    pub(crate) clock: Option<(ClockMode, Epoch)>,
    pub(crate) is_confined: bool,
    pub(crate) confines_files: bool,
    /// `demo full-sleeps`
    pub(crate) shows_sleeps: bool,
    pub(crate) is_strict: bool,
    pub(crate) timeout: Option<Duration>,
    pub(crate) start_timeout: Option<Duration>,
    pub(crate) pace: Duration,
    pub(crate) masks: Vec<Pattern>,
}

impl Settings {
    /// Configures a command. `directory` is the script's, and `options` fill in what it has not set.
    pub(crate) fn apply(&self, command: &mut Command, options: &Options, directory: &Path) {
        let Self { cwd, sandbox, env, size, engine, theme, waiting, clock, timeout, masks, .. } =
            self;
        command.size(size.cols(), size.rows());
        command.engine(engine.unwrap_or(options.engine)).theme(*theme);
        command.profile(self.profile);
        match sandbox {
            Some(sandbox) => command.in_sandbox(sandbox).cwd(cwd),
            None => command.cwd(directory.join(cwd)),
        };
        if !options.program_folders.is_empty() {
            let inherited = env::var_os("PATH").unwrap_or_default();
            let directories =
                options.program_folders.iter().cloned().chain(env::split_paths(&inherited));
            command.env("PATH", env::join_paths(directories).unwrap_or(inherited.clone()));
        }
        for (name, value) in env {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Some(tier) = waiting.or(options.waiting) {
            command.waiting(tier);
        }
        match clock.or(options.clock) {
            Some((ClockMode::Stepped, at)) => _ = command.clock_at(&at.to_string()),
            Some((ClockMode::VirtualTime, at)) => _ = command.virtual_time_at(&at.to_string()),
            None => {}
        }
        if self.is_confined {
            command.confine();
        } else if self.confines_files {
            command.confine_files();
        }
        command.pace(self.pace);
        if options.quick {
            command.quick(true);
        }
        if options.quick_at_rest {
            command.quick_at_rest(true);
        }
        timeout.iter().for_each(|timeout| _ = command.timeout(*timeout));
        self.start_timeout.iter().for_each(|it| _ = command.start_timeout(*it));
        options.coverage.iter().for_each(|is_on| _ = command.coverage(*is_on));
        masks.iter().for_each(|mask| _ = command.mask(mask));
    }
}

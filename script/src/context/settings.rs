//! A script's settings so far, and the command that they describe.

use std::collections::BTreeMap;
use std::env;
use std::time::Duration;

use ttyproof_expect::host::{self, ClockMode, Epoch};
use ttyproof_expect::{Command, Sandbox, Tier};
use ttyproof_vterm::{Engine, Pattern, Profile, Size, Theme};

use super::RunContext;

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

impl RunContext {
    /// With the settings so far. With no words, it tells of the directory and the environment.
    pub(crate) fn command(&self, words: &[String]) -> Command {
        let Settings {
            cwd, sandbox, env, size, engine, theme, waiting, clock, timeout, masks, ..
        } = &self.settings;
        let mut command = Command::new(words.first().map_or("", String::as_str));
        command.args(words.iter().skip(1)).size(size.cols(), size.rows());
        command.engine(engine.unwrap_or(self.options.engine)).theme(*theme);
        command.profile(self.settings.profile);
        host::share_daemons(&mut command, &self.daemons);
        host::set_test_start(&mut command, self.test_start.clone());
        match sandbox {
            Some(sandbox) => command.in_sandbox(sandbox).cwd(cwd),
            None => command.cwd(self.directory.join(cwd)),
        };
        if !self.options.program_folders.is_empty() {
            let inherited = env::var_os("PATH").unwrap_or_default();
            let directories =
                self.options.program_folders.iter().cloned().chain(env::split_paths(&inherited));
            command.env("PATH", env::join_paths(directories).unwrap_or(inherited.clone()));
        }
        for (name, value) in env {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Some(tier) = waiting.or(self.options.waiting) {
            command.waiting(tier);
        }
        match clock.or(self.options.clock) {
            Some((ClockMode::Stepped, at)) => _ = command.clock_at(&at.to_string()),
            Some((ClockMode::VirtualTime, at)) => _ = command.virtual_time_at(&at.to_string()),
            None => {}
        }
        if self.settings.is_confined {
            command.confine();
        } else if self.settings.confines_files {
            command.confine_files();
        }
        command.strict(self.is_strict()).pace(self.settings.pace);
        if self.options.quick {
            command.quick(true);
        }
        if self.options.quick_at_rest {
            command.quick_at_rest(true);
        }
        timeout.iter().for_each(|timeout| _ = command.timeout(*timeout));
        self.settings.start_timeout.iter().for_each(|it| _ = command.start_timeout(*it));
        self.options.coverage.iter().for_each(|is_on| _ = command.coverage(*is_on));
        masks.iter().for_each(|mask| _ = command.mask(mask));
        command
    }
}

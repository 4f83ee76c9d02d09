//! What statements work on: the settings so far, and the running program.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ttyproof_expect::host::{self, Epoch, Hooks, Host, Place, Weakness};
use ttyproof_expect::{Command, ErrorKind, Result, Sandbox, Session};
use ttyproof_vterm::{Engine, Pattern, Size, Theme};

/// What holds for every script of a run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For scripts that name none.
    pub engine: Engine,
    /// Forces the fallback, unless a script says otherwise.
    pub fallback: bool,
    /// Waits fail as soon as the program is idle.
    pub quick: bool,
    /// Gives each program a clock, for scripts that name none.
    pub clock: Option<Epoch>,
    /// Names and values for `type-secret`, which come before the environment's.
    pub secrets: Vec<(String, String)>,
    /// Searched for programs before `PATH`.
    pub program_folders: Vec<PathBuf>,
    /// The trace and the stop flag.
    pub hooks: Hooks,
}

/// What the statements so far have said about the next `spawn`.
#[derive(Debug, Default)]
pub(crate) struct Settings {
    pub(crate) cwd: String,
    pub(crate) sandbox: Option<Sandbox>,
    pub(crate) env: Vec<(String, String)>,
    pub(crate) size: Size,
    pub(crate) engine: Option<Engine>,
    pub(crate) theme: Theme,
    pub(crate) fallback: Option<bool>,
    pub(crate) clock: Option<Epoch>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) masks: Vec<Pattern>,
}

#[derive(Debug)]
pub(crate) struct Stage {
    pub(crate) options: Options,
    /// The script's folder.
    pub(crate) folder: PathBuf,
    pub(crate) settings: Settings,
    pub(crate) session: Option<Session>,
    pub(crate) collects_screens: bool,
    /// Of the programs that have been ended.
    weakness: Option<Weakness>,
}

impl Stage {
    pub(crate) fn new(options: Options, folder: &Path) -> Self {
        let (folder, settings) = (folder.to_owned(), Settings::default());
        Self { options, folder, settings, session: None, collects_screens: false, weakness: None }
    }

    /// The running program, whose errors will name this place.
    pub(crate) fn program(&mut self, place: &Place) -> Result<&mut Session> {
        let missing = || place.error(ErrorKind::Invalid, "there is no program yet");
        let session = self.session.as_mut().ok_or_else(missing)?;
        Host::from(&mut *session).set_place(place.clone());
        Ok(session)
    }

    pub(crate) fn spawn(&mut self, words: &[String], place: Place) -> Result<()> {
        self.weakness = self.weakness();
        self.session = None;
        let hooks = self.options.hooks.clone();
        self.session = Some(host::spawn(&mut self.command(words), place, hooks)?);
        Ok(())
    }

    pub(crate) fn weakness(&self) -> Option<Weakness> {
        self.weakness.max(self.session.as_ref().and_then(host::weakness))
    }

    /// What `type-secret` types, after these `env` statements.
    pub(crate) fn secret(&self, name: &str, set_by_script: &[(String, String)]) -> Option<String> {
        let given = self.options.secrets.iter().chain(set_by_script).rfind(|(own, _)| own == name);
        given.map(|(_, value)| value.clone()).or_else(|| env::var(name).ok())
    }

    fn command(&self, words: &[String]) -> Command {
        let Settings { cwd, sandbox, env, size, engine, theme, fallback, clock, timeout, masks } =
            &self.settings;
        let mut command = Command::new(words.first().map_or("", String::as_str));
        command.args(words.iter().skip(1)).size(size.cols(), size.rows());
        command.engine(engine.unwrap_or(self.options.engine)).theme(*theme);
        match sandbox {
            Some(sandbox) => command.in_sandbox(sandbox).cwd(cwd),
            None => command.cwd(self.folder.join(cwd)),
        };
        if !self.options.program_folders.is_empty() {
            let inherited = env::var_os("PATH").unwrap_or_default();
            let folders =
                self.options.program_folders.iter().cloned().chain(env::split_paths(&inherited));
            command.env("PATH", env::join_paths(folders).unwrap_or(inherited.clone()));
        }
        command.envs(env.iter().cloned());
        if let Some(forced) = fallback.or(self.options.fallback.then_some(true)) {
            command.fallback(forced);
        }
        if let Some(epoch) = clock.or(self.options.clock) {
            command.clock_at(&epoch.to_string());
        }
        if self.options.quick {
            command.quick(true);
        }
        timeout.iter().for_each(|timeout| _ = command.timeout(*timeout));
        masks.iter().for_each(|mask| _ = command.mask(mask));
        command
    }
}

//! The program's environment: the same wherever the test runs.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process;

use super::overlay::{self, PathOverlay};
use super::setup::Setup;
use crate::sandbox::Sandbox;
use crate::sys::LOCALE;
use crate::sys::launch::{HOME, variable_name};

/// Variables that describe the caller's terminal, locale or CI. A `*` stands for any ending.
pub const WITHHELD: &str = "
    TERM TERM_* TERMINAL_EMULATOR TERMCAP COLORTERM COLORFGBG COLUMNS LINES SSH_TTY GPG_TTY INSIDE_EMACS
    NO_COLOR FORCE_COLOR CLICOLOR* PY_COLORS CARGO_TERM_* NODE_DISABLE_COLORS
    TMUX TMUX_PANE STY WINDOW WINDOWID ZELLIJ* VTE_VERSION XTERM_* KITTY_* ALACRITTY_* WEZTERM_* ITERM_*
    KONSOLE_* GHOSTTY_* GNOME_TERMINAL_* WT_SESSION WT_PROFILE_ID VSCODE_SHELL_INTEGRATION
    LANG LANGUAGE LC_*
    CI CI_* CONTINUOUS_INTEGRATION BUILD_ID BUILD_NUMBER RUN_ID GITHUB_ACTIONS GITHUB_ACTION GITLAB_CI
    BUILDKITE CIRCLECI TRAVIS APPVEYOR DRONE CIRRUS_CI JENKINS_URL TEAMCITY_VERSION TF_BUILD CODEBUILD_BUILD_ARN";

pub(super) type Variables = BTreeMap<OsString, OsString>;

/// What the test has said about the program's variables.
#[derive(Clone, Debug)]
pub(super) struct Environment {
    /// `None` removes a variable.
    changes: BTreeMap<OsString, Option<OsString>>,
    inherits: bool,
}

/// The other settings of a command that add variables.
pub(super) struct Context<'a> {
    pub(super) folder: &'a Path,
    pub(super) sandbox: Option<&'a Sandbox>,
    pub(super) setup: &'a Setup,
    pub(super) is_confined: bool,
    pub(super) overlays: &'a [PathOverlay],
}

impl Environment {
    pub(super) fn inherited() -> Self {
        Self { changes: BTreeMap::new(), inherits: true }
    }

    pub(super) fn empty() -> Self {
        Self { changes: BTreeMap::new(), inherits: false }
    }

    pub(super) fn of(command: &process::Command) -> Self {
        let mut it = if is_cleared(command) { Self::empty() } else { Self::inherited() };
        command.get_envs().for_each(|(name, value)| it.set(name, value));
        it
    }

    /// `None` removes the variable.
    pub(super) fn set(&mut self, name: &OsStr, value: Option<&OsStr>) {
        self.changes.insert(variable_name(name), value.map(Into::into));
    }

    pub(super) fn changes(&self) -> &BTreeMap<OsString, Option<OsString>> {
        &self.changes
    }

    /// The program's home directory, which may be relative.
    pub(super) fn home(&self, sandbox: Option<&Sandbox>) -> Option<PathBuf> {
        let inherited = || std::env::var_os(HOME).filter(|_| self.inherits);
        let usual = || sandbox.map(|it| it.home().into()).or_else(inherited);
        self.changes.get(OsStr::new(HOME)).cloned().unwrap_or_else(usual).map(Into::into)
    }

    /// The test's own changes override the rest, except that overlays always come first in `PATH`.
    pub(super) fn build(&self, context: &Context) -> Variables {
        let Context { folder, sandbox, setup, is_confined, overlays } = *context;
        let mut env = if self.inherits { inherited_variables(folder) } else { Variables::new() };
        let mut set = |name: OsString, value: Option<OsString>| {
            match value {
                Some(value) => env.insert(name, value),
                None => env.remove(&name),
            };
        };
        set("TERM".into(), Some("xterm-256color".into()));
        set("LANG".into(), Some(LOCALE.into()));
        for (name, path) in sandbox.into_iter().flat_map(Sandbox::variables) {
            set(name.into(), Some(path.into()));
        }
        if setup.clock.is_some() {
            set("TZ".into(), Some("UTC".into()));
        }
        for (name, value) in setup.server.iter().flat_map(|it| it.0.variables()) {
            set(variable_name(name.as_ref()), value);
        }
        if let Some(sandbox) = sandbox.filter(|_| is_confined) {
            set("TMPDIR".into(), Some(sandbox.temporary().into()));
        }
        for (name, value) in &self.changes {
            set(name.clone(), value.clone());
        }
        if !overlays.is_empty() {
            let path = overlay::search_path(overlays, env.get(OsStr::new("PATH")));
            env.insert("PATH".into(), path);
        }
        env
    }
}

fn inherited_variables(folder: &Path) -> Variables {
    let withheld: Vec<_> =
        WITHHELD.split_ascii_whitespace().map(|name| (name.strip_suffix('*'), name)).collect();
    let is_withheld = |name: &OsStr| {
        let name = name.to_string_lossy();
        withheld.iter().any(|(start, whole)| {
            start.map_or_else(|| name == *whole, |start| name.starts_with(start))
        })
    };
    let mut env: Variables = std::env::vars_os()
        .map(|(name, value)| (variable_name(&name), value))
        .filter(|(name, _)| !is_withheld(name))
        .collect();
    crate::coverage::anchor_paths(&mut env);
    env.insert("PWD".into(), folder.into());
    env
}

/// `std` has no stable getter for `env_clear`. Its `Debug` escapes line ends, so no value can fake
/// the line.
fn is_cleared(command: &process::Command) -> bool {
    format!("{command:#?}").lines().any(|line| line.trim() == "clear: true,")
}

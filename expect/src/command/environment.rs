//! The program's environment: the same wherever the test runs.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::sandbox::Sandbox;
use crate::sys::LOCALE;
use crate::sys::launch::variable_name;

/// Variables that describe the caller's terminal, locale or CI. A `*` stands for any ending.
pub const WITHHELD: &str = "
    TERM TERM_* TERMINAL_EMULATOR TERMCAP COLORTERM COLORFGBG COLUMNS LINES SSH_TTY GPG_TTY INSIDE_EMACS
    NO_COLOR FORCE_COLOR CLICOLOR* PY_COLORS CARGO_TERM_* NODE_DISABLE_COLORS
    TMUX TMUX_PANE STY WINDOW WINDOWID ZELLIJ* VTE_VERSION XTERM_* KITTY_* ALACRITTY_* WEZTERM_* ITERM_*
    KONSOLE_* GHOSTTY_* GNOME_TERMINAL_* WT_SESSION WT_PROFILE_ID VSCODE_SHELL_INTEGRATION
    LANG LANGUAGE LC_*
    CI CI_* CONTINUOUS_INTEGRATION BUILD_ID BUILD_NUMBER RUN_ID GITHUB_ACTIONS GITHUB_ACTION GITLAB_CI
    BUILDKITE CIRCLECI TRAVIS APPVEYOR DRONE CIRRUS_CI JENKINS_URL TEAMCITY_VERSION TF_BUILD CODEBUILD_BUILD_ARN";

pub(super) fn build(
    inherits: bool,
    folder: &Path,
    sandbox: Option<&Sandbox>,
    changes: &BTreeMap<OsString, Option<OsString>>,
) -> BTreeMap<OsString, OsString> {
    let withheld: Vec<_> =
        WITHHELD.split_ascii_whitespace().map(|name| (name.strip_suffix('*'), name)).collect();
    let is_withheld = |name: &OsStr| {
        let name = name.to_string_lossy();
        withheld.iter().any(|(start, whole)| {
            start.map_or_else(|| name == *whole, |start| name.starts_with(start))
        })
    };
    let mut env: BTreeMap<_, _> = std::env::vars_os()
        .map(|(name, value)| (variable_name(&name), value))
        .filter(|(name, _)| inherits && !is_withheld(name))
        .collect();
    crate::coverage::anchor_paths(&mut env);
    env.extend(
        [("TERM", "xterm-256color"), ("LANG", LOCALE)]
            .map(|(name, value)| (name.into(), value.into())),
    );
    env.extend(inherits.then(|| ("PWD".into(), folder.into())));
    env.extend(
        sandbox
            .into_iter()
            .flat_map(Sandbox::variables)
            .map(|(name, path)| (name.into(), path.into())),
    );
    for (name, value) in changes {
        match value {
            Some(value) => env.insert(name.clone(), value.clone()),
            None => env.remove(name),
        };
    }
    env
}

/// `std` has no stable getter for `env_clear`. Its `Debug` escapes line ends, so no value can fake
/// the line.
pub(super) fn is_cleared(command: &std::process::Command) -> bool {
    format!("{command:#?}").lines().any(|line| line.trim() == "clear: true,")
}

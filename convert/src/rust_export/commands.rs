//! Settings, and the commands that repeat them.

use std::path::Path;

use ttyproof_script::output::tidy;
use ttyproof_script::{Effect, Piece, Scope, Setting, Statement};
use ttyproof_vterm::{Rgb, Theme};

use super::Test;
use super::code::{Local, duration, string};
use super::values::Values;
use crate::text::Declarations;

/// A setting, with all that it meant in its own line.
#[derive(Clone)]
pub(super) struct ActiveSetting<'a> {
    pub(super) setting: &'a Setting,
    /// How many came before it.
    pub(super) number: usize,
    guard: Option<Local>,
    /// For a stream, the flags of the spawns that may have used it up.
    spent_if: Vec<Local>,
    values: Values,
    sandbox: Option<Local>,
}

impl<'a> Test<'a> {
    pub(super) fn setting(&mut self, setting: &'a Setting, effect: Effect) {
        let mut sandbox = None;
        if let Setting::Sandbox(template) = setting {
            sandbox = Some(self.make_sandbox(template.as_deref()));
        } else if let Setting::Theme(theme) = setting {
            let name = if theme.is_dark() { "DARK" } else { "LIGHT" };
            self.send_if_running(&format!("theme(ttyproof::Theme::{name})"));
        } else if effect == Effect::Configures(Scope::Run) {
            self.for_each_program(|test, app| test.apply(app, setting));
        }
        let is_replaced = |old: &Setting| {
            matches!(
                (old, setting),
                (Setting::Cwd(_), Setting::Cwd(_)) | (Setting::Sandbox(_), Setting::Sandbox(_))
            )
        };
        let (guard, values) = (self.guard.clone(), self.values.clone());
        self.settings.retain(|old| guard.is_some() || !is_replaced(old.setting));
        if moves_paths(setting) {
            self.terminals.note_other_paths();
        }
        let number = self.settings_seen;
        self.settings_seen += 1;
        self.settings.push(ActiveSetting {
            setting,
            number,
            guard,
            spent_if: Vec::new(),
            values,
            sandbox,
        });
    }

    fn make_sandbox(&mut self, template: Option<&str>) -> Local {
        let is_optional = self.guard.is_some();
        let name = if is_optional { self.names.fresh("own_sandbox") } else { "sandbox".to_owned() };
        let local = self.locals.declare(name, is_optional);
        let own = self.locals.name(&local);
        if is_optional {
            self.code.outer_line(&format!("let mut {own} = None;"));
        }
        let target = if is_optional { "made" } else { &own };
        match template.map(|directory| self.below_home(directory)) {
            Some(directory) => {
                self.code.bind(target, "ttyproof::Sandbox::copy_of", &[&directory], "?;")
            }
            None => self.code.bind(target, "ttyproof::Sandbox::new", &[], "?;"),
        };
        if is_optional {
            self.code.line(&format!("{own} = Some(made);"));
        }
        local
    }

    fn below_home(&mut self, directory: &str) -> String {
        if !self.is_open(directory) {
            return string(&tidy(&Path::new(self.home).join(directory)));
        }
        let directory = self.text("text", directory);
        self.code.bind("home", "std::path::Path::new", &[&string(self.home)], ";");
        self.code.bind("folder", "home.join", &[&directory], ";")
    }

    /// The sandbox, if paths are relative to just that.
    pub(super) fn plain_sandbox(&mut self) -> Option<String> {
        let mut moving = self.settings.iter().filter(|it| moves_paths(it.setting));
        let only = moving.next().filter(|it| it.guard.is_none() && moving.next().is_none())?;
        Some(self.locals.read(only.sandbox.as_ref()?))
    }

    /// Writes what follows from a setting, under its condition and with the values of its time.
    pub(super) fn repeat(&mut self, kept: &ActiveSetting<'a>, write: impl FnOnce(&mut Self)) {
        let mut terms = Vec::from_iter(kept.guard.iter().map(|it| self.locals.read(it)));
        terms.extend(kept.spent_if.iter().map(|it| format!("!{}", self.locals.read(it))));
        let head = format!("if {}", terms.join(" && "));
        let values = std::mem::replace(&mut self.values, kept.values.clone());
        if terms.is_empty() || self.code.blocks.contains(&head) {
            write(self);
        } else {
            self.within(head, write);
        }
        self.values = values;
    }

    /// Binds `cmd`. With no words, it tells of the directory and the environment.
    pub(super) fn command(&mut self, words: &[String], has_terminal: bool) {
        let (program, arguments) = words.split_first().map_or(("", words), |it| (it.0, it.1));
        let is_wanted =
            |it: &&ActiveSetting<'_>| has_terminal || holds_without_terminal(it.setting);
        let settings: Vec<_> = self.settings.iter().filter(is_wanted).cloned().collect();
        let is_built = !arguments.is_empty() || !settings.is_empty() || self.home != ".";
        let is_built = is_built || has_terminal && (self.has_stubs || self.has_server);
        let binary = self.package.and_then(|it| it.binary(program, &self.last_directory()));
        let program = self.text("text", binary.unwrap_or(program));
        self.code.bind(
            if is_built { "mut cmd" } else { "cmd" },
            if binary.is_some() { "ttyproof::bin!" } else { "ttyproof::Command::new" },
            &[&program],
            ";",
        );
        for argument in arguments {
            let argument = self.text("text", argument);
            self.code.set("cmd", "arg", &[&argument]);
        }
        for kept in &settings {
            self.repeat(kept, |test| test.apply("cmd", kept.setting));
        }
        self.directory(&settings);
        self.theme(&settings);
    }

    fn last_directory(&self) -> String {
        let mut settings = self.settings.iter().rev().map(|it| it.setting);
        let is_sandboxed = settings.clone().any(|it| matches!(it, Setting::Sandbox(_)));
        let cwd =
            settings.find_map(|it| if let Setting::Cwd(cwd) = it { Some(&**cwd) } else { None });
        tidy(&Path::new(if is_sandboxed { "." } else { self.home }).join(cwd.unwrap_or(".")))
    }

    /// `cwd` is relative to the sandbox, or else to the script's directory.
    fn directory(&mut self, settings: &[ActiveSetting<'a>]) {
        let directories: Vec<_> = settings
            .iter()
            .filter_map(
                |it| if let Setting::Cwd(cwd) = it.setting { Some((it, cwd)) } else { None },
            )
            .collect();
        let sandboxes: Vec<_> = settings.iter().filter_map(|it| it.sandbox.as_ref()).collect();
        let may_lack_directory = directories.iter().all(|(it, _)| it.guard.is_some());
        let may_lack_sandbox = sandboxes.iter().all(|it| it.is_optional);
        let starts_at_home = may_lack_sandbox && may_lack_directory && self.home != ".";
        let set_directories = |test: &mut Self, is_sandboxed: bool| {
            if starts_at_home {
                test.code.set("cmd", "cwd", &[&string(if is_sandboxed { "." } else { test.home })]);
            }
            for (kept, cwd) in &directories {
                test.repeat(kept, |test| {
                    let cwd =
                        if is_sandboxed { test.text("text", cwd) } else { test.below_home(cwd) };
                    test.code.set("cmd", "cwd", &[&cwd]);
                });
            }
        };
        if may_lack_sandbox {
            set_directories(self, false);
        }
        for sandbox in sandboxes {
            let name = self.locals.read(sandbox);
            if sandbox.is_optional {
                self.within(format!("if let Some(sandbox) = &{name}"), |test| {
                    test.code.set("cmd", "in_sandbox", &["sandbox"]);
                    set_directories(test, true);
                });
            } else {
                self.code.set("cmd", "in_sandbox", &["&sandbox"]);
                set_directories(self, true);
            }
        }
    }

    fn theme(&mut self, settings: &[ActiveSetting<'a>]) {
        let colors: Vec<_> = settings
            .iter()
            .flat_map(|it| colors(it.setting).into_iter().map(move |color| (it, color)))
            .collect();
        if colors.is_empty() {
            return;
        }
        let usual = Theme::default();
        let rgb = |Rgb(r, g, b)| format!("ttyproof::Rgb({r}, {g}, {b})");
        for (name, usual) in [("foreground", usual.foreground), ("background", usual.background)] {
            let own: Vec<_> = colors.iter().filter(|(_, (own, _))| *own == name).collect();
            let sure = own.iter().rposition(|(kept, _)| kept.guard.is_none());
            let later = &own[sure.map_or(0, |at| at + 1)..];
            let first = rgb(sure.map_or(usual, |at| own[at].1.1));
            let mutable = if later.is_empty() { "" } else { "mut " };
            self.code.line(&format!("let {mutable}{name} = {first};"));
            for (kept, (_, color)) in later {
                self.repeat(kept, |test| test.code.line(&format!("{name} = {};", rgb(*color))));
            }
        }
        self.code.line("cmd.theme(ttyproof::Theme::new(foreground, background));");
    }

    pub(super) fn apply(&mut self, owner: &str, setting: &Setting) {
        let (method, argument) = match setting {
            Setting::Size(size) => ("size", format!("{}, {}", size.cols(), size.rows())),
            Setting::Env(pairs) => {
                for (name, value) in pairs {
                    let (name, value) = (self.text("name", name), self.text("text", value));
                    self.code.set(owner, "env", &[&name, &value]);
                }
                return;
            }
            Setting::Unset(names) => {
                for name in names {
                    let name = self.text("name", name);
                    self.code.set(owner, "env_remove", &[&name]);
                }
                return;
            }
            Setting::Stream(stream, file) => {
                let file = self.text("path", file);
                return self.code.set(owner, &stream.to_string(), &[&file]);
            }
            Setting::Engine(engine) => ("engine", format!("ttyproof::Engine::{engine:?}")),
            Setting::Profile(profile) => ("profile", format!("ttyproof::Profile::{profile:?}")),
            Setting::Waiting(tier) => ("waiting", format!("ttyproof::Tier::{tier:?}")),
            Setting::Clock(mode, epoch) => {
                let method = mode.to_string().replace('-', "_");
                return match epoch {
                    Some(at) => self.code.set(owner, &(method + "_at"), &[&format!("\"{at}\"")]),
                    None => self.code.set(owner, &method, &[""]),
                };
            }
            Setting::Confine => ("confine", String::new()),
            Setting::ConfineFiles => ("confine_files", String::new()),
            Setting::Strict => ("strict", "true".to_owned()),
            Setting::Timeout(time) => ("timeout", duration(*time)),
            Setting::StartTimeout(time) => ("start_timeout", duration(*time)),
            Setting::Pace(time) => ("pace", duration(*time)),
            Setting::Mask(pattern) => ("mask", self.pattern("mask", pattern)),
            // These depend on each other: see `directory` and `theme`.
            Setting::Cwd(_)
            | Setting::Sandbox(_)
            | Setting::Theme(_)
            | Setting::Foreground(_)
            | Setting::Background(_) => return,
        };
        self.code.set(owner, method, &[&argument]);
    }

    /// After a spawn.
    pub(super) fn spend_streams(&mut self) {
        let is_stream = |it: &ActiveSetting<'_>| matches!(it.setting, Setting::Stream(..));
        match &self.guard {
            None => self.settings.retain(|it| !is_stream(it)),
            Some(guard) => {
                self.settings.retain(|it| !is_stream(it) || it.guard.as_ref() != Some(guard));
                let streams = self.settings.iter_mut().filter(|it| is_stream(it));
                streams.for_each(|it| it.spent_if.push(guard.clone()));
            }
        }
    }
}

fn colors(setting: &Setting) -> Vec<(&'static str, Rgb)> {
    if let Setting::Foreground(color) = setting {
        vec![("foreground", *color)]
    } else if let Setting::Background(color) = setting {
        vec![("background", *color)]
    } else if let Setting::Theme(theme) = setting {
        vec![("foreground", theme.foreground), ("background", theme.background)]
    } else {
        Vec::new()
    }
}

/// `clock` sets `TZ`.
fn holds_without_terminal(setting: &Setting) -> bool {
    matches!(setting, Setting::Clock(..))
        || !matches!(
            Statement::from(setting.clone()).effect(),
            Effect::Configures(Scope::Spawn) | Effect::ChangesTerminal
        )
}

/// Whether a file's path may mean another file after it.
fn moves_paths(setting: &Setting) -> bool {
    may_change(setting, "HOME") || matches!(setting, Setting::Cwd(_) | Setting::Sandbox(_))
}

/// Whether it sets or removes this environment variable, or one whose name is known only at run time.
pub(super) fn may_change(setting: &Setting, variable: &str) -> bool {
    let may_be = |name: &String| name == variable || Piece::split(name) != [Piece::Text(name)];
    matches!(setting, Setting::Env(pairs) if pairs.iter().any(|(name, _)| may_be(name)))
        || matches!(setting, Setting::Unset(names) if names.iter().any(may_be))
}

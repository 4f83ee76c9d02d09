use std::fmt;
use std::time::Duration;

use ttyproof_expect::Sandbox;
use ttyproof_expect::Tier;
use ttyproof_expect::host::{ClockMode, Epoch, Place, RunEvent, duration};
use ttyproof_vterm::syntax::{Scanner, name_of};
use ttyproof_vterm::{Engine, Error, Pattern, Profile, Rgb, Size, Theme};

use super::flow::filled_word;
use crate::arguments::{Parser, all, choice, long_time, optional, pattern, time};
use crate::context::RunContext;
use crate::words::{quote_word, quote_words, word};

/// A statement that applies to every later `spawn`.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    /// `size`
    Size(Size),
    /// `env`, with names and values.
    Env(Vec<(String, String)>),
    /// `unset`
    Unset(Vec<String>),
    /// `stdin`, `stdout` or `stderr`, with its file. It applies to the next `spawn` only.
    Stream(Stream, String),
    /// `cwd`
    Cwd(String),
    /// `engine`
    Engine(Engine),
    /// `profile`
    Profile(Profile),
    /// `theme`. It also changes the present terminal.
    Theme(Theme),
    /// `foreground`
    Foreground(Rgb),
    /// `background`
    Background(Rgb),
    /// `waiting`
    Waiting(Tier),
    /// `sandbox`, with the directory to copy.
    Sandbox(Option<String>),
    /// `clock` or `virtual-time`, with its start unless that is the usual one.
    Clock(ClockMode, Option<Epoch>),
    /// `confine`
    Confine,
    /// `confine files`
    ConfineFiles,
    /// `strict`
    Strict,
    /// `timeout`
    Timeout(Duration),
    /// `start-timeout`
    StartTimeout(Duration),
    /// `pace`
    Pace(Duration),
    /// `mask`
    Mask(Pattern),
}

/// A standard stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// `stdin`
    Input,
    /// `stdout`
    Output,
    /// `stderr`
    Error,
}

/// The name of its statement, and of its method in Rust.
impl fmt::Display for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["stdin", "stdout", "stderr"][*self as usize])
    }
}

const THEMES: &[(&str, Theme)] = &[("light", Theme::LIGHT), ("dark", Theme::DARK)];

pub(super) const FORMS: &[(&str, Parser<Setting>)] = &[
    ("size", |line| line.parse("a size, such as 80x24").map(Setting::Size)),
    ("env", |line| all(line, pair).map(Setting::Env)),
    ("unset", |line| all(line, unset_name).map(Setting::Unset)),
    ("stdin", |line| Ok(Setting::Stream(Stream::Input, filled_word(line, "a file")?))),
    ("stdout", |line| Ok(Setting::Stream(Stream::Output, filled_word(line, "a file")?))),
    ("stderr", |line| Ok(Setting::Stream(Stream::Error, filled_word(line, "a file")?))),
    ("cwd", |line| word(line, "a directory").map(Setting::Cwd)),
    ("engine", |line| line.parse("a terminal emulator: alacritty or vt100").map(Setting::Engine)),
    ("profile", |line| line.parse("a profile: basic, default or modern").map(Setting::Profile)),
    ("theme", |line| choice(line, THEMES).map(Setting::Theme)),
    ("foreground", |line| line.parse("a colour, such as #000000").map(Setting::Foreground)),
    ("background", |line| line.parse("a colour, such as #ffffff").map(Setting::Background)),
    ("waiting", |line| line.parse("kernel, threads or fallback").map(Setting::Waiting)),
    ("sandbox", |line| optional(line, |line| word(line, "a directory")).map(Setting::Sandbox)),
    ("clock", |line| clock(line, ClockMode::Stepped)),
    ("virtual-time", |line| clock(line, ClockMode::VirtualTime)),
    ("confine", |line| {
        Ok(if line.keyword("files") { Setting::ConfineFiles } else { Setting::Confine })
    }),
    ("strict", |_| Ok(Setting::Strict)),
    ("timeout", |line| timeout(line).map(Setting::Timeout)),
    ("start-timeout", |line| timeout(line).map(Setting::StartTimeout)),
    ("pace", |line| time(line).map(Setting::Pace)),
    ("mask", |line| pattern(line).map(Setting::Mask)),
];

fn pair(line: &mut Scanner<'_>) -> Result<(String, String), Error> {
    let malformed = line.error("expected NAME=value; a value with spaces needs quotes");
    let word = word(line, "NAME=value")?;
    let (name, value) =
        word.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or(malformed)?;
    Ok((name.to_owned(), value.to_owned()))
}

fn unset_name(line: &mut Scanner<'_>) -> Result<String, Error> {
    let malformed = line.error("expected the bare name of an environment variable, such as EDITOR");
    let is_name = |name: &String| !name.contains('=') && !name.starts_with('$');
    Some(filled_word(line, "a name")?).filter(is_name).ok_or(malformed)
}

fn clock(line: &mut Scanner<'_>, mode: ClockMode) -> Result<Setting, Error> {
    optional(line, |line| line.parse("an instant")).map(|epoch| Setting::Clock(mode, epoch))
}

fn timeout(line: &mut Scanner<'_>) -> Result<Duration, Error> {
    let zero = line.error("a timeout must be at least 1ms");
    Some(long_time(line)?).filter(|time| !time.is_zero()).ok_or(zero)
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size(size) => write!(f, "size {size}"),
            Self::Env(pairs) => {
                f.write_str("env")?;
                pairs.iter().try_for_each(|(name, value)| {
                    write!(f, " {}={}", quote_word(name), quote_word(value))
                })
            }
            Self::Unset(names) => write!(f, "unset {}", quote_words(names)),
            Self::Stream(stream, file) => write!(f, "{stream} {}", quote_word(file)),
            Self::Cwd(directory) => write!(f, "cwd {}", quote_word(directory)),
            Self::Engine(engine) => write!(f, "engine {engine}"),
            Self::Profile(profile) => write!(f, "profile {profile}"),
            Self::Theme(theme) => write!(f, "theme {}", name_of(*theme, THEMES)),
            Self::Foreground(color) => write!(f, "foreground {color}"),
            Self::Background(color) => write!(f, "background {color}"),
            Self::Waiting(tier) => write!(f, "waiting {tier}"),
            Self::Sandbox(None) => f.write_str("sandbox"),
            Self::Sandbox(Some(directory)) => write!(f, "sandbox {}", quote_word(directory)),
            Self::Clock(mode, None) => mode.fmt(f),
            Self::Clock(mode, Some(epoch)) => write!(f, "{mode} {epoch}"),
            Self::Confine => f.write_str("confine"),
            Self::ConfineFiles => f.write_str("confine files"),
            Self::Strict => f.write_str("strict"),
            Self::Timeout(time) => write!(f, "timeout {}", duration(*time)),
            Self::StartTimeout(time) => write!(f, "start-timeout {}", duration(*time)),
            Self::Pace(time) => write!(f, "pace {}", duration(*time)),
            Self::Mask(pattern) => write!(f, "mask {pattern}"),
        }
    }
}

impl Setting {
    pub(super) fn run(
        &self,
        context: &mut RunContext,
        place: &Place,
    ) -> ttyproof_expect::Result<()> {
        let RunContext { settings, terminals, directory, .. } = context;
        match self {
            Self::Size(size) => settings.size = *size,
            Self::Env(pairs) => {
                settings.assigned.extend_from_slice(pairs);
                settings
                    .env
                    .extend(pairs.iter().map(|(name, it)| (name.clone(), Some(it.clone()))));
            }
            Self::Unset(names) => {
                settings.env.extend(names.iter().map(|name| (name.clone(), None)))
            }
            Self::Stream(stream, file) => settings.streams[*stream as usize] = Some(file.clone()),
            Self::Cwd(directory) => settings.cwd.clone_from(directory),
            Self::Engine(engine) => settings.engine = Some(*engine),
            Self::Profile(profile) => settings.profile = *profile,
            Self::Theme(theme) => {
                settings.theme = *theme;
                if terminals.current().session.is_none() {
                    return context.traced(self.to_string(), place, || Ok(()));
                }
                context.program(place)?.theme(*theme)?;
                context.note_input();
            }
            Self::Foreground(color) => settings.theme.foreground = *color,
            Self::Background(color) => settings.theme.background = *color,
            Self::Waiting(tier) => settings.waiting = Some(*tier),
            Self::Sandbox(template) => {
                context.inputs.directories.extend(template.iter().map(|it| directory.join(it)));
                let made = template
                    .as_ref()
                    .map_or_else(Sandbox::new, |it| Sandbox::copy_of(directory.join(it)));
                settings.sandbox = Some(made.map_err(|it| place.error(it.kind(), it.summary()))?);
            }
            Self::Clock(mode, epoch) => settings.clock = Some((*mode, epoch.unwrap_or_default())),
            Self::Confine => settings.is_confined = true,
            Self::ConfineFiles => settings.confines_files = true,
            Self::Strict => {
                settings.is_strict = true;
                terminals.sessions().for_each(|session| _ = session.strict(true));
            }
            Self::Timeout(timeout) => {
                settings.timeout = Some(*timeout);
                terminals.sessions().for_each(|session| _ = session.timeout(*timeout));
            }
            Self::StartTimeout(timeout) => {
                settings.start_timeout = Some(*timeout);
                terminals.sessions().for_each(|session| _ = session.start_timeout(*timeout));
            }
            Self::Pace(pace) => {
                settings.pace = *pace;
                terminals.sessions().for_each(|session| _ = session.pace(*pace));
            }
            Self::Mask(pattern) => {
                settings.masks.push(pattern.clone());
                terminals.sessions().for_each(|session| _ = session.mask(pattern));
                context.notify(RunEvent::Mask(pattern));
            }
        }
        Ok(())
    }
}

//! Runs a script.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ttyproof_expect::internal::{Driver, Hooks, Patience, Place, block_on};
use ttyproof_trace::Trace;
use ttyproof_vterm::syntax::visible;

use super::source::ScriptFile;
use super::tree::{Check, Line, Statement};
use crate::{
    Command, Engine, Error, ErrorKind, Golden, Pattern, Result, Sandbox, Screen, Size, Theme,
};

/// While collecting screens, how long a script may spend in all on waits for late replies that
/// never come. After that its screens are taken as soon as they settle.
const REST_BUDGET: Duration = Duration::from_secs(3);

/// What holds for every script of a run.
#[derive(Clone, Debug, Default)]
pub struct Runner {
    /// For scripts that name none.
    pub engine: Engine,
    /// Forces the fallback, unless a script says otherwise.
    pub fallback: bool,
    /// Names and values for `type-secret`, which come before the environment's.
    pub secrets: Vec<(String, String)>,
    /// Searched for programs before `PATH`.
    pub program_folders: Vec<PathBuf>,
    /// The trace and the stop flag.
    pub hooks: Hooks,
}

/// How a run went.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The first failure, which ended the run.
    pub error: Option<Error>,
    /// Whether some wait used the quiet period.
    pub used_fallback: bool,
    /// From [`Runner::collect`]: the index of each `screen` line that did not hold, and what was there.
    pub mismatches: Vec<(usize, Screen)>,
    /// From [`Runner::update`]: how many goldens were written.
    pub updated: usize,
}

impl Runner {
    /// Runs to the end, or to the first failure.
    pub fn run(&self, file: &ScriptFile) -> Outcome {
        self.execute(file, false)
    }

    /// The same, but a screen that differs from its golden is noted, and costs no timeout.
    pub fn collect(&self, file: &ScriptFile) -> Outcome {
        self.execute(file, true)
    }

    fn execute(&self, file: &ScriptFile, collects: bool) -> Outcome {
        let folder =
            file.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let mut run = Run {
            runner: self,
            file: visible(&file.path.to_string_lossy()).into(),
            settings: Settings {
                folder: folder.to_owned(),
                engine: self.engine,

                ..Settings::default()
            },
            hooks: self.hooks.clone(),
            driver: None,
            rest_left: collects.then_some(REST_BUDGET),
            outcome: Outcome::default(),
        };
        let lines = &file.script.lines;
        let result = run.learn_secrets(lines).and_then(|()| {
            lines.iter().enumerate().try_for_each(|(index, line)| run.line(index, line))
        });
        run.end_program();
        self.fail(run.outcome, result.err())
    }

    fn secret(&self, name: &str) -> Option<String> {
        last_value(&self.secrets, name).or_else(|| env::var(name).ok())
    }

    pub(super) fn fail(&self, outcome: Outcome, error: Option<Error>) -> Outcome {
        self.edit_trace(|trace| trace.failure = error.as_ref().map(Error::to_failure));
        Outcome { error, ..outcome }
    }

    pub(super) fn edit_trace(&self, edit: impl FnOnce(&mut Trace)) {
        if let Some(tracer) = &self.hooks.tracer {
            tracer.edit(edit);
        }
    }
}

/// What the statements so far have said about the next `spawn`.
#[derive(Default)]
struct Settings {
    /// The script's folder.
    folder: PathBuf,
    cwd: Option<String>,
    sandbox: Option<Sandbox>,
    env: Vec<(String, String)>,
    size: Size,
    engine: Engine,
    theme: Theme,
    fallback: Option<bool>,
    timeout: Option<Duration>,
    masks: Vec<Pattern>,
}

struct Run<'a> {
    runner: &'a Runner,
    file: Arc<str>,
    settings: Settings,
    hooks: Hooks,
    driver: Option<Driver>,
    /// Set while collecting screens.
    rest_left: Option<Duration>,
    outcome: Outcome,
}

impl Run<'_> {
    fn place(&self, line: &Line) -> Place {
        Place::Script(self.file.clone(), line.number)
    }

    /// Secrets are known from the start, since a program can print one before it is typed.
    fn learn_secrets(&mut self, lines: &[Line]) -> Result<()> {
        for line in lines {
            if let Statement::TypeSecret(name) = &line.statement {
                let mut set_by_script = lines
                    .iter()
                    .filter(|earlier| earlier.number < line.number)
                    .filter_map(|earlier| match &earlier.statement {
                        Statement::Env(pairs) => last_value(pairs, name),
                        _ => None,
                    });
                let Some(value) = set_by_script.next_back().or_else(|| self.runner.secret(name))
                else {
                    let message = format!(
                        "the environment variable {name} is not set; `type-secret` types its value"
                    );
                    return Err(Error::new(ErrorKind::Invalid, self.place(line), message));
                };
                self.hooks.secrets.add(&value);
            }
        }
        self.runner.edit_trace(|trace| trace.secrets = self.hooks.secrets.clone());
        Ok(())
    }

    fn line(&mut self, index: usize, line: &Line) -> Result<()> {
        let (place, settings) = (self.place(line), &mut self.settings);
        match &line.statement {
            Statement::Blank | Statement::Comment(_) => {}
            Statement::Size(size) => settings.size = *size,
            Statement::Env(pairs) => settings.env.extend(pairs.iter().cloned()),
            Statement::Cwd(folder) => settings.cwd = Some(folder.clone()),
            Statement::Engine(engine) => settings.engine = *engine,
            Statement::Foreground(color) => settings.theme.foreground = *color,
            Statement::Background(color) => settings.theme.background = *color,
            Statement::Waiting { fallback } => settings.fallback = Some(*fallback),
            Statement::Sandbox(template) => {
                let sandbox = template.as_ref().map_or_else(Sandbox::new, |folder| {
                    Sandbox::copy_of(settings.folder.join(folder))
                });
                settings.sandbox = Some(
                    sandbox.map_err(|error| Error::new(error.kind(), place, error.summary()))?,
                );
            }
            Statement::Timeout(timeout) => {
                settings.timeout = Some(*timeout);
                self.driver.iter_mut().for_each(|driver| driver.set_timeout(*timeout));
            }
            Statement::Mask(pattern) => {
                settings.masks.push(pattern.clone());
                self.driver.iter_mut().for_each(|driver| driver.add_mask(pattern.clone()));
            }
            Statement::Spawn(words) => {
                self.end_program();
                self.driver = Some(self.command(words).start(place)?);
            }
            statement => return block_on(self.act(index, statement, place)),
        }
        Ok(())
    }

    fn end_program(&mut self) {
        self.outcome.used_fallback |=
            self.driver.take().is_some_and(|driver| driver.used_fallback());
    }

    fn command(&self, words: &[String]) -> Command {
        let Settings { folder, cwd, sandbox, env, size, engine, theme, fallback, timeout, masks } =
            &self.settings;
        let mut command = Command::new(words.first().map_or("", String::as_str));
        command
            .args(words.iter().skip(1))
            .size(size.cols(), size.rows())
            .engine(*engine)
            .theme(*theme);
        let cwd = Path::new(cwd.as_deref().unwrap_or_default());
        match sandbox {
            Some(sandbox) => command.in_sandbox(sandbox).cwd(cwd),
            None => command.cwd(folder.join(cwd)),
        };
        if !self.runner.program_folders.is_empty() {
            let inherited = env::var_os("PATH").unwrap_or_default();
            let folders =
                self.runner.program_folders.iter().cloned().chain(env::split_paths(&inherited));
            command.env("PATH", env::join_paths(folders).unwrap_or(inherited.clone()));
        }
        command.envs(env.iter().cloned()).hooks(self.hooks.clone());
        if let Some(forced) = fallback.or(self.runner.fallback.then_some(true)) {
            command.fallback(forced);
        }
        timeout.iter().for_each(|timeout| _ = command.timeout(*timeout));
        masks.iter().for_each(|mask| _ = command.mask(mask));
        command
    }

    async fn act(&mut self, index: usize, statement: &Statement, place: Place) -> Result<()> {
        let Some(driver) = &mut self.driver else {
            return Err(Error::new(ErrorKind::Invalid, place, "there is no program yet"));
        };
        match statement.clone() {
            Statement::Type(text) => driver.type_text(place, &text).await,
            Statement::TypeSecret(name) => {
                let value =
                    last_value(&self.settings.env, &name).or_else(|| self.runner.secret(&name));
                driver.type_secret(place, &name, value).await
            }
            Statement::Press(keys) => driver.press(place, Ok(keys)).await,
            Statement::Send(bytes) => driver.send(place, bytes).await,
            Statement::SendLine(bytes) => driver.send_line(place, bytes).await,
            Statement::SendNow(bytes) => driver.send_now(place, bytes).await,
            Statement::Paste(text) => driver.paste(place, &text).await,
            Statement::Mouse(mouse) => driver.mouse(place, mouse).await,
            Statement::Focus(focused) => driver.focus(place, focused).await,
            Statement::Resize(size) => driver.resize(place, Ok(size)).await,
            Statement::Signal(signal) => driver.signal(place, Ok(signal)).await,
            Statement::HangUp => driver.hang_up(place).await,
            Statement::Sleep(time) => driver.sleep(place, time).await,
            Statement::Expect(pattern) => {
                driver.expect(place, vec![pattern.into()]).await.map(drop)
            }
            Statement::See(pattern, style) => driver.see(place, pattern, Ok(style)).await.map(drop),
            Statement::SeeNo(pattern) => driver.see_no(place, pattern).await,
            Statement::Check(Check::Restored) => driver.check_restored(place).await,
            Statement::Check(Check::NoBell) => driver.check_no_bell(place).await,
            Statement::Check(Check::NoFlicker) => driver.check_no_flicker(place).await,
            Statement::Exit(Some(status)) => driver.exit(place, Ok(status)).await,
            Statement::Exit(None) => driver.exit_any(place).await.map(drop),
            Statement::Screen { golden, .. } => match (&mut self.rest_left, golden) {
                (Some(rest_left), golden) => {
                    let screen = collect_screen(driver, place, golden.as_ref(), rest_left).await?;
                    self.outcome.mismatches.extend(screen.map(|screen| (index, screen)));
                    Ok(())
                }
                (None, Some(golden)) => {
                    driver.screen(place, Some(&golden), Patience::Full).await.map(drop)
                }
                (None, None) => Err(driver
                    .refuse(
                        place,
                        "screen",
                        "this `screen` has no golden yet; run with --update to fill it in",
                    )
                    .await),
            },
            _ => Ok(()),
        }
    }
}

fn last_value(pairs: &[(String, String)], name: &str) -> Option<String> {
    pairs.iter().rfind(|(own, _)| own == name).map(|(_, value)| value.clone())
}

/// The screen, unless it is the golden one.
async fn collect_screen(
    driver: &mut Driver,
    place: Place,
    golden: Option<&Golden>,
    rest_left: &mut Duration,
) -> Result<Option<Screen>> {
    let differs = |screen: &Screen| golden.is_none_or(|golden| !golden.matches(screen));
    let settled = driver.screen(place.clone(), golden, Patience::Settled).await?;
    if !differs(&settled) || rest_left.is_zero() {
        return Ok(Some(settled).filter(differs));
    }
    let start = Instant::now();
    let rested = driver.screen(place, golden, Patience::Rested).await?;
    if rested == settled {
        *rest_left = rest_left.saturating_sub(start.elapsed());
    }
    Ok(Some(rested).filter(differs))
}

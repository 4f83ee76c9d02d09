//! `Command`: what to start, and in which surroundings.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{io, process};

use ttyproof_vterm::syntax::{quote, visible};

use super::environment::{Context, Environment, Variables};
use super::helper::{Helper, HelperScope};
use super::locate;
use super::overlay::PathOverlay;
use super::setup::{self, Setup, terminal_settings};
use super::streams::Streams;
use crate::backend::{Kind, no_terminal};
use crate::coverage::Coverage;
use crate::daemons::Daemons;
use crate::driver::Driver;
use crate::error::{ErrorKind, Fault, Place, Result};
use crate::folders::Folders;
use crate::sandbox::Sandbox;
use crate::session::Session;
use crate::sys::Confinement;
use crate::sys::launch::{NULL_DEVICE, Stream, variable_name};
use crate::sys::process::Role;
use crate::sys::{self, TestStart};

/// How the message starts where `confine` cannot work.
pub const UNCONFINABLE: &str = "the program cannot be confined";

/// A program to run on a terminal. It is a builder, like [`std::process::Command`].
///
/// The program inherits the test's environment, except the variables that describe a terminal, a
/// locale or CI, such as `NO_COLOR`, `COLUMNS`, `LC_*`, `TMUX` and `CI`. It also gets
/// `TERM=xterm-256color` and a UTF-8 locale.
///
/// ```
/// let mut app = ttyproof_expect::Command::new("stty").arg("size").size(60, 12).spawn()?;
/// app.see("12 60")?;
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Command {
    pub(super) program: OsString,
    pub(super) args: Vec<OsString>,
    env: Environment,
    cwd: Option<PathBuf>,
    sandbox: Option<SandboxChoice>,
    /// For when there is no sandbox. Otherwise each spawn has its own.
    pub(crate) daemons: Option<Daemons>,
    pub(crate) test_start: Option<TestStart>,
    pub(crate) overlays: Vec<PathOverlay>,
    pub(super) confinement: Option<Confinement>,
    /// `None` leaves it to the variables of coverage tools.
    coverage: Option<bool>,
    pub(super) streams: Streams,
    pub(crate) setup: Setup,
}

#[derive(Clone, Debug)]
enum SandboxChoice {
    Fresh,
    Shared(Sandbox),
}

/// What a command comes to in a sandbox, or in none.
pub(super) struct Located {
    pub(super) file: PathBuf,
    pub(super) folder: PathBuf,
    pub(super) env: Variables,
}

impl Command {
    /// Names the program. It is found as a shell in the program's working directory would find it.
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        let (program, setup) = (program.as_ref().to_owned(), Setup::default());
        Self {
            program,
            args: Vec::new(),
            env: Environment::inherited(),
            cwd: None,
            sandbox: None,
            daemons: None,
            test_start: None,
            overlays: Vec::new(),
            confinement: None,
            coverage: setup::switch("TTYPROOF_COVERAGE"),
            streams: Streams::default(),
            setup,
        }
    }

    /// Adds an argument.
    pub fn arg(&mut self, arg: impl AsRef<OsStr>) -> &mut Self {
        self.args([arg])
    }

    /// Adds arguments.
    pub fn args(&mut self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> &mut Self {
        self.args.extend(args.into_iter().map(|arg| arg.as_ref().to_owned()));
        self
    }

    /// Sets an environment variable.
    pub fn env(&mut self, name: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> &mut Self {
        self.envs([(name, value)])
    }

    /// Sets environment variables.
    pub fn envs<N: AsRef<OsStr>, V: AsRef<OsStr>>(
        &mut self,
        pairs: impl IntoIterator<Item = (N, V)>,
    ) -> &mut Self {
        for (name, value) in pairs {
            self.env.set(name.as_ref(), Some(value.as_ref()));
        }
        self
    }

    /// Removes an environment variable.
    pub fn env_remove(&mut self, name: impl AsRef<OsStr>) -> &mut Self {
        self.env.set(name.as_ref(), None);
        self
    }

    /// Inherits no variables, and forgets those set so far. `TERM`, `LANG` and a sandbox's
    /// directories are still set.
    pub fn env_clear(&mut self) -> &mut Self {
        self.env = Environment::empty();
        self
    }

    /// Sets the working directory. A relative path is relative to the sandbox, or without one to
    /// the test's working directory.
    pub fn cwd(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.cwd = Some(folder.as_ref().to_owned());
        self
    }

    /// An alias of [`cwd`](Self::cwd), with the name that `std` uses.
    pub fn current_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.cwd(folder)
    }

    /// Runs each spawn in a new, empty [`Sandbox`].
    pub fn sandbox(&mut self) -> &mut Self {
        self.sandbox = Some(SandboxChoice::Fresh);
        self
    }

    /// Runs in this sandbox, which may already have files and may be shared by several programs.
    pub fn in_sandbox(&mut self, sandbox: &Sandbox) -> &mut Self {
        self.sandbox = Some(SandboxChoice::Shared(sandbox.clone()));
        self
    }

    /// Restricts a spawned program: it can write only in its sandbox, use TCP only to reach its
    /// [`server`](Self::server), and signal only its own processes. It can still read any file, and
    /// use UDP and Unix sockets. Without a sandbox it keeps its working directory, and can write
    /// only in a new `HOME` and `TMPDIR`.
    ///
    /// It needs the feature `confine`, and Linux 6.12 with Landlock. Otherwise spawning is an
    /// error.
    pub fn confine(&mut self) -> &mut Self {
        self.confinement = Some(Confinement::Full);
        self
    }

    /// Restricts only where a program writes, and allows TCP and signals. That needs only Linux
    /// 5.13 with Landlock. It does not weaken an earlier [`confine`](Self::confine).
    pub fn confine_files(&mut self) -> &mut Self {
        self.confinement = self.confinement.max(Some(Confinement::Files));
        self
    }

    /// Sets whether a program that is still running at the end of the test is asked to exit, so
    /// that it can write its code coverage counters. It gets the first of TERM, HUP and INT that it
    /// handles, or else a hang-up, and has 5 seconds to exit. Lost counters give a
    /// [`Warning`](crate::Warning).
    ///
    /// The default is the value of `TTYPROOF_COVERAGE`, 1 or 0. If that is not set, it is on when
    /// the program has a coverage tool's variable, such as `LLVM_PROFILE_FILE`.
    pub fn coverage(&mut self, is_on: bool) -> &mut Self {
        self.coverage = Some(is_on);
        self
    }

    /// Redirects standard input from this file. `/dev/tty` is still the terminal. The path is
    /// relative to the working directory, or with `~/` to the program's home.
    ///
    /// ```
    /// use ttyproof_expect::{Command, Sandbox};
    ///
    /// let sandbox = Sandbox::new()?;
    /// sandbox.write("fruit", "pear\napple\n")?;
    /// let mut app = Command::new("sort").in_sandbox(&sandbox).stdin("fruit").stdout("sorted").spawn()?;
    /// app.exit(0)?;
    /// app.check_file("sorted", "apple\npear")?;
    /// # Ok::<(), ttyproof_expect::Error>(())
    /// ```
    pub fn stdin(&mut self, file: impl AsRef<Path>) -> &mut Self {
        self.streams.0[0] = Some(file.as_ref().to_owned());
        self
    }

    /// Redirects standard output to this file, which is created or truncated.
    pub fn stdout(&mut self, file: impl AsRef<Path>) -> &mut Self {
        self.streams.0[1] = Some(file.as_ref().to_owned());
        self
    }

    /// Redirects standard error to this file, which may be the same as for standard output.
    pub fn stderr(&mut self, file: impl AsRef<Path>) -> &mut Self {
        self.streams.0[2] = Some(file.as_ref().to_owned());
        self
    }

    terminal_settings!();

    /// Whether the program can be found, so that a test can skip itself if it is missing.
    pub fn is_installed(&self) -> bool {
        self.executable().is_some()
    }

    pub(crate) fn executable(&self) -> Option<PathBuf> {
        let sandbox = self.shared_sandbox();
        let folder = self.folder(sandbox);
        locate::program(&self.program, &folder, &self.environment(&folder, sandbox)).ok()
    }

    /// The value that the program would have for this environment variable.
    pub fn variable(&self, name: &str) -> Option<String> {
        let sandbox = self.shared_sandbox();
        let mut env = self.environment(&self.folder(sandbox), sandbox);
        env.remove(&variable_name(name.as_ref()))?.into_string().ok()
    }

    /// Runs the program to completion without a terminal, as a **helper command** that prepares or
    /// checks something for the test. It must exit with 0 within the timeout.
    ///
    /// Processes that it leaves running live until the result is dropped, and daemons until the
    /// sandbox is. A session's waits do not take them into account.
    ///
    /// ```
    /// let sandbox = ttyproof_expect::Sandbox::new()?;
    /// ttyproof_expect::Command::new("mkdir").arg("notes").in_sandbox(&sandbox).run()?;
    /// assert!(sandbox.path().join("notes").is_dir());
    /// # Ok::<(), ttyproof_expect::Error>(())
    /// ```
    #[track_caller]
    pub fn run(&self) -> Result<Helper> {
        self.run_exit(0)
    }

    /// Like [`run`](Self::run), for a helper command that must exit with this code.
    ///
    /// ```
    /// let helper = ttyproof_expect::Command::new("sh").args(["-c", "echo missing; exit 1"]).run_exit(1)?;
    /// helper.check_output("missing")?;
    /// # Ok::<(), ttyproof_expect::Error>(())
    /// ```
    #[track_caller]
    pub fn run_exit(&self, code: i32) -> Result<Helper> {
        self.run_at(Place::caller(), Some(code))
    }

    /// Like [`run`](Self::run), but accepts any exit status. [`Helper::status`] returns it.
    #[track_caller]
    pub fn run_any(&self) -> Result<Helper> {
        self.run_at(Place::caller(), None)
    }

    pub(crate) fn run_at(&self, place: Place, code: Option<i32>) -> Result<Helper> {
        let start = |output| {
            let sandbox = self.take_sandbox()?;
            let input = std::fs::File::open(NULL_DEVICE)?.into();
            let (mut command, path) = self.prepare(sandbox.as_ref(), input, output, None)?;
            let daemons = self.daemons_in(sandbox.as_ref());
            let lineage = daemons.table().enroll(&mut command, Role::Helper);
            let child = spawn(&mut command).map_err(|it| self.refusal(&path, it))?;
            lineage.started(child.id());
            Ok((child, HelperScope { lineage, daemons, sandbox }))
        };
        Helper::run(&self.name(), &self.setup, code, start)
            .map_err(|fault| fault.at(place).redacted(&self.setup.hooks.secrets))
    }

    /// Starts the program on a new terminal.
    ///
    /// If this process ignores SIGCHLD, the signal is reset to its default, since exit statuses
    /// would be lost otherwise.
    #[track_caller]
    pub fn spawn(&self) -> Result<Session> {
        self.start(Place::caller()).map(|driver| Session { driver })
    }

    /// Starts the program for use with tokio. Must be called inside a runtime.
    #[cfg(feature = "tokio")]
    #[track_caller]
    pub fn spawn_async(&self) -> Result<crate::tokio::Session> {
        let place = Place::caller();
        crate::tokio::Session::start(place.clone(), || self.start(place))
    }

    pub(crate) fn start(&self, place: Place) -> Result<Driver> {
        if self.confinement.is_some() && self.sandbox.is_none() {
            return self.clone().cwd(self.folder(None)).sandbox().start(place);
        }
        let (mut sandbox, mut daemons, mut coverage) = (None, None, None);
        let mut driver = self.setup.launch(place, self.name(), |size| {
            sandbox = self.take_sandbox()?;
            let owner = self.daemons_in(sandbox.as_ref());
            daemons = Some(owner.clone());
            coverage = self.coverage_in(sandbox.as_ref());
            Ok(match Kind::selected()? {
                #[cfg(unix)]
                Kind::Native => {
                    let writable = coverage.iter().flat_map(Coverage::prepare_folders).collect();
                    Box::new(self.start_native(size, sandbox.as_ref(), &owner, writable)?)
                }
                #[cfg(any(windows, feature = "portable"))]
                Kind::Portable => Box::new(self.start_portable(size, sandbox.as_ref())?),
            })
        })?;
        driver.folders = self.folders_in(sandbox.as_ref());
        driver.error_file = self.streams.0[2].as_ref().map(|it| driver.folders.resolve(it));
        driver.masks.add_own_names(sandbox.as_ref().map(Sandbox::own_name));
        driver.coverage = coverage;
        driver.link.with(|state| state.confinement = self.confinement);
        driver.kept = self.overlays.iter().map(|it| it.root.clone()).collect();
        (driver.sandbox, driver.daemons, driver.variables) =
            (sandbox, daemons, self.env.changes().clone());
        Ok(driver)
    }

    fn coverage_in(&self, sandbox: Option<&Sandbox>) -> Option<Coverage> {
        let folder = self.folder(sandbox);
        let env = self.environment(&folder, sandbox);
        let mut it = Coverage::of(self.coverage, &env, &folder)?;
        (it.is_confined, it.is_sandboxed) = (self.confinement.is_some(), sandbox.is_some());
        it.executable = locate::program(&self.program, &folder, &env).ok();
        Some(it)
    }

    /// The command line, for messages.
    fn name(&self) -> String {
        let word = |word: &OsString| {
            let text = word.to_string_lossy();
            if text.is_empty() || text.contains([' ', '"', '\'']) {
                quote(&*text)
            } else {
                visible(&text)
            }
        };
        [&self.program].into_iter().chain(&self.args).map(word).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn shared_sandbox(&self) -> Option<&Sandbox> {
        if let Some(SandboxChoice::Shared(sandbox)) = &self.sandbox { Some(sandbox) } else { None }
    }

    fn take_sandbox(&self) -> Result<Option<Sandbox>, Fault> {
        match &self.sandbox {
            Some(SandboxChoice::Fresh) => Sandbox::create(None).map(Some),
            _ => Ok(self.shared_sandbox().cloned()),
        }
    }

    fn daemons_in(&self, sandbox: Option<&Sandbox>) -> Daemons {
        sandbox.map(Sandbox::daemons).or(self.daemons.as_ref()).cloned().unwrap_or_default()
    }

    /// It may not exist.
    fn folder(&self, sandbox: Option<&Sandbox>) -> PathBuf {
        let base = sandbox.map_or(Path::new("."), Sandbox::path);
        let folder = self.cwd.as_ref().map_or(base.to_owned(), |cwd| base.join(cwd));
        std::path::absolute(&folder).unwrap_or(folder)
    }

    pub(crate) fn folders(&self) -> Folders {
        self.folders_in(self.shared_sandbox())
    }

    fn folders_in(&self, sandbox: Option<&Sandbox>) -> Folders {
        let work = self.folder(sandbox);
        Folders { home: self.env.home(sandbox).map(|home| work.join(home)), work }
    }

    fn environment(&self, folder: &Path, sandbox: Option<&Sandbox>) -> Variables {
        let (setup, overlays, is_confined) =
            (&self.setup, &self.overlays, self.confinement.is_some());
        self.env.build(&Context { folder, sandbox, setup, is_confined, overlays })
    }

    pub(super) fn cannot(&self, why: String) -> Fault {
        let program = self.program.display();
        Fault::new(ErrorKind::Spawn, visible(&format!("cannot run `{program}`: {why}")))
    }

    pub(super) fn refusal(&self, path: &Path, error: io::Error) -> Fault {
        match sys::files::are_descriptors_used_up(&error) {
            true => no_terminal(error),
            false => self.cannot(locate::explain(path, &error)),
        }
    }

    pub(super) fn locate(&self, sandbox: Option<&Sandbox>) -> Result<Located, Fault> {
        let cannot = |why| self.cannot(why);
        let folder =
            locate::folder(sandbox.map(Sandbox::path), self.cwd.as_deref()).map_err(cannot)?;
        let env = self.environment(&folder, sandbox);
        let file = locate::program(&self.program, &folder, &env).map_err(cannot)?;
        Ok(Located { file, folder, env })
    }

    /// The process to start, and its file. `input` and `output` are for streams that go to no file.
    pub(super) fn prepare(
        &self,
        sandbox: Option<&Sandbox>,
        input: Stream,
        output: Stream,
        #[cfg_attr(windows, expect(unused_variables))] terminal: Option<Stream>,
    ) -> Result<(process::Command, PathBuf), Fault> {
        let Located { file, folder, env } = self.locate(sandbox)?;
        let mut command = process::Command::new(&file);
        sys::launch::set_name(&mut command, &self.program);
        command.args(&self.args).env_clear().envs(env).current_dir(folder);
        command.stdin(input).stdout(output.try_clone().map_err(no_terminal)?).stderr(output);
        let redirected = self.streams.redirect(&mut command, &self.folders_in(sandbox));
        redirected.map_err(|why| self.cannot(why))?;
        #[cfg(unix)]
        {
            sys::start_in_new_session(&mut command, terminal, sys::close_all_on_exec);
            sys::keep_exit_statuses();
        }
        Ok((command, file))
    }
}

/// A script written a moment ago may still be open in a child that another thread is forking.
pub(super) fn spawn(command: &mut process::Command) -> io::Result<process::Child> {
    let mut spawned = Err(io::ErrorKind::ExecutableFileBusy.into());
    sys::poll_until(|| {
        spawned = command.spawn();
        !spawned.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::ExecutableFileBusy)
    });
    spawned
}

/// Takes the program, the arguments, the environment and the directory. The rest, such as `arg0`,
/// `uid` and the standard streams, is left behind.
///
/// ```
/// let mut plain = std::process::Command::new("echo");
/// plain.arg("hi");
/// ttyproof_expect::Command::from(plain).spawn()?.see("hi")?;
/// # Ok::<(), ttyproof_expect::Error>(())
/// ```
impl From<process::Command> for Command {
    fn from(source: process::Command) -> Self {
        Self::from(&source)
    }
}

impl From<&mut process::Command> for Command {
    fn from(source: &mut process::Command) -> Self {
        Self::from(&*source)
    }
}

impl From<&process::Command> for Command {
    fn from(source: &process::Command) -> Self {
        Self {
            args: source.get_args().map(Into::into).collect(),
            env: Environment::of(source),
            cwd: source.get_current_dir().map(Into::into),
            ..Self::new(source.get_program())
        }
    }
}

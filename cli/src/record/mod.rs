//! `ttyproof record`.

mod event_loop;

use std::path::{Path, PathBuf};

use ttyproof_convert::Destination;
use ttyproof_script::output::relative;
use ttyproof_script::recording::{CLEAN_RUNS, Password};
use ttyproof_script::{Interpreter, Runner, Setting, Statement};
use ttyproof_vterm::{Engine, KeyPress, Size};

use crate::console::Console;
use crate::{FAILED, Problem, shown, tell};

#[derive(clap::Args)]
#[command(after_help = "While recording, press the hotkey and then:
  s  to store the screen as a golden, once it has stopped changing
  p  to start or end a secret, such as a password, that is not detected automatically
  q  to stop and save
Press the hotkey twice to send it to the program.")]
pub(crate) struct Options {
    /// The file to write: a script (.proof), a Rust test (.rs) or a Tcl expect script (.exp)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The terminal's columns and rows [default: your terminal's, following its resizes]
    #[arg(long, value_name = "80x24")]
    size: Option<Size>,
    /// Set an environment variable for the program; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = crate::arguments::variable)]
    env: Vec<(String, String)>,
    /// Run in a new temporary directory with its own HOME; with =DIR, in a copy of DIR
    #[arg(long, value_name = "DIR", require_equals = true)]
    sandbox: Option<Option<PathBuf>>,
    /// The terminal emulator: alacritty or vt100
    #[arg(long, value_name = "NAME", default_value_t)]
    engine: Engine,
    /// Replay the recording several times, and mask the text that varies between runs
    #[arg(long)]
    verify: bool,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
    /// The key that starts a command to the recorder
    #[arg(long, value_name = "KEY", default_value = "Ctrl+]")]
    hotkey: KeyPress,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<String>,
}

pub(crate) fn record(options: &Options) -> Result<u8, Problem> {
    let destination = Destination::new(&options.output, options.force)?;
    let size = options.size.map_or_else(Console::size, Ok)?;
    Console::check()?;
    let settings = settings(options, size, destination.directory())?;
    // The program starts as a replay will start it.
    let opening = settings.iter().cloned().map(Statement::from);
    let mut interpreter = Interpreter::new(Default::default(), destination.path());
    for statement in opening.chain([Statement::Spawn(options.command.clone())]) {
        interpreter.step(&statement, 1).map_err(|error| error.summary().to_owned())?;
    }
    let session = interpreter.session().ok_or("the program did not start")?;

    let hotkey = options.hotkey;
    tell(format_args!("Recording. {hotkey} then s asserts the screen, p marks a secret, q stops."));
    let console = Console::open(hotkey)?;
    let stop = console.stop_flag();
    let (log, trouble) = event_loop::run(session.into(), console, hotkey, options.size.is_none());
    drop(interpreter);

    let (changing_cells, warnings) = (log.changing_cells(), log.warnings.clone());
    let (mut recording, passwords) = log.finish(settings, options.command.clone());
    destination.write(&recording.script(), destination.directory())?;
    tell(format_args!("Saved {}.", shown(&options.output)));
    let secrets = recording.secrets.values.clone();
    let tell_redacted = |line: String| tell(secrets.redact(&line));
    for Password { name, prompt } in passwords {
        let place = if prompt.is_empty() { "unseen".into() } else { format!("after {prompt:?}") };
        tell(format_args!(
            "What you typed {place} is not in the file: set {name} to it in the environment when \
             you run the test."
        ));
    }
    recording.warnings().into_iter().for_each(tell);
    warnings.iter().for_each(|warning| tell_redacted(format!("warning: {warning}")));
    for mask in &recording.masks {
        tell_redacted(format!("Added `mask {mask}`: that text kept changing without any input."));
    }
    for cells in changing_cells {
        tell_redacted(format!("A screen is omitted, since it kept changing: {cells}"));
        tell("To check it, add a `mask` and a `screen`, or a `screen now`, and run with --update.");
    }
    if let Some(trouble) = trouble {
        return Err(format!("the recording ended early: {trouble}").into());
    } else if !options.verify {
        tell("If it shows clocks, ids or temporary paths, record with --verify to mask them.");
        return Ok(0);
    }
    tell("Replaying to see what varies between runs…");
    let mut runner = Runner::default();
    runner.options.hooks.interrupt = Some(stop);
    match recording.verify(destination.path(), runner) {
        Ok(notes) => notes.iter().for_each(tell),
        Err(why) => {
            tell(format_args!(
                "The recording is saved without changes, but does not replay: {why}"
            ));
            return Ok(FAILED);
        }
    }
    tell(format_args!("Verified: {CLEAN_RUNS} replays in a row agree with the recording."));
    destination.write(&recording.script(), destination.directory())?;
    Ok(0)
}

fn settings(
    options: &Options,
    size: Size,
    script_directory: &Path,
) -> Result<Vec<Setting>, Problem> {
    let from_script = |directory: &Path| match directory.canonicalize() {
        Ok(directory) => Ok(relative(script_directory, &directory)),
        Err(error) => Err(format!("cannot use the directory `{}`: {error}", shown(directory))),
    };
    let mut settings = vec![Setting::Size(size)];
    settings
        .extend((options.engine != Engine::default()).then_some(Setting::Engine(options.engine)));
    settings.extend(options.env.iter().map(|pair| Setting::Env(vec![pair.clone()])));
    settings.extend(match &options.sandbox {
        Some(template) => Some(Setting::Sandbox(template.as_deref().map(from_script).transpose()?)),
        None => Some(from_script(Path::new("."))?)
            .filter(|directory| directory != ".")
            .map(Setting::Cwd),
    });
    Ok(settings)
}

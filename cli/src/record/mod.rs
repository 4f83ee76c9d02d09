//! `ttyproof record`.

mod compile;
mod console;
mod echo;
mod journal;
mod live;
mod secrets;
mod verify;

use std::path::{Path, PathBuf};

use ttyproof_script::{Interpreter, Setting, Statement};
use ttyproof_vterm::{Engine, KeyPress, Size};

use self::compile::Recording;
pub(crate) use self::compile::needs_styles;
pub(crate) use self::console::Console;
pub(crate) use self::journal::steady_text;
pub(crate) use self::secrets::{concealed, concealed_line};
pub(crate) use self::verify::{CLEAN_RUNS, replay};
use crate::{FAILED, Problem, shown, tell};
use ttyproof_convert::Destination;
use ttyproof_script::output::relative;

#[derive(clap::Args)]
#[command(after_help = "While recording, press the hotkey and then:
  s  to assert the screen, once it is at rest
  p  to start or end a secret that is not found by itself
  q  to stop and save
The hotkey twice sends it to the program.")]
pub(crate) struct Options {
    /// Where to save; the ending picks the kind: .proof, .rs or .exp
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Columns and rows [default: your terminal's, as it changes]
    #[arg(long, value_name = "80x24")]
    size: Option<Size>,
    /// Set a variable for the program; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = crate::arguments::variable)]
    env: Vec<(String, String)>,
    /// Run in a new temporary folder with a new HOME; with =DIR, in a copy of that folder
    #[arg(long, value_name = "DIR", require_equals = true)]
    sandbox: Option<Option<PathBuf>>,
    /// The emulator: alacritty or vt100
    #[arg(long, value_name = "NAME", default_value_t)]
    engine: Engine,
    /// Afterwards run the program again several times, and mask what varies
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
    let settings = settings(options, size, destination.folder())?;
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
    let (journal, trouble) = live::attend(session.into(), console, hotkey, options.size.is_none());
    drop(interpreter);

    let mut recording = Recording::new(settings, options.command.clone(), journal);
    destination.write(&recording.script(), destination.folder())?;
    tell(format_args!("Saved {}.", shown(&options.output)));
    for secret in recording.secrets() {
        tell(format_args!(
            "What you typed{} is not in the file: set {} to it for replays.",
            secret.place, secret.name
        ));
    }
    if let count @ 1.. = recording.screens_left_out() {
        tell(format_args!("Screens left out, since they show a part of a secret: {count}."));
    }
    for mask in &recording.masks {
        recording.tell(format_args!("Added `mask {mask}`: it kept changing by itself."));
    }
    for cells in recording.restless_screens() {
        recording.tell(format_args!("A screen is left out, since it kept changing: {cells}"));
        tell("To check it, add a `mask` and a `screen`, or a `screen now`, and run with --update.");
    }
    if let Some(trouble) = trouble {
        return Err(format!("the recording ended early: {trouble}").into());
    } else if !options.verify {
        tell("If it shows clocks, ids or temporary paths, record with --verify to mask them.");
        return Ok(0);
    }
    let verified = verify::verify(&mut recording, destination.path(), stop);
    if verified {
        destination.write(&recording.script(), destination.folder())?;
    }
    Ok(if verified { 0 } else { FAILED })
}

fn settings(options: &Options, size: Size, script_folder: &Path) -> Result<Vec<Setting>, Problem> {
    let from_script = |folder: &Path| match folder.canonicalize() {
        Ok(folder) => Ok(relative(script_folder, &folder)),
        Err(error) => Err(format!("cannot use the folder `{}`: {error}", shown(folder))),
    };
    let mut settings = vec![Setting::Size(size)];
    settings
        .extend((options.engine != Engine::default()).then_some(Setting::Engine(options.engine)));
    settings.extend(options.env.iter().map(|pair| Setting::Env(vec![pair.clone()])));
    settings.extend(match &options.sandbox {
        Some(template) => Some(Setting::Sandbox(template.as_deref().map(from_script).transpose()?)),
        None => Some(from_script(Path::new("."))?).filter(|folder| folder != ".").map(Setting::Cwd),
    });
    Ok(settings)
}

//! `ttyproof demo`.

mod animator;
mod captions;
mod cast;
mod pace;
mod secrets;
mod timeline;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use ttyproof_expect::host::ObserverHandle;
use ttyproof_script::output::{OutputFile, tidy};
use ttyproof_script::{Runner, ScriptFile, Variant};

use self::animator::{Animator, ClockMode, Requests};
use crate::arguments::Target;
use crate::picture::{self, Animation, Appearance, Layout};
use crate::sys::signals;
use crate::{FAILED, INTERRUPTED, Problem, counted, has_extension, print, save, shown, tell};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A .proof script, or one test's name as `ttyproof run --list` prints it
    script: PathBuf,
    /// The file to write; its extension selects the format: .gif, .svg or .cast
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The playback speed: 2 is twice as fast, and 0.5 is half as fast
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = speed)]
    speed: f64,
    #[command(flatten)]
    appearance: Appearance,
    /// Show a caption for each key that is pressed
    #[arg(long)]
    keys: bool,
    /// Hide the text that the script's `mask` statements match, in every frame
    #[arg(long)]
    masks: bool,
    #[command(flatten)]
    clock: crate::arguments::ClockFlags,
}

fn speed(text: &str) -> Result<f64, &'static str> {
    let speed = text.parse().ok().filter(|speed| (0.01..=1000.0).contains(speed));
    speed.ok_or("expected a number from 0.01 to 1000")
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Gif,
    Svg,
    Cast,
}

impl Format {
    fn of(path: &Path) -> Result<Self, String> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("gif") => Ok(Self::Gif),
            Some("svg") => Ok(Self::Svg),
            Some("cast") => Ok(Self::Cast),
            _ => {
                Err(format!("{}: the output's name has to end in .gif, .svg or .cast", shown(path)))
            }
        }
    }
}

pub(crate) fn demo(options: &Options) -> Result<u8, Problem> {
    let (format, target) = (Format::of(&options.output)?, Target::of(&options.script));
    if has_extension(target.path, "tape") {
        let name = shown(target.path);
        return Err(format!(
            "{name} is a VHS tape; use `ttyproof convert` to turn it into a script first"
        )
        .into());
    }
    let file = ScriptFile::load(target.path)?;
    let runner = DemoRunner::new(options, &file, variant(&file, target.variant)?)?;
    let about_script = |problem| format!("{}: {problem}", shown(&options.script));
    let (animation, requests) = match runner.animation() {
        Ok(animation) => animation,
        Err(DemoError::Refused(why)) => return Err(about_script(why).into()),
        Err(DemoError::Interrupted) => return Ok(INTERRUPTED),
        Err(DemoError::Failed(error)) => {
            tell(format_args!("{error}\n\nThe script failed, so nothing is drawn."));
            return Ok(FAILED);
        }
    };
    let mut appearance = options.appearance.clone();
    let palette = appearance.palette.unwrap_or_default().or(requests.palette);
    appearance.palette = Some(palette).filter(|it| *it != Default::default());
    let layout = || Layout::new(&animation, &appearance, options.keys).map_err(about_script);
    let bytes = match format {
        Format::Gif => picture::gif(&animation, &layout()?)?,
        Format::Svg => picture::svg(&animation, &layout()?).into_bytes(),
        Format::Cast => cast::cast(&animation, &appearance).into_bytes(),
    };
    save(&options.output, &bytes)?;
    print(format_args!(
        "{}: {:.1} s, {}, {} kB\n",
        shown(&options.output),
        animation.length.as_secs_f64(),
        counted(animation.frames.len(), "frame"),
        bytes.len().div_ceil(1000)
    ));
    for (path, time) in &requests.screenshots {
        let later = animation.frames.partition_point(|frame| frame.start <= *time);
        let screen = animation.frames[later.saturating_sub(1)].screen.clone();
        picture::save_still(screen, &appearance, OutputFile::new(path, true)?.path())?;
        print(format_args!("{}: a screenshot\n", shown(tidy(path).as_ref())));
    }
    Ok(0)
}

fn variant<'a>(file: &'a ScriptFile, name: Option<&str>) -> Result<&'a Variant, String> {
    let (all, path) = (file.variants(), shown(&file.path));
    let found = match name {
        Some(name) => all.iter().find(|variant| variant.to_string() == name),
        None => all.first().filter(|_| all.len() == 1),
    };
    found.ok_or_else(|| {
        let has = name.map_or(counted(all.len(), "variant"), |it| {
            format!("no variant {}", shown(it.as_ref()))
        });
        format!("{path} has {has}, and a demo shows one; name it as in '{path}{}'", all[0])
    })
}

/// Why there is no animation.
enum DemoError {
    Failed(ttyproof_expect::Error),
    Refused(String),
    Interrupted,
}

struct DemoRunner<'a> {
    options: &'a Options,
    file: &'a ScriptFile,
    variant: &'a Variant,
    /// Set by a signal, or by an animator whose demo has grown too large.
    stop: Arc<AtomicBool>,
    is_over: Arc<AtomicBool>,
}

impl<'a> DemoRunner<'a> {
    fn new(
        options: &'a Options,
        file: &'a ScriptFile,
        variant: &'a Variant,
    ) -> Result<Self, Problem> {
        // Programs are ended in good order. Drawing can be cut off anywhere.
        let is_over = Arc::default();
        signals::let_end_while(&is_over)?;
        Ok(Self { options, file, variant, stop: signals::stop_flag()?, is_over })
    }

    /// The first run is the test. Where that kept a program's timers waiting, a second lets them
    /// run, and is used if the script passes that way too.
    fn animation(&self) -> Result<(Animation, Requests), DemoError> {
        let animation = self.run(ClockMode::AsTested).and_then(|(animation, has_frozen)| {
            match has_frozen.then(|| self.run(ClockMode::Paced)) {
                Some(Err(DemoError::Failed(error))) => {
                    let place = ttyproof_expect::host::place_of(&error);
                    tell(format_args!(
                        "note: {place} passes only at a test's pace, so the program's virtual \
                         clock is paused while the demo types or shows a screen"
                    ));
                    Ok(animation)
                }
                Some(second) => second.map(|(animation, _)| animation),
                None => Ok(animation),
            }
        });
        self.is_over.store(true, Ordering::Relaxed);
        animation
    }

    fn run(&self, mode: ClockMode) -> Result<((Animation, Requests), bool), DemoError> {
        let Options { speed, keys, clock, .. } = self.options;
        let animator = Arc::new(Mutex::new(Animator::new(mode, *speed, *keys, self.stop.clone())));
        let mut runner = Runner::default();
        (runner.options.no_skip, runner.options.clock) = (true, clock.resolved());
        runner.options.hooks.interrupt = Some(self.stop.clone());
        runner.options.hooks.observer = Some(ObserverHandle::new(animator.clone()));
        let outcome = runner.run(self.file, self.variant);

        let mut animator = animator.lock().unwrap_or_else(PoisonError::into_inner);
        animator.hold_last_screen();
        match (animator.exceeded_limit(), outcome.error) {
            (Some(why), _) => return Err(DemoError::Refused(why)),
            _ if self.stop.load(Ordering::Relaxed) => return Err(DemoError::Interrupted),
            (_, Some(error)) => return Err(DemoError::Failed(error)),
            _ => {}
        }
        let nothing =
            "there is nothing to draw: no program runs outside the steps that `demo off` hides";
        let mut animation = animator.animation().ok_or(DemoError::Refused(nothing.to_owned()))?;
        let mut hidden = outcome.secrets;
        for frame in animation.frames.iter().filter(|_| !outcome.credentials.is_empty()) {
            hidden.add_shown(&outcome.credentials, &frame.screen.text());
        }
        let requests = std::mem::take(&mut animator.requests);
        let masks = if self.options.masks { &requests.masks[..] } else { &[] };
        secrets::redact(&mut animation, &hidden, masks);
        Ok(((animation, requests), animator.has_frozen))
    }
}

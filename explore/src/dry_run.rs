//! Starts the program before fuzzing, to see that it runs and whether it needs the virtual clock.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ttyproof_expect::host::{FILES_ALONE, UNCONFINABLE};
use ttyproof_script::output::{OutputFile, Problem, shown};

use crate::options::Options;
use crate::preamble::Preamble;
use crate::target::{StartError, State, Target};

impl Preamble {
    /// Tries the program, and gives it a clock if it has timers, or replies that can be delayed.
    pub(crate) fn choose(
        options: &Options,
        output: &OutputFile,
        interrupt: &Arc<AtomicBool>,
    ) -> Result<Self, Problem> {
        if !options.clock && !options.no_clock {
            let timed = Self::new(options, output, true)?;
            let started = Target::start(&timed, interrupt.clone(), None);
            let wants_clock = |it: &mut Target<'_>| !timed.replies.is_empty() || it.has_timers();
            if started
                .is_ok_and(|(mut it, state)| matches!(state, State::Ready) && wants_clock(&mut it))
            {
                return Ok(timed);
            }
        }
        let preamble = Self::new(options, output, options.clock)?;
        match Target::start(&preamble, interrupt.clone(), None) {
            Ok((mut target, State::Over)) => Err(preamble.ends_at_once(&mut target)),
            Ok(_) => Ok(preamble),
            Err(StartError::Failed(error)) if error.summary().starts_with(UNCONFINABLE) => {
                let way_out =
                    "--unconfined runs without confinement; random keys can then harm your files";
                let option =
                    "--confine-files confines only file writes, and allows TCP and signals";
                Err(format!("{}. {way_out}", error.summary().replace(FILES_ALONE, option)).into())
            }
            Err(StartError::Failed(error)) => Err(match &options.from {
                Some(from) => preamble.fails(from, &error.to_string()),
                None => error.summary().into(),
            }),
            Err(StartError::Skipped(why)) => Err(format!("the script {why}").into()),
        }
    }

    fn ends_at_once(&self, target: &mut Target<'_>) -> Problem {
        let screen = target.screen().map(|it| it.to_string()).unwrap_or_default();
        let advice = "Each run starts in a new, empty directory; see --sandbox and --in-place.";
        let what = format!("there is nothing to explore: the program {}", target.activity());
        format!("{what} before the first input\n\n{screen}\n{advice}").into()
    }

    /// The message names lines of the preamble, which has no file yet.
    fn fails(&self, from: &Path, message: &str) -> Problem {
        let message = message.strip_prefix(&shown(&self.file.path)).unwrap_or(message);
        let message = message.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
        let advice = "\nIt ran confined, so it can write files only if the script has `sandbox`.";
        format!("{} fails:{message}{}", shown(from), if self.is_confined { advice } else { "" })
            .into()
    }
}

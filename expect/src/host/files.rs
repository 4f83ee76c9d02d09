//! What a script does with files and helpers, in the directory and the environment of a command.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::command::setup::Hooks;
use crate::command::{Command, Helper, PathOverlay};
use crate::daemons::Daemons;
use crate::driver::Masks;
use crate::error::{Place, Result};
use crate::file_text::FileText;
use crate::folders::Folders;
use crate::sandbox::Sandbox;
use crate::session::Session;
use crate::sys::{Clock, TestStart};
use crate::verbs::files::{FileCheck, HelperOutput};
use crate::verbs::side_effects;
use crate::waiting::LONG_TIMER;

/// The pause between two looks at a file that no program of ours writes.
const PAUSE: Duration = Duration::from_millis(5);

/// Where the paths of this command count from.
pub fn folders(command: &Command) -> Folders {
    command.folders()
}

/// The file that the command would run.
pub fn executable(command: &Command) -> Option<std::path::PathBuf> {
    command.executable()
}

/// [`Command::run_exit`], for this place. With no code, any end will do.
pub fn run(command: &mut Command, code: Option<i32>, place: Place, hooks: Hooks) -> Result<Helper> {
    command.setup.hooks = hooks;
    command.run_at(place, code)
}

/// What a helper has printed, for [`FileCheck::of_output`].
pub fn output_of(helper: &Helper) -> HelperOutput {
    helper.printed.clone()
}

/// Has a command with no sandbox share its daemons with the others that are given these.
pub fn share_daemons(command: &mut Command, daemons: &Daemons) {
    command.daemons = Some(daemons.clone());
}

/// Puts the overlay first in the command's `PATH`, in the place of any other with the same root.
pub fn overlay_path(command: &mut Command, overlay: PathOverlay) {
    command.overlays.retain(|it| it.root.path() != overlay.root.path());
    command.overlays.push(overlay);
}

/// The start of a test that begins now. Files take their times from a clock that lags a little.
pub fn test_start_now() -> TestStart {
    (std::time::UNIX_EPOCH + Clock::file_stamp()).into()
}

/// Files that are written from then on have the time of the command's clock, if it has one.
pub fn set_test_start(command: &mut Command, start: Option<TestStart>) {
    command.test_start = start;
}

/// Whether something that the helper started still runs.
pub fn has_leftovers(helper: &Helper) -> bool {
    helper.has_leftovers()
}

/// Whether something lives on that an ended program or a helper has started.
pub fn is_outlived<'a>(
    sessions: impl IntoIterator<Item = &'a Session>,
    helpers: impl IntoIterator<Item = &'a Helper>,
) -> bool {
    let has_family = |Session { driver }: &Session| {
        driver.link.with(|state| side_effects::is_outlived(driver, state))
    };
    helpers.into_iter().any(Helper::has_leftovers) || sessions.into_iter().any(has_family)
}

/// [`Sandbox::write`], for this place and from these directories.
pub fn write_file(
    sandbox: &Sandbox,
    folders: &Folders,
    (path, text): (&Path, &str),
    place: Place,
) -> Result<()> {
    sandbox.write_from(folders, path, text.as_bytes()).map_err(|fault| fault.at(place))
}

/// Checks a file with the command's masks, and gives its masked text. It retries for the
/// command's timeout, while `may_change`. Text that is to be stored has to stand still meanwhile.
pub fn check_file(
    command: &Command,
    check: &FileCheck,
    place: Place,
    hooks: &Hooks,
    may_change: impl Fn() -> bool,
) -> Result<FileText> {
    let mut masks = Masks::new(hooks.secrets.clone(), command.setup.masks.clone());
    masks.add_own_names(command.shared_sandbox().map(Sandbox::own_name));
    let (start, mut standing) = (Instant::now(), None);
    loop {
        let (is_final, is_late) = (!may_change(), start.elapsed() >= command.setup.timeout);
        let is_last = is_final || is_late;
        match hooks.check_interrupt().and_then(|()| check.judge(&masks)) {
            Ok(Ok(text)) if is_final || !check.takes_any_text() => return Ok(text),
            Ok(Ok(text)) => {
                let had_text = standing.is_some();
                let same = standing.take().filter(|(last, _)| *last == text);
                if same.is_none() && had_text && is_late {
                    return Err(check.restless(command.setup.timeout).at(place));
                }
                let (text, since) = same.unwrap_or((text, Instant::now()));
                if since.elapsed() > LONG_TIMER {
                    return Ok(text);
                }
                standing = Some((text, since));
                std::thread::sleep(PAUSE);
            }
            Ok(Err(_)) if !is_last => std::thread::sleep(PAUSE),
            Ok(Err(fault)) | Err(fault) => return Err(fault.at(place).redacted(&masks.secrets)),
        }
    }
}

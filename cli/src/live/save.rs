//! `live save`, in the daemon, which has the secrets and the environment that a replay needs.

use std::path::Path;

use serde_json::Value;
use ttyproof_script::{Runner, ScriptFile};
use ttyproof_trace::Secrets;
use ttyproof_vterm::Pattern;

use super::journal::{Journal, LIMITS, needed};
use super::wire::Reply;
use crate::record::{CLEAN_RUNS, replay};
use crate::{FAILED, Problem};
use ttyproof_convert::Destination;

/// `home` is the folder that the session's paths count from.
pub(super) fn save(
    request: &Value,
    journal: &Journal,
    secrets: &Secrets,
    home: &Path,
    mut runner: Runner,
) -> Result<Reply, Problem> {
    let [path, shown] = ["save", "shown"].map(|it| request[it].as_str().unwrap_or_default());
    let destination = Destination::new(Path::new(path), request["force"] == true)?;
    let stand_in = home.join(destination.path().file_name().unwrap_or_default());
    let draft = |masks: &[Pattern]| journal.script(masks, secrets);
    let write = |masks: &[Pattern]| {
        let file =
            ScriptFile::parse(&stand_in, journal.storable(&draft(masks)).to_string().into())?;
        destination.write_file(&file, home)
    };
    write(&[])?;

    let (script, mut code, mut notes) = (journal.storable(&draft(&[])), 0, Vec::new());
    for name in needed(script.statements()) {
        notes.push(format!("A secret is not in the file: set {name} to it for replays."));
    }
    for statement in script.statements() {
        let Some(name) = journal.spelled_secret(statement) else { continue };
        notes.push(format!("warning: the file spells out the value of {name}, in `{statement}`."));
    }
    if journal.is_full {
        notes.push(format!("warning: it ends early, at the limit of {LIMITS}."));
        code = FAILED;
    }
    if request["verify"] == true {
        let mut masks = Vec::new();
        runner.options.secrets.clone_from(&journal.vault.0);
        match replay(&draft, &mut masks, &stand_in, &runner) {
            Ok(added) => {
                write(&masks)?;
                notes.extend(added);
                notes.push(format!(
                    "Verified: {CLEAN_RUNS} replays in a row agree with the session."
                ));
            }
            Err(why) => {
                notes.push(format!("It is saved as it was, but does not replay: {why}"));
                code = FAILED;
            }
        }
    } else {
        notes.push("It has not been replayed. --verify does that, and masks what varies.".into());
    }
    let err = format!("Saved {shown}.\n{}", secrets.redact(&notes.join("\n")));
    Ok(Reply { code, out: String::new(), err })
}

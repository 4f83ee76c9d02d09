//! `live save`, in the daemon, which has the secrets and the environment that a replay needs.

use std::path::Path;

use serde_json::Value;
use ttyproof_convert::Destination;
use ttyproof_script::recording::{CLEAN_RUNS, LIMITS, Recording};
use ttyproof_script::{Runner, ScriptFile};

use super::connection::Reply;
use crate::{FAILED, Problem};

/// `home` is the directory that the session's paths are relative to.
pub(super) fn save(
    request: &Value,
    recording: &mut Recording,
    home: &Path,
    runner: Runner,
) -> Result<Reply, Problem> {
    let [path, shown] = ["save", "shown"].map(|it| request[it].as_str().unwrap_or_default());
    let destination = Destination::new(Path::new(path), request["force"] == true)?;
    let stand_in = home.join(destination.path().file_name().unwrap_or_default());
    let write = |recording: &Recording| {
        let file = ScriptFile::parse(&stand_in, recording.script().to_string().into())?;
        destination.write_file(&file, home)
    };
    write(recording)?;

    let (mut code, mut notes) = (0, Vec::new());
    for name in recording.needed_variables() {
        notes.push(format!(
            "A secret is not in the file: set {name} to it in the environment \
            when you run the test."
        ));
    }
    notes.extend(recording.warnings());
    if recording.is_full() {
        notes.push(format!("warning: the saved test ends early, at the limit of {LIMITS}."));
        code = FAILED;
    }
    if request["verify"] == true {
        match recording.verify(&stand_in, runner) {
            Ok(added) => {
                let written = write(recording);
                // The session goes on without these masks and this pace, and so does a later `save`.
                (recording.masks, recording.pace) = Default::default();
                written?;
                notes.extend(added);
                notes.push(format!(
                    "Verified: {CLEAN_RUNS} replays in a row agree with the session."
                ));
            }
            Err(why) => {
                notes
                    .push(format!("The test is saved without changes, but does not replay: {why}"));
                code = FAILED;
            }
        }
    } else {
        notes.push(
            "The test has not been replayed. Add --verify to replay it and mask any text \
            that varies between runs."
                .into(),
        );
    }
    let err = format!("Saved {shown}.\n{}", notes.join("\n"));
    Ok(Reply { code, out: String::new(), err })
}

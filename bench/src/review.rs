//! From a one-word change to the accepted goldens, beside a run that passes. It uses the examples
//! of both clients, which `review-setup` copies and installs.

use std::cell::Cell;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::costs::succeed;
use crate::measure::{compare, each};

/// The example's folder, its program, two words that take turns in it, and its test command.
const EXAMPLES: [(&str, &str, [&str; 2], &str); 2] = [
    ("textual", "todo.py", ["be done", "be seen"], ".venv/bin/python -m pytest -q"),
    ("ink", "toppings.js", ["olives", "capers"], "node --test"),
];

pub fn one_word_change() -> Result {
    let binary = std::env::var("TTYPROOF_BINARY").unwrap_or("../target/release/ttyproof".into());
    let (binary, home) = (fs::canonicalize(binary)?, fs::canonicalize(".review")?);
    for (name, program, words, tests) in EXAMPLES {
        let folder = home.join(name);
        let command = |line: &str| {
            let mut command = Command::new("sh");
            command.args(["-c", line]).current_dir(&folder).env("TTYPROOF_BINARY", &binary);
            command.env("TTYPROOF_PENDING_DIR", home.join("pending")).env("TTYPROOF_QUICK", "rest");
            command
        };
        let turn = Cell::new(0);
        let timed = |line: String, changes: bool| {
            if changes {
                let from = turn.replace(1 - turn.get());
                replace(&folder.join(program), words[from], words[1 - from])?;
            }
            let seconds = each(1, |_| succeed(&mut command(&line)).map(drop))?;
            // A golden that one round has missed would fail here.
            succeed(&mut command(tests)).map(|_| seconds)
        };
        compare(
            &format!("A one-word change in the {name} example, with TTYPROOF_QUICK=rest"),
            5,
            &[
                ("a run that passes", &|| timed(tests.into(), false)),
                ("a failed run, review --accept", &|| {
                    timed(format!("! {tests} && \"$TTYPROOF_BINARY\" review --accept"), true)
                }),
                ("an update", &|| timed(format!("TTYPROOF_UPDATE=1 {tests}"), true)),
            ],
        )?;
    }
    Ok(())
}

fn replace(file: &Path, old: &str, new: &str) -> Result {
    let text = fs::read_to_string(file)?;
    if !text.contains(old) {
        return Err(format!("{} lacks {old:?}; run review-setup", file.display()).into());
    }
    Ok(fs::write(file, text.replace(old, new))?)
}

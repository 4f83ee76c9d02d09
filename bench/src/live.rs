//! What a shell pays for one `ttyproof live do`.

use std::process::{Command, Stdio};

use ttyproof::Sandbox;

use crate::Result;
use crate::measure::{compare, each};

const BINARY: &str = "../target/release/ttyproof";
/// Commands in one turn. All turns together stay below the screens that a session keeps.
const BATCH: usize = 20;
const ROUNDS: usize = 41;

/// Ends the session whatever happens.
struct Live(Sandbox);

impl Live {
    fn run(&self, program: &str, args: &[&str]) -> Result<String> {
        let mut command = Command::new(program);
        command.args(args).env("TTYPROOF_LIVE_DIR", self.0.path().join("sockets"));
        let output = command.stdin(Stdio::null()).output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        Ok(String::from_utf8(output.stdout)?)
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let _ = self.run(BINARY, &["live", "stop", "less"]);
    }
}

pub fn one_command() -> Result {
    let live = Live(Sandbox::new()?);
    let file = live.0.path().join("lines");
    std::fs::write(&file, (1..=2000).map(|it| format!("line {it}\n")).collect::<String>())?;
    live.run(BINARY, &["live", "start", "less", "--", "less", &file.to_string_lossy()])?;
    // By its path, since a search of `PATH` would be charged to it alone.
    let bare = ["/usr/bin/true", "/bin/true"]
        .into_iter()
        .find(|it| std::fs::exists(it).is_ok_and(|it| it));
    let bare = bare.ok_or("there is no `true`")?;
    let time = |program, args: &[&str]| each(BATCH, |_| live.run(program, args).map(drop));
    compare(
        "One command in a shell, its process included",
        ROUNDS,
        &[
            ("true", &|| time(bare, &[])),
            ("ttyproof --version", &|| time(BINARY, &["--version"])),
            ("live do, a look", &|| time(BINARY, &["live", "do", "less"])),
            ("live do, a key in less", &|| time(BINARY, &["live", "do", "less", "press j"])),
        ],
    )?;
    let (screen, top) = (live.run(BINARY, &["live", "do", "less"])?, BATCH * ROUNDS + 1);
    if !screen.starts_with(&format!("size 80x24\n|line {top}\n")) {
        return Err(format!("less has not got every key:\n{screen}").into());
    }
    Ok(())
}

//! ttyproof as a whole, through its public API.

mod clock;
mod clock_calls;
mod commands;
mod conveniences;
mod coverage;
mod crashes;
mod daemons;
mod end_of_test;
mod escapes;
mod features;
mod files;
mod finally;
mod hidden_waits;
mod http;
mod http_runtimes;
mod imports;
mod in_process;
mod insta_settings;
mod kernel_parity;
mod masking;
mod messages;
mod mouse;
mod near_misses;
mod processes;
mod programs;
mod quick;
mod reference;
mod replies;
mod scopes;
mod spawning;
mod stream;
mod stubs;
mod suites;
mod test_reports;
mod tiers;
mod tokio;
mod typing;
mod verbs;
mod virtual_time;
mod waiting;

use std::os::unix::process::CommandExt;
use std::time::Duration;

use ttyproof::{Command, Sandbox};

/// For a wait that is meant to fail.
const BRIEFLY: Duration = Duration::from_millis(200);
/// For work that takes a while on a loaded machine, in a debug build.
const AT_LENGTH: Duration = Duration::from_secs(300);

fn sh(script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script]);
    command
}

fn python(program: &str) -> Command {
    let mut command = Command::new("python3");
    command.args(["-c", program]);
    command
}

fn awkward(args: &str) -> Command {
    let mut command = ttyproof::bin!("awkward");
    command.args(args.split(' '));
    command
}

fn binary(name: &str) -> std::path::PathBuf {
    let built = std::path::Path::new(env!("CARGO_BIN_EXE_host")).with_file_name(name);
    std::env::var_os(format!("NEXTEST_BIN_EXE_{name}")).map_or(built, Into::into)
}

#[track_caller]
fn assert_says(error: ttyproof::Error, parts: &[&str]) {
    let message = error.to_string();
    for part in parts {
        assert!(message.contains(part), "no {part:?} in:\n{message}");
    }
}

/// Runs `host` beside `awkward`, as a user who is not root.
fn as_nobody(args: &[&str]) -> ttyproof::Result<std::process::Output> {
    const NOBODY: u32 = 65534;
    // The build folder may be closed to that user, who inherits this one as the working folder.
    let sandbox = Sandbox::new()?;
    let mut host = std::process::Command::new("sh");
    host.args(["-c", r#"cp "$@" . && chmod 755 . .. host awkward"#, "sh"])
        .args(["host", "awkward"].map(binary));
    assert!(host.current_dir(sandbox.path()).status()?.success());
    let mut host = std::process::Command::new(sandbox.path().join("host"));
    if rustix::process::geteuid().is_root() {
        host.uid(NOBODY).gid(NOBODY);
    }
    Ok(host.args(args).current_dir(sandbox.path()).output()?)
}

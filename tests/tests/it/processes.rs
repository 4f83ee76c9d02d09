//! Nothing is left behind, and nothing grows without bound.

use std::fs;

use ttyproof::{Command, Regex, Result, Sandbox, Session};

use crate::{AT_LENGTH, binary, sh};

fn host(args: &[&str]) -> Result<Session> {
    ttyproof::bin!("host")
        .args(args)
        .env("RUST_BACKTRACE", "0")
        .size(200, 60)
        .timeout(AT_LENGTH)
        .spawn()
}

#[test]
fn a_dropped_session_leaves_no_process_zombie_thread_or_descriptor() -> Result<()> {
    host(&["leaks"])?.exit(0)
}

#[test]
fn a_program_does_not_outlive_a_killed_test() -> Result<()> {
    let mut test = host(&["hangs"])?;
    let ids = test.expect(Regex::new(r"ids (.*)\.")?)?.group(1).unwrap().to_owned();
    test.signal("KILL")?;
    test.exit_signal("KILL")?;
    let await_deaths =
        r#"for id; do while grep -qs '^State:.[^ZX]' /proc/$id/status; do :; done; done"#;
    sh(await_deaths).arg("sh").args(ids.split(' ')).timeout(AT_LENGTH / 5).spawn()?.exit(0)
}

#[test]
fn dropping_types_nothing() -> Result<()> {
    let sandbox = Sandbox::new()?;
    sh("trap '' HUP; read a; touch confirmed").in_sandbox(&sandbox).spawn()?.type_text("y")?;
    assert_eq!(fs::read_dir(sandbox.path())?.count(), 0);
    Ok(())
}

#[test]
fn many_threads_can_spawn_at_once() {
    let run = |number: i32| -> Result<()> {
        let mut app = sh(&format!(
            "echo mine-{number}; ls -l /proc/self/fd | grep -c /dev/pt; exit {number}"
        ))
        .timeout(AT_LENGTH)
        .spawn()?;
        app.exit(number)?;
        assert_eq!(app.screen()?.text(), format!("mine-{number}\n2"));
        Ok(())
    };
    std::thread::scope(|scope| {
        (0..32).for_each(|number| _ = scope.spawn(move || run(number).unwrap()))
    });
}

#[test]
fn signal_keys_work_although_the_caller_ignores_the_signals() -> Result<()> {
    sh(r#"trap '' INT TSTP; exec "$0" keys"#)
        .arg(binary("host"))
        .timeout(AT_LENGTH)
        .spawn()?
        .exit(0)
}

#[test]
fn running_out_of_descriptors_is_an_error_that_says_so() -> Result<()> {
    host(&["descriptors"])?.exit(0)
}

#[test]
fn floods_keep_the_timeout_the_memory_limit_and_a_short_message() -> Result<()> {
    let awkward = binary("awkward").display().to_string();
    let endless_osc = format!(r"printf '\033]2;'; exec '{awkward}' floods xxxxxxxx");
    for command in [
        ["sh", "-c", &endless_osc],
        [&awkward, "floods", "text\n"],
        [&awkward, "floods", "x^[65535b"],
        [&awkward, "floods", "^[c"],
    ] {
        host(&[&["floods"], &command[..]].concat())?.exit(0)?;
    }
    Ok(())
}

#[test]
fn tokio_sessions_have_no_thread_each() -> Result<()> {
    host(&["threads"])?.exit(0)
}

#[test]
fn a_lingering_child_does_not_hold_up_the_exit() -> Result<()> {
    Command::new("sh").args(["-c", "trap '' HUP; yes & exit 7"]).timeout(AT_LENGTH).spawn()?.exit(7)
}

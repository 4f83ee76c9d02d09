//! How a program ends under coverage. `tests/cases/coverage` has the real tools.
#![cfg(all(target_os = "linux", not(ttyproof_no_proc)))]

use ttyproof::{Command, Result, Sandbox};

use crate::sh;

/// A shell that notes which of these signals it gets. `sh -c` would catch INT in any case.
fn catching(signals: &str) -> String {
    format!(
        "for it in {signals}; do trap \"echo $it >> got; exit 1\" $it; done; echo ready; read key"
    )
}

/// What the file `got` holds after a test that has only seen the program start.
fn noted(command: &mut Command) -> Result<String> {
    let sandbox = Sandbox::new()?;
    command.in_sandbox(&sandbox).strict(true).spawn()?.see("ready")?;
    Ok(std::fs::read_to_string(sandbox.path().join("got")).unwrap_or_default())
}

#[test]
fn a_program_gets_the_first_signal_that_it_catches() -> Result<()> {
    for (signals, first) in [("INT HUP TERM", "TERM\n"), ("INT HUP", "HUP\n"), ("INT", "INT\n")] {
        assert_eq!(noted(sh(&catching(signals)).coverage(true))?, first);
        assert_eq!(noted(sh(&catching(signals)).coverage(true).clock())?, first);
    }
    Ok(())
}

#[test]
fn it_is_on_by_a_tool_s_variable_and_otherwise_off() -> Result<()> {
    let program = || {
        let mut command = sh(&catching("TERM HUP INT"));
        command.env_clear();
        command
    };
    assert_eq!(noted(&mut program())?, "");
    assert_eq!(noted(program().env("GOCOVERDIR", "counters"))?, "TERM\n");
    assert_eq!(noted(program().env("GOCOVERDIR", ""))?, "");
    assert_eq!(noted(program().env("GOCOVERDIR", "counters").coverage(false))?, "");
    Ok(())
}

#[test]
fn a_program_that_catches_nothing_gets_a_hang_up_and_no_key() -> Result<()> {
    let program = "echo ready; trap '' HUP INT; cat > typed; echo \"end $(wc -c < typed)\" > got";
    assert_eq!(noted(sh(program).coverage(true))?, "end 0\n");
    Ok(())
}

#[test]
fn a_child_ends_before_its_launcher_and_may_take_its_time() -> Result<()> {
    let child = "trap 'sleep 0.1; echo child >> got; exit' TERM; echo ready; read key";
    let mut launcher = sh("trap 'echo parent >> got; exit' TERM; sh -c \"$0\"; read key");
    launcher.arg(child).coverage(true);
    assert_eq!(noted(&mut launcher)?, "child\nparent\n");
    assert_eq!(noted(launcher.virtual_time())?, "child\nparent\n");
    Ok(())
}

#[test]
fn what_follows_the_signal_is_no_crash_and_a_stopped_program_takes_it_too() -> Result<()> {
    let program = "trap 'echo TERM > got; kill -SEGV $$' TERM; echo ready; kill -STOP $$; read key";
    assert_eq!(noted(sh(program).coverage(true))?, "TERM\n");
    Ok(())
}

#[test]
#[should_panic = "went on running after SIGTERM"]
fn a_program_that_does_not_end_gives_a_warning() {
    let program = "trap : TERM; echo ready; while :; do read key; done";
    noted(sh(program).coverage(true)).unwrap();
}

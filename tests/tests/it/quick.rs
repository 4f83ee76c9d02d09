//! Idle programs, and what a failure says of them.

use std::time::Duration;

use ttyproof::{Command, ErrorKind, Result, Session};

use crate::{AT_LENGTH, BRIEFLY, assert_says, awkward, python, sh};

#[test]
fn every_wait_gives_up_on_an_idle_program() -> Result<()> {
    let mut app = sh(r"printf '\033[?25lhere'; cat").quick(true).timeout(Duration::MAX).spawn()?;
    let errors = [
        app.see("absent").unwrap_err(),
        app.see_no("here").unwrap_err(),
        app.see_that("it is blank", |screen| screen.text().is_empty()).unwrap_err(),
        app.expect("absent").unwrap_err(),
        app.exit(0).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::Timeout);
        assert_says(error, &["gave up", "idle"]);
    }
    assert_says(app.check_restored().unwrap_err(), &["the cursor is hidden"]);
    Ok(())
}

#[test]
fn it_does_not_give_up_before_a_timer() -> Result<()> {
    let mut app = awkward("late 1500").quick(true).timeout(AT_LENGTH).spawn()?;
    app.press('n')?;
    app.see("reply").map(drop)
}

/// Whether a wait gives up on a program that waits for the terminal and for `source`.
fn gives_up(source: &str) -> Result<bool> {
    let prelude = "import ctypes, os, select, socket, subprocess; libc = ctypes.CDLL(None)";
    let program = format!("{prelude}\n{source}\nprint('up'); select.select([0, a], [], [])");
    let mut app = python(&program).sandbox().timeout(AT_LENGTH).spawn()?;
    app.see("up")?;
    app.screen()?;
    let error = app.quick(true).timeout(Duration::from_secs(2)).see("absent").unwrap_err();
    Ok(error.summary().contains("idle"))
}

#[test]
#[ignore = "needs python3"]
fn its_own_channels_leave_a_program_idle() -> Result<()> {
    for source in [
        "a, b = os.pipe()",
        "a, b = socket.socketpair()",
        "a = os.eventfd(0)",
        "a, b = os.openpty()",
        "p = subprocess.Popen('cat', stdin=subprocess.PIPE, stdout=subprocess.PIPE); a = p.stdout",
        "p = subprocess.Popen('cat', stdin=subprocess.PIPE); a = os.pidfd_open(p.pid)",
    ] {
        assert!(gives_up(source)?, "{source}");
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn anything_that_leads_outside_does_not() -> Result<()> {
    // The daemon ends when the program's end of `life` closes. Without its tag, it is a stranger.
    let daemon = "\nlife = os.pipe()
subprocess.run(['setsid', '-f', 'prlimit', '--locks=unlimited', 'cat'], stdin=life[0], stdout=b); os.close(b)";
    for source in [
        "a = socket.socket(socket.AF_UNIX); a.bind('door'); a.listen()",
        "os.mkfifo('named'); a = os.open('named', os.O_RDWR)",
        "a = libc.inotify_init()",
        &format!("a, b = os.pipe(){daemon}"),
        &format!("a, b = socket.socketpair(); b = b.detach(){daemon}"),
    ] {
        assert!(!gives_up(source)?, "{source}");
    }
    Ok(())
}

fn failure(app: &mut Session) -> Result<String> {
    app.screen()?;
    Ok(app.timeout(BRIEFLY).see("absent").unwrap_err().to_string())
}

#[test]
fn a_full_timeout_names_the_flag_only_if_it_would_have_helped() -> Result<()> {
    assert!(failure(&mut Command::new("cat").spawn()?)?.contains("TTYPROOF_QUICK"));
    assert!(!failure(&mut awkward("ticks").spawn()?)?.contains("TTYPROOF_QUICK"));
    Ok(())
}

#[test]
fn input_that_came_while_the_program_was_drawing_is_named() -> Result<()> {
    // The job ends when the test says so, and drops the keys until then.
    let script = "stty -echo; read go; trap 'echo Note:; exec cat' USR1; echo saving; while :; do read lost; done";
    for looks_first in [false, true] {
        let mut app = sh(script).spawn()?;
        app.press("Enter")?;
        if looks_first {
            app.see("saving")?;
        }
        app.type_text("milk")?;
        app.sleep(BRIEFLY)?;
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -USR1 {}", app.id().unwrap())])
            .status()?;
        app.see("Note:")?;
        let message = failure(&mut app)?;
        assert_eq!(message.contains("`type \"milk\"` was sent while"), !looks_first, "{message}");
    }
    Ok(())
}

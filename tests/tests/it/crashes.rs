//! `check_no_crash` and `confine`.

use std::net::TcpListener;
use std::time::Duration;

use ttyproof::{Command, Sandbox};

use crate::{assert_says, python, sh};

/// What `check_no_crash` says after these keys.
fn verdict(command: &mut Command, keys: &str) -> String {
    let mut app = command.spawn().unwrap();
    app.press(keys).unwrap();
    let outcome = app.within(Duration::from_secs(5)).check_no_crash();
    outcome.err().map(|it| it.summary().to_owned()).unwrap_or_default()
}

#[test]
fn a_deadly_signal_is_a_crash_and_an_exit_code_is_none() {
    for (ending, expected) in [
        ("read more", ""),
        ("exit 3", ""),
        ("exit 139", ""),
        ("kill -TERM $$", ""),
        ("kill -SEGV $$", "the program crashed: signal SEGV"),
        ("sh -c 'kill -ABRT $$'; exit $?", "the program crashed: signal ABRT"),
        ("while :; do :; done", "the program hangs: it computes, and takes no input"),
        ("while sleep 1; do :; done", "the program hangs"),
    ] {
        let verdict = verdict(&mut sh(&format!("read line; {ending}")), "Enter");
        assert!(
            verdict.starts_with(expected) && verdict.is_empty() == expected.is_empty(),
            "{ending}: {verdict}"
        );
    }
    let error =
        sh("echo starting; sleep 1000").timeout(crate::BRIEFLY).spawn().unwrap().check_no_crash();
    assert_says(error.unwrap_err(), &["the program hangs"]);
}

#[test]
fn a_slow_crash_is_not_blamed_on_haste() -> ttyproof::Result<()> {
    let after_two_keys = || -> ttyproof::Result<_> {
        let script = "stty raw -echo; head -c 2 > /dev/null; sleep 0.2; echo late; kill -SEGV $$";
        let mut app = sh(script).spawn()?;
        app.press("Enter")?;
        app.press('x')?;
        Ok(app)
    };
    assert_says(after_two_keys()?.see("never").unwrap_err(), &["still drawing"]);
    let crash = after_two_keys()?.check_no_crash().unwrap_err().to_string();
    assert!(crash.contains("signal SEGV") && !crash.contains("still drawing"), "{crash}");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn an_exception_is_a_crash_unless_it_was_asked_for() {
    for (program, keys, expected) in [
        ("int(input())", "Enter", "the program crashed: ValueError at <string>:1"),
        ("input()", "Ctrl+D", ""),
        ("print(); input()", "Ctrl+C", ""),
        ("input(); raise EOFError", "Enter", "the program crashed: EOFError at <string>:1"),
        (
            "import sys\nif not sys.stdin.readline(): 1/0",
            "Ctrl+D",
            "the program crashed: ZeroDivisionError at <string>:2",
        ),
        (
            "import traceback\ntry: 1/0\nexcept: traceback.print_exc()\ninput(); exit(1)",
            "Enter",
            "",
        ),
    ] {
        let mut app = python(program).spawn().unwrap();
        app.screen().unwrap();
        app.press(keys).unwrap();
        let verdict = app.check_no_crash().err().map(|it| it.summary().to_owned());
        assert_eq!(verdict.unwrap_or_default(), expected, "{program}");
    }
    let redirected = verdict(python("int(input())").sandbox().stderr("errors"), "Enter");
    assert!(redirected.contains("ValueError"), "{redirected}");
}

#[test]
#[ignore = "needs python3"]
fn a_program_that_polls_does_not_hang() {
    let poller = "import os, select, time, tty\ntty.setraw(0)\nprint('go')\nwhile True:\n \
                  time.sleep(0.05)\n if select.select([0], [], [], 0)[0]: os.read(0, 9)";
    let mut app = python(poller).spawn().unwrap();
    app.see("go").unwrap();
    app.press('x').unwrap();
    app.check_no_crash().unwrap();
}

#[test]
#[ignore = "needs Landlock and python3"]
fn a_confined_program_keeps_its_writes_tcp_and_signals_in() -> ttyproof::Result<()> {
    let (outside, server) = (Sandbox::new()?, TcpListener::bind("127.0.0.1:0").unwrap());
    let bystander = Command::new("cat").spawn()?;
    outside.write("file", "kept")?;
    let program = r#"
import os, socket, sys, tempfile
folder, port, other = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
def works(action):
    try: action(); return "y"
    except PermissionError: return "n"
os.symlink(folder + "/file", os.environ["HOME"] + "/link")
print("inside", *map(works, [
    lambda: open(os.environ["HOME"] + "/own", "w"), tempfile.mkdtemp, lambda: open("/dev/tty", "w"),
    lambda: open("/dev/stderr", "w"), lambda: open("/dev/null", "w"), lambda: os.kill(os.getpid(), 0),
    lambda: open(folder + "/file").read()]))
print("outside", *map(works, [
    lambda: open(folder + "/new", "w"), lambda: open(os.environ["HOME"] + "/link", "a"),
    lambda: os.truncate(folder + "/file", 4), lambda: os.remove(folder + "/file"),
    lambda: socket.create_connection(("127.0.0.1", port)), lambda: socket.socket().bind(("127.0.0.1", 0)),
    lambda: os.kill(other, 0)]))
"#;
    let mut command = python(program);
    let port = server.local_addr().unwrap().port().to_string();
    command.arg(outside.path()).arg(port).arg(bystander.id().unwrap().to_string());
    for confined in [command.clone().confine(), command.clone().sandbox().confine().clock()] {
        let mut app = confined.spawn()?;
        app.see("inside y y y y y y y")?;
        app.see("outside n n n n n n n")?;
    }
    command.sandbox().spawn()?.see("outside y y y y y y y").map(drop)
}

//! Daemons: what waits cover, what lives on, and what is ended.

use std::fs;
use std::time::Instant;

use ttyproof::{Command, Result, Sandbox};

use crate::{AT_LENGTH, as_nobody, python, sh};

/// Starts a server that detaches as thoroughly as it can, and prints its id. For each line in the
/// pipe `requests`, the server computes and sleeps, and then writes to the terminal that it names.
const SERVER: &str = r#"
import os, sys
SERVE = """
import os, select, time
requests = os.open('requests', os.O_RDWR)
os.chdir('/')
os.write(9, b'%d' % os.getpid()); os.close(9)
while True:
    terminal, *long = os.read(requests, 100).split()
    while long and time.process_time() < 2: pass
    sum(range(3_000_000))
    select.select([], [], [], 0.05)
    with open(os.open(terminal, os.O_WRONLY | os.O_NOCTTY), 'w') as it: it.write('served\\n')
"""
os.mkfifo('requests')
told, tell = os.pipe()
if os.fork() == 0:
    os.setsid()
    if os.fork(): os._exit(0)
    os.dup2(tell, 9)
    for fd in range(3): os.dup2(os.open(os.devnull, os.O_RDWR), fd)
    os.execve(sys.executable, [sys.executable, '-c', SERVE], {})
os.wait()
id = os.read(told, 20).decode()
open('id', 'w').write(id)
if sys.argv[1:]: os.execvp('sh', ['sh', '-c', sys.argv[1]])
"#;
/// It is reading the terminal again at once, while the server works.
const CLIENT: &str = "while read x; do tty > requests; done";

fn server(sandbox: &Sandbox) -> Command {
    python(SERVER).in_sandbox(sandbox).timeout(AT_LENGTH).clone()
}

fn client(sandbox: &Sandbox) -> Command {
    sh(CLIENT).in_sandbox(sandbox).timeout(AT_LENGTH).clone()
}

fn id(sandbox: &Sandbox) -> Result<String> {
    Ok(fs::read_to_string(sandbox.path().join("id"))?)
}

fn is_alive(id: &str) -> bool {
    let stat = fs::read_to_string(format!("/proc/{id}/stat"));
    stat.is_ok_and(|it| !it.contains(") Z ") && !it.contains(") X "))
}

fn assert_covered(client: &mut Command) -> Result<()> {
    let mut app = client.spawn()?;
    app.send_line("go")?;
    assert_eq!(app.screen()?.text(), "go\nserved");
    assert!(!app.used_fallback());
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn waits_cover_the_programs_daemon() -> Result<()> {
    assert_covered(server(&Sandbox::new()?).arg(CLIENT))
}

#[test]
#[ignore = "needs python3"]
fn a_daemon_that_computes_gets_the_long_patience() -> Result<()> {
    let client = "stty -icanon; while read x; do echo $(tty) long > requests; done";
    assert_covered(server(&Sandbox::new()?).arg(client))
}

#[test]
#[ignore = "needs python3"]
fn a_daemon_serves_later_programs_and_ends_with_the_sandbox() -> Result<()> {
    for is_on_clock in [false, true] {
        let sandbox = Sandbox::new()?;
        let (mut server, mut client) = (server(&sandbox), client(&sandbox));
        if is_on_clock {
            server.clock();
            client.clock();
        }
        server.spawn()?.exit(0)?;
        assert_covered(&mut client)?;
        assert_covered(&mut client)?;
        let id = id(&sandbox)?;
        assert!(is_alive(&id));
        drop((server, client, sandbox));
        assert!(!is_alive(&id), "on a clock: {is_on_clock}");
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn waits_cover_the_daemon_of_another_terminal_but_not_its_program() -> Result<()> {
    let sandbox = Sandbox::new()?;
    let mut busy = server(&sandbox).arg("echo started; while :; do :; done").spawn()?;
    busy.see("started")?;
    assert_covered(&mut client(&sandbox))
}

#[test]
#[ignore = "needs setsid"]
fn a_helpers_daemon_is_outside_the_program() -> Result<()> {
    let sandbox = Sandbox::new()?;
    let spin = "setsid -f sh -c 'printf $$ > id; while :; do :; done'; until [ -s id ]; do :; done";
    sh(spin).in_sandbox(&sandbox).run()?;
    let mut app = Command::new("cat").in_sandbox(&sandbox).spawn()?;
    app.screen()?;
    let id = id(&sandbox)?;
    assert!(!app.used_fallback() && is_alive(&id));
    drop((app, sandbox));
    assert!(!is_alive(&id));
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_panic_ends_the_daemons_of_its_own_sandbox_only() -> Result<()> {
    let (ours, other) = (Sandbox::new()?, Sandbox::new()?);
    server(&other).spawn()?.exit(0)?;
    let mut app = server(&ours).arg(CLIENT).spawn()?;
    app.send_line("go")?;
    app.see("served")?;
    let doomed = id(&ours)?;
    // It has the sandbox's folder and environment, but no program of ours has started it.
    let mut stranger = std::process::Command::new("cat");
    stranger.current_dir(ours.path()).env("HOME", ours.home()).stdin(std::process::Stdio::piped());
    let mut stranger = stranger.spawn()?;
    let failed = std::thread::spawn(move || {
        let _held = (ours, app);
        panic!("a failing test");
    });
    assert!(failed.join().is_err());
    assert!(!is_alive(&doomed) && is_alive(&id(&other)?));
    assert!(stranger.wait()?.success());
    Ok(())
}

#[test]
#[ignore = "needs setsid"]
fn daemons_end_without_root_and_even_if_the_test_is_killed() -> Result<()> {
    for mode in ["daemons", "daemons-killed"] {
        let output = as_nobody(&[mode])?;
        let ids = String::from_utf8_lossy(&output.stdout);
        assert_eq!(ids.lines().count(), 2, "{output:?}");
        let start = Instant::now();
        while ids.lines().any(is_alive) {
            assert!(start.elapsed() < AT_LENGTH, "{mode}: {ids}");
            std::thread::yield_now();
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs tmux"]
fn tmux_is_seen_ready() -> Result<()> {
    let mut tmux = Command::new("tmux");
    let mut app =
        tmux.args("-S socket -f /dev/null new-session sh".split(' ')).sandbox().spawn()?;
    app.send_line("echo $((6 * 7))")?;
    assert!(app.screen()?.text().contains("42") && !app.used_fallback());
    Ok(())
}

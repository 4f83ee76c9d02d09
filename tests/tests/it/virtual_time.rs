//! When a program's time moves, in virtual time and where `clock` does the same.

use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::time::{Duration, Instant};

use ttyproof::{Command, ErrorKind, Result, Sandbox, Session};

use crate::{AT_LENGTH, BRIEFLY, assert_says, python, sh};

const HOUR: Duration = Duration::from_secs(3600);
const MODES: [fn(&mut Command) -> &mut Command; 2] = [Command::clock, Command::virtual_time];

fn script(program: &str) -> Command {
    let prelude = "import ctypes, os, select, socket, subprocess, sys, threading, time, tty";
    let mut command = python(&format!("{prelude}\n{program}"));
    command.timeout(AT_LENGTH);
    command
}

fn printed(program: &str) -> Result<String> {
    let mut app = script(program).virtual_time().spawn()?;
    app.exit(0)?;
    Ok(app.screen()?.text())
}

#[test]
#[ignore = "needs python3"]
fn each_read_is_later_than_the_last_in_every_process_and_through_the_kernel() -> Result<()> {
    let program = "number = {'x86_64': 228, 'aarch64': 113}[os.uname().machine]
def by_call():
    spec = (ctypes.c_long * 2)(); ctypes.CDLL(None).syscall(number, 0, spec)
    return spec[0] * 10**9 + spec[1]
other = subprocess.Popen([sys.executable, '-uc', 'import sys, time\\nfor _ in sys.stdin: print(time.time_ns())'], stdin=-1, stdout=-1, bufsize=0)
def by_other(): other.stdin.write(b'\\n'); return int(other.stdout.readline())
times = [read() for _ in range(50) for read in (time.time_ns, by_call, time.time_ns, by_other)]
print(min(b - a for a, b in zip(times, times[1:])), time.time() < time.time())";
    assert_eq!(printed(program)?, "1000 True");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn no_sleep_is_short_however_often_the_clock_is_read() -> Result<()> {
    let program = "def slept(reads, span):
    start = time.monotonic_ns()
    for _ in range(reads): time.monotonic()
    select.select([], [], [], span / 1e9); time.sleep(span / 1e9)
    return time.monotonic_ns() - start >= 2 * span
print({slept(reads, span) for reads in (0, 49, 3000) for span in (1000, 30_000, 1_234_000)})";
    assert_eq!(printed(program)?, "{True}");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn the_reads_of_another_thread_do_not_show_in_milliseconds() -> Result<()> {
    for reads in [0, 7, 500] {
        let program = format!(
            "def read():
    while True: [time.monotonic() for _ in range({reads})]; time.sleep(0.03)
threading.Thread(target=read, daemon=True).start(); start = time.monotonic_ns()
for _ in range(3): time.sleep(0.08); print((time.monotonic_ns() - start) // 10**6)"
        );
        assert_eq!(printed(&program)?, "80\n160\n240");
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_loop_that_polls_up_to_a_deadline_sees_an_earlier_timer_fire() -> Result<()> {
    let program =
        "child = subprocess.Popen(['sh', '-c', 'read x; exec sleep 0.01'], stdin=-1); time.sleep(1)
child.stdin.close(); time.sleep(0.001); deadline = time.time() + 0.05
while time.time() < deadline: pass
print(child.poll())";
    assert_eq!(printed(program)?, "0");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn long_work_shows_in_milliseconds() -> Result<()> {
    let program = "start = time.monotonic_ns()
while time.process_time() < 1: sum(range(100_000))
print((time.monotonic_ns() - start) // 10**6)";
    assert_eq!(printed(program)?, "1");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn keys_are_a_millisecond_apart() -> Result<()> {
    let program = "tty.setcbreak(0); times = [os.read(0, 1) and time.monotonic() for _ in range(4)]
print('gaps', *[round((b - a) * 1000) for a, b in zip(times, times[1:])])";
    let mut app = script(program).virtual_time().spawn()?;
    app.press("Tab a b c")?;
    app.see("gaps 1 1 1").map(drop)
}

#[test]
#[ignore = "needs python3"]
fn a_thread_that_computes_for_ever_holds_up_neither_timers_nor_input() -> Result<()> {
    let program = "subprocess.Popen(['sh', '-c', 'while :; do :; done'], stdin=-3)
time.sleep(0.01); print('hello', input('name? ')); input()";
    let mut app = script(program).virtual_time().timeout(Duration::from_secs(60)).spawn()?;
    app.expect("name? ")?;
    app.send_line("Ada")?;
    app.see("hello Ada")?;
    assert_says(app.timeout(BRIEFLY).advance(HOUR).unwrap_err(), &["so that its clock can move"]);
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_clock_that_crawls_ends_the_wait_and_says_so() -> Result<()> {
    let program = "input()
while True: sum(range(100_000)); time.sleep(1e-6)";
    for mode in MODES {
        let mut app = mode(&mut script(program)).spawn()?;
        app.press("Enter")?;
        let error = app.timeout(Duration::from_secs(1)).advance(HOUR).unwrap_err();
        assert_says(error, &["for its clock to move by", "far slower than real time"]);
    }
    Ok(())
}

#[test]
fn a_failure_on_the_stepped_clock_names_virtual_time() -> Result<()> {
    let failure = |mode: fn(&mut Command) -> &mut Command| -> Result<String> {
        Ok(mode(&mut sh("read x")).spawn()?.see("never").unwrap_err().to_string())
    };
    assert!(failure(Command::clock)?.contains("Command::virtual_time"));
    assert!(!failure(Command::virtual_time)?.contains("Command::virtual_time"));
    Ok(())
}

/// A program that has connected to us, and the connection.
fn client(command: &mut Command) -> Result<(Session, UnixStream, Sandbox)> {
    let sandbox = Sandbox::new()?;
    let server = UnixListener::bind(sandbox.path().join("door"))?;
    let mut app = command.in_sandbox(&sandbox).spawn()?;
    app.expect("connected")?;
    Ok((app, server.accept()?.0, sandbox))
}

const CONNECT: &str = "time.sleep(0.001); line = socket.socket(socket.AF_UNIX); line.connect('door'); print('connected')";

#[test]
#[ignore = "needs python3"]
fn a_timeout_on_a_new_connection_takes_its_real_time() -> Result<()> {
    let program = format!(
        "input(); {CONNECT}
select.select([line], [], [], 0.1); print('timed out')"
    );
    for mode in MODES {
        let sandbox = Sandbox::new()?;
        let _server = UnixListener::bind(sandbox.path().join("door"))?;
        let mut app = mode(script(&program).in_sandbox(&sandbox)).spawn()?;
        app.press("Enter")?;
        let start = Instant::now();
        app.see("timed out")?;
        assert!(start.elapsed() >= Duration::from_millis(100));
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn advance_passes_an_idle_connection_and_gives_up_on_a_silent_server() -> Result<()> {
    let program = format!(
        "{CONNECT}
while select.select([0, line], [], [])[0] != [0]: print(line.recv(9))
line.send(b'?'); line.recv(9)"
    );
    for mode in MODES {
        let (mut app, mut line, _sandbox) = client(mode(&mut script(&program)))?;
        app.advance(HOUR)?;
        line.write_all(b"news")?;
        app.see("news")?;
        app.press("Enter")?;
        app.screen()?;
        let error = app.timeout(Duration::from_secs(1)).advance(HOUR).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Timeout);
        assert_says(error, &["awaits a reply", "`jump`"]);
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_watch_and_a_listener_cost_no_real_time_and_what_comes_late_is_still_seen() -> Result<()> {
    let program = "libc = ctypes.CDLL(None); door = socket.socket(socket.AF_UNIX); door.bind('door'); door.listen()
watch = libc.inotify_init(); libc.inotify_add_watch(watch, b'.', 0x100)
def wait(*timeout): return select.select([0, watch, door], [], [], *timeout)[0]
wait(3600); print('an hour later')
wait(); os.read(watch, 999); time.sleep(0.05); print('a file')
wait(); door.accept(); print('a caller')";
    for mode in MODES {
        let sandbox = Sandbox::new()?;
        let mut app = mode(script(program).in_sandbox(&sandbox)).timeout(2 * HOUR).spawn()?;
        app.see("an hour later")?;
        app.timeout(Duration::from_secs(20));
        let (file, door) = (sandbox.path().join("new"), sandbox.path().join("door"));
        std::thread::scope(|scope| {
            scope.spawn(|| (std::thread::sleep(BRIEFLY), std::fs::write(file, "")).1.unwrap());
            app.see("a file")?;
            scope.spawn(|| (std::thread::sleep(BRIEFLY), UnixStream::connect(door)).1.unwrap());
            app.see("a caller")
        })?;
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_server_has_time_to_answer_while_no_step_waits_on_it_and_none_before() -> Result<()> {
    let program =
        "door = socket.socket(socket.AF_UNIX); door.bind('door'); door.listen(); print('up')
input(); start = time.monotonic(); line = door.accept()[0]; waited = time.monotonic() - start
time.sleep(0.2); line.send(b'late' if waited > 0.2 else b'soon'); line.close()";
    let sandbox = Sandbox::new()?;
    let mut app = script(program).in_sandbox(&sandbox).virtual_time().spawn()?;
    app.press("Enter")?;
    std::thread::sleep(2 * BRIEFLY);
    let (mut line, mut answer) = (UnixStream::connect(sandbox.path().join("door"))?, String::new());
    line.set_read_timeout(Some(AT_LENGTH))?;
    line.read_to_string(&mut answer)?;
    assert_eq!(answer, "soon");
    app.exit(0)
}

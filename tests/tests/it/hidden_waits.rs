//! Timers, processes and terminals that are easy to overlook. `screen()` does not retry, so it
//! shows exactly what was judged settled.

use std::time::Duration;

use ttyproof::{Command, Result};

use crate::{AT_LENGTH, assert_says, binary, python, sh};

/// A program that draws half a frame for each key, and leaves the rest to a thread.
fn halves(prelude: &str, wait: &str) -> Command {
    python(&format!(
        r#"
import ctypes, os, select, signal, socket, struct, threading, time, tty
libc, longs = ctypes.CDLL(None), lambda *them: struct.pack(f"{{len(them)}}l", *them)
soon = lambda clock: longs(*divmod(time.clock_gettime_ns(clock) + 90_000_000, 10**9))
{prelude}
def later():
    {wait}
    os.write(1, b" second")
tty.setraw(0)
while os.read(0, 1):
    os.write(1, b"\r\x1b[Kfirst")
    threading.Thread(target=later).start()
"#
    ))
}

/// `weaker` is what a message then says of the tier, if anything.
fn assert_whole_frames(command: &mut Command, weaker: Option<&str>) -> Result<()> {
    let mut app = command.timeout(AT_LENGTH).spawn()?;
    for _ in 0..3 {
        app.press('n')?;
        assert_eq!(app.screen()?.text(), "first second", "{command:?}");
    }
    let message = app.timeout(Duration::from_millis(1)).see("absent").unwrap_err().to_string();
    let tier = message
        .lines()
        .find_map(|line| line.strip_prefix("waiting: used the weaker threads tier, for "));
    assert_eq!((tier, app.used_fallback()), (weaker, false), "{message}");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_short_timer_counts_whichever_call_holds_it() -> Result<()> {
    let waits = [
        ("", "signal.sigtimedwait([signal.SIGUSR2], 0.09)"),
        ("", "libc.clock_nanosleep(time.CLOCK_TAI, 1, soon(time.CLOCK_TAI), None)"),
        ("", "libc.clock_nanosleep(time.CLOCK_BOOTTIME, 1, soon(time.CLOCK_BOOTTIME), None)"),
        (
            "word = ctypes.c_uint32(); waiter = struct.pack('QQII', 0, ctypes.addressof(word), 130, 0)",
            "libc.syscall(449, waiter, 1, 0, soon(time.CLOCK_MONOTONIC), time.CLOCK_MONOTONIC)",
        ),
        (
            "a, b = socket.socketpair(); a.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, longs(0, 90_000))",
            "libc.recv(a.fileno(), ctypes.create_string_buffer(1), 1, 0)",
        ),
        // The timer's descriptor is the last of more than 4,096.
        (
            "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, resource.getrlimit(resource.RLIMIT_NOFILE)[1:] * 2)
poll, timer = select.poll(), libc.timerfd_create(1, 0)
for fd in [*(os.eventfd(0) for _ in range(4100)), timer]: poll.register(fd, select.POLLIN)",
            "libc.timerfd_settime(timer, 0, longs(0, 0, 0, 90_000_000), None); poll.poll(); os.read(timer, 8)",
        ),
    ];
    for (prelude, wait) in waits {
        assert_whole_frames(&mut halves(prelude, wait), None)?;
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_posix_timer_gets_the_benefit_of_the_doubt_and_is_named() -> Result<()> {
    let mut command = halves(
        "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
timer = ctypes.c_void_p(); libc.timer_create(1, None, ctypes.byref(timer))",
        "libc.timer_settime(timer, 0, longs(0, 0, 0, 60_000_000), None); signal.sigwait([signal.SIGALRM])",
    );
    assert_whole_frames(&mut command, Some("a POSIX timer"))
}

#[test]
#[ignore = "needs python3"]
fn a_read_that_keeps_its_bytes_until_a_timer_is_waited_for() -> Result<()> {
    let mut app = python(
        "import os, termios, tty
tty.setraw(0)
mode = termios.tcgetattr(0)
mode[6][termios.VMIN], mode[6][termios.VTIME] = 5, 3
termios.tcsetattr(0, termios.TCSANOW, mode)
while True: os.write(1, b'<%s>' % os.read(0, 9))",
    )
    .spawn()?;
    app.type_text("ab")?;
    assert_eq!(app.screen()?.text(), "<a><b>");
    Ok(())
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "needs a C compiler and a kernel that runs 32-bit programs"]
fn a_32_bit_child_is_not_misread() -> Result<()> {
    const SOURCE: &str = r#"
static void call(int number, long a, long b, long c) {
    __asm__ volatile("int $0x80" : "+a"(number) : "b"(a), "c"(b), "d"(c) : "memory");
}
void _start(void) {
    static long time[2] = {0, 60000000};
    call(162, (long)time, 0, 0), call(4, 1, (long)" second", 7), call(1, 0, 0, 0);
}"#;
    let sandbox = ttyproof::Sandbox::new()?;
    std::fs::write(sandbox.path().join("late.c"), SOURCE)?;
    sh("cc -m32 -nostdlib -static -fno-pie late.c -o late")
        .in_sandbox(&sandbox)
        .timeout(AT_LENGTH)
        .spawn()?
        .exit(0)?;
    let mut command =
        sh(r"stty raw -echo; while head -c1 > /dev/null; do printf '\r\033[Kfirst'; ./late & done");
    assert_whole_frames(command.in_sandbox(&sandbox), Some("a call that we cannot read"))
}

#[test]
fn a_process_whose_parent_has_exited_is_watched() -> Result<()> {
    let script = r"stty raw -echo; while head -c1 > /dev/null; do
        printf '\r\033[Kfirst'; ( (i=0; while [ $i -lt 20000 ]; do i=$((i + 1)); done; printf ' second') & ); done";
    assert_whole_frames(&mut sh(script), None)
}

#[test]
#[ignore = "needs script"]
fn no_screen_is_settled_while_bytes_are_in_an_inner_terminal() -> Result<()> {
    let inner = format!("{} reads", binary("awkward").display());
    let mut app = Command::new("script").args(["-qc", &inner, "/dev/null"]).size(20, 2).spawn()?;
    app.see("ready")?;
    for number in 0..1000 {
        app.send(number.to_string())?;
        assert_eq!(app.screen()?.text(), number.to_string());
    }
    assert!(!app.used_fallback());
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_terminal_that_is_only_in_an_edge_triggered_set_is_not_being_read() -> Result<()> {
    let mut app = python(
        "import getpass, select
loop, terminal = select.epoll(), open('/dev/tty')
loop.register(terminal, select.EPOLLIN | select.EPOLLET)
print('Hello', flush=True)
loop.poll(0.4)
print(len(getpass.getpass()))",
    )
    .spawn()?;
    app.send_line("hunter2")?;
    app.exit(0)?;
    assert_eq!(app.screen()?.text(), "Hello\nPassword:\n7");
    assert!(!app.used_fallback());
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn no_key_goes_to_a_reader_that_is_being_stopped() -> Result<()> {
    let program = r#"
import os, queue, select, subprocess, termios, threading, tty
keys, stop, cooked = queue.Queue(), threading.Event(), termios.tcgetattr(0)
def read():
    while not stop.is_set():
        if select.select([0], [], [], 0.25)[0]: keys.put(os.read(0, 99))
tty.setcbreak(0)
reader = threading.Thread(target=read)
reader.start()
keys.get(); os.listdir("/usr/bin"); stop.set(); reader.join()
termios.tcsetattr(0, termios.TCSANOW, cooked)
subprocess.run(["sh", "-c", 'read note; echo "got $note."'])
"#;
    for key in ["F2", "e"] {
        let mut app = python(program).spawn()?;
        app.press(key)?;
        app.type_text("my note\n")?;
        app.see("got my note.")?;
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn flicker_is_found_when_keys_could_come_before_the_first_paint() -> Result<()> {
    let mut app = python(
        r#"
import os, select, tty
tty.setcbreak(0)
keys, drawn = 0, None
while True:
    if select.select([0], [], [], 0.1)[0]: keys += len(os.read(0, 1))
    elif keys != drawn: drawn = keys; print(f"\x1b[H\x1b[2Jtitle {keys}", end="", flush=True)
"#,
    )
    .spawn()?;
    app.press("x*3")?;
    assert_says(app.check_no_flicker().unwrap_err(), &["\"title\" was erased"]);
    Ok(())
}

/// Runs one of `host`'s jobs in namespaces of its own.
fn host_in(namespaces: &str, job: &str) -> Result<()> {
    let mut app = Command::new("unshare");
    app.args([namespaces, "--"]).arg(binary("host")).arg(job).arg(binary("awkward"));
    let mut app = app.timeout(AT_LENGTH).spawn()?;
    app.exit(0)?;
    app.see("ok").map(drop)
}

#[test]
#[ignore = "needs unshare"]
fn a_proc_of_another_pid_namespace_is_not_believed() -> Result<()> {
    host_in("-rpf", "foreign-proc")
}

#[test]
#[ignore = "needs unshare"]
fn a_schedstat_of_zeros_is_not_believed() -> Result<()> {
    host_in("-rm", "zeros")
}

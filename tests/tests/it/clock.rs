//! A program on a clock that the test owns.

use std::io::Write;
use std::time::Duration;

use ttyproof::{Command, ErrorKind, Pty, Result, Sandbox, Session, assert_screen};

use crate::{AT_LENGTH, BRIEFLY, assert_says, awkward, binary, python, sh};

const HOUR: Duration = Duration::from_secs(3600);

/// The last screen of a Python program that ends well, with `took` printing the time since the last.
pub(crate) fn printed(program: &str) -> Result<String> {
    let prelude = r#"
import ctypes, os, select, signal, socket, struct, subprocess, termios, threading, time, tty
libc, longs = ctypes.CDLL(None, use_errno=True), lambda *them: struct.pack(f"{len(them)}l", *them)
soon = lambda clock: longs(*divmod(time.clock_gettime_ns(clock) + 90 * 10**9, 10**9))
later = lambda seconds, deed: threading.Timer(seconds, deed).start()
word, last = ctypes.c_uint32(), time.monotonic()
def took(*more):
    global last
    print(f"{time.monotonic() - last:g}", *more)
    last = time.monotonic()
"#;
    let mut app = python(&format!("{prelude}\n{program}")).clock().timeout(24 * HOUR).spawn()?;
    app.exit(0)?;
    Ok(app.screen()?.text())
}

/// The same for a program that sets the time. Should the clock let a call through, the machine's date
/// must not change. So this thread and its children give up the right, and the program checks that.
#[cfg(target_os = "linux")]
pub(crate) fn printed_without_the_right_to_set_time(program: &str) -> Result<String> {
    use rustix::thread::{CapabilitySet, capabilities, set_capabilities, set_no_new_privs};
    let mut sets = capabilities(None).unwrap();
    for set in [&mut sets.effective, &mut sets.permitted, &mut sets.inheritable] {
        set.remove(CapabilitySet::SYS_TIME);
    }
    set_capabilities(None, sets).unwrap();
    set_no_new_privs(true).unwrap();
    assert!(!capabilities(None).unwrap().permitted.contains(CapabilitySet::SYS_TIME));
    let prelude = "
import errno
assert not int(open('/proc/self/status').read().split('CapPrm:')[1].split()[0], 16) >> 25 & 1
numbers = {'x86_64': (227, 164, 159, 305), 'aarch64': (112, 170, 171, 266)}[os.uname().machine]
SETTIME, SETTIMEOFDAY, ADJTIMEX, ADJTIME = numbers
def call(number, *more): return libc.syscall(ctypes.c_long(number), *more) and errno.errorcode[ctypes.get_errno()]";
    printed(&format!("{prelude}\n{program}"))
}

#[test]
#[ignore = "needs python3"]
#[cfg(target_os = "linux")]
fn setting_the_time_sets_the_date_of_every_process_and_no_monotonic_clock() -> Result<()> {
    let program = "time.sleep(5)
time.clock_settime(time.CLOCK_REALTIME, time.time() + 86400)
took(time.strftime('%F %T'), time.clock_gettime(time.CLOCK_TAI) - time.time())
subprocess.run(['date', '-s', '2001-02-03 04:05:06'], check=True, stdout=subprocess.DEVNULL)
time.sleep(1); took(time.strftime('%F %T'))
print(call(SETTIMEOFDAY, longs(2 * 10**9, 250_000), None), call(SETTIMEOFDAY, None, struct.pack('2i', -60, 0)))
zone, timex = ctypes.create_string_buffer(8), ctypes.create_string_buffer(208)
libc.gettimeofday(ctypes.create_string_buffer(16), zone); print(time.time_ns(), struct.unpack('2i', zone))
print(call(ADJTIMEX, timex), struct.unpack_from('2l', timex, 72))
print(call(SETTIME | 1 << 32, 0, longs(10**9, 0)), call(ADJTIME, 0, timex), struct.unpack_from('2l', timex, 72))";
    let expected =
        "5 2030-01-02 00:00:05 37.0\n1 2001-02-03 04:05:07\n0 0\n2000000000250000000 (-60, 0)
0 (2000000000, 250000)\n0 0 (1000000000, 0)";
    assert_eq!(printed_without_the_right_to_set_time(program)?, expected);
    Ok(())
}

#[test]
#[ignore = "needs python3"]
#[cfg(target_os = "linux")]
fn a_bad_time_or_an_adjustment_is_refused_and_changes_nothing() -> Result<()> {
    let program = "good, change = longs(10**9, 0), longs(0x100, *[0] * 25)
print(*(call(SETTIME, 0, it) for it in (None, longs(-1, 0), longs(10**9, 10**9), longs(5, 0), longs(2**40, 0))))
print(*(call(SETTIME, clock, good) for clock in (1, 2, 11, 99, -5, -6)))
print(*(call(SETTIMEOFDAY, *it) for it in ((8, None), (good, 8), (longs(10**9, 10**6), None), (good, longs(901)))))
print(call(ADJTIMEX, None), call(ADJTIMEX, change), *(call(ADJTIME, clock, change) for clock in (0, 1, 99, -5)))
time.sleep(1); print(time.time())";
    // Until time moves, a file that is newer than the test may set the date some nanoseconds ahead.
    let expected = "EFAULT EINVAL EINVAL EINVAL EINVAL\nEINVAL EINVAL EINVAL EINVAL EINVAL EPERM
EFAULT EFAULT EINVAL EINVAL\nEFAULT EPERM EPERM ENOTSUP EINVAL EINVAL\n1893456001.0";
    assert_eq!(printed_without_the_right_to_set_time(program)?, expected);
    Ok(())
}

#[test]
#[ignore = "needs python3"]
#[cfg(target_os = "linux")]
fn only_timers_that_are_set_for_a_date_follow_a_change_of_it() -> Result<()> {
    let program = "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
def descriptor(flags, value): t = libc.timerfd_create(0, 0); libc.timerfd_settime(t, flags, longs(0, 0) + value, None); os.read(t, 8)
def posix(): t = ctypes.c_void_p(); libc.timer_create(0, None, ctypes.byref(t)); libc.timer_settime(t, 1, longs(0, 0) + soon(0), None); signal.sigwait([signal.SIGALRM])
for wait in (lambda: libc.clock_nanosleep(0, 1, soon(0), None), lambda: libc.sem_timedwait(ctypes.create_string_buffer(32), soon(0)),
             lambda: descriptor(1, soon(0)), posix,
             lambda: libc.clock_nanosleep(0, 0, longs(90, 0), None), lambda: time.sleep(90), lambda: descriptor(0, longs(90, 0))):
    for change in 30, -30, 3600:
        later(10, lambda: time.clock_settime(0, time.time() + change))
        start = time.monotonic(); wait(); print(f'{time.monotonic() - start:g}', end=' ')
    print()";
    let expected = [vec!["60 120 10"; 4], vec!["90 90 90"; 3]].concat().join("\n");
    assert_eq!(printed_without_the_right_to_set_time(program)?, expected);
    Ok(())
}

/// The pointers are null, so the kernel's own answer would not be `EPERM`.
#[test]
#[ignore = "needs python3 and a kernel that runs 32-bit programs"]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn the_32_bit_calls_that_set_the_time_are_refused() -> Result<()> {
    let program = "import mmap
page = mmap.mmap(-1, 4096, prot=7)
page.write(bytes.fromhex('53 89f8 31db 31c9 cd80 5b c3'))  # eax = edi; ebx = ecx = 0; int 0x80
i386 = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(ctypes.addressof(ctypes.c_char.from_buffer(page)))
print({i386(it) for it in (25, 79, 124, 264, 343, 404, 405)}, i386(20) == os.getpid())
print({call(it | 1 << 30, None, None) for it in numbers})";
    assert_eq!(printed_without_the_right_to_set_time(program)?, "{-1} True\n{'EPERM'}");
    Ok(())
}

#[test]
#[ignore = "needs unshare and user namespaces"]
fn not_even_root_keeps_the_right_to_set_the_machines_time() -> Result<()> {
    // In a user namespace, the host starts with every capability, whoever runs the test.
    let mut host = std::process::Command::new("unshare");
    host.arg("-r").arg(binary("host")).args(["clock", "grep CapPrm /proc/self/status"]);
    let output = host.output()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let set = text.split_whitespace().nth(1).unwrap_or_else(|| panic!("{output:?}"));
    // `CAP_SYS_TIME` is 25, and its neighbours stay.
    assert_eq!(u64::from_str_radix(set, 16).unwrap() >> 24 & 7, 0b101);
    Ok(())
}

#[test]
fn a_look_moves_it_by_125_ms_and_advance_by_its_own_length() -> Result<()> {
    let script = r"while :; do printf '\r%s' $(date +%FT%T.%3N%z); sleep 0.025; done & read x";
    let mut app = sh(script).clock_at("2031-02-03T04:05:06Z").timeout(AT_LENGTH).spawn()?;
    assert_eq!(app.screen()?.text(), "2031-02-03T04:05:06.125+0000");
    assert_eq!(app.screen()?.text(), "2031-02-03T04:05:06.125+0000");
    app.advance(Duration::from_millis(500))?;
    assert_eq!(app.screen()?.text(), "2031-02-03T04:05:06.750+0000");
    app.see("07.000")?;
    assert_screen!(app, @"|2031-02-03T04:05:07.125+0000");
    Ok(())
}

#[test]
fn a_wait_moves_it_on_up_to_the_timeout() -> Result<()> {
    let mut app = sh("sleep 3600; date +%H; read x").clock().env("TZ", "JST-9").spawn()?;
    assert_says(app.timeout(HOUR / 2).see("10").unwrap_err(), &["timed out", "clock: 1800."]);
    app.timeout(HOUR).see("10")?;
    assert_says(app.advance(Duration::MAX).unwrap_err(), &["50 years"]);
    assert_says(app.timeout(Duration::MAX).see("never").unwrap_err(), &["timed out"]);
    Ok(())
}

#[test]
fn it_stands_still_until_ctrl_c_has_arrived_behind_unread_input() -> Result<()> {
    let program = r#"
import signal, time
start = time.monotonic()
signal.signal(signal.SIGINT, lambda *_: print(f"<{time.monotonic() - start:g}>"))
print("deaf")
time.sleep(10**6)
"#;
    let mut app = python(program).clock().timeout(AT_LENGTH).spawn()?;
    app.expect("deaf")?;
    for second in (1..400).step_by(2) {
        for input in ["unread\r", "\x03"] {
            app.send_now(input)?;
            app.advance(Duration::from_secs(1))?;
        }
        app.expect("<")?;
        assert_eq!(app.expect(">")?.before(), second.to_string());
    }
    Ok(())
}

#[tokio::test]
async fn sessions_run_side_by_side_and_leave_other_children_alone() -> Result<()> {
    let mut bystander = std::process::Command::new("sh").args(["-c", "exit 9"]).spawn()?;
    let run = |code: i32| async move {
        let mut app =
            sh(&format!("sleep 600; exit {code}")).clock().timeout(AT_LENGTH).spawn_async()?;
        app.advance(HOUR).await?;
        app.exit(code).await
    };
    for task in (0..16).map(|code| tokio::spawn(run(code))).collect::<Vec<_>>() {
        task.await.unwrap()?;
    }
    assert_eq!(bystander.wait()?.code(), Some(9));
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn every_timeout_ends_on_it() -> Result<()> {
    let waits = [
        "time.sleep(90)",
        "libc.nanosleep(longs(90, 0), None)",
        "libc.clock_nanosleep(time.CLOCK_TAI, 1, soon(time.CLOCK_TAI), None)",
        "assert select.select([0], [], [], 90) == ([], [], [])",
        "assert select.poll().poll(90_000) == []",
        "assert libc.ppoll(None, 0, longs(90, 0), None) == 0",
        "assert select.epoll().poll(90) == []",
        "assert not threading.Event().wait(90)",
        "assert signal.sigtimedwait([signal.SIGUSR1], 90) is None",
        "libc.syscall(449, struct.pack('QQII', 0, ctypes.addressof(word), 130, 0), 1, 0, soon(0), 0)",
        "libc.sem_timedwait(ctypes.create_string_buffer(32), soon(0)); assert ctypes.get_errno() == 110",
        "signal.alarm(90); signal.sigwait([signal.SIGALRM])",
        "signal.setitimer(0, 30, 20); [signal.sigwait([signal.SIGALRM]) for _ in 'four']; assert signal.setitimer(0, 0) == (20, 20)",
        "t = ctypes.c_void_p(); libc.timer_create(0, None, ctypes.byref(t)); libc.timer_settime(t, 1, longs(0, 0) + soon(0), None); assert signal.sigwaitinfo([signal.SIGALRM]).si_code == -2",
        "t = libc.timerfd_create(1, 0); libc.timerfd_settime(t, 0, longs(20, 0, 20, 0), None); u = os.dup(t); os.close(t); time.sleep(90); assert os.read(u, 8) == longs(4); os.close(u)",
        "t = libc.timerfd_create(0, 0); libc.timerfd_settime(t, 1, longs(0, 0) + soon(0), None); os.read(t, 8)",
        "subprocess.run(['sleep', '90'])",
    ];
    let steps: String = waits.iter().map(|wait| format!("{wait}; took()\n")).collect();
    let program = format!("signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])\n{steps}");
    assert_eq!(printed(&program)?, vec!["90"; waits.len()].join("\n"));
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn every_way_to_read_it_agrees() -> Result<()> {
    let program = "time.sleep(1.5)
libc.time.restype, buffer = ctypes.c_long, ctypes.create_string_buffer(16)
def read(call): call(); return struct.unpack('2l', buffer)
raw = {'x86_64': 228, 'aarch64': 113}[os.uname().machine]
print(libc.time(None), time.time(), time.clock_gettime(5))
print(read(lambda: libc.gettimeofday(buffer, None)), read(lambda: libc.syscall(raw, 0, buffer)))
print(time.process_time() > 0, libc.syscall(raw, 0, None), libc.nanosleep(longs(0, -1), None))";
    let expected = "1893456001 1893456001.5 1893456001.5\n(1893456001, 500000) (1893456001, 500000000)\nTrue -1 -1";
    assert_eq!(printed(program)?, expected);
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_call_that_a_signal_interrupts_keeps_its_deadline() -> Result<()> {
    let program = "
main, left, events = threading.get_ident(), ctypes.create_string_buffer(16), ctypes.create_string_buffer(99)
signal.signal(signal.SIGUSR1, lambda *_: None)
for number in signal.SIGWINCH, signal.SIGUSR1:
    for call in (lambda: libc.poll(None, 0, 90_000), lambda: libc.epoll_wait(libc.epoll_create(1), events, 1, 90_000),
                 lambda: libc.nanosleep(longs(90, 0), left)):
        later(30, lambda: signal.pthread_kill(main, number))
        took(call())
print(struct.unpack('2l', left))";
    assert_eq!(printed(program)?, "90 0\n90 0\n90 0\n30 -1\n30 -1\n30 -1\n(60, 0)");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn the_terminals_own_timeout_ends_on_it() -> Result<()> {
    let program = "
mode = termios.tcgetattr(0)
mode[3] &= ~termios.ICANON
mode[6][termios.VMIN], mode[6][termios.VTIME] = 0, 200
termios.tcsetattr(0, termios.TCSANOW, mode)
for _ in 'ab': took(os.read(0, 1), termios.tcgetattr(0)[6][termios.VTIME])";
    assert_eq!(printed(program)?, "20 b'' 200\n20 b'' 200");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_spin_gets_out_and_a_thread_can_exec() -> Result<()> {
    let program = "
while time.monotonic() - last < 2: pass
print(time.monotonic() - last < 2.1, flush=True)
later(58, lambda: os.execvp('date', ['date', '+%M']))
time.sleep(600)";
    assert_eq!(printed(program)?, "True\n01");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_spin_is_work_so_no_key_goes_in_early_and_no_crash_behind_it_is_missed() -> Result<()> {
    let program = "import os, time, tty
def work():
    start = time.monotonic()
    while time.monotonic() - start < 1.5: pass
work(); tty.setraw(0); work(); tty.setraw(0)
os.read(0, 1); work(); 1 / 0";
    let mut app = python(program).clock().timeout(AT_LENGTH).spawn()?;
    app.press('x')?;
    assert_says(app.check_no_crash().unwrap_err(), &["ZeroDivisionError"]);

    let endless = "import time, tty\ntty.setraw(0)\nwhile True: time.monotonic()";
    let error = python(endless).clock().spawn()?.check_no_crash().unwrap_err();
    assert_says(error, &["the program hangs: it computes"]);
    Ok(())
}

#[test]
#[ignore = "needs Landlock and python3"]
fn confinement_does_not_change_the_time_that_a_process_or_its_fork_sees() -> Result<()> {
    let reads = if cfg!(target_arch = "x86_64") { 50_000 } else { 10_000 };
    let program = format!(
        "import os, time
start = time.monotonic()
for _ in range({reads}): time.monotonic()
print(time.monotonic() - start, flush=True)
if os.fork(): os.execvp('sleep', ['sleep', '9'])
time.sleep(2)
print(time.monotonic() - start, flush=True)"
    );
    for command in [python(&program).clock(), python(&program).clock().confine()] {
        let mut app = command.timeout(AT_LENGTH).spawn()?;
        app.exit(0)?;
        assert_eq!(app.screen()?.text(), "0.0\n2.0");
    }
    Ok(())
}

#[test]
fn a_process_sees_the_same_time_however_many_there_are() -> Result<()> {
    let script = "for _ in $(seq 80); do sleep 9 & done; sleep 2; date +%T.%3N; wait";
    let mut app = sh(script).clock().timeout(AT_LENGTH).spawn()?;
    app.exit(0)?;
    assert_eq!(app.screen()?.text(), "00:00:02.000");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn it_does_not_outrun_a_reply_from_outside() -> Result<()> {
    let sandbox = Sandbox::new()?;
    let server = std::os::unix::net::UnixListener::bind(sandbox.path().join("door"))?;
    let serves = std::thread::spawn(move || {
        let (mut line, _) = server.accept()?;
        std::thread::sleep(BRIEFLY);
        line.write_all(b"reply")
    });
    let program = "import socket
line = socket.socket(socket.AF_UNIX); line.settimeout(200); line.connect('door'); print(line.recv(9))";
    python(program).in_sandbox(&sandbox).clock().timeout(AT_LENGTH).spawn()?.see("b'reply'")?;
    Ok(serves.join().unwrap()?)
}

#[test]
fn a_program_that_computes_for_ever_meets_the_timeout_and_a_signal() -> Result<()> {
    let mut app = sh("while :; do :; done").clock().timeout(BRIEFLY).spawn()?;
    assert_eq!(app.see("never").unwrap_err().kind(), ErrorKind::Timeout);
    assert_says(app.advance(HOUR).unwrap_err(), &["so that its clock can move"]);
    app.timeout(AT_LENGTH).press("Ctrl+C")?;
    app.exit_signal("INT")
}

#[test]
fn a_stopped_program_sleeps_on_and_its_deadline_stays() -> Result<()> {
    let mut app =
        sh("sleep 60 & p=$!; sleep 1; kill -STOP $p; sleep 29; kill -CONT $p; wait $p; date +%T")
            .clock()
            .timeout(HOUR)
            .spawn()?;
    app.exit(0)?;
    assert_eq!(app.screen()?.text(), "00:01:00");
    Ok(())
}

#[test]
fn frames_are_whole_and_keys_are_apart() -> Result<()> {
    for how in ["computes 0", "sleeps 300", "debounces 40", "epoll 60"] {
        let mut app = awkward(how).clock().timeout(AT_LENGTH).spawn()?;
        app.press('n')?;
        assert_eq!(app.screen()?.text(), "first half\nsecond half", "{how}");
    }
    let mut app = awkward("escapes 1000").clock().timeout(AT_LENGTH).spawn()?;
    app.press("Esc j")?;
    assert_eq!(app.screen()?.text(), "ready\n\\x1b\nj");
    Ok(())
}

/// A program with a daemon that has left its session, and the ids of both.
fn with_daemon() -> Result<(Session, [String; 2])> {
    let mut app = sh("setsid -f sh -c 'echo $$.; exec sleep 9999'; read x")
        .clock()
        .timeout(AT_LENGTH)
        .spawn()?;
    let daemon = app.expect(".")?.before().to_owned();
    let ids = [daemon, app.id().unwrap().to_string()];
    Ok((app, ids))
}

#[test]
#[ignore = "needs setsid"]
fn dropping_the_session_ends_its_daemons_too() -> Result<()> {
    let (app, ids) = with_daemon()?;
    drop(app);
    for id in ids {
        let stat = std::fs::read_to_string(format!("/proc/{id}/stat"));
        assert!(stat.as_ref().map_or(true, |it| it.contains(") Z ")), "{stat:?}");
    }
    Ok(())
}

#[test]
fn the_program_dies_with_the_test_and_needs_no_root() -> Result<()> {
    let output = crate::as_nobody(&["clock"])?;
    let (text, errors) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let id = text.strip_prefix("01:00 ").unwrap_or_else(|| panic!("{text}{errors}")).trim();
    let is_dead = format!("while grep -qs '^State:.[^Z]' /proc/{id}/status; do :; done");
    sh(&is_dead).timeout(AT_LENGTH).spawn()?.exit(0)
}

#[test]
fn where_it_cannot_work_the_error_says_why() -> Result<()> {
    assert_says(Pty::new().clock().run(|_| ()).unwrap_err(), &["cannot have a clock", "closure"]);
    assert_says(sh("read x").spawn()?.advance(HOUR).unwrap_err(), &["no clock"]);
    assert_says(sh("true").clock_at("2030-02-30").spawn().unwrap_err(), &["no such day"]);
    let sandbox = Sandbox::new()?;
    sh("echo '#!/nowhere' > app; chmod +x app").in_sandbox(&sandbox).spawn()?.exit(0)?;
    assert_says(
        Command::new("./app").in_sandbox(&sandbox).clock().spawn().unwrap_err(),
        &["`/nowhere` does not exist"],
    );
    // A clock inside a clock would need a second tracer.
    let mut nested =
        Command::new(binary("host")).arg("clock").clock().timeout(AT_LENGTH).spawn()?;
    assert_says(nested.exit(0).unwrap_err(), &["cannot have a clock", "one tracer"]);
    Ok(())
}

#[test]
#[ignore = "needs a C compiler and a kernel that runs 32-bit programs"]
#[cfg(target_arch = "x86_64")]
fn a_32_bit_program_is_refused() -> Result<()> {
    let sandbox = Sandbox::new()?;
    sh("echo 'void _start(void) { for (;;); }' | cc -xc -m32 -nostdlib -static -fno-pie -o app -")
        .in_sandbox(&sandbox)
        .timeout(AT_LENGTH)
        .spawn()?
        .exit(0)?;
    let app = Command::new("./app").in_sandbox(&sandbox).clock().spawn();
    assert_says(app.and_then(|mut app| app.exit(0)).unwrap_err(), &["a 32-bit program"]);
    Ok(())
}

#[test]
#[ignore = "needs su"]
fn a_setuid_program_is_refused() -> Result<()> {
    let output = crate::as_nobody(&["clock", "su"])?;
    assert!(String::from_utf8_lossy(&output.stderr).contains("su` is a setuid"), "{output:?}");
    Ok(())
}

#[test]
#[ignore = "needs strace"]
fn an_attached_debugger_is_named() -> Result<()> {
    let mut app = Command::new("strace");
    app.args(["-f", "-o", "/dev/null"]).arg(binary("host")).arg("clock").size(300, 9);
    app.timeout(AT_LENGTH).spawn()?.see("a debugger is attached").map(drop)
}

#[tokio::test]
async fn an_async_test_jumps_and_sets_the_date_and_its_files_are_new() -> Result<()> {
    let sandbox = Sandbox::new()?;
    sandbox.write("notes", "")?;
    let mut command = sh("date -r notes +%F; while read x; do date +%F; done");
    let mut app = command.in_sandbox(&sandbox).virtual_time().spawn_async()?;
    app.see("2030-01-01").await?;
    app.jump(400 * 24 * HOUR).await?;
    app.press("Enter").await?;
    app.see("2031-02-05").await?;
    app.set_clock("2001-02-03").await?;
    app.press("Enter").await?;
    app.see("2001-02-03").await?;
    assert_says(app.set_clock("soon").await.unwrap_err(), &["no instant"]);
    assert_says(app.set_clock("1970-01-01").await.unwrap_err(), &["before 1970"]);
    assert_says(app.jump(50 * 365 * 24 * HOUR).await.unwrap_err(), &["50 years"]);
    Ok(())
}

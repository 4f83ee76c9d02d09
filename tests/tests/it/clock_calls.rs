//! What system calls do on a clock, where real time gives nothing to compare with.
#![cfg(target_os = "linux")]

use ttyproof::Result;

use crate::clock::{printed, printed_without_the_right_to_set_time};

#[test]
#[ignore = "needs python3"]
fn a_sockets_timeouts_end_on_it_and_an_accepted_socket_inherits_them() -> Result<()> {
    let program = "
def fails(deed):
    try: deed()
    except BlockingIOError as error: took(os.strerror(error.errno))
server = socket.create_server(('127.0.0.1', 0))
server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, longs(0, 100_000))
fails(server.accept)
client = socket.create_connection(server.getsockname())
own = server.accept()[0]
last = time.monotonic()
fails(lambda: own.recv(1))
own, other = socket.socketpair()
own.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, longs(90, 0))
later(30, lambda: other.send(b'x'))
took(own.recv(1))
fails(lambda: own.dup().recv(1))";
    let again = "Resource temporarily unavailable";
    assert_eq!(printed(program)?, format!("0.1 {again}\n0.1 {again}\n30 b'x'\n90 {again}"));
    Ok(())
}

#[test]
#[ignore = "needs python3"]
#[cfg(target_arch = "x86_64")]
fn ignored_signals_do_not_put_off_the_timeout_of_a_socket_or_the_terminal() -> Result<()> {
    let program = "
own, other = socket.socketpair()
own.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, longs(10, 0))
settings = termios.tcgetattr(0)
settings[3], settings[6][termios.VMIN], settings[6][termios.VTIME] = 0, 0, 100
termios.tcsetattr(0, termios.TCSANOW, settings)
signal.signal(signal.SIGALRM, signal.SIG_IGN)
signal.setitimer(signal.ITIMER_REAL, 3, 3)
for descriptor in own.fileno(), 0: took(libc.read(descriptor, ctypes.byref(word), 1))";
    assert_eq!(printed(program)?, "10 -1\n10 0");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_new_date_cancels_a_descriptor_that_asks_for_it_and_others_count_their_ticks() -> Result<()> {
    let program = "
def timer(flags):
    descriptor = libc.timerfd_create(time.CLOCK_REALTIME, 0)
    libc.timerfd_settime(descriptor, flags, longs(60, 0) + soon(time.CLOCK_REALTIME), None)
    return descriptor
def read(descriptor):
    try: took(*struct.unpack('Q', os.read(descriptor, 8)))
    except OSError as error: took(errno.errorcode[error.errno])
blocked, unread, plain = timer(3), timer(3), timer(1)
later(5, lambda: time.clock_settime(time.CLOCK_REALTIME, time.time() + 600))
for descriptor in blocked, unread, plain, blocked: read(descriptor)";
    let expected = "5 ECANCELED\n0 ECANCELED\n0 9\n25 1";
    assert_eq!(printed_without_the_right_to_set_time(program)?, expected);
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn time_moves_while_a_parent_waits_in_posix_spawn() -> Result<()> {
    let program = "
import tempfile
with tempfile.TemporaryDirectory() as directory:
    os.mkfifo(pipe := directory + '/pipe')
    os.fork() or (time.sleep(0.25), open(pipe, 'w'), os._exit(0))
    os.posix_spawnp('true', ['true'], os.environ, file_actions=[(os.POSIX_SPAWN_OPEN, 0, pipe, os.O_RDONLY, 0)])
took()";
    assert_eq!(printed(program)?, "0.25");
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn a_program_that_forbids_itself_ppoll_can_sleep_and_spin() -> Result<()> {
    let program = "
ppoll = {'x86_64': 271, 'aarch64': 73}[os.uname().machine]
load, if_equal, verdict, kill, allow = 0x20, 0x15, 6, 0x80000000, 0x7fff0000
code = [(load, 0, 0, 0), (if_equal, 0, 1, ppoll), (verdict, 0, 0, kill), (verdict, 0, 0, allow)]
code = ctypes.create_string_buffer(b''.join(struct.pack('HBBI', *it) for it in code))
assert libc.prctl(22, ctypes.c_long(2), longs(4, ctypes.addressof(code))) == 0
time.sleep(5); took()
while time.monotonic() == last: pass
print('spun')";
    assert_eq!(printed(program)?, "5\nspun");
    Ok(())
}

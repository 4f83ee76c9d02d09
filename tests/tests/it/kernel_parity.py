"""Makes seeded timer, signal and thread operations, and logs their results. Arguments: SEED COUNT LOG

No result depends on scheduling. A SHORT timeout is the only thing that can end its call, a LONG one is
never reached, and a signal is sent only once the kernel shows the call as blocked.
"""

import ctypes
import errno
import fcntl
import itertools
import mmap
import os
import random
import select
import signal
import socket
import struct
import sys
import threading
import time
import traceback
from functools import partial
from pathlib import Path

libc = ctypes.CDLL(None, use_errno=True)
rt = libc if hasattr(libc, "timer_create") else ctypes.CDLL("librt.so.1", use_errno=True)
IS_X86 = os.uname().machine == "x86_64"
FUTEX, SEMTIMEDOP, SETITIMER, PSELECT = (202, 220, 38, 270) if IS_X86 else (98, 192, 103, 72)
MS = 10**6
SHORT, LONG = 2 * MS, 10**13
TIMER_SIGNAL = signal.SIGRTMIN + 1
CLOCKS = [time.CLOCK_REALTIME, time.CLOCK_MONOTONIC, time.CLOCK_BOOTTIME]
word = ctypes.c_uint32()


def call(function, *arguments):
    result = function(*(ctypes.c_long(it) if isinstance(it, int) else it for it in arguments))
    return errno.errorcode[ctypes.get_errno()] if result == -1 else result


def times(*nanos, unit=1):
    return (ctypes.c_long * (2 * len(nanos)))(*(part for it in nanos for part in (it // 10**9, it % 10**9 // unit)))


def in_longs(values):
    """Each time to the nearest LONG, which no delay changes."""
    return [round(seconds * 10**9 / LONG) for seconds in values[::2]]


def instant(clock, nanos):
    return times(time.clock_gettime_ns(clock) + nanos)


def signal_set(number):
    return (ctypes.c_ulong * 16)(1 << number - 1)


# Each of these gives a call that blocks for a time, and what ends it sooner from another process.


def sleep(rng):
    clock, is_absolute = rng.choice(CLOCKS), rng.randrange(2)

    def wait(nanos):
        left = times(7 * LONG)
        return call(libc.clock_nanosleep, clock, is_absolute, instant(clock, nanos) if is_absolute else times(nanos), left), in_longs(left)

    return wait, None


def readiness(rng, wait):
    reader, writer = os.pipe()
    return lambda nanos: wait(reader, nanos), lambda worker: os.write(writer, b"x")


def poll(rng):
    is_ppoll = rng.randrange(2)

    def wait(reader, nanos):
        entry = (ctypes.c_int * 2)(reader, select.POLLIN | 0x7F << 16)
        result = call(libc.ppoll, entry, 1, times(nanos), signal_set(signal.SIGHUP)) if is_ppoll else call(libc.poll, entry, 1, nanos // MS)
        return result, entry[1]

    return readiness(rng, wait)


def pselect(rng):
    count = rng.choice([64, 65, 1024, 4000])

    def wait(reader, nanos):
        bits, left = (ctypes.c_ulong * 64)(1 << reader, *[1] * 63), times(nanos)
        return call(libc.syscall, PSELECT, count, bits, 0, 0, left, 0), bits[0] > 0, sum(bits[1:]), in_longs(left)

    return readiness(rng, wait)


def epoll(rng):
    def wait(reader, nanos):
        with select.epoll() as events:
            events.register(reader, select.EPOLLIN)
            return call(libc.epoll_wait, events.fileno(), ctypes.create_string_buffer(16), 1, nanos // MS)

    return readiness(rng, wait)


def futex(rng):
    global word
    word, is_absolute = ctypes.c_uint32.from_buffer(mmap.mmap(-1, 4)), rng.randrange(2)

    def wait(nanos):
        timeout = instant(time.CLOCK_MONOTONIC, nanos) if is_absolute else times(nanos)
        result = call(libc.syscall, FUTEX, ctypes.byref(word), 9 * is_absolute, 0, timeout, 0, -1)
        # The word may change before a restart.
        return 0 if result == "EAGAIN" else result

    def end(worker):
        word.value = 1
        call(libc.syscall, FUTEX, ctypes.byref(word), 1, 1)

    return wait, end


def signal_wait(rng):
    return lambda nanos: call(libc.sigtimedwait, signal_set(TIMER_SIGNAL), 0, times(nanos)), lambda worker: os.kill(worker, TIMER_SIGNAL)


def message_queue(rng):
    name = b"/ttyproof-%d" % os.getpid()
    queue = call(rt.mq_open, name, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600, (ctypes.c_long * 8)(0, 1, 8))
    assert call(rt.mq_unlink, name) == 0
    wait = lambda nanos: call(rt.mq_timedreceive, queue, ctypes.create_string_buffer(8), 8, 0, instant(time.CLOCK_REALTIME, nanos))
    return wait, lambda worker: call(rt.mq_send, queue, b"x", 1, 0)


def on_socket(own, option, act):
    def wait(nanos):
        own.setsockopt(socket.SOL_SOCKET, option, bytes(times(nanos, unit=1000)))
        return act(), own.getsockopt(socket.SOL_SOCKET, option, 16)

    return wait


def receive(rng):
    (own, other), function = socket.socketpair(), rng.choice([libc.read, libc.recv])
    act = lambda: call(function, own.fileno(), ctypes.create_string_buffer(1), 1, 0)
    return on_socket(own, socket.SO_RCVTIMEO, act), lambda worker: other.send(b"x")


def send(rng):
    (own, other), function = socket.socketpair(), rng.choice([libc.write, libc.send])
    while call(libc.send, own.fileno(), bytes(1 << 16), 1 << 16, socket.MSG_DONTWAIT) != "EAGAIN":
        pass
    return on_socket(own, socket.SO_SNDTIMEO, lambda: call(function, own.fileno(), b"x", 1, 0)), lambda worker: other.recv(1 << 24)


def listener():
    server = socket.socket(socket.AF_UNIX)
    server.bind("")
    server.listen(0)
    return server


def accept(rng):
    server, client = listener(), socket.socket(socket.AF_UNIX)

    def act():
        result = call(libc.accept, server.fileno(), 0, 0)
        return result if isinstance(result, str) else "accepted"

    return on_socket(server, socket.SO_RCVTIMEO, act), lambda worker: client.connect(server.getsockname())


def connect(rng):
    server, first, own = listener(), socket.socket(socket.AF_UNIX), socket.socket(socket.AF_UNIX)
    first.connect(server.getsockname())
    address = struct.pack("H", socket.AF_UNIX) + server.getsockname()
    return on_socket(own, socket.SO_SNDTIMEO, lambda: call(libc.connect, own.fileno(), address, len(address))), lambda worker: server.accept()


def long_write(rng):
    reader, writer = os.pipe()
    size = 2 * fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)
    return lambda nanos: call(libc.write, writer, bytes(size), size) / size, lambda worker: os.read(reader, size // 2)


def broken_write(rng):
    reader, writer = os.pipe()
    size = 2 * fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)

    def wait(nanos):
        os.close(reader)
        return call(libc.write, writer, bytes(size), size) / size

    return wait, lambda worker: os.close(reader)


def whole_receive(rng):
    own, other = socket.socketpair()
    other.send(b"ab")
    text = ctypes.create_string_buffer(3)
    return lambda nanos: (call(libc.recv, own.fileno(), text, 3, socket.MSG_WAITALL), text.raw), lambda worker: other.send(b"c")


WAITS = [sleep, poll, pselect, epoll, futex, signal_wait, message_queue]
SOCKET_WAITS = [receive, send, accept, connect]
# docs/how-it-works/virtual-time.md names what differs on aarch64.
DISTURBED = WAITS + (SOCKET_WAITS + [long_write, broken_write, whole_receive] if IS_X86 else [])
DISTURBANCES = ["ignored", "continued", "handled", "restarting"] + ["stopped"] * IS_X86


def in_child(work, control=lambda worker, thread: None, in_thread=False):
    """Runs `work` in a new process, and `control` here. Returns what the work gave."""
    reader, writer = os.pipe()

    def run():
        try:
            os.write(writer, b"%d\n" % threading.get_native_id())
            os.write(writer, repr(work()).encode())
            os._exit(0)
        except Exception:  # noqa: BLE001
            traceback.print_exc()
            os._exit(1)

    worker = os.fork()
    if not worker:
        threading.Thread(target=run).start() if in_thread else run()
        threading.Event().wait()
    os.close(writer)
    with open(reader) as lines:
        control(worker, int(lines.readline()))
        result = lines.read()
    assert os.waitpid(worker, 0)[1] == 0
    return result


def until(worker, thread, holds):
    """Waits until the thread's status and call are as wanted, or it has ended."""
    while True:
        try:
            status, now = (Path(f"/proc/{worker}/task/{thread}/{name}").read_text() for name in ("status", "syscall"))
        except OSError:
            return
        status = dict(line.split(":\t", 1) for line in status.splitlines())
        if status["State"][0] in "ZX" or holds(status, now.split()):
            return
        time.sleep(0.0002)


def is_blocked(status, now):
    is_on_interpreter_lock = now[0] == str(FUTEX) and int(now[1], 16) != ctypes.addressof(word)
    return status["State"][0] == "S" and now[0].isdigit() and not is_on_interpreter_lock and not int(status["SigPnd"], 16)


def times_out(rng, kind):
    wait, _ = kind(rng)

    def work():
        start = time.monotonic_ns()
        # The kernel counts a socket's timeout in its own ticks, so that may end early.
        return wait(SHORT), kind in SOCKET_WAITS or time.monotonic_ns() - start >= SHORT

    return in_child(work, in_thread=rng.randrange(2))


def is_disturbed(rng, kind, disturbance):
    wait, end = kind(rng)
    signal.siginterrupt(signal.SIGUSR1, disturbance != "restarting")
    ignored = [rng.choice([signal.SIGCHLD, signal.SIGWINCH, signal.SIGUSR2]) for _ in range(rng.randint(1, 3))]
    last = {"ignored": [], "continued": [signal.SIGCONT], "stopped": [signal.SIGSTOP]}.get(disturbance, [signal.SIGUSR1])

    def control(worker, thread):
        for number in ignored + last + ([] if end or signal.SIGUSR1 in last else [signal.SIGUSR1]):
            until(worker, thread, is_blocked)
            libc.tgkill(worker, thread, number)
            if number == signal.SIGSTOP:
                os.waitid(os.P_PID, worker, os.WSTOPPED)
                os.kill(worker, signal.SIGCONT)
        until(worker, thread, is_blocked)
        if end:
            end(worker)

    return in_child(lambda: wait(LONG), control, in_thread=rng.randrange(2))


def setting(rng, clock):
    """Flags, a timer, and whether it fires at once or soon. Its ticks in the past are a fixed number."""
    period, kind = rng.choice([0, LONG, 2 * LONG]), rng.choice(["off", "soon", "late", "late instant", "past"])
    if kind == "past":
        is_date = clock == time.CLOCK_REALTIME
        return 1, times(period, time.clock_gettime_ns(clock) - is_date * rng.randrange(4) * 2 * LONG - 1), kind
    value = {"off": 0, "soon": SHORT, "late": 3 * LONG, "late instant": time.clock_gettime_ns(clock) + 4 * LONG}[kind]
    return int(kind == "late instant"), times(period, value), kind


def timer_descriptor(rng):
    clock, log = rng.choice(CLOCKS), []
    timer = call(libc.timerfd_create, clock, 0)
    for _ in range(5):
        (flags, new, kind), old = setting(rng, clock), times(0, 0)
        log += [kind, call(libc.timerfd_settime, timer, flags, new, old), in_longs(old)]
        if kind in ("soon", "past"):
            log.append(struct.unpack("Q", os.read(timer, 8)))
        timer = os.dup(timer)
        log += [call(libc.timerfd_gettime, timer, old), in_longs(old), select.select([timer], [], [], 0)[0] != []]
    return log


def new_timer(clock):
    timer = ctypes.c_void_p()
    assert call(rt.timer_create, clock, (ctypes.c_int * 16)(42, 0, TIMER_SIGNAL), ctypes.byref(timer)) == 0
    return timer


def take_signal():
    """Its code, overruns and value."""
    info = (ctypes.c_int * 32)()
    assert call(libc.sigwaitinfo, signal_set(TIMER_SIGNAL), info) == TIMER_SIGNAL
    return info[2], info[5], info[6]


def posix_timer(rng):
    clock, log = rng.choice(CLOCKS), []
    timer = new_timer(clock)
    for _ in range(5):
        (flags, new, kind), old = setting(rng, clock), times(0, 0)
        log += [kind, call(rt.timer_settime, timer, flags, new, old), in_longs(old)[1]]
        if kind in ("soon", "past"):
            log += [take_signal(), call(rt.timer_getoverrun, timer)]
        log += [call(rt.timer_gettime, timer, old), in_longs(old)[1], signal.sigpending()]
    return log


def overruns(rng):
    timer, periods = new_timer(rng.choice(CLOCKS)), rng.randint(3, 6)
    call(rt.timer_settime, timer, 0, times(MS, MS), 0)
    time.sleep((periods + 1) / 1000)
    counted = take_signal()[1]
    return counted >= periods - 1, call(rt.timer_getoverrun, timer) == counted


def alarms(rng):
    log = []
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    for _ in range(5):
        old, value = times(0, 0), rng.choice([0, SHORT, LONG, 3 * LONG])
        if rng.randrange(3):
            new = times(rng.choice([0, 2 * LONG]), value, unit=1000) if rng.randrange(4) else 0
            log += [call(libc.syscall, SETITIMER, 0, new, old), in_longs(old)]
            if new and value == SHORT:
                log.append(signal.sigwait([signal.SIGALRM]))
        else:
            log.append(in_longs([signal.alarm(value // 10**9)]))
        log += [call(libc.getitimer, 0, old), in_longs(old)]
    return log


def wrong_arguments(rng):
    bad = lambda: rng.choice([8, (ctypes.c_long * 4)(-1, 0, -1, 0), (ctypes.c_long * 4)(0, -1, 0, -1), (ctypes.c_long * 4)(0, 10**9, 0, 10**9)])
    timer, descriptor, own = new_timer(0), call(libc.timerfd_create, 0, 0), socket.socket(socket.AF_UNIX)
    return [
        call(libc.nanosleep, bad(), 0),
        call(libc.clock_nanosleep, rng.choice([4, 5, 6, 10, 99]), rng.randrange(2), rng.choice([times(LONG), bad()]), 0),
        call(libc.syscall, PSELECT, 0, 0, 0, 0, bad(), 0),
        call(libc.syscall, PSELECT, -1, 0, 0, 0, times(LONG), 0),
        call(libc.poll, 8, 1, 1000),
        call(libc.epoll_wait, descriptor, 8, 1, 1000),
        call(libc.syscall, FUTEX, ctypes.byref(word), 9, 0, rng.choice([bad(), times(1)]), 0, -1),
        call(libc.syscall, SEMTIMEDOP, -1, times(0), 1, bad()),
        call(libc.syscall, SETITIMER, 0, bad(), 0),
        call(libc.getitimer, 0, rng.choice([0, 8])),
        call(rt.timer_settime, timer, 0, rng.choice([0, bad()]), 0),
        call(rt.timer_gettime, timer, rng.choice([0, 8])),
        call(libc.timerfd_settime, rng.choice([descriptor, own.fileno(), 999]), 0, rng.choice([0, bad()]), 0),
        call(libc.timerfd_settime, descriptor, 4, times(0, LONG), 0),
        call(libc.timerfd_gettime, rng.choice([descriptor, own.fileno(), 999]), rng.choice([0, 8])),
        call(libc.setsockopt, own.fileno(), socket.SOL_SOCKET, socket.SO_RCVTIMEO, times(LONG, unit=1000), 8),
        call(libc.setsockopt, descriptor, socket.SOL_SOCKET, socket.SO_SNDTIMEO, bad(), 16),
    ]


def pending_sigcont(rng):
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCONT])
    os.kill(os.getpid(), signal.SIGCONT)
    time.sleep(SHORT / 10**9)
    return signal.sigpending()


def main(seed, count, path):
    # What `select` writes depends on the size of the descriptor table.
    os.closerange(3, 1 << 16)
    signal.signal(signal.SIGUSR1, lambda *_: None)
    signal.signal(signal.SIGUSR2, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_BLOCK, [TIMER_SIGNAL])
    operations = [(times_out, kind) for kind in WAITS + SOCKET_WAITS]
    operations += [(is_disturbed, *pair) for pair in itertools.product(DISTURBED, DISTURBANCES)]
    operations += [(it,) for it in (timer_descriptor, posix_timer, overruns, alarms, wrong_arguments, pending_sigcont)] * 4
    random.Random(seed).shuffle(operations)
    with open(path, "w", buffering=1) as log:
        for index, (operation, *more) in zip(range(int(count)), itertools.cycle(operations)):
            names = (getattr(it, "__name__", it) for it in (operation, *more))
            print(index, *names, end=": ", file=log, flush=True)
            print(in_child(partial(operation, random.Random(f"{seed} {index}"), *more)), file=log)


main(*sys.argv[1:])

"""What is Python's own: its values, and the life of the process behind a session."""

import gc
import os
import re
import signal
import subprocess
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest

import ttyproof


def test_leaving_a_with_ends_the_program_and_removes_the_sandbox():
    with ttyproof.spawn([Path("/bin/cat")], sandbox=True) as app:
        pid, folder = app.pid(), app.folder()
        assert folder.is_dir()
    assert not folder.exists()
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_a_session_that_is_collected_ends_its_program():
    pid = ttyproof.spawn(["cat"]).pid()
    gc.collect()
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_the_program_dies_with_a_killed_client(terminal):
    watcher = terminal.session(sandbox=True)
    watcher.run(["mkfifo", "line"])
    watcher.spawn(["cat", "line"])
    client = """if True:
        import os, ttyproof
        app = ttyproof.spawn(["sh", "-c", "trap '' HUP; exec 3> line; echo up; sleep 600"])
        app.see("up")
        os.kill(os.getpid(), 9)
    """
    assert subprocess.call([sys.executable, "-c", client], cwd=watcher.folder()) == -9
    watcher.exit(0)


def test_a_fork_neither_ends_a_session_nor_holds_up_its_close(project):
    project.python("""
        import os, sys, ttyproof
        app = ttyproof.spawn(["cat"])
        if os.fork() == 0:
            sys.exit()
        os.wait()
        app.type("alive")
        gate, key = os.pipe()
        if os.fork() == 0:
            os.close(key)
            sys.exit(len(os.read(gate, 1)))
        app.close()
    """)


def test_an_interrupted_wait_leaves_no_answer_for_the_next_step(terminal):
    def interrupt(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGUSR1, interrupt)
    app = terminal.session(timeout=600)
    with pytest.raises(TimeoutError):
        app.run(["sh", "-c", f"kill -USR1 {os.getpid()}; sleep 600"])
    signal.signal(signal.SIGUSR1, before)
    with pytest.raises(ttyproof.Error, match="closed"):
        app.screen()


def test_threads_get_their_own_answers(terminal):
    app = terminal.session()
    own = [app.terminal(it).spawn(["echo", it]) for it in "abcd"]
    with ThreadPoolExecutor() as pool:
        seen = list(pool.map(lambda it: it.capture(re.compile(r"\w")), own * 20))
    assert seen == list("abcd") * 20


@pytest.mark.parametrize(
    ("script", "says"),
    [
        (None, "cannot start .*: No such file"),
        ("exit 2", r"no answer \(status 2\)"),
        ("echo hello; exec cat", "no answer"),
        ("read x; echo '{\"protocol\": 1}'", "speaks protocol 1, and not 2"),
    ],
)
def test_a_wrong_binary_is_named(tmp_path, monkeypatch, script, says):
    binary = tmp_path / "other"
    if script:
        binary.write_text(f"#!/bin/sh\n{script}")
        binary.chmod(0o755)
    monkeypatch.setenv("TTYPROOF_BINARY", str(binary))
    with pytest.raises(ttyproof.Error, match=says):
        ttyproof.spawn(["true"])


def test_the_binary_is_found_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(os.environ["TTYPROOF_BINARY"]))
    monkeypatch.delenv("TTYPROOF_BINARY")
    ttyproof.Session().close()
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ttyproof.Error, match="nor on PATH"):
        ttyproof.Session()


def test_a_request_that_is_too_long_is_refused_and_the_session_goes_on(terminal):
    app = terminal.spawn(["echo", "hi"])
    with pytest.raises(ttyproof.Error, match="16 MiB"):
        app.see("x" * (17 << 20))
    app.see("hi")


def test_times_signals_and_kinds_of_error(terminal):
    app = terminal.spawn(["cat"], quick=False, clock=True, timeout=1.5)
    with pytest.raises(AssertionError, match="after 1500ms"):
        app.see("never")
    app.timeout(timedelta(minutes=1))
    with pytest.raises(ttyproof.Failure, match="after (60s|1m)"):
        app.see("never")
    with pytest.raises(ttyproof.Error) as raised:
        app.press("Entr")
    assert not isinstance(raised.value, AssertionError)
    with pytest.raises(unittest.SkipTest, match="requires absent"):
        app.require("absent")
    app.signal(signal.SIGTERM)
    app.exit_signal(signal.SIGTERM)


@pytest.mark.parametrize(
    "regex",
    [
        r"(?x) a [ ] b \  \# # a comment with [ and (",
        "(?ix) A \\s # one\n B",
        r"(?i:A) (?#no)b",
        r"x{,2}y{}z{,}",
        r"[]\-^]+",
        r"[^]a-z\s]",
        r"\141\040\N{LATIN SMALL LETTER B}",
        r"[\b\1#]",
        r"\Aa",
        re.escape("]-^ é\t"[:-1]),
    ],
)
def test_a_regex_finds_what_python_finds(terminal, regex):
    text = "a b # xxxy{}zz ]-^ é"
    app = terminal.spawn(["echo", text])
    assert app.see(re.compile(regex)).text == re.search(regex, text)[0]


@pytest.mark.parametrize(
    ("regex", "says"),
    [
        (r"(?a)\w", "the flag ASCII"),
        (r"(?x:a b)", "for a group"),
        (r"(?P<a>x)(?P=a)", "a backreference"),
        (r"(a)?(?(1)b|c)", "a condition"),
        (b"a", "not of bytes"),
        *[(r"a++", "possessive"), (r"(?>a)", "atomic")] * (sys.version_info >= (3, 11)),
    ],
)
def test_a_regex_that_would_mean_something_else_is_refused(terminal, regex, says):
    with pytest.raises(ttyproof.Error, match=says):
        terminal.session().mask(re.compile(regex))

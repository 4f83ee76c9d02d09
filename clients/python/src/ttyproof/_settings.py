"""The keywords of `spawn`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from ._errors import Error
from ._values import Pattern, Time, Word, milliseconds, pairs

__tracebackhide__ = True


class Settings(TypedDict, total=False):
    """The keyword arguments of `spawn` and `configure`.

    Unless its description says otherwise, a setting also applies to every later program of the
    session.
    """

    size: tuple[int, int]
    """The terminal's columns and rows, from 2x1 to 1000x1000. The default is 80x24."""
    env: Mapping[str, Word | None]
    """Environment variables to add to the inherited ones. `None` removes a variable."""
    cwd: Word
    """The program's working directory, relative to any sandbox. Other relative paths start there."""
    sandbox: bool | Word
    """Runs programs in a sandbox, which is a new temporary directory with its own `HOME` and XDG
    directories. A path names a directory to copy into it. It does not confine the programs.
    """
    files: Mapping[str, str]
    """Files to write in the sandbox, as paths and their text.

    A sandbox is created if the session has none.
    """
    confine: bool
    """Lets programs write only in the sandbox, open TCP connections only to the mock server's port,
    and signal only their own processes. It needs Linux.
    """
    strict: bool
    """Turns every warning into a failure."""
    engine: str
    """The terminal emulator: `"alacritty"`, which is the default, or `"vt100"`."""
    profile: str
    """The features that the terminal offers: `"basic"`, `"default"` or `"modern"`."""
    theme: str
    """The terminal's colours: `"light"`, or `"dark"`, which is the default."""
    foreground: str
    """The text colour that the terminal reports to the program, such as `"#000000"`."""
    background: str
    """The background colour that the terminal reports to the program, such as `"#ffffff"`."""
    waiting: str
    """The most exact method to try for telling whether the program is ready: `"kernel"`, which is
    the default, `"threads"` or `"fallback"`.
    """
    virtual_time: bool | str
    """Runs programs in virtual time, where dates are the same in every run and timers cost no real
    time. The clock starts at 2030-01-01T00:00:00Z, or at the instant that a string gives.
    """
    clock: bool | str
    """Runs programs on the frozen clock, an older kind of virtual time that is paused between
    steps. A string gives the instant at which it starts. Use `virtual_time` for new tests.
    """
    timeout: Time
    """How long each wait may take. The default is 10 seconds."""
    start_timeout: Time
    """The timeout for a program's first assertion and the inputs before it.

    Use it for a program that starts slowly.
    """
    pace: Time
    """The minimum time between inputs, for a program that treats fast typing as a paste."""
    masks: Sequence[Pattern]
    """Patterns whose matches are replaced with `▒` in goldens and screens, for text that varies
    between runs.
    """
    stdin: Word
    """A file to use as standard input, for the next program only."""
    stdout: Word
    """A file to use as standard output, for the next program only."""
    stderr: Word
    """A file to use as standard error, for the next program only."""
    log_file: Word
    """A file that receives the programs' output after each step, without escape sequences and with
    secrets hidden. The path is relative to the test's working directory, even in a sandbox.
    """


def to_request(settings: Settings) -> dict[str, Any]:
    known = list(Settings.__annotations__)
    if unknown := sorted(settings.keys() - known):
        raise Error(f"unknown option `{unknown[0]}` (expected {', '.join(known)})")
    request: dict[str, Any] = {name: it for name, it in settings.items() if it is not None}
    request["files"] = pairs(request.get("files") or {}, "files", "paths to text")
    request["env"] = pairs(request.get("env", {}), "env", "names to values")
    for name in request.keys() & {"timeout", "start_timeout", "pace"}:
        request[name] = milliseconds(request[name])
    return request

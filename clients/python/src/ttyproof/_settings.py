"""The keywords of `spawn`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from ._errors import Error
from ._values import Pattern, Time, Word, milliseconds, pairs

__tracebackhide__ = True


class Settings(TypedDict, total=False):
    """Each is the statement of its name, and holds for every later `spawn` of the session."""

    size: tuple[int, int]
    """Columns and rows."""
    env: Mapping[str, Word | None]
    """`None` removes a variable."""
    cwd: Word
    sandbox: bool | Word
    """A new temporary folder and `HOME`. A path is a folder to copy."""
    files: Mapping[str, str]
    """Paths and their text, for the sandbox. Makes one if the session has none."""
    confine: bool
    strict: bool
    """Every warning is a failure."""
    engine: str
    profile: str
    """The terminal's features: `basic`, `default` or `modern`."""
    theme: str
    """`light` or `dark`."""
    foreground: str
    background: str
    waiting: str
    virtual_time: bool | str
    """`True`, or the instant at which it starts."""
    clock: bool | str
    """The same, for a clock that stands still between steps."""
    timeout: Time
    start_timeout: Time
    """For a program's first look, and the inputs before it."""
    pace: Time
    """The least time between inputs."""
    masks: Sequence[Pattern]
    stdin: Word
    """A file. Like `stdout` and `stderr`, it is for the next `spawn` only."""
    stdout: Word
    stderr: Word
    log_file: Word
    """Gets the output as text, with secrets hidden. The path counts from the working folder."""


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

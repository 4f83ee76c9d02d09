"""The keywords of `spawn`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict

from . import _syntax as syntax
from ._errors import Error
from ._syntax import Pattern, Time, Word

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
    engine: str
    foreground: str
    background: str
    waiting: str
    clock: bool | str
    """`True`, or the instant at which it starts."""
    timeout: Time
    masks: Sequence[Pattern]
    stdin: Word
    """A file. Like `stdout` and `stderr`, it is for the next `spawn` only."""
    stdout: Word
    stderr: Word


def _env(variables: Mapping[str, Word | None]) -> list[str]:
    if not isinstance(variables, Mapping):
        raise Error("`env` has to be a mapping of names to values")
    lines = []
    for name, value in variables.items():
        if "=" in syntax.string(name):
            raise syntax.wrong("the name of an environment variable", name)
        own = syntax.word(name)
        lines.append(f"unset {own}" if value is None else f"env {own}={syntax.word(value)}")
    return lines


def _masks(patterns: Sequence[Pattern]) -> list[str]:
    if not isinstance(patterns, (list, tuple)):
        raise syntax.wrong("a list of masks", patterns)
    return [f"mask {syntax.pattern(it)}" for it in patterns]


def _name(value: str) -> str:
    return syntax.name(value, "one word")


def _nothing(value: object) -> str:
    raise syntax.wrong("True or False", value)


_ARGUMENTS: dict[str, Callable[[Any], str]] = {
    "size": syntax.size,
    "timeout": syntax.time,
    "confine": _nothing,
    **dict.fromkeys(["sandbox", "cwd", "stdin", "stdout", "stderr"], syntax.word),
    **dict.fromkeys(["engine", "foreground", "background", "waiting", "clock"], _name),
}
_LISTS: dict[str, Callable[[Any], list[str]]] = {"env": _env, "masks": _masks}
_SWITCHES = ("sandbox", "clock", "confine")


def statements(settings: Settings) -> list[str]:
    """For all but `files`."""
    known = list(Settings.__annotations__)
    if unknown := sorted(settings.keys() - known):
        raise Error(f"unknown option `{unknown[0]}` (expected {', '.join(known)})")
    lines = []
    for name, value in zip(known, map(settings.get, known)):
        if name in _SWITCHES and isinstance(value, bool):
            lines += [name] * value
        elif name in _LISTS and value is not None:
            lines += _LISTS[name](value)
        elif name in _ARGUMENTS and value is not None:
            lines.append(f"{name} {_ARGUMENTS[name](value)}")
    return lines

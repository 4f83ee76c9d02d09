"""Python's own values, as `drive` takes them."""

from __future__ import annotations

import enum
import math
import os
import re
import signal as signals
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple, Optional, Union

from ._errors import Error

__tracebackhide__ = True


class Cell(NamedTuple):
    """A position on the screen."""

    row: int
    """The row, numbered from 0 at the top."""
    col: int
    """The column, numbered from 0 at the left."""


class Eof(enum.Enum):
    """The type of `EOF`."""

    EOF = enum.auto()
    """The only value."""


EOF = Eof.EOF
"""The end of the program's output, as one of the patterns of `expect_any`."""
Pattern = Union[str, re.Pattern[str]]
"""Text to search for: a string, which is matched literally, or a compiled regex.

In a regex, `^` and `$` match at each line.
"""
Target = Union[Pattern, Cell]
"""A place for the mouse: a `Cell`, or a pattern, which stands for the middle cell of its match."""
Word = Union[str, os.PathLike[str]]
"""A command's argument, a variable's value or a path."""
Time = Union[float, timedelta, str]
"""A duration: seconds, a `timedelta`, or a string such as `"50ms"`, `"90s"`, `"2m"`, `"1h"` or
`"7d"`.
"""
Span = tuple[Optional[int], Optional[int]]
"""A range of rows or columns, from a start up to, but not including, an end.

A negative number is relative to the end of the screen, and `None` leaves that side open.
"""

_FLAGS = {
    "a": re.ASCII.value,
    "i": re.IGNORECASE.value,
    "s": re.DOTALL.value,
    "x": re.VERBOSE.value,
}
_TIME = 'a time in seconds, or one such as "50ms"'
# What `drive` says that it expects, where Python writes that in another way.
_WORDING = {
    "[80, 24]": "(80, 24)",
    "[1, 3]": "(1, 3)",
    "true or false": "True or False",
    "{row, col}": "a Cell(row=…, col=…)",
    'a time in milliseconds, or one such as "5s"': _TIME,
}


def to_json(value: object) -> object:
    """For a value that JSON lacks."""
    if isinstance(value, re.Pattern):
        return _regex(value)
    if value is EOF:
        return {"eof": True}
    if isinstance(value, (bytes, bytearray)):
        return {"bytes": list(value)}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    # No argument takes -0.5, so `drive` says what it expects there.
    return list(value) if isinstance(value, Sequence) else -0.5


def _regex(regex: re.Pattern[Any]) -> dict[str, str]:
    source = regex.pattern
    if not isinstance(source, str):
        raise Error("a regex has to be of text, and not of bytes")
    if "\\N{" in source:
        # `drive` has no table of the characters' names.
        source = re.sub(r"\\N\{(.*?)\}|\\.", _named_character, source)
    flags = "".join([letter for letter, flag in _FLAGS.items() if regex.flags & flag])
    return {"regex": source, "flags": flags, "dialect": "python"}


def _named_character(escape: re.Match[str]) -> str:
    try:
        return re.escape(unicodedata.lookup(escape[1] or ""))
    except KeyError:
        return escape[0]


def argument_error(request: dict[str, Any], answer: dict[str, Any]) -> Error:
    """For an answer that names a wrong field of the request."""
    value: Any = request
    for key in answer["field"]:
        value = value.get(key) if isinstance(value, dict) else value[key]
    if "unsupported" in answer:
        what = answer["unsupported"]
        return Error(f"ttyproof cannot read the regex {value.pattern!r}: it has {what}")
    what = answer["expected"]
    if what == "text" or what.startswith("text or "):
        return not_text(value)
    for general, own in _WORDING.items():
        what = what.replace(general, own)
    return _wrong(what, value)


def _wrong(what: str, value: object) -> Error:
    return Error(f"expected {what}, and not {value!r:.200}")


def not_text(value: object) -> Error:
    """The message does not quote the value, which may be a secret."""
    return Error(f"expected text, and not {type(value).__name__}")


def to_target(value: Target | None) -> object:
    return value._asdict() if isinstance(value, Cell) else value


def pairs(value: object, name: str, what: str) -> object:
    if not isinstance(value, Mapping):
        raise Error(f"`{name}` has to be a mapping of {what}")
    return list(value.items())


def milliseconds(value: Time) -> str | int:
    if isinstance(value, str):
        return value
    seconds = value.total_seconds() if isinstance(value, timedelta) else value
    if (
        type(seconds) is bool
        or not isinstance(seconds, (int, float))
        or not 0 <= seconds < math.inf
    ):
        raise _wrong(_TIME, value)
    return round(seconds * 1000)


def signal_name(value: str | signals.Signals) -> str:
    return value.name if isinstance(value, signals.Signals) else value

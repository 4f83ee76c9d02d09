"""Writes a test's values as parts of statements, so that each stays one value."""

from __future__ import annotations

import functools
import math
import os
import re
import signal as signals
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple, Optional, Union

from . import _regex
from ._errors import Error

__tracebackhide__ = True


class Cell(NamedTuple):
    """A place on the screen, counted from 0."""

    row: int
    col: int


Pattern = Union[str, re.Pattern[str]]
Target = Union[Pattern, Cell]
Word = Union[str, os.PathLike[str]]
Time = Union[float, timedelta, str]
Span = tuple[Optional[int], Optional[int]]

_SPECIAL = re.compile('[\\\\"$\0-\x1f\x7f-\x9f]')
_SPECIAL_BYTE = re.compile('[\\\\"$\0-\x1f\x7f-\xff]')
_SURROGATE = re.compile("[\ud800-\udfff]")
_NOT_BARE = re.compile("[\0-\x08\n-\x1f\ud800-\udfff]|\\$\\{")


def wrong(what: str, value: object) -> Error:
    return Error(f"expected {what}, and not {value!r:.200}")


def string(value: object) -> str:
    """The message does not quote the value, which may be a secret."""
    if not isinstance(value, str):
        raise Error(f"expected text, and not {type(value).__name__}")
    if _SURROGATE.search(value):
        raise Error("the text has a lone surrogate, so it is not Unicode")
    return value


def _escape(found: re.Match[str]) -> str:
    return "\\" + found[0] if found[0] in '\\"$' else f"\\u{{{ord(found[0]):x}}}"


def text(value: str) -> str:
    return f'"{_SPECIAL.sub(_escape, string(value))}"'


def data(value: str | bytes) -> str:
    if not isinstance(value, (bytes, bytearray)):
        return text(value)
    return '"' + _SPECIAL_BYTE.sub(lambda it: f"\\x{ord(it[0]):02x}", value.decode("latin-1")) + '"'


def word(value: Word) -> str:
    inner = text(os.fspath(value) if isinstance(value, os.PathLike) else value)[1:-1]
    return "$'" + inner.replace("'", "\\'") + "'"


def command(argv: Sequence[Word]) -> str:
    if isinstance(argv, (str, bytes)) or not isinstance(argv, Sequence) or not argv:
        raise wrong("a list of a program and its arguments", argv)
    return " ".join(map(word, argv))


def bare(value: str, what: str) -> str:
    """Keys, a style or a name, which the statement's parser judges."""
    if not isinstance(value, str) or _NOT_BARE.search(value):
        raise wrong(what, value)
    return value


def name(value: str, what: str) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"[\w#+:.-]+", value, re.ASCII):
        raise wrong(what, value)
    return value


def keys(lists: Sequence[str]) -> str:
    what = 'keys, such as "Down Enter"'
    joined = " ".join([bare(it, what) for it in lists])
    if "until" in joined.lower().split():
        raise wrong(what, joined)
    return joined


def number(value: int, what: str) -> str:
    if not isinstance(value, int) or isinstance(value, bool) or value < 0:
        raise wrong(what, value)
    return str(int(value))


@functools.lru_cache(maxsize=256)
def _slashed(regex: re.Pattern[str]) -> str:
    return f"/{_regex.translate(regex)}/"


def pattern(value: Pattern) -> str:
    return _slashed(value) if isinstance(value, re.Pattern) else text(value)


def styled(value: Pattern, style: str) -> str:
    return pattern(value) + " " + bare(style, 'a style, such as "red bold"')


def target(value: Target) -> str:
    if isinstance(value, Cell):
        return f"row={number(value.row, 'a row')} col={number(value.col, 'a column')}"
    if not isinstance(value, (str, re.Pattern)):
        raise wrong("text, a regex or a Cell(row=…, col=…)", value)
    return pattern(value)


def button(value: str) -> str:
    return name(value, 'a button, such as "right" or "Ctrl+left"')


def size(value: Sequence[int]) -> str:
    what = "a size as columns and rows, such as (80, 24)"
    if not isinstance(value, (tuple, list)) or len(value) != 2:
        raise wrong(what, value)
    return "x".join(number(it, what) for it in value)


def time(value: Time) -> str:
    what = 'a time in seconds, or one such as "50ms"'
    if isinstance(value, str):
        return name(value, what)
    seconds = value.total_seconds() if isinstance(value, timedelta) else value
    if (
        type(seconds) is bool
        or not isinstance(seconds, (int, float))
        or not 0 <= seconds < math.inf
    ):
        raise wrong(what, value)
    return f"{round(seconds * 1000)}ms"


def signal(value: str | signals.Signals) -> str:
    what = 'a signal, such as "TERM"'
    return name(value.name if isinstance(value, signals.Signals) else value, what)


def excerpt(rows: Span | None, cols: Span | None, scrollback: bool) -> str:
    """Options of `screen`, each after a blank."""
    options = " scrollback" if scrollback else ""
    for axis, span in (("rows", rows), ("cols", cols)):
        if span is not None:
            what = f"{axis} as a start and an end, such as (1, 3)"
            if not isinstance(span, (tuple, list)) or len(span) != 2:
                raise wrong(what, span)
            options += f" {axis}=" + "..".join(
                "" if it is None else number(it, what) for it in span
            )
    return options

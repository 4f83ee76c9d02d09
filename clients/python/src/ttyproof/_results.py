"""The values that steps return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ._masked import MaskedText

_Result = TypeVar("_Result")


class Match(NamedTuple):
    """The text that `see` or `expect` has found."""

    text: str
    """The whole match."""
    groups: list[str | None]
    """The text of each group of a regex, starting with the first.

    A group that did not take part is `None`.
    """
    named: dict[str, str | None]
    """The text of each named group, by its name."""
    row: int | None
    """For `see`, the row of the whole screen in which the match starts."""
    col: int | None
    """For `see`, the column of the whole screen in which the match starts."""
    before: str | None
    """For `expect`, the output that was skipped before the match."""


@dataclass(frozen=True)
class Choice:
    """The match that `expect_any` has found."""

    index: int
    """The position of the pattern that matched, from 0."""
    text: str
    """The whole match. It is empty for `EOF`."""
    groups: list[str | None]
    """The text of each group of a regex, starting with the first.

    A group that did not take part is `None`.
    """
    named: dict[str, str | None]
    """The text of each named group, by its name."""
    before: str
    """The output that was skipped before the match. For `EOF`, it is all the remaining output."""


class ExitStatus(NamedTuple):
    """The way in which a process has ended."""

    code: int | None
    """The exit code, or `None` if a signal killed the process."""
    signal: str | None
    """The name of the signal that killed the process, such as `"TERM"`, or `None`."""


class Helper(NamedTuple):
    """The result of a helper command that `run` has run."""

    output: str
    """The command's standard output and standard error, with secrets masked."""
    code: int | None
    """The exit code, or `None` if a signal killed the command."""
    signal: str | None
    """The name of the signal that killed the command, such as `"TERM"`, or `None`."""


class Cursor(NamedTuple):
    """The position and appearance of the cursor."""

    row: int
    """The row, numbered from 0."""
    col: int
    """The column, numbered from 0."""
    visible: bool
    """Whether the cursor is shown."""
    shape: str
    """The cursor's shape: `"block"`, `"underline"` or `"bar"`."""


class StyleRun(NamedTuple):
    """A run of adjacent cells that have the same style."""

    row: int
    """The row of the first cell."""
    col: int
    """The column of the first cell."""
    text: str
    """The text that the cells show."""
    style: str
    """The colours and attributes, such as `"red bold"`."""
    link: str | None
    """The URL of the cells' hyperlink, or `None`."""


class Modes(NamedTuple):
    """The set of terminal modes that the program has chosen."""

    alternate_screen: bool
    """Whether the alternate screen is shown, as in most full-screen programs."""
    application_cursor: bool
    """Whether the arrow keys send their application sequences."""
    application_keypad: bool
    """Whether the keypad sends its application sequences."""
    bracketed_paste: bool
    """Whether pasted text is marked as a paste."""
    focus_reports: bool
    """Whether the program is told when its window gains or loses the focus."""
    reverse_video: bool
    """Whether the colours of the whole screen are inverted."""
    wrap: bool
    """Whether text wraps at the right edge."""
    mouse_tracking: str
    """The mouse events that are reported: `"off"`, `"presses"`, `"clicks"`, `"drags"` or
    `"motion"`.
    """
    mouse_encoding: str
    """The encoding of mouse events: `"bytes"`, `"utf8"`, `"sgr"`, `"urxvt"` or `"sgrpixels"`."""
    kitty_keyboard: int
    """The flags of the kitty keyboard protocol, or 0 if it is off."""
    modify_other_keys: int
    """The level of xterm's `modifyOtherKeys` option, or 0 if it is off."""


def parse(kind: type[_Result], answer: dict[str, Any]) -> _Result:
    """Takes only the fields that the class declares, since a later release may send more."""
    return kind(*[answer[name] for name in kind.__annotations__])


class Screen:
    """A settled screen as data, with the masks applied.

    `text in screen` searches it, and `str(screen)` is its text. Secrets are masked in its strings,
    but `in`, `count` and `find` still find them.
    """

    def __init__(self, answer: dict[str, Any]) -> None:
        revealed = answer.pop("revealed", None)
        if revealed:
            answer["rows"] = list(map(MaskedText.of, answer["rows"], revealed["rows"]))
            for name in ("text", "title", "clipboard"):
                answer[name] = MaskedText.of(answer[name], revealed[name])
        self._answer = answer
        self.text: str = answer["text"]
        """The rows joined with newlines, without the blank rows at the end."""
        self.rows: list[str] = answer["rows"]
        """The text of every row, without trailing spaces."""
        self.size: tuple[int, int] = tuple(answer["size"])
        """The number of columns and the number of rows."""
        self.title: str = answer["title"]
        """The window's title."""
        self.clipboard: str | None = answer["clipboard"]
        """The text that the program last copied with OSC 52, or `None`."""
        self.bells: int = answer["bells"]
        """The number of times that the bell has rung."""

    @property
    def cursor(self) -> Cursor:
        """The cursor's position and appearance."""
        return parse(Cursor, self._answer["cursor"])

    @property
    def styles(self) -> list[StyleRun]:
        """The runs of cells that have a colour, an attribute or a hyperlink."""
        return [parse(StyleRun, it) for it in self._answer["styles"]]

    @property
    def modes(self) -> Modes:
        """The terminal modes that the program has chosen."""
        return parse(Modes, self._answer["modes"])

    def __contains__(self, text: str) -> bool:
        return text in self.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Screen) and self._answer == other._answer

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Screen({self.text!r})"

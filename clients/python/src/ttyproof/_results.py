"""What looks give back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from ._masked import MaskedText


class Match(NamedTuple):
    """What `see` or `expect` has found."""

    text: str
    groups: list[str | None]
    named: dict[str, str | None]
    row: int | None
    """For `see`: where it starts."""
    col: int | None
    before: str | None
    """For `expect`: the output that was passed over."""


@dataclass(frozen=True)
class Choice:
    """What `expect_any` has found."""

    index: int
    """Of the pattern, from 0."""
    text: str
    """Empty for `EOF`."""
    groups: list[str | None]
    named: dict[str, str | None]
    before: str
    """The output that was passed over."""


class ExitStatus(NamedTuple):
    """One of the two is `None`."""

    code: int | None
    signal: str | None


class Helper(NamedTuple):
    """A helper that has run. One of `code` and `signal` is `None`."""

    output: str
    """Standard output and error, with secrets masked."""
    code: int | None
    signal: str | None


class Cursor(NamedTuple):
    """`shape` is `block`, `underline` or `bar`."""

    row: int
    col: int
    visible: bool
    shape: str


class StyleRun(NamedTuple):
    """Neighbouring cells with one style, such as `red bold`."""

    row: int
    col: int
    text: str
    style: str
    link: str | None


class Modes(NamedTuple):
    """What the program has asked of the terminal."""

    alternate_screen: bool
    application_cursor: bool
    application_keypad: bool
    bracketed_paste: bool
    focus_reports: bool
    reverse_video: bool
    wrap: bool
    mouse_tracking: str
    mouse_encoding: str
    kitty_keyboard: int
    modify_other_keys: int


def fields(kind: Any, answer: dict[str, Any]) -> list[Any]:
    """Those of a named tuple. A later release may send more."""
    return [answer[name] for name in kind._fields]


class Screen:
    """A settled screen, with the masks applied. `in` also finds a secret, which is masked."""

    def __init__(self, answer: dict[str, Any]) -> None:
        revealed = answer.pop("revealed", None)
        if revealed:
            answer["rows"] = list(map(MaskedText.of, answer["rows"], revealed["rows"]))
            for name in ("text", "title", "clipboard"):
                answer[name] = MaskedText.of(answer[name], revealed[name])
        self._answer = answer
        self.text: str = answer["text"]
        """The rows as lines, less the blank ones at the end."""
        self.rows: list[str] = answer["rows"]
        """Every row, trimmed on the right."""
        self.size: tuple[int, int] = tuple(answer["size"])
        """Columns and rows."""
        self.title: str = answer["title"]
        self.clipboard: str | None = answer["clipboard"]
        self.bells: int = answer["bells"]

    @property
    def cursor(self) -> Cursor:
        return Cursor(*fields(Cursor, self._answer["cursor"]))

    @property
    def styles(self) -> list[StyleRun]:
        return [StyleRun(*fields(StyleRun, it)) for it in self._answer["styles"]]

    @property
    def modes(self) -> Modes:
        return Modes(*fields(Modes, self._answer["modes"]))

    def __contains__(self, text: str) -> bool:
        return text in self.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Screen) and self._answer == other._answer

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Screen({self.text!r})"

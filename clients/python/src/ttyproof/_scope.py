"""The verbs that look at a part of the screen, or aim at one."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

from . import _goldens
from ._errors import Error, checked
from ._results import Match, Screen, fields
from ._state import SessionState
from ._values import Pattern, Span, Target, Time, milliseconds, to_target

if TYPE_CHECKING:
    from typing_extensions import Self

__tracebackhide__ = True


class Scope:
    """A part of a terminal's screen, and the matches that count in it. A session is the whole.

    It is a description, which is resolved again at each retry, so it can be kept while a pane
    moves. Narrowing it gives a new one.
    """

    _state: SessionState
    _terminal: str
    _lifetime: object
    _narrowings: tuple[dict[str, object], ...] = ()
    _within: str | int | None = None

    def _narrow(self, name: str, value: object) -> Scope:
        scope = Scope()
        scope._state, scope._terminal, scope._lifetime = self._state, self._terminal, self._lifetime
        scope._narrowings = (*self._narrowings, {name: value})
        scope._within = self._within
        return scope

    def _where(self) -> dict[str, object]:
        return {
            "terminal": self._terminal,
            "scope": self._narrowings or None,
            "within": self._within,
        }

    def within(self, time: Time | None) -> Self:
        """The same with another timeout, for one call: `app.within(60).see("Built")`."""
        if time is None:
            return self
        other = copy.copy(self)
        other._within = milliseconds(time)
        return other

    def pane(self, title: Pattern) -> Scope:
        """The inside of the smallest frame whose border holds the title."""
        return self._narrow("in", title)

    def rows(self, start: int | None, end: int | None = None) -> Scope:
        """As a slice: from 0, less the end, and from the end if negative. `rows(-1)` is the last."""
        return self._narrow("rows", (start, end))

    def cols(self, start: int | None, end: int | None = None) -> Scope:
        """The same for columns."""
        return self._narrow("cols", (start, end))

    def from_last(self, pattern: Pattern) -> Scope:
        """The rows from the last match down, from the scrollback if need be."""
        return self._narrow("from", pattern)

    def new_text(self) -> Scope:
        """Only matches beyond those that were there before the last input."""
        return self._narrow("new", True)

    def count(self, count: int) -> Scope:
        """There have to be exactly so many matches."""
        return self._narrow("count", count)

    def loose(self) -> Scope:
        """Any run of blanks in a pattern matches any other, line ends included."""
        return self._narrow("loose", True)

    def _do(self, verb: str, **arguments: object) -> dict[str, Any]:
        answer = checked(self._state.send({"verb": verb, **self._where(), **arguments}))
        if "skip" in answer:
            from unittest import SkipTest

            raise SkipTest(answer["skip"])
        return answer

    def _assert(self, verb: str, golden: str | None, name: str | None, **arguments: object) -> None:
        request = {"verb": verb, **self._where(), **arguments}
        _goldens.check(self._state, request, golden, name)

    def press_until(self, keys: str, pattern: Pattern, *, style: str = "") -> None:
        """Again and again, until the settled screen has the pattern."""
        self._do("press_until", keys=[keys], pattern=pattern, style=style)

    def click(self, target: Target, *, button: str = "left") -> None:
        """On a pattern's middle cell, or a `Cell`. A button is like `right` or `Ctrl+left`."""
        self._do("click", target=to_target(target), button=button)

    def mouse_down(self, target: Target, *, button: str = "left") -> None:
        """The first half of a click."""
        self._do("mouse_down", target=to_target(target), button=button)

    def mouse_move(self, target: Target, *, button: str = "left") -> None:
        """With the button that is down, if any."""
        self._do("mouse_move", target=to_target(target), button=button)

    def mouse_up(self, target: Target, *, button: str = "left") -> None:
        """The second half of a click."""
        self._do("mouse_up", target=to_target(target), button=button)

    def drag(
        self, start: Target, end: Target, *, button: str = "left", into: Scope | None = None
    ) -> None:
        """A press, a move and a release. The end is in the scope `into`, or else in this one."""
        into = self if into is None else into
        if not isinstance(into, Scope):
            raise Error(f"expected a scope, and not {type(into).__name__}")
        ends = {"start": to_target(start), "end": to_target(end)}
        self._do("drag", **ends, end_scope=into._narrowings or None, button=button)

    def scroll(self, direction: str, *, count: int = 1, at: Target | None = None) -> None:
        """`up`, `down`, `left`, `right`, or one such as `Ctrl+up`."""
        self._do("scroll", direction=direction, count=count, at=to_target(at))

    def see(self, pattern: Pattern, *, style: str = "", timeout: Time | None = None) -> Match:
        """On the screen, in a style such as `red bold` if one is given."""
        answer = self.within(timeout)._do("see", pattern=pattern, style=style)
        return Match(*fields(Match, answer["found"]))

    def see_no(self, pattern: Pattern, *, style: str = "", timeout: Time | None = None) -> None:
        """Not on the settled screen."""
        self.within(timeout)._do("see_no", pattern=pattern, style=style)

    def sees(self, pattern: Pattern, *, style: str = "") -> bool:
        """Looks once, at the settled screen."""
        return bool(self._do("sees", pattern=pattern, style=style)["value"])

    def capture(self, pattern: Pattern) -> str:
        """The first group, or the whole match, once it is on a settled screen."""
        return str(self._do("capture", pattern=pattern)["value"])

    def screen(
        self, *, rows: Span | None = None, cols: Span | None = None, scrollback: bool = False
    ) -> Screen:
        """The first settled screen. It does not retry. A range leaves its end out."""
        answer = self._do("screen", rows=rows, cols=cols, scrollback=bool(scrollback), reveal=True)
        return Screen(answer["screen"])

    def assert_screen(
        self,
        golden: str | None = None,
        *,
        name: str | None = None,
        styled: bool = False,
        now: bool = False,
        rows: Span | None = None,
        cols: Span | None = None,
        scrollback: bool = False,
        timeout: Time | None = None,
    ) -> None:
        """Waits for the golden screen: the inline one, or else a file in `__screens__`.

        An update stores the screen at rest, or with `now` the first settled one.
        """
        flags = {"now": bool(now), "styled": bool(styled), "scrollback": bool(scrollback)}
        self.within(timeout)._assert("assert_screen", golden, name, rows=rows, cols=cols, **flags)

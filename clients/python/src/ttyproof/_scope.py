"""The steps that apply to a part of the screen: screen assertions and mouse input."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

from . import _goldens
from ._errors import Error, checked
from ._results import Match, Screen, parse
from ._state import SessionState
from ._values import Pattern, Span, Target, Time, milliseconds, to_target

if TYPE_CHECKING:
    from typing_extensions import Self

__tracebackhide__ = True


class Scope:
    """A part of the screen, with rules for which matches count in it. It has the screen assertions,
    the mouse methods and the goldens of a session.

    A scope is located again at each retry, so you can keep it while a pane moves. Narrowing it
    returns a new scope. Get the first one from a session, with a method such as `pane`.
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

    def _request(self, verb: str, arguments: dict[str, object]) -> dict[str, object]:
        return {
            "verb": verb,
            "terminal": self._terminal,
            "scope": self._narrowings or None,
            "within": self._within,
            **arguments,
        }

    def within(self, time: Time | None) -> Self:
        """Returns a copy whose steps have another timeout, as in `app.within(60).see("Built")`.

        The original keeps its own.
        """
        if time is None:
            return self
        other = copy.copy(self)
        other._within = milliseconds(time)
        return other

    def pane(self, title: Pattern) -> Scope:
        """Narrows to the inside of the smallest frame whose top or bottom border contains the
        title.
        """
        return self._narrow("in", title)

    def rows(self, start: int | None, end: int | None = None) -> Scope:
        """Narrows to the rows from `start` up to, but not including, `end`.

        Rows are numbered from 0, and a negative number is relative to the end, so `rows(-1)` is the
        last row. `None` leaves that side open.
        """
        return self._narrow("rows", (start, end))

    def cols(self, start: int | None, end: int | None = None) -> Scope:
        """Narrows to the columns from `start` up to, but not including, `end`.

        Columns are numbered from 0, and a negative number is relative to the end. `None` leaves
        that side open.
        """
        return self._narrow("cols", (start, end))

    def from_last(self, pattern: Pattern) -> Scope:
        """Narrows to the rows from the pattern's last match down, such as the last turn of a chat.

        The match may be in the scrollback.
        """
        return self._narrow("from", pattern)

    def new_text(self) -> Scope:
        """Counts only the matches that were not there before the last input."""
        return self._narrow("new", True)

    def count(self, count: int) -> Scope:
        """Requires exactly this number of matches, on a settled screen.

        `see_no` then passes for any other number.
        """
        return self._narrow("count", count)

    def loose(self) -> Scope:
        """Lets any run of whitespace in a pattern match any other, including line breaks.

        Use it for text that the program wraps itself.
        """
        return self._narrow("loose", True)

    def _do(self, verb: str, **arguments: object) -> dict[str, Any]:
        answer = checked(self._state.send(self._request(verb, arguments)))
        if "skip" in answer:
            from unittest import SkipTest

            raise SkipTest(answer["skip"])
        return answer

    def _assert(self, verb: str, golden: str | None, name: str | None, **arguments: object) -> None:
        _goldens.check(self._state, self._request(verb, arguments), golden, name)

    def press_until(self, keys: str, pattern: Pattern, *, style: str = "") -> None:
        """Presses the keys repeatedly until the settled screen shows the pattern, in `style` if
        that is given. It fails when the screen stops changing or repeats itself, and at the
        timeout.
        """
        self._do("press_until", keys=[keys], pattern=pattern, style=style)

    def click(self, target: Target, *, button: str = "left") -> None:
        """Clicks on a cell, or on the middle cell of a pattern's match.

        `button` is a name such as `"right"` or `"Ctrl+left"`. Like all mouse input, it fails unless
        the program has enabled the mouse.
        """
        self._do("click", target=to_target(target), button=button)

    def mouse_down(self, target: Target, *, button: str = "left") -> None:
        """Presses a mouse button on the target, and keeps it down."""
        self._do("mouse_down", target=to_target(target), button=button)

    def mouse_move(self, target: Target, *, button: str = "left") -> None:
        """Moves the mouse to the target, with the button that is down, if there is one."""
        self._do("mouse_move", target=to_target(target), button=button)

    def mouse_up(self, target: Target, *, button: str = "left") -> None:
        """Releases a mouse button on the target."""
        self._do("mouse_up", target=to_target(target), button=button)

    def drag(
        self, start: Target, end: Target, *, button: str = "left", into: Scope | None = None
    ) -> None:
        """Presses a mouse button on `start`, moves to `end`, and releases it there.

        Both are located in this scope, unless `into` gives another scope for `end`.
        """
        into = self if into is None else into
        if not isinstance(into, Scope):
            raise Error(f"expected a scope, and not {type(into).__name__}")
        ends = {"start": to_target(start), "end": to_target(end)}
        self._do("drag", **ends, end_scope=into._narrowings or None, button=button)

    def scroll(self, direction: str, *, count: int = 1, at: Target | None = None) -> None:
        """Turns the mouse wheel by `count` notches. The direction is `"up"`, `"down"`, `"left"` or
        `"right"`, and may have a modifier, as in `"Ctrl+up"`.

        Unless `at` gives a target, the wheel turns over the middle of a scope. On the whole screen
        it turns where the mouse last was, or else in the middle.
        """
        self._do("scroll", direction=direction, count=count, at=to_target(at))

    def see(self, pattern: Pattern, *, style: str = "", timeout: Time | None = None) -> Match:
        """Waits until the screen shows the pattern, and returns the match.

        With `style`, such as `"red bold"`, the text must have that style. To catch text that shows
        only for an instant, use `expect`.
        """
        answer = self.within(timeout)._do("see", pattern=pattern, style=style)
        return parse(Match, answer["found"])

    def see_no(self, pattern: Pattern, *, style: str = "", timeout: Time | None = None) -> None:
        """Waits for a settled screen that does not show the pattern, or does not show it in
        `style`. The first such screen passes, so wait for a slow result with `see` first.
        """
        self.within(timeout)._do("see_no", pattern=pattern, style=style)

    def sees(self, pattern: Pattern, *, style: str = "") -> bool:
        """Tells whether the settled screen shows the pattern, in `style` if that is given.

        It checks once, and does not retry.
        """
        return bool(self._do("sees", pattern=pattern, style=style)["value"])

    def capture(self, pattern: Pattern) -> str:
        """Waits until a settled screen shows the pattern.

        It returns the text of the first group, or the whole match if there is no group.
        """
        return str(self._do("capture", pattern=pattern)["value"])

    def screen(
        self, *, rows: Span | None = None, cols: Span | None = None, scrollback: bool = False
    ) -> Screen:
        """Returns the first settled screen as data. It does not retry, so wait for the text that
        you need with `see` first.

        `rows` and `cols` select a region. `scrollback` adds the last 1,000 rows that have scrolled
        off.
        """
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
        """Waits until the screen matches its golden, which is the expected screen that is stored
        with the test. A missing or blank golden fails, and an update stores it.

        `golden` is an inline golden, whose literal an update rewrites. Without it, the golden is a
        file in `__screens__`, which is named after the test and either `name` or a number.

        `styled` includes colours and attributes. `rows` and `cols` select a region, and
        `scrollback` adds the rows that have scrolled off. An update stores the screen once it has
        stopped changing, or with `now` the first settled screen.
        """
        flags = {"now": bool(now), "styled": bool(styled), "scrollback": bool(scrollback)}
        self.within(timeout)._assert("assert_screen", golden, name, rows=rows, cols=cols, **flags)

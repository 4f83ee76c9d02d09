"""A method for each verb."""

from __future__ import annotations

import copy
import sys
import weakref
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from signal import Signals
from typing import TYPE_CHECKING, Any, Literal

from ._errors import Error
from ._http import Body, HeaderFields, Request, response
from ._results import Choice, ExitStatus, Helper, Match, fields
from ._scope import Scope
from ._settings import Settings, to_request
from ._state import SessionState
from ._values import (
    Cell,
    Eof,
    Pattern,
    Time,
    Word,
    milliseconds,
    not_text,
    pairs,
    signal_name,
    to_target,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

__tracebackhide__ = True


def spawn(argv: Sequence[Word], *, quick: bool = True, **settings: Unpack[Settings]) -> Session:
    """Starts a program on a terminal of its own. Close the session, or use it in a `with`."""
    session = Session(quick=quick)
    try:
        return session.spawn(argv, **settings)
    except BaseException:
        session._state.end(session._state.failure)
        raise


class _Lifetime:
    """Is collected with the last of a session's terminals and scopes."""


class Session(Scope):
    """A terminal, with the settings and the sandbox of its programs.

    Each input waits until the program is ready, and each look retries until it holds. A pattern is
    literal text or a compiled regex. A time is in seconds.
    """

    def __init__(self, *, quick: bool = True, **settings: Unpack[Settings]) -> None:
        """With no program yet. With `quick`, a wait fails as soon as the program is idle."""
        self._state, self._terminal = SessionState(quick), "main"
        self._lifetime = _Lifetime()
        weakref.finalize(self._lifetime, self._state.abandon)
        try:
            if settings:
                self.configure(**settings)
        except BaseException:
            self._state.end(self._state.failure)
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._close(error)

    def close(self) -> None:
        """Ends the programs of all its terminals, and removes the sandbox.

        It raises `Failure` if one has crashed unexpectedly, unless another error is under way.
        """
        self._close(sys.exc_info()[1])

    def _close(self, error: BaseException | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            self._state.end()
        elif error is None or isinstance(error, SystemExit) and not error.code:
            self._state.close(self._state.failure)
        else:
            self._state.close(f"{type(error).__name__}: {error}", may_raise=False)

    def _program(self) -> dict[str, Any]:
        program: dict[str, Any] | None = self._do("state")["program"]
        if program is None:
            raise Error("there is no program yet")
        return program

    # Programs and settings

    def configure(self, **settings: Unpack[Settings]) -> None:
        """Takes the keywords of `spawn`, and starts nothing."""
        self._do("configure", **to_request(settings))

    def spawn(self, argv: Sequence[Word], **settings: Unpack[Settings]) -> Self:
        """Ends this terminal's program, and starts another on a new screen."""
        self._do("spawn", argv=argv, **to_request(settings))
        return self

    def terminal(self, name: str) -> Self:
        """Another terminal, with the same settings and sandbox. The first is `main`."""
        if not isinstance(name, str):
            raise not_text(name)
        other = copy.copy(self)
        other._terminal = name
        return other

    def timeout(self, time: Time) -> None:
        """For every later wait."""
        self._do("timeout", time=milliseconds(time))

    def pace(self, time: Time) -> None:
        """The least time between later inputs; four times that before a command key after text."""
        self._do("pace", time=milliseconds(time))

    def mask(self, pattern: Pattern) -> None:
        """Covers its matches in every later golden and screen."""
        self._do("mask", pattern=pattern)

    def finally_(self, steps: Callable[[Self], object]) -> None:
        """Calls it with this terminal when the session ends, in order, after a failure too."""
        if not callable(steps):
            raise Error("`finally_` takes a function, such as `lambda app: app.press('q')`")
        self._state.defer_steps(lambda: steps(self))

    def do(self, statements: str) -> None:
        """Runs script text as it is."""
        self._do("do", script=statements)

    def include(self, path: Word, *, variables: Mapping[str, Word] | None = None) -> None:
        """Runs the statements of a file. The variables hold inside it."""
        given = pairs(variables or {}, "variables", "names to values")
        self._do("include", path=path, variables=given)

    def require(self, program: Word) -> None:
        """Skips the test, by raising `unittest.SkipTest`, unless the program can be found."""
        self._do("require", program=program)

    def is_installed(self, program: Word) -> bool:
        """Whether `spawn` would find it."""
        return bool(self._do("is_installed", program=program)["value"])

    def variable(self, name: str) -> str:
        """From the program's environment, such as the sandbox's `HOME`. It has to be set."""
        return str(self._do("variable", variable=name)["value"])

    def folder(self) -> Path:
        """The program's folder, from which paths count."""
        return Path(self._do("state")["folder"])

    def pid(self) -> int:
        """Of the program's first process."""
        return int(self._program()["pid"])

    def is_alive(self) -> bool:
        """Asks without waiting."""
        return bool(self._program()["alive"])

    # Input

    def type(self, text: str) -> None:
        """Key by key."""
        self._do("type", text=text)

    def type_secret(self, name: str, *, value: str | None = None) -> None:
        """Types the environment variable, or the value, and hides it from then on."""
        self._do("type_secret", name=name, value=value)

    def press(self, *keys: str) -> None:
        """Such as `"Ctrl+C"`, or `"Down*3 Enter"`."""
        self._do("press", keys=keys)

    def send(self, data: str | bytes) -> None:
        """In one write."""
        self._do("send", data=data)

    def send_line(self, data: str | bytes) -> None:
        """In one write, with Enter."""
        self._do("send_line", data=data)

    def send_now(self, data: str | bytes) -> None:
        """Without waiting: type-ahead."""
        self._do("send_now", data=data)

    def paste(self, text: str) -> None:
        """Bracketed, if the program has asked for that."""
        self._do("paste", text=text)

    def focus(self, focused: bool) -> None:
        """The window gains or loses the focus."""
        self._do("focus", focused=focused)

    def resize(self, cols: int, rows: int) -> None:
        """The running program's terminal."""
        self._do("resize", size=(cols, rows))

    def theme(self, theme: str) -> None:
        """`light` or `dark`, for the running program's terminal and for later ones."""
        self._do("theme", theme=theme)

    def signal(self, signal: str | Signals) -> None:
        """To the program's first process."""
        self._do("signal", signal=signal_name(signal))

    def hang_up(self) -> None:
        """Closes the terminal, as closing its window does."""
        self._do("hang_up")

    def advance(self, time: Time) -> None:
        """Moves the program's clock on."""
        self._do("advance", time=milliseconds(time))

    def jump(self, time: Time) -> None:
        """Moves the program's clock on at once. Each timer that is due fires once."""
        self._do("jump", time=milliseconds(time))

    def set_clock(self, instant: str) -> None:
        """Sets the program's date, such as "2030-01-02T03:04:05Z". Monotonic clocks go on."""
        self._do("set_clock", instant=instant)

    def sleep(self, time: Time) -> None:
        """For programs whose behaviour depends on time. Nothing else needs it."""
        self._do("sleep", time=milliseconds(time))

    # Looks

    def expect(self, pattern: Pattern, *, timeout: Time | None = None) -> Match:
        """In the output stream, less its escapes. Consumes up to the match."""
        return Match(*fields(Match, self.within(timeout)._do("expect", pattern=pattern)["found"]))

    def expect_any(
        self, patterns: Sequence[Pattern | Eof], *, timeout: Time | None = None
    ) -> Choice:
        """The match that ends first in the output. `EOF` is its end, and loses to any match."""
        found = self.within(timeout)._do("expect_any", patterns=patterns)["found"]
        return Choice(*(found[name] for name in Choice.__annotations__))

    def send_command(
        self, command: str, *, prompt: Pattern | None = None, timeout: Time | None = None
    ) -> str:
        """Enters it in a shell or a REPL, and gives its output, less the echo and the next prompt.

        That prompt has to be the present one, or else match `prompt`.
        """
        answer = self.within(timeout)._do("send_command", command=command, prompt=prompt)
        return str(answer["value"])

    def expect_raw(self, pattern: Pattern) -> Match:
        """In the output with its escapes and CR LF. It has a position of its own."""
        return Match(*fields(Match, self._do("expect_raw", pattern=pattern)["found"]))

    def raw_output(self) -> bytes:
        """The last 1 MiB that has reached the terminal, once the screen has settled."""
        data = self._do("raw_output")["data"]
        return data.encode() if isinstance(data, str) else bytes(data["bytes"])

    def check_title(self, pattern: Pattern) -> None:
        """In the window's title."""
        self._do("check_title", pattern=pattern)

    def check_clipboard(self, pattern: Pattern) -> None:
        """In what the program last copied."""
        self._do("check_clipboard", pattern=pattern)

    def check_notification(self, pattern: Pattern) -> None:
        """In the title or the body of a desktop notification."""
        self._do("check_notification", pattern=pattern)

    def check_cursor(
        self, cursor: Cell | Literal["hidden", "visible", "block", "bar", "underline"]
    ) -> None:
        """The cursor is in this cell, or looks like this."""
        self._do("check_cursor", cursor=to_target(cursor))

    def check_cursor_after(self, pattern: Pattern) -> None:
        """A match ends right before the cursor."""
        self._do("check_cursor_after", pattern=pattern)

    def check_bell(self) -> None:
        """The bell has rung."""
        self._do("check_bell")

    def check_no_bell(self) -> None:
        """The bell has not rung."""
        self._do("check_no_bell")

    def check_restored(self) -> None:
        """The terminal's settings and modes are as at the start."""
        self._do("check_restored")

    def check_no_flicker(self) -> None:
        """Nothing was erased and drawn again in its place."""
        self._do("check_no_flicker")

    def check_no_crash(self) -> None:
        """The program is ready for input, or has ended without crashing."""
        self._do("check_no_crash")

    def exit(self, code: int = 0, *, timeout: Time | None = None) -> None:
        """Waits for the end, and checks the code. The last screen can still be looked at."""
        self.within(timeout)._do("exit", code=code)

    def exit_signal(self, signal: str | Signals) -> None:
        """Waits for the end, which has to be by this signal."""
        self._do("exit_signal", signal=signal_name(signal))

    def exit_any(self) -> ExitStatus:
        """Waits for the end, and tells how it came."""
        return ExitStatus(*fields(ExitStatus, self._do("exit_any")["exit"]))

    # The mock HTTP server

    def serve(self, *origins: str) -> str:
        """Starts the server, and gives its URL. Later spawns' requests to the origins come to it."""
        url: str = self._do("serve", origins=origins)["value"]
        return url

    def route(
        self,
        method: str,
        path: str,
        body: Body = "",
        *,
        json: object = None,
        status: int | None = None,
        headers: HeaderFields | None = None,
        after: Time | None = None,
        once: bool = False,
        drop: bool = False,
    ) -> None:
        """Answers matching requests. `*` matches any text, and a later route comes first."""
        reply = response(body, json, status, headers)
        delay = None if after is None else milliseconds(after)
        self._do("route", method=method, path=path, after=delay, once=once, drop=drop, **reply)

    def request(self, method: str, path: str, pattern: Pattern | None = None) -> Request:
        """Takes the oldest such request, or waits for one. It is held unless a route answers it."""
        answer = self._do("request", method=method, path=path, containing=pattern, reveal=True)
        return Request(answer["request"])

    def reply(
        self,
        body: Body = "",
        *,
        json: object = None,
        status: int | None = None,
        headers: HeaderFields | None = None,
    ) -> None:
        """Answers the held request."""
        self._do("reply", **response(body, json, status, headers))

    def reply_part(
        self,
        body: Body = "",
        *,
        json: object = None,
        status: int | None = None,
        headers: HeaderFields | None = None,
    ) -> None:
        """Streams a part of its reply. Only the first can have a status and headers."""
        self._do("reply_part", **response(body, json, status, headers))

    def reply_end(self) -> None:
        """Ends that reply."""
        self._do("reply_end")

    def reply_drop(self) -> None:
        """Cuts the held request's connection."""
        self._do("reply_drop")

    def check_cancelled(self) -> None:
        """Waits until the program has closed the held request."""
        self._do("check_cancelled")

    def check_no_request(self, method: str, path: str) -> None:
        """The program has settled without such a request, other than those that were taken."""
        self._do("check_no_request", method=method, path=path)

    # Stubs

    def stub(
        self, argv: Sequence[Word], text: str = "", *, exit: int = 0, reads_stdin: bool = False
    ) -> None:
        """For later spawns: a call through `PATH` that starts so prints exactly this, and exits."""
        self._do("stub", argv=argv, text=text, exit=exit, reads_stdin=reads_stdin)

    def check_called(self, argv: Sequence[Word]) -> None:
        """Waits for a call of a stubbed program that starts so."""
        self._do("check_called", argv=argv)

    def check_not_called(self, argv: Sequence[Word]) -> None:
        """The program has settled without such a call."""
        self._do("check_not_called", argv=argv)

    # Files and helpers

    def file(self, path: Word, text: str) -> None:
        """Writes exactly this text, in the sandbox. A file that starts with `#!` can be run."""
        self._do("file", path=path, text=text)

    def run(self, argv: Sequence[Word], *, exit: int | Literal["any"] = 0) -> Helper:
        """Runs a helper with no terminal, beside the program. It has to exit with this code."""
        answer = self._do("run", argv=argv, exit=None if exit == 0 else exit)
        return Helper(*fields(Helper, answer["helper"]))

    def check_output(self, text: str) -> None:
        """The last helper has printed this text. It is compared as in `check_file`."""
        self._do("check_output", text=text)

    def check_output_has(self, pattern: Pattern) -> None:
        """The pattern is in what the last helper has printed."""
        self._do("check_output_has", pattern=pattern)

    def check_output_lacks(self, pattern: Pattern) -> None:
        """The pattern is not in what the last helper has printed."""
        self._do("check_output_lacks", pattern=pattern)

    def check_file(self, path: Word, text: str) -> None:
        """The file has this text, but for blanks at the ends of lines and blank lines at its end."""
        self._do("check_file", path=path, text=text)

    def check_file_has(self, path: Word, pattern: Pattern) -> None:
        """The pattern is in the file."""
        self._do("check_file_has", path=path, pattern=pattern)

    def check_file_lacks(self, path: Word, pattern: Pattern) -> None:
        """The file is there, and the pattern is not in it."""
        self._do("check_file_lacks", path=path, pattern=pattern)

    def check_no_file(self, path: Word) -> None:
        """Nothing has that name."""
        self._do("check_no_file", path=path)

    def assert_file(
        self, path: Word, golden: str | None = None, *, name: str | None = None
    ) -> None:
        """As `assert_screen`, for a file's text. The golden is rows after `|`."""
        self._assert("assert_file", golden, name, path=path)

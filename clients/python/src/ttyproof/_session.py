"""The session, which has a method for each step."""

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
from ._results import Choice, ExitStatus, Helper, Match, parse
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
    """Starts a program in a new session, on a pseudo-terminal of its own. `argv` is the program and
    its arguments; no shell reads them.

    Close the session, or use it in a `with` statement. With `quick`, a wait fails as soon as the
    program is idle, which means that nothing but input can wake it.
    """
    session = Session(quick=quick)
    try:
        return session.spawn(argv, **settings)
    except BaseException:
        session._state.end(session._state.failure)
        raise


class _Lifetime:
    """Is collected with the last of a session's terminals and scopes."""


class Session(Scope):
    """A headless terminal with its program, its settings and its sandbox.

    Each input waits until the program is ready to read it, and each assertion retries until it
    passes or times out. The screen is settled when the program is waiting for input and its short
    timers have fired. A session is also the `Scope` of the whole screen, and a context manager.
    """

    def __init__(self, *, quick: bool = True, **settings: Unpack[Settings]) -> None:
        """Creates a session that has no program yet.

        With `quick`, a wait fails as soon as the program is idle, which means that nothing but
        input can wake it.
        """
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
        """Ends the programs of all the session's terminals, and removes the sandbox.

        If a program has crashed unexpectedly, it raises `Failure`, unless another exception is
        already being handled.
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
        """Changes the session's settings, without starting a program."""
        self._do("configure", **to_request(settings))

    def spawn(self, argv: Sequence[Word], **settings: Unpack[Settings]) -> Self:
        """Ends this terminal's program, if there is one, and starts another on a new screen.

        It returns the session.
        """
        self._do("spawn", argv=argv, **to_request(settings))
        return self

    def terminal(self, name: str) -> Self:
        """Returns the session's terminal of this name, whose program runs alongside the others.

        All terminals share the settings, the masks and the sandbox. The first one is named
        `"main"`.
        """
        if not isinstance(name, str):
            raise not_text(name)
        other = copy.copy(self)
        other._terminal = name
        return other

    def timeout(self, time: Time) -> None:
        """Sets how long each later wait may take. The default is 10 seconds."""
        self._do("timeout", time=milliseconds(time))

    def pace(self, time: Time) -> None:
        """Sets the minimum time between later inputs, for a program that treats fast typing as a
        paste. A command key that follows text waits four times as long; those keys are Enter, Tab,
        the function keys, and keys with Ctrl or Alt. Zero turns pacing off.
        """
        self._do("pace", time=milliseconds(time))

    def mask(self, pattern: Pattern) -> None:
        """Replaces each match of the pattern with `▒` in every later golden and screen, so that
        text which varies does not fail the test.
        """
        self._do("mask", pattern=pattern)

    def finally_(self, steps: Callable[[Self], object]) -> None:
        """Registers a function to call with this terminal when the session ends, even after a
        failure. Use it to quit the program or to clean up. Several functions run in the order in
        which they were registered.
        """
        if not callable(steps):
            raise Error("`finally_` takes a function, such as `lambda app: app.press('q')`")
        self._state.defer_steps(lambda: steps(self))

    def do(self, statements: str) -> None:
        """Runs statements of the `.proof` script language.

        No other method interprets its text as a statement or a variable.
        """
        self._do("do", script=statements)

    def include(self, path: Word, *, variables: Mapping[str, Word] | None = None) -> None:
        """Runs the statements of a script file.

        The `variables` are defined only inside that file.
        """
        given = pairs(variables or {}, "variables", "names to values")
        self._do("include", path=path, variables=given)

    def require(self, program: Word) -> None:
        """Skips the test, by raising `unittest.SkipTest`, if the program is not installed."""
        self._do("require", program=program)

    def is_installed(self, program: Word) -> bool:
        """Tells whether `spawn` would find the program."""
        return bool(self._do("is_installed", program=program)["value"])

    def variable(self, name: str) -> str:
        """Returns a variable of the program's environment, such as the sandbox's `HOME`.

        It fails if the variable is not set.
        """
        return str(self._do("variable", variable=name)["value"])

    def folder(self) -> Path:
        """Returns the program's working directory. The session's relative paths start there."""
        return Path(self._do("state")["folder"])

    def pid(self) -> int:
        """Returns the id of the program's first process."""
        return int(self._program()["pid"])

    def is_alive(self) -> bool:
        """Tells whether the program is still running, without waiting."""
        return bool(self._program()["alive"])

    # Input

    def type(self, text: str) -> None:
        """Types the text key by key."""
        self._do("type", text=text)

    def type_secret(self, name: str, *, value: str | None = None) -> None:
        """Types the value of the environment variable `name`, or `value` if that is given.

        From then on, that text is masked in goldens, messages and reports.
        """
        self._do("type_secret", name=name, value=value)

    def press(self, *keys: str) -> None:
        """Presses keys, such as `"Enter"`, `"Ctrl+C"` or `"Down*3 Enter"`.

        Spaces separate keys, and `*3` repeats one.
        """
        self._do("press", keys=keys)

    def send(self, data: str | bytes) -> None:
        """Sends text or bytes in a single write."""
        self._do("send", data=data)

    def send_line(self, data: str | bytes) -> None:
        """Sends text or bytes and then Enter, in a single write.

        If a pace is set, it types the text key by key.
        """
        self._do("send_line", data=data)

    def send_now(self, data: str | bytes) -> None:
        """Sends text or bytes without waiting until the program is ready, as a user who types ahead
        does.
        """
        self._do("send_now", data=data)

    def paste(self, text: str) -> None:
        """Pastes the text. It is a bracketed paste if the program has enabled that mode."""
        self._do("paste", text=text)

    def focus(self, focused: bool) -> None:
        """Tells the program that its window has gained or lost the focus.

        It fails unless the program has enabled focus reports.
        """
        self._do("focus", focused=focused)

    def resize(self, cols: int, rows: int) -> None:
        """Changes the size of the running program's terminal."""
        self._do("resize", size=(cols, rows))

    def theme(self, theme: str) -> None:
        """Switches the terminal's colours to `"light"` or `"dark"`, for the running program and for
        later ones.
        """
        self._do("theme", theme=theme)

    def signal(self, signal: str | Signals) -> None:
        """Sends a signal, such as `"TERM"`, to the program's first process."""
        self._do("signal", signal=signal_name(signal))

    def hang_up(self) -> None:
        """Closes the terminal, as closing its window does."""
        self._do("hang_up")

    def advance(self, time: Time) -> None:
        """Moves the program's virtual clock forward. The timers on the way fire one by one."""
        self._do("advance", time=milliseconds(time))

    def jump(self, time: Time) -> None:
        """Moves the program's virtual clock forward in a single step.

        Each timer that is due fires once.
        """
        self._do("jump", time=milliseconds(time))

    def set_clock(self, instant: str) -> None:
        """Sets the date and time on the program's virtual clock, such as `"2030-01-02T03:04:05Z"`.

        The date may go back. Monotonic clocks are not affected.
        """
        self._do("set_clock", instant=instant)

    def sleep(self, time: Time) -> None:
        """Lets time pass, for a program whose behaviour depends on time.

        A test needs no sleep to wait for a program.
        """
        self._do("sleep", time=milliseconds(time))

    # Assertions

    def expect(self, pattern: Pattern, *, timeout: Time | None = None) -> Match:
        r"""Waits for the pattern in the program's output, and consumes the output up to the end of
        the match. It sees the output without escape sequences, and with `"\n"` for CR LF.
        """
        return parse(Match, self.within(timeout)._do("expect", pattern=pattern)["found"])

    def expect_any(
        self, patterns: Sequence[Pattern | Eof], *, timeout: Time | None = None
    ) -> Choice:
        """Waits for the first of several patterns in the program's output.

        The match that ends first wins, and the result's `index` tells which it is. `EOF` stands for
        the end of the output, and loses to any match.
        """
        return parse(Choice, self.within(timeout)._do("expect_any", patterns=patterns)["found"])

    def send_command(
        self, command: str, *, prompt: Pattern | None = None, timeout: Time | None = None
    ) -> str:
        """Enters a command in a shell or a REPL, and returns its output without the echo and the
        next prompt. Each line of the command is entered in turn.

        The next prompt must be the same as the current one. If the command changes it, pass a
        `prompt` that matches all of the new one.
        """
        answer = self.within(timeout)._do("send_command", command=command, prompt=prompt)
        return str(answer["value"])

    def expect_raw(self, pattern: Pattern) -> Match:
        """Waits for the pattern in the output as the program wrote it, with escape sequences and CR
        LF. It consumes the output up to the match, independently of `expect`.
        """
        return parse(Match, self._do("expect_raw", pattern=pattern)["found"])

    def raw_output(self) -> bytes:
        """Returns the last 1 MiB that the program has written to the terminal, once the screen has
        settled. Secrets are masked.
        """
        data = self._do("raw_output")["data"]
        return data.encode() if isinstance(data, str) else bytes(data["bytes"])

    def check_title(self, pattern: Pattern) -> None:
        """Waits until the window's title contains the pattern."""
        self._do("check_title", pattern=pattern)

    def check_clipboard(self, pattern: Pattern) -> None:
        """Waits until the text that the program last copied, with OSC 52, contains the pattern."""
        self._do("check_clipboard", pattern=pattern)

    def check_notification(self, pattern: Pattern) -> None:
        """Waits for a desktop notification (OSC 9, 99 or 777) whose title or body contains the
        pattern. A notification that it has found counts until the next input.
        """
        self._do("check_notification", pattern=pattern)

    def check_cursor(
        self, cursor: Cell | Literal["hidden", "visible", "block", "bar", "underline"]
    ) -> None:
        """Waits until the cursor is in the given cell, or is `"hidden"`, `"visible"`, a `"block"`,
        a `"bar"` or an `"underline"`.
        """
        self._do("check_cursor", cursor=to_target(cursor))

    def check_cursor_after(self, pattern: Pattern) -> None:
        """Waits until a match of the pattern ends right before the cursor."""
        self._do("check_cursor_after", pattern=pattern)

    def check_bell(self) -> None:
        """Waits until the bell has rung. A ring that it has found counts until the next input."""
        self._do("check_bell")

    def check_no_bell(self) -> None:
        """Checks that the bell has not rung."""
        self._do("check_no_bell")

    def check_restored(self) -> None:
        """Checks that the program has left the terminal as it found it: its settings, the cursor,
        the alternate screen, the colours, and the mouse, paste and keyboard modes.
        """
        self._do("check_restored")

    def check_no_flicker(self) -> None:
        """Checks that the program has not erased text and drawn it again in the same place, outside
        a synchronized update.
        """
        self._do("check_no_flicker")

    def check_no_crash(self) -> None:
        """Checks that the program is ready for input, or has ended without crashing."""
        self._do("check_no_crash")

    def exit(self, code: int = 0, *, timeout: Time | None = None) -> None:
        """Waits for the program to end, and checks its exit code.

        Assertions on its last screen still work afterwards.
        """
        self.within(timeout)._do("exit", code=code)

    def exit_signal(self, signal: str | Signals) -> None:
        """Waits for the program to end, and checks that this signal, such as `"INT"`, has killed
        it.
        """
        self._do("exit_signal", signal=signal_name(signal))

    def exit_any(self) -> ExitStatus:
        """Waits for the program to end in any way, and returns its exit code or signal."""
        return parse(ExitStatus, self._do("exit_any")["exit"])

    # The mock HTTP server

    def serve(self, *origins: str) -> str:
        """Starts the session's mock HTTP server on a loopback port, and returns its URL.

        An origin is a scheme and a host, such as `"https://api.example.com"`. Later programs get
        proxy variables that send their requests for these origins to the mock server.
        """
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
        """Adds a route, which answers every request that matches the method and the path. `"*"`
        matches any method, and any text in a path. The query is compared only if `path` has one. If
        several routes match, the latest one answers.

        `json` is a value to send in place of `body`, and `status` is 200 by default. `after` delays
        the response, in virtual time if that is on. With `once`, the route answers only one
        request. With `drop`, it cuts the connection instead of answering.
        """
        reply = response(body, json, status, headers)
        delay = None if after is None else milliseconds(after)
        self._do("route", method=method, path=path, after=delay, once=once, drop=drop, **reply)

    def request(self, method: str, path: str, pattern: Pattern | None = None) -> Request:
        """Returns the oldest matching request that no earlier call has returned, and waits for one
        if necessary. With a pattern, it fails unless the headers or the body contain it.

        Unless a route has answered the request, it is now held: it stays open until the test
        answers it, for example with `reply`.
        """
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
        """Sends a whole response to the held request, which is the unfinished one that `request`
        returned last. `json` is a value to send in place of `body`, and `status` is 200 by default.
        """
        self._do("reply", **response(body, json, status, headers))

    def reply_part(
        self,
        body: Body = "",
        *,
        json: object = None,
        status: int | None = None,
        headers: HeaderFields | None = None,
    ) -> None:
        """Sends one part of a streamed response to the held request.

        Only the first part can have a status and headers. With an empty body, it sends only the
        headers.
        """
        self._do("reply_part", **response(body, json, status, headers))

    def reply_end(self) -> None:
        """Ends the response that `reply_part` has begun."""
        self._do("reply_end")

    def reply_drop(self) -> None:
        """Cuts the held request's connection, before or during its response."""
        self._do("reply_drop")

    def check_cancelled(self) -> None:
        """Waits until the program has closed the held request, or a request that a route is
        delaying.
        """
        self._do("check_cancelled")

    def check_no_request(self, method: str, path: str) -> None:
        """Checks that the program has settled without sending a matching request, apart from those
        that `request` has returned.
        """
        self._do("check_no_request", method=method, path=path)

    # Stubs

    def stub(
        self, argv: Sequence[Word], text: str = "", *, exit: int = 0, reads_stdin: bool = False
    ) -> None:
        """Fakes a command for the session's later programs. A call through `PATH` whose arguments
        start with `argv` prints exactly `text`, and exits with the code `exit`. Any other call goes
        to the real command. If several stubs match, the latest one answers.

        With `reads_stdin`, the stub first reads its standard input to the end. Use that if the
        program pipes text to the command.
        """
        self._do("stub", argv=argv, text=text, exit=exit, reads_stdin=reads_stdin)

    def check_called(self, argv: Sequence[Word]) -> None:
        """Waits until a stubbed command has been called with arguments that start with `argv`.

        All calls since the start of the test count.
        """
        self._do("check_called", argv=argv)

    def check_not_called(self, argv: Sequence[Word]) -> None:
        """Checks that the program has settled without calling a stubbed command with arguments that
        start with `argv`.
        """
        self._do("check_not_called", argv=argv)

    # Files and helper commands

    def file(self, path: Word, text: str) -> None:
        """Writes a file with exactly this text in the sandbox, and creates its directories.

        A file that starts with `#!` is executable.
        """
        self._do("file", path=path, text=text)

    def run(self, argv: Sequence[Word], *, exit: int | Literal["any"] = 0) -> Helper:
        """Runs a helper command, which has no terminal, in the program's directory and environment.

        It returns the command's output and status. The command must exit with the code `exit`;
        `"any"` accepts any outcome.
        """
        answer = self._do("run", argv=argv, exit=None if exit == 0 else exit)
        return parse(Helper, answer["helper"])

    def check_output(self, text: str) -> None:
        """Checks that the last helper command has printed this text.

        Trailing whitespace and blank lines at the end are ignored.
        """
        self._do("check_output", text=text)

    def check_output_has(self, pattern: Pattern) -> None:
        """Checks that the output of the last helper command contains the pattern."""
        self._do("check_output_has", pattern=pattern)

    def check_output_lacks(self, pattern: Pattern) -> None:
        """Checks that the output of the last helper command does not contain the pattern."""
        self._do("check_output_lacks", pattern=pattern)

    def check_file(self, path: Word, text: str) -> None:
        """Waits until the file has this text.

        The kind of line ending, trailing whitespace and blank lines at the end are ignored.
        """
        self._do("check_file", path=path, text=text)

    def check_file_has(self, path: Word, pattern: Pattern) -> None:
        """Waits until the file contains the pattern."""
        self._do("check_file_has", path=path, pattern=pattern)

    def check_file_lacks(self, path: Word, pattern: Pattern) -> None:
        """Waits until the file exists and does not contain the pattern."""
        self._do("check_file_lacks", path=path, pattern=pattern)

    def check_no_file(self, path: Word) -> None:
        """Waits until nothing exists at this path."""
        self._do("check_no_file", path=path)

    def assert_file(
        self, path: Word, golden: str | None = None, *, name: str | None = None
    ) -> None:
        """Waits until a file's text matches its golden, which is stored and updated like that of
        `assert_screen`. In the golden, each line of the file follows a `|`.
        """
        self._assert("assert_file", golden, name, path=path)

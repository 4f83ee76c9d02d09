"""A method for each verb."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from pathlib import Path
from signal import Signals
from typing import TYPE_CHECKING, Any

from . import _goldens, _settings
from . import _syntax as syntax
from ._errors import Error
from ._results import ExitStatus, Match, Screen, fields
from ._settings import Settings
from ._stage import FIRST_TERMINAL, Stage
from ._syntax import Pattern, Span, Target, Time, Word

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

__tracebackhide__ = True

# The script variable through which a look hands back its result.
_RESULT = "ttyproof_result"


def spawn(argv: Sequence[Word], *, quick: bool = True, **settings: Unpack[Settings]) -> Session:
    """Starts a program on a terminal of its own. Close the session, or use it in a `with`."""
    session = Session(quick=quick)
    try:
        return session.spawn(argv, **settings)
    except BaseException:
        session.close()
        raise


class Session:
    """A terminal, with the settings and the sandbox of its programs.

    Each input waits until the program is ready, and each look retries until it holds. A pattern is
    literal text or a compiled regex. A time is in seconds.
    """

    def __init__(self, *, quick: bool = True, **settings: Unpack[Settings]) -> None:
        """With no program yet. With `quick`, a wait fails as soon as the program is idle."""
        self._stage, self._terminal = Stage(quick), FIRST_TERMINAL
        try:
            self.configure(**settings)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._stage.close(f"{type(error).__name__}: {error}" if error else None)

    def close(self) -> None:
        """Ends the programs of all its terminals, and removes the sandbox."""
        self._stage.close(self._stage.failure)

    def _do(self, statements: str, **more: object) -> dict[str, Any]:
        answer = self._stage.ask(self._terminal, {"do": statements, **more})
        if "skip" in answer:
            from unittest import SkipTest

            raise SkipTest(answer["skip"])
        return answer

    def _state(self) -> dict[str, Any]:
        return self._stage.ask(self._terminal, {"state": True})

    def _program(self) -> dict[str, Any]:
        program: dict[str, Any] | None = self._state()["program"]
        if program is None:
            raise Error("there is no program yet")
        return program

    # Programs and settings

    def configure(self, **settings: Unpack[Settings]) -> None:
        """Takes the keywords of `spawn`, and starts nothing."""
        files = settings.get("files") or {}
        if not isinstance(files, Mapping):
            raise Error("`files` has to be a mapping of paths to text")
        if files and not self._stage.has_sandbox:
            settings.setdefault("sandbox", True)
        if statements := _settings.statements(settings):
            self._do("\n".join(statements))
        self._stage.has_sandbox |= bool(settings.get("sandbox"))
        for path, text in files.items():
            self.file(path, text)

    def spawn(self, argv: Sequence[Word], **settings: Unpack[Settings]) -> Self:
        """Ends this terminal's program, and starts another on a new screen."""
        statement = f"spawn {syntax.command(argv)}"
        self.configure(**settings)
        self._do(statement)
        return self

    def terminal(self, name: str) -> Self:
        """Another terminal, with the same settings and sandbox. The first is `main`."""
        other = copy.copy(self)
        other._terminal = syntax.string(name)
        return other

    def timeout(self, time: Time) -> None:
        """For every later wait."""
        self._do(f"timeout {syntax.time(time)}")

    def mask(self, pattern: Pattern) -> None:
        """Covers its matches in every later golden and screen."""
        self._do(f"mask {syntax.pattern(pattern)}")

    def do(self, statements: str) -> None:
        """Runs script text as it is."""
        self._do(syntax.string(statements))

    def include(self, path: Word) -> None:
        """Runs the statements of a file."""
        self._do(f"include {syntax.word(path)}")

    def require(self, program: Word) -> None:
        """Skips the test, by raising `unittest.SkipTest`, unless the program can be found."""
        self._do(f"require {syntax.word(program)}")

    def is_installed(self, program: Word) -> bool:
        """Whether `spawn` would find it."""
        request = {"do": f"require {syntax.word(program)}"}
        return "skip" not in self._stage.ask(self._terminal, request)

    def variable(self, name: str) -> str:
        """From the program's environment, such as the sandbox's `HOME`. It has to be set."""
        return str(self._do("let " + syntax.name(name, "the name of a variable"))["value"])

    def folder(self) -> Path:
        """The program's folder, from which paths count."""
        return Path(self._state()["folder"])

    def pid(self) -> int:
        """Of the program's first process."""
        return int(self._program()["pid"])

    def is_alive(self) -> bool:
        """Asks without waiting."""
        return bool(self._program()["alive"])

    # Input

    def type(self, text: str) -> None:
        """Key by key."""
        self._do(f"type {syntax.text(text)}")

    def type_secret(self, name: str, *, value: str | None = None) -> None:
        """Types the environment variable, or the value, and hides it from then on."""
        name = syntax.name(name, "the name of an environment variable")
        secrets = None if value is None else {name: syntax.string(value)}
        self._do(f"type-secret {name}", secrets=secrets)

    def press(self, *keys: str) -> None:
        """Such as `"Ctrl+C"`, or `"Down*3 Enter"`."""
        self._do(f"press {syntax.keys(keys)}")

    def press_until(self, keys: str, pattern: Pattern, *, style: str = "") -> None:
        """Again and again, until the settled screen has the pattern."""
        self._do(f"press {syntax.keys([keys])} until {syntax.styled(pattern, style)}")

    def send(self, data: str | bytes) -> None:
        """In one write."""
        self._do(f"send {syntax.data(data)}")

    def send_line(self, data: str | bytes) -> None:
        """In one write, with Enter."""
        self._do(f"send-line {syntax.data(data)}")

    def send_now(self, data: str | bytes) -> None:
        """Without waiting: type-ahead."""
        self._do(f"send-now {syntax.data(data)}")

    def paste(self, text: str) -> None:
        """Bracketed, if the program has asked for that."""
        self._do(f"paste {syntax.text(text)}")

    def click(self, target: Target, *, button: str = "left") -> None:
        """On a pattern's middle cell, or a `Cell`. A button is like `right` or `Ctrl+left`."""
        self._do(f"click {syntax.target(target)} {syntax.button(button)}")

    def mouse_down(self, target: Target, *, button: str = "left") -> None:
        """The first half of a click."""
        self._do(f"mouse-down {syntax.target(target)} {syntax.button(button)}")

    def mouse_move(self, target: Target, *, button: str = "left") -> None:
        """With the button that is down, if any."""
        self._do(f"mouse-move {syntax.target(target)} {syntax.button(button)}")

    def mouse_up(self, target: Target, *, button: str = "left") -> None:
        """The second half of a click."""
        self._do(f"mouse-up {syntax.target(target)} {syntax.button(button)}")

    def drag(self, start: Target, end: Target, *, button: str = "left") -> None:
        """A press, a move and a release."""
        self._do(f"drag {syntax.target(start)} to {syntax.target(end)} {syntax.button(button)}")

    def scroll(self, direction: str, *, count: int = 1, at: Target | None = None) -> None:
        """`up`, `down`, `left`, `right`, or one such as `Ctrl+up`."""
        direction = syntax.name(direction, 'a direction, such as "up"')
        place = "" if at is None else f" at {syntax.target(at)}"
        self._do(f"scroll {direction} {syntax.number(count, 'a count')}{place}")

    def focus(self, focused: bool) -> None:
        """The window gains or loses the focus."""
        if not isinstance(focused, bool):
            raise syntax.wrong("True or False", focused)
        self._do("focus in" if focused else "focus out")

    def resize(self, cols: int, rows: int) -> None:
        """The running program's terminal."""
        self._do(f"resize {syntax.size((cols, rows))}")

    def signal(self, signal: str | Signals) -> None:
        """To the program's first process."""
        self._do(f"signal {syntax.signal(signal)}")

    def hang_up(self) -> None:
        """Closes the terminal, as closing its window does."""
        self._do("hang-up")

    def advance(self, time: Time) -> None:
        """Moves the program's clock on."""
        self._do(f"advance {syntax.time(time)}")

    def sleep(self, time: Time) -> None:
        """For programs whose behaviour depends on time. Nothing else needs it."""
        self._do(f"sleep {syntax.time(time)}")

    # Looks

    def expect(self, pattern: Pattern) -> Match:
        """In the output stream, less its escapes. Consumes up to the match."""
        return Match(*fields(Match, self._do(f"expect {syntax.pattern(pattern)}")["found"]))

    def see(self, pattern: Pattern, *, style: str = "") -> Match:
        """On the screen, in a style such as `red bold` if one is given."""
        return Match(*fields(Match, self._do(f"see {syntax.styled(pattern, style)}")["found"]))

    def see_no(self, pattern: Pattern) -> None:
        """Not on the settled screen."""
        self._do(f"see-no {syntax.pattern(pattern)}")

    def sees(self, pattern: Pattern) -> bool:
        """Looks once, at the settled screen."""
        return "value" in self._do(f"if see {syntax.pattern(pattern)} let {_RESULT}=1")

    def capture(self, pattern: Pattern) -> str:
        """The first group, or the whole match, once it is on a settled screen."""
        return str(self._do(f"capture {_RESULT} {syntax.pattern(pattern)}")["value"])

    def screen(
        self, *, rows: Span | None = None, cols: Span | None = None, scrollback: bool = False
    ) -> Screen:
        """The first settled screen. It does not retry. A range leaves its end out."""
        request = {"screen": syntax.excerpt(rows, cols, scrollback)}
        return Screen(self._stage.ask(self._terminal, request)["screen"])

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
    ) -> None:
        """Waits for the golden screen: the inline one, or else a file in `__screens__`.

        An update stores the screen at rest, or with `now` the first settled one.
        """
        options = " now" * bool(now) + " styled" * bool(styled)
        statement = f"screen{options}{syntax.excerpt(rows, cols, scrollback)}"
        _goldens.check(self._asker(statement), "assert_screen", golden, name)

    def _asker(self, statement: str) -> _goldens.Ask:
        return lambda more: self._do(statement, **more)

    def check_title(self, pattern: Pattern) -> None:
        """In the window's title."""
        self._do(f"check title {syntax.pattern(pattern)}")

    def check_clipboard(self, pattern: Pattern) -> None:
        """In what the program last copied."""
        self._do(f"check clipboard {syntax.pattern(pattern)}")

    def check_bell(self) -> None:
        """The bell has rung."""
        self._do("check bell")

    def check_no_bell(self) -> None:
        """The bell has not rung."""
        self._do("check no-bell")

    def check_restored(self) -> None:
        """The terminal's settings and modes are as at the start."""
        self._do("check restored")

    def check_no_flicker(self) -> None:
        """Nothing was erased and drawn again in its place."""
        self._do("check no-flicker")

    def check_no_crash(self) -> None:
        """The program is ready for input, or has ended without crashing."""
        self._do("check no-crash")

    def exit(self, code: int = 0) -> None:
        """Waits for the end, and checks the code. The last screen can still be looked at."""
        self._do("exit " + syntax.number(code, "an exit code from 0 to 255"))

    def exit_signal(self, signal: str | Signals) -> None:
        """Waits for the end, which has to be by this signal."""
        self._do(f"exit signal {syntax.signal(signal)}")

    def exit_any(self) -> ExitStatus:
        """Waits for the end, and tells how it came."""
        return ExitStatus(*fields(ExitStatus, self._do("exit any")["exit"]))

    # Files and helpers

    def file(self, path: Word, text: str) -> None:
        """Writes exactly this text, in the sandbox. A file that starts with `#!` can be run."""
        self._do(f"file {syntax.word(path)}", text=syntax.string(text))

    def run(self, argv: Sequence[Word]) -> None:
        """Runs a helper with no terminal, beside the program. It has to exit with 0."""
        self._do(f"run {syntax.command(argv)}")

    def check_file(self, path: Word, text: str) -> None:
        """The file has this text, but for blanks at the ends of lines and blank lines at its end."""
        self._do(f"check file {syntax.word(path)}", text=syntax.string(text))

    def check_file_has(self, path: Word, pattern: Pattern) -> None:
        """The pattern is in the file."""
        self._do(f"check file {syntax.word(path)} {syntax.pattern(pattern)}")

    def check_no_file(self, path: Word) -> None:
        """Nothing has that name."""
        self._do(f"check no-file {syntax.word(path)}")

    def assert_file(
        self, path: Word, golden: str | None = None, *, name: str | None = None
    ) -> None:
        """As `assert_screen`, for a file's text. The golden is rows after `|`."""
        _goldens.check(self._asker(f"check file {syntax.word(path)}"), "assert_file", golden, name)

"""What the terminals of one session share, and the end of a session."""

from __future__ import annotations

import atexit
import os
import sys
from collections.abc import Callable
from typing import Any

from . import _run
from ._connection import Connection
from ._errors import Error, checked, error_of, issue_warnings
from ._location import caller, shown, well_formed
from ._values import argument_error

__tracebackhide__ = True

_open: dict[SessionState, None] = {}
# The processes in which a session has failed with no test to blame.
_failed: set[int] = set()


class SessionState:
    def __init__(self, quick: bool) -> None:
        self._run, self._owner = _run.current, os.getpid()
        self._report = self._run.report
        flags = self._run.flags
        if not quick:
            flags.append("--no-quick")
        if self._report:
            flags.append("--trace")
        if test := self._run.test:
            flags.append(f"--test-start={test.start}")
        self._connection = Connection(*flags)
        self.failure: str | None = None
        """The message of the last step, if that has failed."""
        self.withheld: dict[int, Callable[[], None]] = {}
        """For each golden that shows a crash: what to do once the test asks for the exit."""
        self._final_steps: list[Callable[[], object]] = []
        _open[self] = None

    def send(self, request: dict[str, Any]) -> dict[str, Any]:
        """Raises for a wrong argument, and gives the answer of a step that has failed."""
        file, request["line"] = caller()
        request["file"] = shown(file)
        self._check_open()
        if self._run.test:
            self._run.test.sessions[self] = None
        answer = self._ask(request)
        if "field" in answer:
            raise argument_error(request, answer)
        return answer

    def _check_open(self) -> None:
        if self not in _open:
            raise Error("the session is closed")

    @property
    def _is_usable(self) -> bool:
        """A fork must leave its parent's connection alone."""
        return self._connection.is_open and self._owner == os.getpid()

    def tell(self, request: dict[str, Any]) -> None:
        """Sends a request that is not a step."""
        for remark in checked(self._connection.ask(request))["remarks"]:
            self._note(remark)

    def _ask(self, request: dict[str, Any]) -> dict[str, Any]:
        answer = self._connection.ask(request)
        self.failure = None if answer["ok"] else str(error_of(answer))
        for number in answer.get("released", ()):
            self.withheld.pop(number, lambda: None)()
        issue_warnings(answer)
        return answer

    def finish(self) -> None:
        """Raises if a program has crashed, and the test has not expected that."""
        if self in _open and self._is_usable:
            checked(self._ask({"finish": True, "dialect": "python"}))

    def close(self, failure: str | None = None, *, may_raise: bool = True) -> None:
        """Checks for a crash, and ends the programs. `failure` is for a report outside pytest."""
        if self not in _open or self._owner != os.getpid():
            return
        errors = self._conclude(failure, is_checked=True)
        if errors and may_raise:
            raise errors[0]
        for error in errors:
            self._defer(error)

    def abandon(self) -> None:
        """For a session that nobody has closed."""
        try:
            self.close()
        except Exception as error:  # noqa: BLE001 - a final step may raise anything
            self._defer(error)
            if not self._run.test:
                _failed.add(os.getpid())

    def _defer(self, error: Exception) -> None:
        if self._run.test:
            self._run.test.errors.append(error)
        else:
            print(f"ttyproof.{type(error).__name__}: {error}", file=sys.stderr)

    def end(self, failure: str | None = None) -> None:
        """Ends the programs with no check. A failure leaves a report, if those are asked for."""
        for error in self._conclude(failure, is_checked=False):
            self._note(f"The end of the test has failed too: {error}")

    def defer_steps(self, steps: Callable[[], object]) -> None:
        self._check_open()
        self._final_steps.append(steps)

    def _conclude(self, failure: str | None, *, is_checked: bool) -> list[Exception]:
        """Runs the final steps, and ends the programs. Gives what has failed meanwhile."""
        errors: list[Exception] = []

        def attempt(work: Callable[[], object]) -> None:
            try:
                work()
            except Exception as error:  # noqa: BLE001 - a final step may raise anything
                errors.append(error)

        try:
            while self._final_steps and self._is_usable:
                attempt(self._final_steps.pop(0))
            if is_checked and not errors:
                attempt(self.finish)
        finally:
            if not _open.pop(self, True) and self._connection.is_open:
                attempt(self._close_programs)
                test = self._run.test
                if test and self._report:
                    test.endings.append(lambda: self._disconnect(test.failure))
                else:
                    self._disconnect(failure or next(map(str, errors), None))
        return errors

    def _close_programs(self) -> None:
        try:
            answer = self._ask({"close": True})
        except Error:
            # A process that has ended has nothing left to close.
            return
        for note in answer["remarks"]:
            self._note(note)
        if "failure" in answer:
            raise error_of(answer["failure"])

    def _disconnect(self, failure: str | None) -> None:
        try:
            if failure is not None and self._report and self._connection.is_open:
                self._write_report(well_formed(failure))
        except Error as error:
            self._note(str(error))
        finally:
            self._connection.close()

    def _write_report(self, failure: str) -> None:
        test = self._run.test
        name = f"{os.path.basename(test.file)}::{test.name}" if test else shown(caller()[0])
        request = {"report": self._report, "name": well_formed(name), "failure": failure}
        answer = self._connection.ask(request)
        if test and answer["ok"]:
            test.pages.append(answer["page"])
        else:
            self._note(f"trace: {answer['page']}" if answer["ok"] else answer["message"])

    def _note(self, note: str) -> None:
        if self._run.test:
            self._run.test.notes.append(note)
        else:
            print(note, file=sys.stderr)


@atexit.register
def _close_all() -> None:
    for state in list(_open):
        state.abandon()
    if os.getpid() in _failed:
        sys.stdout.flush()
        sys.stderr.flush()
        # No exception changes the exit status by now.
        os._exit(1)

"""What the terminals of one session share."""

from __future__ import annotations

import os
import sys
from typing import Any

from . import _run
from . import _syntax as syntax
from ._errors import error_of
from ._link import Link
from ._place import caller, shown

__tracebackhide__ = True

FIRST_TERMINAL = "main"


class Stage:
    def __init__(self, quick: bool) -> None:
        self._run = _run.current
        self._report = self._run.report
        self._link = Link(*["--no-quick"] * (not quick), *["--trace"] * bool(self._report))
        self._terminal = FIRST_TERMINAL
        self.has_sandbox = False
        self.failure: str | None = None
        """The message of the last step, if that has failed."""

    def ask(self, terminal: str, request: dict[str, Any]) -> dict[str, Any]:
        with self._link.lock:
            if terminal != self._terminal:
                self._step({"do": f"terminal {syntax.word(terminal)}"})
                self._terminal = terminal
            return self._step(request)

    def _step(self, request: dict[str, Any]) -> dict[str, Any]:
        if "state" not in request:
            file, request["line"] = caller()
            request["file"] = shown(file)
        answer = self._link.ask(request)
        if answer["ok"]:
            self.failure = None
            return answer
        error = error_of(answer, self._run.update_advice)
        self.failure = str(error)
        raise error

    def close(self, failure: str | None) -> None:
        """After a failure, it leaves a report if those are asked for."""
        try:
            if failure is not None and self._report and self._link.is_open:
                self._write_report(failure.encode(errors="replace").decode())
        finally:
            self._link.close()

    def _write_report(self, failure: str) -> None:
        test = self._run.test
        name = f"{os.path.basename(test.file)}::{test.name}" if test else shown(caller()[0])
        answer = self._link.ask({"report": self._report, "name": name, "failure": failure})
        if test and answer["ok"]:
            test.pages.append(answer["page"])
        elif test:
            test.notes.append(answer["message"])
        else:
            print(
                f"trace: {answer['page']}" if answer["ok"] else answer["message"], file=sys.stderr
            )

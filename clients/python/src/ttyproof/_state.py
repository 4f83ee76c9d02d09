"""What the terminals of one session share."""

from __future__ import annotations

import os
import sys
from typing import Any

from . import _run
from ._connection import Connection
from ._errors import error_of
from ._location import caller, shown
from ._values import argument_error

__tracebackhide__ = True


class SessionState:
    def __init__(self, quick: bool) -> None:
        self._run = _run.current
        self._report = self._run.report
        self._connection = Connection(
            *["--no-quick"] * (not quick), *["--trace"] * bool(self._report)
        )
        self.failure: str | None = None
        """The message of the last step, if that has failed."""

    def send(self, request: dict[str, Any]) -> dict[str, Any]:
        """Raises for a wrong argument, and gives the answer of a step that has failed."""
        file, request["line"] = caller()
        request["file"] = shown(file)
        answer = self._connection.ask(request)
        if "field" in answer:
            raise argument_error(request, answer)
        self.failure = None if answer["ok"] else str(error_of(answer))
        return answer

    def close(self, failure: str | None) -> None:
        """After a failure, it leaves a report if those are asked for."""
        try:
            if failure is not None and self._report and self._connection.is_open:
                self._write_report(failure.encode(errors="replace").decode())
        finally:
            self._connection.close()

    def _write_report(self, failure: str) -> None:
        test = self._run.test
        name = f"{os.path.basename(test.file)}::{test.name}" if test else shown(caller()[0])
        name = name.encode(errors="replace").decode()
        answer = self._connection.ask({"report": self._report, "name": name, "failure": failure})
        if test and answer["ok"]:
            test.pages.append(answer["page"])
        elif test:
            test.notes.append(answer["message"])
        else:
            print(
                f"trace: {answer['page']}" if answer["ok"] else answer["message"], file=sys.stderr
            )

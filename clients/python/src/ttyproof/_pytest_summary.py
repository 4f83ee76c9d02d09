"""Gathers what the tests leave, in xdist's controller if there is one."""

from __future__ import annotations

import contextlib
import html
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pytest

from . import _run
from ._connection import Connection
from ._errors import Error, checked
from ._location import shown, well_formed
from ._pytest_files import FileResults

# The attribute of a test's last report. xdist carries it, if it is plain data.
_ATTRIBUTE = "ttyproof"


def pack(test: _run.Test, report: pytest.TestReport, size_of_file: int | None) -> None:
    has_passed = test.has_passed and test.has_run
    left: dict[str, Any] = {}
    if test.visits or test.pages or test.notes or test.script_pending:
        left.update(visits=test.visits, pages=test.pages, notes=test.notes)
        left.update(count=test.script_pending)
    # A test that is skipped, or expected to fail, says nothing about its goldens.
    if test.sessions and (has_passed or test.failure is not None):
        left.update(ended=test.name, pending=test.pending)
    if left or os.path.isdir(os.path.join(os.path.dirname(test.file), "__screens__")):
        left.update(file=test.file, passed=has_passed, used=test.used, size=size_of_file)
        setattr(report, _ATTRIBUTE, left)


class Summary:
    """Goldens are stored last, when it is known that all tests that reach them pass and agree."""

    def __init__(self, report_directory: str | None, prunes: bool) -> None:
        self._report_directory, self._prunes = report_directory, prunes
        self._requests: list[dict[str, Any]] = []
        self._files: dict[str, FileResults] = {}
        self._pending = 0
        self._pages: list[tuple[str, str]] = []
        self._lines: list[str] = []
        self._problems: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        left = getattr(report, _ATTRIBUTE, None)
        if left is None:
            return
        file, passed = well_formed(left["file"]), left["passed"]
        if left.get("visits"):
            self._requests.append(
                {"visits": left["visits"], "passed": passed, "name": report.nodeid}
            )
        if "ended" in left:
            outcome = {
                "passed": passed,
                "pending": left["pending"],
                "report": self._report_directory,
            }
            self._requests.append({"ended": left["ended"], "source": file, **outcome})
        results = self._files.setdefault(file, FileResults())
        results.add(report.nodeid, passed, left["used"], left["size"])
        self._pending += left.get("count", 0)
        self._pages += [(report.nodeid, page) for page in left.get("pages", ())]
        self._lines += left.get("notes", ())

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._requests or self._files:
            self._store()
        if self._pending:
            goldens = f"{self._pending} new golden{'s' * (self._pending > 1)}"
            self._lines.append(f"{goldens} pending; see `ttyproof review`")
        if self._report_directory:
            self._write_index(Path(self._report_directory, "index.html"))
        if self._problems and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _store(self) -> None:
        pruning = {"prune": self._prunes, "advice": "--ttyproof-prune"}
        whole = [(file, it) for file, it in self._files.items() if it.is_whole]
        unused = [{"unused": file, "used": sorted(it.used), **pruning} for file, it in whole]
        try:
            with contextlib.closing(Connection(*["--strict"] * _run.current.strict)) as connection:
                for request in [*self._requests, {"store": True}, *unused]:
                    answer = checked(connection.ask(request))
                    self._pending += answer.get("count", 0)
                    self._lines += [*answer.get("remarks", ()), *answer.get("changes", ())]
                    self._lines += [f"updated {shown(it)}" for it in answer.get("updated", ())]
                    self._problems += [it["message"] for it in answer.get("errors", ())]
        except Error as error:
            self._problems.append(str(error))

    def _write_index(self, index: Path) -> None:
        links = [
            f'<li><a href="{quote(os.path.relpath(page, index.parent))}">{html.escape(test)}</a>'
            for test, page in sorted(self._pages)
        ]
        head = '<!doctype html>\n<meta charset="utf-8">\n<title>ttyproof</title>'
        page = [head, f"<h1>Failed sessions: {len(links)}</h1>", "<ul>", *links, "</ul>\n"]
        try:
            index.parent.mkdir(parents=True, exist_ok=True)
            index.write_text("\n".join(page), encoding="utf-8", errors="replace")
        except OSError as error:
            self._problems.append(f"cannot write {index}: {error.strerror}")
        else:
            self._lines.append(f"report: {shown(str(index))}")

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._lines or self._problems:
            terminalreporter.section("ttyproof")
        for line in dict.fromkeys(self._lines):
            terminalreporter.line(line)
        for line in self._problems:
            terminalreporter.line(line, red=True)

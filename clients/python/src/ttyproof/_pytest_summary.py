"""Gathers what the tests leave, in xdist's controller if there is one."""

from __future__ import annotations

import contextlib
import html
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pytest

from ._connection import Connection
from ._errors import Error, checked
from ._location import shown
from ._run import Test

# The attribute of a test's last report. xdist carries it, if it is plain data.
_ATTRIBUTE = "ttyproof"


def pack(test: Test, report: pytest.TestReport) -> None:
    if test.visits or test.pages or test.notes:
        setattr(report, _ATTRIBUTE, [test.visits, test.has_passed, test.pages, test.notes])


class Summary:
    """Goldens are stored last, when it is known that all tests that reach them pass and agree."""

    def __init__(self, report_folder: str | None) -> None:
        self._report_folder = report_folder
        self._tests: list[dict[str, Any]] = []
        self._pages: list[tuple[str, str]] = []
        self._lines: list[str] = []
        self._problems: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        visits, passed, pages, notes = getattr(report, _ATTRIBUTE, ([], True, [], []))
        if visits:
            self._tests.append({"visits": visits, "passed": passed, "name": report.nodeid})
        self._pages += [(report.nodeid, page) for page in pages]
        self._lines += notes

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._tests:
            self._store()
        if self._report_folder:
            self._write_index(Path(self._report_folder, "index.html"))
        if self._problems and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _store(self) -> None:
        try:
            with contextlib.closing(Connection()) as connection:
                for test in self._tests:
                    checked(connection.ask(test))
                stored = checked(connection.ask({"store": True}))
        except Error as error:
            self._problems.append(str(error))
        else:
            self._lines += stored["remarks"] + [f"updated {shown(it)}" for it in stored["updated"]]
            self._problems += [it["message"] for it in stored["errors"]]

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

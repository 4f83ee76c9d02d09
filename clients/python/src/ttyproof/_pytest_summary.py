"""Gathers what the tests leave, in xdist's controller if there is one."""

from __future__ import annotations

import html
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pytest

from ._errors import Error
from ._ledger import DISAGREEMENT, Ledger, Site, Visit
from ._place import shown
from ._run import Test

# The attribute of a test's last report. xdist carries it, if it is plain data.
_LUGGAGE = "ttyproof"


def pack(test: Test, report: pytest.TestReport) -> None:
    unpassed = None if test.has_passed else f"{report.nodeid} has not passed"
    visits = [[list(it.site), it.place, it.text, it.objection or unpassed] for it in test.visits]
    if visits or test.pages or test.notes:
        setattr(report, _LUGGAGE, [visits, test.pages, test.notes])


class Summary:
    """Goldens are stored last, when it is known that all tests that reach them pass and agree."""

    def __init__(self, report_folder: str | None) -> None:
        self._report_folder = report_folder
        self._ledger = Ledger()
        self._pages: list[tuple[str, str]] = []
        self._lines: list[str] = []
        self._problems: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        visits, pages, notes = getattr(report, _LUGGAGE, ([], [], []))
        for site, *rest in visits:
            self._ledger.add(Visit(Site(*site), *rest))
        self._pages += [(report.nodeid, page) for page in pages]
        self._lines += notes

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        for path in sorted(self._ledger.files):
            self._store(path)
        if self._report_folder:
            self._write_index(Path(self._report_folder, "index.html"))
        if self._problems and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _store(self, path: str) -> None:
        changes = self._ledger.changes(path)
        for change in changes:
            line = f"{change.place}: the golden is not stored: {change.objection}"
            if change.objection:
                # A test that has not passed has had its own say in the exit status.
                (self._problems if change.objection == DISAGREEMENT else self._lines).append(line)
        try:
            self._ledger.store(path)
        except Error as error:
            self._problems.append(str(error))
        else:
            self._lines += [f"updated {shown(path)}"] * any(not it.objection for it in changes)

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

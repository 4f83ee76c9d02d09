"""The `terminal` fixture, the options, and `.proof` files as tests. pytest loads this by itself."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from . import _literals, _run
from ._masked import is_masked_in
from ._pytest_scripts import ScriptFile
from ._pytest_summary import Summary, pack
from ._results import Screen
from ._terminal import Terminal


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("ttyproof")
    group.addoption(
        "--ttyproof-update",
        action="store_true",
        help="store the goldens that are missing or outdated",
    )
    group.addoption(
        "--ttyproof-report",
        metavar="DIR",
        help="write the sessions of failed tests, step by step, to DIR/index.html",
    )


def pytest_configure(config: pytest.Config) -> None:
    folder = config.getoption("ttyproof_report") or os.environ.get("TTYPROOF_REPORT")
    folder = str(config.invocation_params.dir / folder) if folder else None
    _literals.read_source.cache_clear()
    outer = _run.current
    config.add_cleanup(lambda: setattr(_run, "current", outer))
    _run.current = _run.Run(config.getoption("ttyproof_update"), folder, "--ttyproof-update")
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(Summary(folder))


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    """pytest's own explanation of `secret not in screen` would quote the secret."""
    text = right.text if isinstance(right, Screen) else right
    if op != "not in" or not is_masked_in(left, text):
        return None
    return [
        "a secret is not on the screen",
        "It is there, and masked here:",
        *str(text).split("\n"),
    ]


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() != ".proof":
        return None
    return ScriptFile.from_parent(parent, path=file_path)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    # The node's id would not do: xdist may add a group to it.
    names = [it.name for it in item.listchain() if isinstance(it, (pytest.Class, pytest.Item))]
    _run.current.test = _run.Test(str(item.path), "::".join(names))


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(call: pytest.CallInfo[None]) -> Generator[None, Any, None]:
    report: pytest.TestReport = (yield).get_result()
    test = _run.current.test
    if test is None:
        return
    test.has_passed &= report.passed
    if report.failed and test.failure is None:
        test.failure = call.excinfo.exconly() if call.excinfo else report.longreprtext
    if report.when == "teardown":
        pack(test, report)
        _run.current.test = None


@pytest.fixture
def terminal() -> Iterator[Terminal]:
    """Starts programs on pseudo-terminals, and ends them with the test."""
    own, test = Terminal(), _run.current.test
    yield own
    own._close(test.failure if test else None)

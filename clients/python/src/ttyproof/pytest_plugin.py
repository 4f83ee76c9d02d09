"""The `terminal` fixture, the options, and `.proof` files as tests.

pytest loads this automatically, so it must not fail on any pytest from 6.0 on.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from . import _literals, _run
from ._masked import is_masked_in
from ._pytest_files import Collection
from ._pytest_names import names
from ._pytest_paths import HAS_PATHLIB, path_of
from ._pytest_scripts import ScriptFile
from ._pytest_subtests import Subtests, drop_goldens
from ._pytest_summary import Summary, pack
from ._pytest_xfail import expects_failure
from ._results import Screen
from ._terminal import Terminal

__tracebackhide__ = True

_COLLECTION = "ttyproof-collection"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("ttyproof")
    group.addoption(
        "--ttyproof-update",
        action="store_true",
        help="store the goldens (expected screens) that are missing or have changed",
    )
    group.addoption(
        "--ttyproof-prune",
        action="store_true",
        help="delete unused golden files, for each test file whose tests have all passed",
    )
    group.addoption(
        "--ttyproof-quick",
        choices=["idle", "rest", "off"],
        help="when a wait fails before its timeout: once only input can wake the program (idle), "
        "also once the screen has stopped changing (rest), or never (off)",
    )
    group.addoption(
        "--ttyproof-strict", action="store_true", help="turn ttyproof's warnings into failures"
    )
    group.addoption(
        "--ttyproof-virtual-time",
        action="store_true",
        help="run programs in virtual time, where timers cost no real time, "
        "unless a test sets its own clock",
    )
    group.addoption(
        "--ttyproof-coverage",
        action="store_true",
        help="end programs gracefully after each test, so that they write their coverage data",
    )
    group.addoption(
        "--ttyproof-report",
        metavar="DIR",
        help="write a step-by-step HTML report of each failed test, listed in DIR/index.html",
    )


def pytest_configure(config: pytest.Config) -> None:
    directory = config.getoption("ttyproof_report") or os.environ.get("TTYPROOF_REPORT")
    directory = str(config.invocation_params.dir / directory) if directory else None
    _literals.start_run()
    outer = _run.current
    config.add_cleanup(lambda: setattr(_run, "current", outer))
    _run.current = _run.Run(config.getoption("ttyproof_update"), directory, "--ttyproof-update")
    _run.current.strict = config.getoption("ttyproof_strict")
    _run.current.virtual_time = config.getoption("ttyproof_virtual_time")
    _run.current.coverage = config.getoption("ttyproof_coverage")
    _run.current.quick = config.getoption("ttyproof_quick")
    config.pluginmanager.register(Collection(config), _COLLECTION)
    config.pluginmanager.register(Subtests())
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(Summary(directory, config.getoption("ttyproof_prune")))


def pytest_sessionstart() -> None:
    # pytest captures nothing at this point.
    _run.current.preview = os.isatty(1)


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


# pytest refuses a hook that has a parameter which it does not know.
if HAS_PATHLIB:

    def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
        is_script = file_path.suffix.lower() == ".proof"
        return ScriptFile.from_parent(parent, path=file_path) if is_script else None

else:

    def pytest_collect_file(path: Any, parent: pytest.Collector) -> pytest.Collector | None:  # type: ignore[misc]
        is_script = path.ext.lower() == ".proof"
        return ScriptFile.from_parent(parent, fspath=path) if is_script else None


def pytest_collectstart(collector: pytest.Collector) -> None:
    if isinstance(collector, pytest.Module) and _run.current.updates:
        _literals.preload(str(path_of(collector)))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    name, former = names(item)
    test = _run.Test(str(path_of(item)), name, lambda: expects_failure(item), former_name=former)
    _run.current.test = test


@pytest.hookimpl(trylast=True)
def pytest_runtest_call() -> None:
    """Runs after the test's function, unless that has raised, so a crash fails the test itself."""
    if test := _run.current.test:
        for state in list(test.sessions):
            state.finish()
        _raise_deferred(test)


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown() -> None:
    if (test := _run.current.test) and test.has_passed:
        _raise_deferred(test)


def _raise_deferred(test: _run.Test) -> None:
    errors, test.errors = test.errors, []
    if errors:
        raise errors[0]


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, Any, None]:
    report: pytest.TestReport = (yield).get_result()
    test = _run.current.test
    if test is None:
        return
    if test.is_in_phase and report.skipped:
        drop_goldens(test, call.start, hasattr(report, "wasxfail"))
        return
    test.has_passed &= report.passed and not hasattr(report, "wasxfail")
    test.has_run |= report.when == "call"
    if report.failed and test.failure is None:
        report.sections += [("an earlier ttyproof failure", str(it)) for it in test.errors]
        test.failure = call.excinfo.exconly() if call.excinfo else report.longreprtext
    if report.when == "teardown":
        for ending in test.endings:
            ending()
        # JUnit files have these.
        report.user_properties += [("warning", it) for it in test.warnings]
        collection = item.config.pluginmanager.get_plugin(_COLLECTION)
        assert isinstance(collection, Collection)
        # What a skipped subtest would have used is not known.
        pack(test, report, None if test.has_skipped_subtest else collection.size_of_file(item))
        _run.current.test = None


@pytest.fixture
def terminal() -> Iterator[Terminal]:
    """Starts programs on pseudo-terminals, and ends them with the test."""
    own, test = Terminal(), _run.current.test
    yield own
    own._close(has_failed=test is not None and not test.has_passed)

"""Subtests that are skipped, or expected to fail. The test around them can still pass."""

from __future__ import annotations

from collections.abc import Iterator

import pytest

from . import _run


class Subtests:
    """A report is a subtest's if it is made while a phase of the test still runs."""

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self) -> Iterator[None]:
        if _run.current.test:
            _run.current.test.is_in_phase = True
        yield
        if _run.current.test:
            _run.current.test.is_in_phase = False

    pytest_runtest_setup = pytest_runtest_teardown = pytest_runtest_call


def drop_goldens(test: _run.Test, start: float, is_xfail: bool) -> None:
    """Drops the new goldens of a subtest that began at this time, which is 0 for unittest's."""
    test.has_skipped_subtest = True
    if start or is_xfail:
        earlier = sum(it < start for it in test.visit_times)
        del test.visits[earlier:], test.visit_times[earlier:]

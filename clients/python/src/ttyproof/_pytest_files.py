"""Tells which test files have run whole, since only those can have unused goldens."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import pytest

from ._pytest_paths import path_of


class Collection:
    """Counts each file's tests before any filter or shard takes some away."""

    def __init__(self, config: pytest.Config) -> None:
        self._counts: Counter[Path] = Counter()
        self._incomplete: set[str] = set()
        # These keep tests from being collected at all.
        self._is_narrowed = config.getoption("lf", False) or any("::" in it for it in config.args)

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        self._counts[path_of(item)] += 1

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if not report.passed:
            self._incomplete.add(report.nodeid.partition("::")[0])

    def size_of_file(self, item: pytest.Item) -> int | None:
        """The number of tests in the item's file, if all of them are known."""
        if self._is_narrowed or item.nodeid.partition("::")[0] in self._incomplete:
            return None
        return self._counts[path_of(item)]


class FileResults:
    """What the tests of one file have done."""

    def __init__(self) -> None:
        self.used: set[str] = set()
        self._passed: set[str] = set()
        self._size: int | None = None
        self._has_other_outcome = False

    def add(self, test: str, has_passed: bool, used: list[str], size: int | None) -> None:
        self.used.update(used)
        self._passed.add(test)
        self._size = size
        self._has_other_outcome |= not has_passed or size is None

    @property
    def is_whole(self) -> bool:
        return not self._has_other_outcome and len(self._passed) == self._size

"""The options that apply to all sessions of this process. The pytest plugin replaces them."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Test:
    """The test that is running."""

    file: str
    name: str
    expects_failure: Callable[[], bool]
    start: int = field(default_factory=lambda: time.time_ns() // 1_000_000 - 10)
    """In milliseconds. The times of files lag behind the clock by up to 10 ms."""
    unnamed_goldens: int = 0
    has_passed: bool = True
    failure: str | None = None
    visits: list[dict[str, Any]] = field(default_factory=list)
    visit_times: list[float] = field(default_factory=list)
    is_in_phase: bool = True
    """Its setup, its function or its teardown is running."""
    has_skipped_subtest: bool = False
    former_name: str | None = None
    """For a round of a repeated test: its name with the round's number."""
    has_run: bool = False
    pending: list[dict[str, Any]] = field(default_factory=list)
    """New goldens in place of those that have failed."""
    used: list[str] = field(default_factory=list)
    """Its goldens' files."""
    script_pending: int = 0
    pages: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sessions: dict[Any, None] = field(default_factory=dict)
    """The states of those that it has used, in order."""
    errors: list[Exception] = field(default_factory=list)
    """Found where they could not be raised. They fail the test, unless it fails anyway."""
    endings: list[Callable[[], None]] = field(default_factory=list)
    """They run once its outcome is known."""


@dataclass
class Run:
    update_flag: bool = False
    report_option: str | None = None
    update_advice: str = "TTYPROOF_UPDATE=1"
    strict: bool = False
    virtual_time: bool = False
    coverage: bool = False
    quick: str | None = None
    preview: bool = False
    test: Test | None = None
    visits: dict[object, dict[str, Any]] = field(default_factory=dict)
    """An update's first visit of each golden."""

    @property
    def updates(self) -> bool:
        """The goldens of a test that is expected to fail state what the program should show."""
        is_asked = self.update_flag or os.environ.get("TTYPROOF_UPDATE") == "1"
        return is_asked and not (self.test and self.test.expects_failure())

    @property
    def flags(self) -> list[str]:
        """The flags of `ttyproof drive` that apply to both sessions and scripts."""
        flags = {
            "--strict": self.strict,
            "--virtual-time": self.virtual_time,
            "--coverage": self.coverage,
            f"--quick={self.quick}": bool(self.quick),
            "--preview": self.preview,
        }
        return [flag for flag, is_on in flags.items() if is_on]

    @property
    def report(self) -> str | None:
        directory = self.report_option or os.environ.get("TTYPROOF_REPORT")
        return os.path.abspath(directory) if directory else None


current = Run(preview=os.isatty(2))

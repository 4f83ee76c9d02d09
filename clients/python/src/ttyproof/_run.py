"""What holds for all sessions of this process. The pytest plugin puts in its own."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Test:
    """The test that is running."""

    file: str
    name: str
    unnamed_goldens: int = 0
    has_passed: bool = True
    failure: str | None = None
    visits: list[dict[str, Any]] = field(default_factory=list)
    pages: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Run:
    update_flag: bool = False
    report_option: str | None = None
    update_advice: str = "TTYPROOF_UPDATE=1"
    test: Test | None = None
    visits: dict[object, dict[str, Any]] = field(default_factory=dict)
    """An update's first visit of each golden."""

    @property
    def updates(self) -> bool:
        return self.update_flag or os.environ.get("TTYPROOF_UPDATE") == "1"

    @property
    def report(self) -> str | None:
        folder = self.report_option or os.environ.get("TTYPROOF_REPORT")
        return os.path.abspath(folder) if folder else None


current = Run()

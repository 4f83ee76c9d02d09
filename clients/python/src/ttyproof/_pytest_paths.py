"""Paths, which pytest 6 gives as `py.path` objects and under other names."""

from __future__ import annotations

from pathlib import Path

import pytest

HAS_PATHLIB = hasattr(pytest, "version_tuple")
"""From pytest 7 on."""


def path_of(node: pytest.Item | pytest.Collector) -> Path:
    return node.path if HAS_PATHLIB else Path(str(node.fspath))

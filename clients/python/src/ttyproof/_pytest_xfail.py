"""Tests that are marked as expected to fail."""

from __future__ import annotations

import pytest


def expects_failure(item: pytest.Item) -> bool:
    """A condition in a string is pytest's to evaluate, so that one shows only in the report."""
    if item.config.getoption("runxfail"):
        return False
    for mark in item.iter_markers("xfail"):
        conditions = [mark.kwargs["condition"]] if "condition" in mark.kwargs else mark.args
        if not conditions or any(it and not isinstance(it, str) for it in conditions):
            return True
    return False

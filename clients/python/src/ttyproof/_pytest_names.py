"""The name after which a test's golden files are named."""

from __future__ import annotations

import re

import pytest

from ._location import well_formed


def names(item: pytest.Item) -> tuple[str, str | None]:
    """The name, and for a round of a repeated test also that with the round's number."""
    # The node's id would not do: xdist may add a group to it.
    classes = [it.name for it in item.listchain() if isinstance(it, pytest.Class)]
    usual, full = (
        well_formed("::".join([*classes, it])) for it in (_without_round(item), item.name)
    )
    return usual, None if usual == full else full


def _without_round(item: pytest.Item) -> str:
    """pytest-repeat and pytest-flakefinder repeat a test by giving it one more parameter."""
    call = getattr(item, "callspec", None)
    ids = list(getattr(call, "_idlist", ()))
    for parameter, value in getattr(call, "params", {}).items():
        if parameter == "__pytest_repeat_step_number":
            form = rf"{value + 1}-\d+"
        elif parameter.startswith("__flakefinder"):
            form = re.escape(str(value))
        else:
            continue
        if places := [index for index, it in enumerate(ids) if re.fullmatch(form, it)]:
            del ids[places[-1]]
            return item.name.partition("[")[0] + (f"[{'-'.join(ids)}]" if ids else "")
    return item.name

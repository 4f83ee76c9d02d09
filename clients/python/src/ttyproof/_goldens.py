"""Tells `drive` whose golden an assertion is, and keeps an update's visits until they are stored."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable
from typing import Any

from . import _literals, _run
from ._connection import Connection
from ._errors import Error, checked
from ._location import caller, shown

__tracebackhide__ = True

Send = Callable[[dict[str, Any]], dict[str, Any]]


def check(send: Send, method: str, golden: str | None, name: str | None) -> None:
    """`send` runs the assertion, with more fields for its request."""
    run, (file, line) = _run.current, caller()
    request: dict[str, Any] = {"block": golden, "name": name, "source": file}
    if golden is None and run.test:
        request.update(
            source=run.test.file, test_name=run.test.name.encode(errors="replace").decode()
        )
        if name is None:
            request["number"] = run.test.unnamed_goldens = run.test.unnamed_goldens + 1
    elif golden is None and name is None:
        raise Error('outside a pytest test, a golden in a file needs a name: pass name="…"')
    if not run.updates:
        checked(send(request))
        return
    try:
        literal = None if golden is None else _literals.find(file, line, method, golden)
    except _literals.NotFound as why:
        if checked(send({**request, "update": True}))["blocks"]:
            raise Error(f"{shown(file)}:{line}: cannot store this golden: {why}") from None
        return
    key = literal or repr(request)
    answer = send({**request, "update": True, "earlier": run.visits.get(key)})
    errors = []
    if visit := answer.get("visit"):
        if visit["comparison"] != "failed":
            run.visits.setdefault(key, visit)
        visit = {**visit, "literal": literal and literal.replaced(visit["block"] or "")}
        errors = _record(visit, answer.get("remarks", []))
    checked(answer)
    if errors:
        raise Error(errors[0]["message"], errors[0]["kind"])


def _record(visit: dict[str, Any], remarks: list[str]) -> Any:
    """Outside a pytest test it stores the golden at once, and gives the errors of that."""
    if test := _run.current.test:
        test.visits.append(visit)
        test.notes += remarks
        return []
    for remark in remarks:
        print(remark, file=sys.stderr)
    store = _store(os.getpid())
    checked(store.ask({"visits": [visit], "passed": True}))
    return checked(store.ask({"store": True}))["errors"]


@functools.cache
def _store(process: int) -> Connection:
    """One for each process, so that a fork does not read its parent's answers."""
    return Connection()

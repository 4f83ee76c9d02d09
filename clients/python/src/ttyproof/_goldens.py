"""Tells `drive` whose golden an assertion is, and keeps an update's visits until they are stored."""

from __future__ import annotations

import contextlib
import functools
import os
import sys
import time
from typing import Any

from . import _literals, _run
from ._connection import Connection
from ._errors import Error, checked, error_of
from ._location import caller, shown
from ._state import SessionState

__tracebackhide__ = True


def check(state: SessionState, step: dict[str, Any], golden: str | None, name: str | None) -> None:
    """Runs the assertion that `step` asks for."""

    def send(more: dict[str, Any]) -> dict[str, Any]:
        answer = state.send({**step, **more, "dialect": "python"})
        if run.test and "used" in answer:
            run.test.used.append(answer["used"])
        return answer

    run, (file, line) = _run.current, caller()
    request: dict[str, Any] = {"block": golden, "name": name, "source": file}
    if golden is None and run.test:
        request.update(
            source=run.test.file, test_name=run.test.name, former_name=run.test.former_name
        )
        if name is None:
            request["number"] = run.test.unnamed_goldens = run.test.unnamed_goldens + 1
    elif golden is None and name is None:
        raise Error('outside a pytest test, a golden in a file needs a name: pass name="…"')
    if not run.updates:
        answer = send(request)
        pending = [answer["pending"]] if "pending" in answer else []
        if pending and golden is not None:
            with contextlib.suppress(_literals.NotFound):
                found = _literals.find(file, line, step["verb"], golden)
                pending[0]["literal"] = {**found.replaced(pending[0]["block"]), "source": None}
        if run.test:
            run.test.pending += pending
            if answer.get("go_on"):
                run.test.errors.append(error_of(answer))
                return
        else:
            # With no test, each assertion stands for itself.
            outcome = {"passed": answer["ok"], "pending": pending, "report": run.report}
            state.tell({"ended": name or f"line {line}", "source": file, **outcome})
        checked(answer)
        return
    try:
        literal = None if golden is None else _literals.find(file, line, step["verb"], golden)
    except _literals.NotFound as why:
        if checked(send({**request, "update": True}))["blocks"]:
            raise Error(f"{shown(file)}:{line}: cannot store this golden: {why}") from None
        return
    key = literal or repr(request)
    answer = send({**request, "update": True, "earlier": run.visits.get(key)})

    def record(visit: dict[str, Any]) -> None:
        if visit["comparison"] != "failed":
            run.visits.setdefault(key, visit)
        visit = {**visit, "literal": literal and literal.replaced(visit["block"] or "")}
        errors = _record(visit, answer.get("remarks", []))
        if errors and answer["ok"]:
            raise Error(errors[0]["message"], errors[0]["kind"])

    if visit := answer.get("visit"):
        if number := visit.pop("withheld", None):
            state.withheld[number] = functools.partial(record, visit)
        else:
            record(visit)
    checked(answer)


def _record(visit: dict[str, Any], remarks: list[str]) -> Any:
    """Outside a pytest test it stores the golden immediately, and returns any errors."""
    if test := _run.current.test:
        test.visits.append(visit)
        test.visit_times.append(time.time())
        test.notes += remarks
        return []
    for remark in remarks:
        print(remark, file=sys.stderr)
    store = _store(os.getpid())
    checked(store.ask({"visits": [visit], "passed": True}))
    stored = checked(store.ask({"store": True}))
    for change in stored["changes"]:
        print(change, file=sys.stderr)
    return stored["errors"]


@functools.cache
def _store(process: int) -> Connection:
    """One for each process, so that a fork does not read its parent's answers."""
    return Connection()

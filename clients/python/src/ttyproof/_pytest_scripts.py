"""`.proof` files as pytest's tests."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pytest

from . import _run
from ._connection import Connection
from ._errors import Error, checked, issue_warnings
from ._location import shown
from ._pytest_paths import HAS_PATHLIB, path_of
from ._pytest_xfail import expects_failure


def _ask(request: dict[str, Any]) -> dict[str, Any]:
    with contextlib.closing(Connection(*_run.current.flags)) as connection:
        return connection.ask(request)


def _named(path: Path) -> str:
    """As messages should name it."""
    with contextlib.suppress(ValueError):
        return str(path.relative_to(Path.cwd()))
    return str(path)


class _Groups:
    """Scripts that may share a block are updated together, and once."""

    def __init__(self, session: pytest.Session) -> None:
        paths = {str(path_of(it)): None for it in session.items if isinstance(it, ScriptItem)}
        self.numbers: dict[str, int] = _ask({"groups": list(paths)})["groups"]
        scripts = (it for it in session.items if isinstance(it, ScriptItem))
        self.updated = {self.numbers[str(path_of(it))] for it in scripts if expects_failure(it)}
        """Those that need no update, or have goldens to keep."""

    def update(self, path: Path, request: dict[str, Any]) -> dict[str, Any]:
        own = self.numbers[str(path)]
        if own in self.updated:
            return _ask(request)
        group = [_named(Path(it)) for it, number in self.numbers.items() if number == own]
        answer = _ask({**request, "update": True, "with": group})
        if answer.get("all_passed"):
            self.updated.add(own)
        return answer


_GROUPS: WeakKeyDictionary[pytest.Session, _Groups] = WeakKeyDictionary()


class ScriptFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        # A script with a mistake is one test, which fails with it.
        for variant in _ask({"tests": str(path_of(self))}).get("variants", [""]):
            yield ScriptItem.from_parent(self, name=path_of(self).stem + variant, variant=variant)


class ScriptItem(pytest.Item):
    def __init__(self, *, variant: str, **more: Any) -> None:
        super().__init__(**more)
        self.variant = variant

    def runtest(self) -> None:
        run = _run.current
        request = {"test": _named(path_of(self)), "variant": self.variant, "report": run.report}
        if run.updates:
            if self.session not in _GROUPS:
                _GROUPS[self.session] = _Groups(self.session)
            # xdist's workers take turns to rewrite scripts.
            request["lock"] = str(path_of(self.session))
            answer = _GROUPS[self.session].update(path_of(self), request)
        else:
            answer = _ask(request)
        if run.test:
            run.test.pages += filter(None, [answer.get("page")])
            warnings = [it["text"] for it in answer.get("warnings", ())]
            run.test.notes += [it for it in answer.get("remarks", ()) if it not in warnings]
            run.test.notes += answer.get("changes", ())
            run.test.script_pending = answer.get("count", 0)
            run.test.notes += [f"updated {shown(str(path_of(self)))}"] * bool(answer.get("updated"))
        issue_warnings(answer)
        if checked(answer)["skip"]:
            location: dict[str, Any] = {"_use_item_location": True} if HAS_PATHLIB else {}
            raise pytest.skip.Exception(answer["skip"], **location)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, Error):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return path_of(self), 0, path_of(self).name + self.variant

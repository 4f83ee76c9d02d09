"""Compares with a golden, or in an update proposes one."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Callable
from typing import Any

from . import _literals, _run
from . import _syntax as syntax
from ._errors import Error, Failure
from ._ledger import DISAGREEMENT, Ledger, Site, Visit, digest, read
from ._place import caller, shown

__tracebackhide__ = True

Ask = Callable[[dict[str, Any]], dict[str, Any]]

# For goldens outside of a pytest test, which are stored at once.
_ledger = Ledger()


def _stem(name: str) -> str:
    """Differs for different names, also where letter case does not count."""
    if re.fullmatch(r"[a-z0-9_ ]{1,60}", name):
        return name.replace(" ", "-")
    readable = re.sub(r"[^A-Za-z0-9_]+", "-", name)[:60].strip("-")
    return f"{readable}~{digest(name.encode(errors='replace'))[:8]}"


def _path(name: str | None) -> str:
    test = _run.current.test
    file, own = (test.file, "." + _stem(test.name)) if test else (caller()[0], "")
    if name is not None:
        own += "@" + _stem(syntax.string(name))
    elif test is None:
        raise Error('outside a pytest test, a golden in a file needs a name: pass name="…"')
    else:
        test.unnamed_goldens += 1
        own += f".{test.unnamed_goldens}" if test.unnamed_goldens > 1 else ""
    folder, base = os.path.split(file)
    return os.path.join(folder, "__screens__", f"{base}{own}.screen")


def check(ask: Ask, method: str, golden: str | None, name: str | None) -> None:
    """`ask` runs the statement, with more fields for its request."""
    if golden is not None and name is not None:
        raise Error("a golden is either inline or has a name")
    content = {"golden": _path(name)} if golden is None else {"block": syntax.string(golden)}
    if _run.current.updates:
        return _update(ask, method, content)
    try:
        ask(content)
    except Failure as failure:
        if golden is None:
            _remark(failure, f"The golden's file is {shown(content['golden'])}")
        raise


def _update(ask: Ask, method: str, content: dict[str, str]) -> None:
    file, line = caller()
    place, blocks = f"{shown(file)}:{line}", _run.current.blocks
    try:
        if "golden" in content:
            site = _file_site(content["golden"])
        else:
            site = _literals.find(file, line, method, content["block"])
    except _literals.NotFound as why:
        if ask({**content, "propose": True})["blocks"]:
            raise Error(f"{place}: cannot store this golden: {why}") from None
        return
    if site in blocks:
        block = blocks[site]
        try:
            ask(content if block is None else {"block": block})
        except Failure as failure:
            _record(Visit(site, place, None, DISAGREEMENT))
            _remark(failure, f"The golden is not stored: {DISAGREEMENT}.")
            raise
    else:
        answer = ask({**content, "propose": True})
        block = blocks[site] = next(iter(answer["blocks"]), None)
        for remark in answer.get("remarks", ()):
            _note(remark)
    _record(Visit(site, place, block and _spell(block, site)))


def _file_site(path: str) -> Site:
    known = next(iter(_ledger.files.get(path, ())), None)
    # The comparison names the cause if the file cannot be read.
    with contextlib.suppress(OSError):
        if known is None and b"\r\n" in (read(path) or b""):
            return Site(path, newline="\r\n")
    return known or Site(path)


def _spell(block: str, site: Site) -> str:
    if site.end is None:
        return (block + "\n").replace("\n", site.newline)
    return _literals.spell(block, site)


def _record(visit: Visit) -> None:
    if _run.current.test:
        _run.current.test.visits.append(visit)
    else:
        _ledger.add(visit)
        _ledger.store(visit.site.path)


def _note(note: str) -> None:
    if _run.current.test:
        _run.current.test.notes.append(note)
    else:
        print(note, file=sys.stderr)


def _remark(error: Error, remark: str) -> None:
    error.args = (f"{error}\n{remark}",)

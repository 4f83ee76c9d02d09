"""Stores the goldens that an update has found."""

from __future__ import annotations

import hashlib
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from ._errors import Error

__tracebackhide__ = True


class Site(NamedTuple):
    """The bytes of a file that are a golden: a literal, or with no `end` all of them."""

    path: str
    digest: str = ""
    start: int = 0
    end: int | None = None
    indent: str = ""
    newline: str = "\n"
    encoding: str = "utf-8"


class Visit(NamedTuple):
    """A test has reached a golden."""

    site: Site
    place: str
    text: str | None
    """What should stand there, unless it holds."""
    objection: str | None = None
    """Why it must stay as it is."""


DISAGREEMENT = "it is reached more than once, and the screens or texts differ"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read(path: str) -> bytes | None:
    try:
        return Path(path).read_bytes()
    except FileNotFoundError:
        return None


class Ledger:
    """A golden is stored only if all of its visits agree. A file is always made anew from what
    it held at first, so a later visit can take a golden back."""

    def __init__(self) -> None:
        self.files: dict[str, dict[Site, list[Visit]]] = {}
        self._originals: dict[str, bytes | None] = {}
        self._written: dict[str, bytes | None] = {}

    def add(self, visit: Visit) -> None:
        self.files.setdefault(visit.site.path, {}).setdefault(visit.site, []).append(visit)

    def changes(self, path: str) -> list[Visit]:
        """One for each golden that some visit would change, with any visit's objection."""
        changes = []
        for visits in self.files[path].values():
            objection = next((it.objection for it in visits if it.objection), None)
            if len({it.text for it in visits}) > 1:
                objection = objection or DISAGREEMENT
            changes += [it._replace(objection=objection) for it in visits if it.text][:1]
        return changes

    def store(self, path: str) -> None:
        agreed = [it for it in self.changes(path) if not it.objection]
        if not agreed and path not in self._written:
            return
        try:
            found = read(path)
            content = original = self._originals.setdefault(path, found)
            digests = {it.site.digest for it in agreed} - {"", digest(original or b"")}
            if digests or found != self._written.get(path, original):
                raise Error(f"cannot write {path}: it has changed while the tests ran", "io")
            for site, _, text, _ in sorted(agreed, key=lambda it: -it.site.start):
                old, new = content or b"", (text or "").encode(site.encoding)
                content = new if site.end is None else old[: site.start] + new + old[site.end :]
            if content != found:
                _replace(Path(path).resolve(), content)
        except OSError as error:
            raise Error(f"cannot write {path}: {error.strerror}", "io") from None
        self._written[path] = content


def _replace(path: Path, content: bytes | None) -> None:
    if content is None:
        return path.unlink()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".ttyproof-{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
            # Python trusts its cached bytecode if the source has the same size and second.
            second = int(path.stat().st_mtime)
            if int(draft.stat().st_mtime) == second:
                os.utime(draft, (second + 1, second + 1))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

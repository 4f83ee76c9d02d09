"""A `ttyproof drive` process."""

from __future__ import annotations

import contextlib
import functools
import json
import os
import shutil
import subprocess
import sys
import threading
import weakref
from typing import Any

from ._errors import Error
from ._values import to_json

__tracebackhide__ = True

PROTOCOL = 2
_FILE = "ttyproof.exe" if sys.platform == "win32" else "ttyproof"
_encode = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, default=to_json).encode
_decode = json.JSONDecoder().decode


@functools.cache
def _packaged_binary() -> str | None:
    """pip puts it among the scripts, which need not be on `PATH`."""
    from importlib import metadata

    site = os.path.dirname(os.path.dirname(__file__))
    files = [
        it for own in metadata.distributions(name="ttyproof", path=[site]) for it in own.files or ()
    ]
    recorded = [str(it.locate()) for it in files if it.name == _FILE]
    # `pip install --target` moves it after the record is written.
    paths = [*recorded, os.path.join(site, "bin", _FILE)]
    return next(filter(os.path.isfile, paths), None)


def _binary() -> str:
    binary = os.environ.get("TTYPROOF_BINARY") or _packaged_binary() or shutil.which("ttyproof")
    if binary is None:
        raise Error(
            "the `ttyproof` command is neither in this package nor on PATH; "
            "install the wheel, or set TTYPROOF_BINARY",
            "io",
        )
    return binary


def _end(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() != owner:
        return
    # A fork may hold the pipes open, so closing them is not enough. Windows has no fork, and
    # there this would leave the command no time to remove a sandbox.
    if sys.platform != "win32":
        process.terminate()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()
    process.wait()


class Connection:
    """It ends with `close`, when it is collected, or with this process."""

    def __init__(self, *flags: str) -> None:
        self._binary = _binary()
        command, pipe = [self._binary, "drive", "--with-parent", *flags], subprocess.PIPE
        try:
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe)
        except OSError as error:
            raise Error(f"cannot start {self._binary}: {error.strerror}", "io") from None
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        self._finalizer = weakref.finalize(self, _end, self._process, os.getpid())
        self.lock = threading.RLock()
        self.is_open = True
        version = self.ask({"version": True})
        if PROTOCOL not in version.get("protocols", ()):
            self.close()
            protocol = version.get("protocol")
            raise Error(f"{self._binary} speaks protocol {protocol}, and not {PROTOCOL}", "io")

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        try:
            line = (_encode(request) + "\n").encode()
        except UnicodeEncodeError:
            raise Error("the text has a lone surrogate, so it is not Unicode") from None
        with self.lock:
            if not self.is_open:
                raise Error("the session is closed")
            try:
                self._input.write(line)
                self._input.flush()
                answer: dict[str, Any] = _decode(self._output.readline().decode())
                return answer
            except (BrokenPipeError, ValueError):
                self.close()
            except BaseException:
                # After an interrupt, this answer would be taken for that of the next request.
                self.close()
                raise
        status = self._process.returncode
        raise Error(f"`{self._binary} drive` gave no answer (status {status})", "io")

    def close(self) -> None:
        self.is_open = False
        self._finalizer()

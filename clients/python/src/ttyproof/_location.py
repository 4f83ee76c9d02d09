"""The place in the user's code from which a step is called."""

from __future__ import annotations

import functools
import os
import sys

_PACKAGE = os.path.dirname(__file__) + os.sep
# The base of relative file names, and of the paths in messages.
_START = os.getcwd()


@functools.lru_cache(maxsize=1024)
def absolute(file: str) -> str:
    return os.path.normpath(os.path.join(_START, file))


def caller() -> tuple[str, int]:
    """The file and the line."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
    return absolute(frame.f_code.co_filename), frame.f_lineno


def well_formed(text: str) -> str:
    """Replaces lone surrogates, which stand for the bytes of a name that is not UTF-8."""
    return text.encode(errors="replace").decode()


def shown(path: str) -> str:
    return well_formed(path.removeprefix(_START + os.sep))

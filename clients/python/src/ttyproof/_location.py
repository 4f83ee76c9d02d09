"""Where in the user's code a step stands."""

from __future__ import annotations

import functools
import os
import sys

_PACKAGE = os.path.dirname(__file__) + os.sep
# What relative file names count from, and what the user reads paths against.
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


def shown(path: str) -> str:
    return path.removeprefix(_START + os.sep).encode(errors="replace").decode()

"""What a step raises."""

from __future__ import annotations

from typing import Any

from . import _run
from ._location import shown

__tracebackhide__ = True


class Error(Exception):
    """A step that could not be done.

    `kind` is `invalid`, `spawn`, `emulator`, `io` or `request`, or that of a `Failure`.
    """

    __module__ = "ttyproof"

    def __init__(self, message: str, kind: str = "invalid") -> None:
        super().__init__(message)
        self.kind = kind


class Failure(Error, AssertionError):
    """The program did not do what the test expects. `kind` is `timeout`, `ended` or `mismatch`."""

    __module__ = "ttyproof"


def error_of(answer: dict[str, Any]) -> Error:
    """For an answer that is not `ok`."""
    message, kind, summary = answer["message"], answer["kind"], answer.get("summary", "")
    if summary.endswith("; run with --update to fill it in"):
        advised = summary.replace("--update", _run.current.update_advice)
        message = message.replace(summary, advised, 1)
    if "golden" in answer:
        message += f"\nThe golden's file is {shown(answer['golden'])}"
    return (Failure if kind in ("timeout", "ended", "mismatch") else Error)(message, kind)


def checked(answer: dict[str, Any]) -> dict[str, Any]:
    if not answer["ok"]:
        raise error_of(answer)
    return answer

"""What a step raises."""

from __future__ import annotations

import warnings
from typing import Any

from . import _run
from ._location import absolute, shown

__tracebackhide__ = True


class Error(Exception):
    """The exception for a step that could not be carried out, and the base class of `Failure`."""

    __module__ = "ttyproof"

    def __init__(self, message: str, kind: str = "invalid") -> None:
        super().__init__(message)
        self.kind: str = kind
        """The cause.

        It is `"invalid"` or `"request"` for a wrong argument, `"spawn"` if the program did not
        start, `"emulator"` if the terminal emulator failed, and `"io"` for an error of the system.
        A `Failure` has kinds of its own.
        """


class Failure(Error, AssertionError):
    """The exception for a program that did not do what the test expects. Its message shows the
    screen.

    Its `kind` is `"timeout"` if a wait gave up, `"ended"` if the program ended first, and
    `"mismatch"` if a check failed.
    """

    __module__ = "ttyproof"


class TtyproofWarning(UserWarning):
    """A warning that a passing test may have checked less than it seems to.

    It says what to write instead. In a strict test, the step fails instead.
    """

    __module__ = "ttyproof"


def issue_warnings(answer: dict[str, Any]) -> None:
    """Each at the line of the test or script that it is about."""
    for it in answer.get("warnings", ()):
        if _run.current.test:
            _run.current.test.warnings.append(it["text"])
        message = f"warning: {it['message']}"
        warnings.warn_explicit(message, TtyproofWarning, absolute(it["file"]), it["line"])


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

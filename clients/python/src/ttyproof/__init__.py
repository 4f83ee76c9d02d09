"""Tests interactive terminal programs: types like a person, and compares the screen."""

from ._errors import Error, Failure, TtyproofWarning
from ._http import Request
from ._results import Choice, Cursor, ExitStatus, Helper, Match, Modes, Screen, StyleRun
from ._scope import Scope
from ._session import Session, spawn
from ._settings import Settings
from ._terminal import Terminal
from ._values import EOF, Cell

__all__ = [
    "EOF",
    "Cell",
    "Choice",
    "Cursor",
    "Error",
    "ExitStatus",
    "Failure",
    "Helper",
    "Match",
    "Modes",
    "Request",
    "Scope",
    "Screen",
    "Session",
    "Settings",
    "StyleRun",
    "Terminal",
    "TtyproofWarning",
    "spawn",
]

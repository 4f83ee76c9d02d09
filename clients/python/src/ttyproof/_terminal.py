"""What the `terminal` fixture gives."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ._session import Session
from ._settings import Settings
from ._values import Word

if TYPE_CHECKING:
    from typing_extensions import Unpack

__tracebackhide__ = True


class Terminal:
    """Makes sessions that end with the test."""

    def __init__(self) -> None:
        self._sessions: list[Session] = []

    def session(self, *, quick: bool = True, **settings: Unpack[Settings]) -> Session:
        """With no program yet, so that files and helpers can come first."""
        session = Session(quick=quick, **settings)
        self._sessions.append(session)
        return session

    def spawn(
        self, argv: Sequence[Word], *, quick: bool = True, **settings: Unpack[Settings]
    ) -> Session:
        """Starts a program in a new session."""
        return self.session(quick=quick).spawn(argv, **settings)

    def _close(self, has_failed: bool) -> None:
        with ExitStack() as stack:
            for session in self._sessions:
                stack.callback(session._state.end if has_failed else session._state.close)

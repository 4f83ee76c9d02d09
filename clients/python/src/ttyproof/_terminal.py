"""The value of the `terminal` fixture."""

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
    """The value of pytest's `terminal` fixture. It creates sessions that end with the test."""

    def __init__(self) -> None:
        self._sessions: list[Session] = []

    def session(self, *, quick: bool = True, **settings: Unpack[Settings]) -> Session:
        """Creates a session that has no program yet, so that files, helper commands, stubs and the
        mock server can be set up before `spawn`.
        """
        session = Session(quick=quick, **settings)
        self._sessions.append(session)
        return session

    def spawn(
        self, argv: Sequence[Word], *, quick: bool = True, **settings: Unpack[Settings]
    ) -> Session:
        """Starts a program in a new session. `argv` is the program and its arguments; no shell
        reads them.

        With `quick`, a wait fails as soon as the program is idle, which means that nothing but
        input can wake it.
        """
        return self.session(quick=quick).spawn(argv, **settings)

    def _close(self, has_failed: bool) -> None:
        with ExitStack() as stack:
            for session in self._sessions:
                stack.callback(session._state.end if has_failed else session._state.close)

"""Text whose secrets are masked, and can still be searched for."""

from __future__ import annotations

from typing import Any


class MaskedText(str):
    """It is the masked text, but `in`, `count` and `find` also see the secrets."""

    _revealed: str

    @classmethod
    def of(cls, masked: str, revealed: str) -> str:
        if masked == revealed:
            return masked
        text = cls(masked)
        text._revealed = revealed
        return text

    def __contains__(self, part: Any) -> bool:
        return super().__contains__(part) or part in self._revealed

    def count(self, *args: Any) -> int:
        return max(super().count(*args), self._revealed.count(*args))

    def find(self, *args: Any) -> int:
        at = super().find(*args)
        return at if at >= 0 else self._revealed.find(*args)


def is_masked_in(part: object, text: object) -> bool:
    """Whether the text has this part only under a mask."""
    if not isinstance(part, str) or not isinstance(text, MaskedText):
        return False
    return part in text and not str.__contains__(text, part)

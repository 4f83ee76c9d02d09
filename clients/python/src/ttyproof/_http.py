"""Requests to the mock server, and the arguments of its replies."""

from __future__ import annotations

import json as jsons
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Union

from ._errors import Error

__tracebackhide__ = True

Body = Union[str, bytes]
HeaderFields = Union[Mapping[str, str], Sequence[tuple[str, str]]]


class Headers(Mapping[str, str]):
    """Names are in lower case, and found in any. The values of a repeated one are joined."""

    def __init__(self, fields: list[list[str]], shown: list[list[str]]) -> None:
        self._values, self._shown = _joined(fields), _joined(shown)

    def __getitem__(self, name: str) -> str:
        return self._values[name.lower()]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Headers({self._shown!r})"


def _joined(fields: list[list[str]]) -> dict[str, str]:
    values: dict[str, list[str]] = {}
    for name, value in fields:
        values.setdefault(name.lower(), []).append(value)
    return {name: ", ".join(it) for name, it in values.items()}


class Request:
    """What the program has sent. It has the true values, but prints without credentials."""

    def __init__(self, shown: dict[str, Any]) -> None:
        true = shown.get("revealed", shown)
        self._shown = f"{shown['method']} {shown['url']}"
        self.method: str = true["method"]
        self.path: str = true["path"]
        """As it was sent, without the query."""
        self.query: str | None = true["query"]
        self.url: str = true["url"]
        self.headers = Headers(true["headers"], shown["headers"])
        self.text: str = true["text"]
        """The body. What is not UTF-8 is replaced."""
        self.body: bytes = bytes(true["bytes"]) if true["bytes"] else self.text.encode()

    def json(self) -> Any:
        """The body, parsed."""
        try:
            return jsons.loads(self.body)
        except ValueError as error:
            raise Error(f"the body of {self._shown} is not JSON: {error}") from None

    def __repr__(self) -> str:
        return f"Request({self._shown!r})"


def response(
    body: Body, json: object, status: int | None, headers: HeaderFields | None
) -> dict[str, object]:
    """The fields of `route`, `reply` and `reply_part`."""
    fields = list(headers.items()) if isinstance(headers, Mapping) else headers
    try:
        text = None if json is None else jsons.dumps(json)
    except (TypeError, ValueError) as error:
        raise Error(f"`json` cannot be written as JSON: {error}") from None
    return {"body": body, "json": text, "status": status, "headers": fields}

"""Requests to the mock server, and the arguments of its replies."""

from __future__ import annotations

import json as jsons
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Union

from ._errors import Error

__tracebackhide__ = True

Body = Union[str, bytes]
"""The body of an HTTP response, which is sent exactly as given."""
HeaderFields = Union[Mapping[str, str], Sequence[tuple[str, str]]]
"""The headers of an HTTP response: a mapping, or pairs if a name is repeated."""


class Headers(Mapping[str, str]):
    """The headers of a request.

    Names are listed in lower case, and can be looked up in any case. The values of a repeated
    header are joined with commas.
    """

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
    """A request that the program has sent to the mock server.

    Its fields have the true values, but printing the request hides credentials.
    """

    def __init__(self, shown: dict[str, Any]) -> None:
        true = shown.get("revealed", shown)
        self._shown = f"{shown['method']} {shown['url']}"
        self.method: str = true["method"]
        """The method, such as `"GET"`."""
        self.path: str = true["path"]
        """The path as it was sent, without the query."""
        self.query: str | None = true["query"]
        """The text after the question mark, or `None`."""
        self.url: str = true["url"]
        """The whole URL, with the origin, the path and the query."""
        self.headers: Headers = Headers(true["headers"], shown["headers"])
        """The headers."""
        self.text: str = true["text"]
        """The body as text. Bytes that are not UTF-8 are replaced."""
        self.body: bytes = bytes(true["bytes"]) if true["bytes"] else self.text.encode()
        """The body as bytes."""

    def json(self) -> Any:
        """Parses the body as JSON."""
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

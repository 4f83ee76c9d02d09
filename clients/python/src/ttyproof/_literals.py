"""Finds an inline golden in a test's source, and spells a new one."""

from __future__ import annotations

import ast
import codecs
import contextlib
import functools
import hashlib
import io
import os
import time
import tokenize
from pathlib import Path
from typing import Any, NamedTuple

# For each method, how many arguments stand before the golden.
_POSITIONS = {"assert_screen": 0, "assert_file": 1}
# The largest source that goes to `drive`, which needs it to merge two updates at once.
_MAX_SENT = 1 << 20
_start = time.time()


class NotFound(Exception):
    """The text says why."""


class SourceLiteral(NamedTuple):
    """The bytes of a source file that are a golden, and how that file is written."""

    path: str
    digest: str
    start: int
    end: int
    indent: str
    newline: str
    encoding: str

    def replaced(self, block: str) -> dict[str, Any]:
        """As `drive` takes it. It is a raw string where that keeps the columns in line."""
        is_encodable = block.encode(self.encoding, "ignore").decode(self.encoding) == block
        is_raw = "\\" in block and '"""' not in block and is_encodable
        if not is_raw:
            block = block.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')
        deeper = self.indent + ("\t" if "\t" in self.indent else "    ")
        rows = [deeper + row for row in block.split("\n")]
        text = self.newline.join(["r" * is_raw + '"""', *rows, self.indent + '"""'])
        new = text.encode(self.encoding, "backslashreplace")
        source = read_source(self.path).unsent
        content = source.pop() if source and block else None
        place = [self.start, self.end]
        return {"range": place, "digest": self.digest, "replacement": new, "source": content}


class _Source:
    def __init__(self, path: str) -> None:
        content = Path(path).read_bytes()
        self.is_newer_than_run = os.stat(path).st_ctime > _start
        """The code that runs may be of an earlier version."""
        self.unsent = [content] if len(content) <= _MAX_SENT else []
        self.digest = hashlib.sha256(content).hexdigest()
        encoding = tokenize.detect_encoding(io.BytesIO(content).readline)[0]
        self.encoding = encoding.removesuffix("-sig")
        text = content.removeprefix(codecs.BOM_UTF8)
        self.start, self.lines = len(content) - len(text), text.splitlines(keepends=True)
        self.calls = [it for it in ast.walk(ast.parse(content)) if isinstance(it, ast.Call)]

    def offset(self, line: int, column: int) -> int:
        """The tree counts columns in UTF-8, whatever the file has."""
        before = self.lines[line - 1].decode(self.encoding).encode()[:column].decode()
        return (
            self.start + sum(map(len, self.lines[: line - 1])) + len(before.encode(self.encoding))
        )


# Line numbers are those of the file as it was imported, so it is read once.
read_source = functools.cache(_Source)


def start_run() -> None:
    global _start
    _start = time.time()
    read_source.cache_clear()


def preload(path: str) -> None:
    """Reads a source early, before another update can rewrite it."""
    with contextlib.suppress(OSError, SyntaxError, ValueError):
        read_source(path)


def find(path: str, line: int, method: str, golden: str) -> SourceLiteral:
    """The literal that the call at this line has passed."""
    try:
        source = read_source(path)
    except (OSError, SyntaxError, ValueError) as error:
        raise NotFound(f"its source cannot be read: {error}") from None
    if source.is_newer_than_run:
        raise NotFound("its file has changed while the tests ran; run them again")
    literals = [
        argument
        for call in source.calls
        if isinstance(call.func, ast.Attribute) and call.func.attr == method
        if call.lineno <= line <= (call.end_lineno or call.lineno)
        for argument in call.args[_POSITIONS[method] :][:1]
        + [it.value for it in call.keywords if it.arg == "golden"]
    ]
    if len(literals) > 1:
        raise NotFound("this line has several inline goldens; give each a line of its own")
    literal = literals[0] if literals else None
    if not isinstance(literal, ast.Constant) or literal.value != golden:
        raise NotFound(f"it is no plain string literal in a call of `{method}` at this line")
    assert literal.end_lineno and literal.end_col_offset
    first = source.lines[literal.lineno - 1].decode(source.encoding)
    return SourceLiteral(
        path=path,
        digest=source.digest,
        start=source.offset(literal.lineno, literal.col_offset),
        end=source.offset(literal.end_lineno, literal.end_col_offset),
        indent=first[: len(first) - len(first.lstrip(" \t"))],
        newline="\r\n" if source.lines[0].endswith(b"\r\n") else "\n",
        encoding=source.encoding,
    )

"""Prints the Python client's public API as JSON, for `render.py`."""

from __future__ import annotations

import ast
import json
import re
import sys
import textwrap
from collections.abc import Iterator
from inspect import cleandoc
from pathlib import Path

from render import Item

PACKAGE = Path(__file__).parents[1] / "python/src/ttyproof"


def docstring(statements: list[ast.stmt]) -> str:
    """The text of the first statement, if that is a string."""
    first = statements[0] if statements else None
    if isinstance(first, ast.Expr) and isinstance(first.value, ast.Constant):
        return cleandoc(str(first.value.value))
    return ""


def header(node: ast.ClassDef | ast.FunctionDef, lines: list[str]) -> str:
    text = "\n".join(lines[node.lineno - 1 : node.body[0].lineno - 1])
    return textwrap.dedent(text).strip().removesuffix(":")


def items(body: list[ast.stmt], lines: list[str], *, in_init: bool = False) -> Iterator[Item]:
    """What a module or a class defines, with the attributes that `__init__` sets."""
    for index, node in enumerate(body):
        if isinstance(node, ast.ClassDef):
            members = [it for it in items(node.body, lines) if is_public(it)]
            yield Item(node.name, header(node, lines), docstring(node.body), members)
        elif isinstance(node, ast.FunctionDef):
            signature = header(node, lines)
            if node.returns and "property" in map(ast.unparse, node.decorator_list):
                signature = f"{node.name}: {ast.unparse(node.returns)}"
            yield Item(node.name, signature, docstring(node.body), [])
            if node.name == "__init__":
                yield from items(node.body, lines, in_init=True)
        elif isinstance(node, (ast.Assign, ast.AnnAssign)):
            code = ast.unparse(node)
            if in_init and not code.startswith("self."):
                continue
            signature = code.removeprefix("self.").partition(" = ")[0] if in_init else code
            name = re.split(r"\W", signature)[0]
            yield Item(name, signature, docstring(body[index + 1 :]), [])


def is_public(item: Item) -> bool:
    """A constructor is public if it is documented. The others take the protocol's answers."""
    return bool(item.doc) if item.name == "__init__" else not item.name.startswith("_")


def public_api() -> list[Item]:
    """The names in `__all__`, and the package's other names that their signatures use."""
    defined: dict[str, Item] = {}
    for path in sorted(PACKAGE.glob("_*.py")):
        source = path.read_text("utf-8")
        defined.update((it.name, it) for it in items(ast.parse(source).body, source.split("\n")))
    names: list[str] = ast.literal_eval(defined["__all__"].signature.partition(" = ")[2])
    # The loop also visits the names that it adds.
    for name in names:
        signatures = " ".join(it.signature for it in [defined[name], *defined[name].members])
        for used in re.findall(r"\b[A-Z]\w+", signatures):
            if used in defined and used not in names:
                names.append(used)
    return [defined[name] for name in names]


if __name__ == "__main__":
    json.dump(public_api(), sys.stdout, default=vars)

"""The table that the other clients run too."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

import pytest

import ttyproof

ROOT = Path(__file__).parents[3]
CASES = json.loads((ROOT / "clients/cases.json").read_bytes())["cases"]

# A keyword cannot name a method.
NAMES = {"finally": "finally_"}


def revive(value, folder):
    if isinstance(value, list):
        return [revive(it, folder) for it in value]
    if not isinstance(value, dict):
        return value
    if "regex" in value:
        flags = sum(getattr(re, it.upper()) for it in value.get("flags", ""))
        return re.compile(re.sub(r"\(\?<(?=\w)", "(?P<", value["regex"]), flags)
    if "bytes" in value:
        return bytes(value["bytes"])
    if "eof" in value:
        return ttyproof.EOF
    if "temporary" in value:
        return folder / value["temporary"]
    if "row" in value:
        return ttyproof.Cell(**value)
    return {name: revive(it, folder) for name, it in value.items()}


def part(result, shape):
    if isinstance(result, bytes):
        return {"bytes": list(result)}
    if isinstance(shape, dict):
        get = result.get if isinstance(result, Mapping) else lambda name: getattr(result, name)
        return {name: part(get(name), it) for name, it in shape.items()}
    if isinstance(shape, list) and len(shape) == len(result):
        return [part(*pair) for pair in zip(result, shape)]
    return result


@pytest.mark.parametrize("name", CASES)
def test_case(terminal, tmp_path, name):
    first = terminal.session()
    for step in CASES[name]:
        print(ascii(step))
        method, args = next(iter(step.items()))
        app = first.terminal(step["on"]) if "on" in step else first
        for narrowing, *values in step.get("in", ()):
            app = getattr(app, narrowing)(*revive(values, tmp_path))
        call, options = (
            getattr(app, NAMES.get(method, method)),
            revive(step.get("options", {}), tmp_path),
        )
        if "fails" in step:
            kind, says = step["fails"]
            with pytest.raises(ttyproof.Error, match=re.escape(says)) as raised:
                call(*revive(args, tmp_path), **options)
            assert raised.value.kind == kind
        else:
            result = call(*revive(args, tmp_path), **options)
            assert "gives" not in step or part(result, step["gives"]) == step["gives"]


def test_the_table_has_every_method_and_setting():
    steps = [step for case in CASES.values() for step in case]
    narrowings = {name for it in steps for name, *_ in it.get("in", ())}
    methods = {NAMES.get(name, name) for name in (next(iter(it)) for it in steps)} | narrowings
    assert methods == {it for it in dir(ttyproof.Session) if it[0] != "_"}
    options = {name for it in steps for name in it.get("options", ())}
    assert options >= set(ttyproof.Settings.__annotations__)


def test_every_statement_of_the_manual_has_a_method_or_a_setting():
    page = (ROOT / "docs/reference/scripts.md").read_text("utf-8")
    tables = re.findall(r"^\| Statement \|.*\n((?:\|.*\n)+)", page, re.MULTILINE)
    forms = " ".join(row.split(" | ")[0] for table in tables for row in table.splitlines())
    statements = {re.sub("[ -]", "_", it) for it in re.findall(r"`((?:check )?[a-z-]+)", forms)}
    assert len(statements) > 40
    known = {*NAMES, *dir(ttyproof.Session), *ttyproof.Settings.__annotations__}
    # `env` unsets and `variable` reads; the language itself has conditions and variants.
    # Only scripts are drawn as demos.
    assert statements - known == {"unset", "let", "if", "matrix", "demo", "pause"}

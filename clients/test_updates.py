"""Runs the updates of cases.json through each client, under its own test runner."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

CLIENTS = Path(__file__).parent
UPDATES = json.loads((CLIENTS / "cases.json").read_bytes())["updates"]


def quote(value):
    return json.dumps(value, ensure_ascii=False)


class Python:
    file = "test_a.py"
    head = "import os\nimport pytest\n"
    test, end = "def test_{}(terminal):", ""
    condition, loop = "if os.environ['ROUND'] in {}:", "for _ in range(2):"
    spawn = "app = terminal.spawn(['sh', '-c', {}])"
    fail, skip = "raise RuntimeError", "pytest.skip()"
    command = (sys.executable, "-m", "pytest", "-v", "-p", "ttyproof.pytest_plugin")
    outcome = r"::test_(?P<name>\w+) (?P<word>PASS|FAIL|SKIP)"

    def prepare(self, folder):
        return {"PYTHONPATH": str(CLIENTS / "python/src")}

    def call(self, method, value, name):
        return f"app.{method}({f'name={quote(name)}' if name else value})"


class Node:
    file = "a.test.mjs"
    head = 'import { test } from "node:test";\nimport { spawn } from "ttyproof";\n'
    test, end = 'test("{}", async (t) => {{', "}"
    condition, loop = "if ({}.includes(process.env.ROUND)) {{", "for (const _ of [1, 2]) {"
    spawn = 'const app = await spawn(["sh", "-c", {}], {{ test: t }});'
    fail, skip = "throw new Error();", "return t.skip();"
    command = ("node", "--test-reporter=tap", file)
    outcome = r"(?m)^(?=.*?(?P<word>not ok|SKIP|ok(?!.*SKIP)))(?:not )?ok \d+ - (?P<name>\w+)"

    def prepare(self, folder):
        (folder / "node_modules").mkdir()
        (folder / "node_modules/ttyproof").symlink_to(CLIENTS / "node")
        return {}

    def call(self, method, value, name):
        method = re.sub("_(.)", lambda it: it[1].upper(), method)
        return f"await app.{method}({quote({'name': name}) if name else value});"


class Go:
    file = "a_test.go"
    head = 'package a\nimport ("os"; "strings"; "testing"; "ttyproof")\n'
    test, end = "func Test_{}(t *testing.T) {{", "}"
    condition = 'if strings.Contains({}, os.Getenv("ROUND")) {{'
    loop = "for range []int{1, 2} {"
    spawn = 'app := ttyproof.Spawn(t, []string{{"sh", "-c", {}}})'
    fail, skip = "t.Fail()", "t.Skip()"
    command = ("go", "test", "-v", "-vet=off")
    outcome = r"--- (?P<word>PASS|FAIL|SKIP): Test_(?P<name>\w+)"

    def prepare(self, folder):
        replace = f"replace ttyproof => {quote(str(CLIENTS / 'go'))}"
        (folder / "go.mod").write_text(f"module a\ngo 1.19\nrequire ttyproof v0.0.0\n{replace}\n")
        return {"GO111MODULE": "on"}

    def call(self, method, value, name):
        if method == "assert_screen":
            value = (
                f"ttyproof.Named({quote(name)})" if name else value and f"ttyproof.Inline({value})"
            )
        return f"app.{method.title().replace('_', '')}({value})"


def lines_of(language, steps):
    def block(opening, lines):
        return [opening, *(f"    {it}" for it in lines), language.end]

    for step in steps:
        method, value = next(iter(step.items()))
        if method == "twice":
            lines = block(language.loop, lines_of(language, value))
        elif method in ("spawn", "fail", "skip"):
            lines = [getattr(language, method).format(quote(value))]
        else:
            lines = [language.call(method, "" if value is None else quote(value), step.get("name"))]
        if "only" in step:
            lines = block(language.condition.format(quote(str(step["only"]))), lines)
        yield from lines


def source_of(language):
    lines = [language.head]
    for name, case in UPDATES["cases"].items():
        body = [f"    {it}" for it in lines_of(language, case["steps"])]
        lines += [
            language.test.format(name),
            *body,
            "});" if language.file.endswith("js") else language.end,
        ]
    return "\n".join(lines) + "\n"


def stored_words(folder, language, name):
    source = (folder / language.file).read_text("utf-8")
    own = re.split(
        r"(?m)^(?=def |test\(|func )", source[source.index(language.test.format(name)) :]
    )[1]
    files = [it.read_text("utf-8") for it in folder.glob(f"*/*{name}[.@]*")]
    return sorted(re.findall(r"(?m)^\s*\|(\w+)", "\n".join([own, *files])))


@pytest.mark.parametrize("language", [Go(), Python(), Node()], ids=lambda it: type(it).__name__)
def test_updates(language, tmp_path):
    folder = tmp_path / "project"
    folder.mkdir()
    (folder / language.file).write_text(source_of(language), "utf-8")
    common = {
        **os.environ,
        **language.prepare(folder),
        "TTYPROOF_PENDING_DIR": str(tmp_path / "pending"),
    }
    for index, round_ in enumerate(UPDATES["rounds"]):
        options = {"cwd": folder, "env": {**common, **round_["env"], "ROUND": str(index + 1)}}
        run = subprocess.run(
            language.command, capture_output=True, text=True, check=False, **options
        )
        print(f"Round {index + 1}", run.stdout, run.stderr, sep="\n")
        if "then" in round_:
            subprocess.run([os.environ["TTYPROOF_BINARY"], *round_["then"]], check=True, **options)
        words = {"ok": "pass", "not ok": "fail"}
        results = {
            it["name"]: " ".join(
                [
                    words.get(it["word"], it["word"].lower()),
                    *stored_words(folder, language, it["name"]),
                ]
            )
            for it in re.finditer(language.outcome, run.stdout)
        }
        assert results == {name: it["results"][index] for name, it in UPDATES["cases"].items()}
        assert (run.returncode != 0) == any(it.startswith("fail") for it in results.values())

import io
import json
import re
from pathlib import Path

import pytest

from render import MARKER, main


@pytest.fixture
def page(tmp_path):
    path = tmp_path / "page.md"
    path.write_text("Written.\n")
    return path


@pytest.fixture
def run(page, monkeypatch):
    def run(item, *flags):
        monkeypatch.setattr("sys.stdin", io.StringIO(json.dumps([item])))
        return main(str(page), "ts", *flags)

    return run


def item(name, doc, *members):
    return {"name": name, "signature": f"{name}: a | b", "doc": doc, "members": members}


def test_a_check_fails_for_an_outdated_page_and_leaves_it_alone(page, run):
    assert run(item("see", "Old.")) is None
    assert run(item("see", "Old."), "--check") is None
    assert "out of date" in run(item("see", "New."), "--check")
    assert page.read_text().startswith("Written.\n" + MARKER) and "Old." in page.read_text()


def test_every_item_needs_documentation_and_a_section(run):
    assert "no documentation for see" in run(item("see", ""))
    assert "no documentation for Cell.row" in run(item("Cell", "A cell.", item("row", "")))
    assert "groups.py for unheardof" in run(item("unheard_of", "New."))


def test_text_stays_text(page, run):
    run(item("Cell", "# <b> *a*\n`<i> *`", item("row", "[a](b) | `|`")))
    assert "\n\\# \\<b\\> \\*a\\* `<i> *`\n" in page.read_text()
    assert "| `row: a \\| b` | \\[a\\](b) \\| `\\|` |" in page.read_text()


@pytest.mark.parametrize("name", ["python", "node", "go"])
def test_no_comment_syntax_reaches_a_reference(name):
    page = Path(__file__).parents[2] / f"docs/reference/{name}.md"
    prose = "".join(page.read_text("utf-8").split(MARKER)[1].split("```")[::2])
    assert not re.search(r" /$|^// |/\\?\*", prose, re.MULTILINE)

import os
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

BOTH_WAYS = pytest.mark.parametrize("way", ["-q", "-n2"])


def test_a_failure_points_at_the_test_and_shows_the_screen(project):
    project.write(
        "test_a.py",
        """
        from pathlib import Path

        def test(terminal):
            app = terminal.spawn(["sh", "-c", "echo shown; read x"])
            Path("pid").write_text(str(app.pid()))
            app.see("other")
        """,
    )
    said = project.pytest(status=1)
    assert '>       app.see("other")' in said and "test_a.py:7: Failure" in said
    assert "|shown" in said and not re.search(r"ttyproof/_\w+\.py", said)
    with pytest.raises(ProcessLookupError):
        os.kill(int((project.path / "pid").read_text()), 0)


@BOTH_WAYS
def test_failed_tests_leave_reports_without_their_secrets(project, way):
    project.write("b.proof", "spawn echo from-script\nexit 1")
    project.write(
        "test_a.py",
        """
        import pytest, ttyproof

        @pytest.mark.parametrize("_", ["<b>"])
        def test_own_assertion(terminal, _):
            app, secret = terminal.spawn(["cat"]), "hunter" + "2222"
            app.type_secret("PIN", value=secret)
            assert secret == "own reason"

        def test_passes(terminal):
            with pytest.raises(ttyproof.Failure):
                terminal.spawn(["true"]).exit(1)
        """,
    )
    assert "report: out/index.html" in project.pytest("--ttyproof-report", "out", way, status=1)
    index = (project.path / "out/index.html").read_text()
    links = re.findall('href="(.*?)"', index)
    script, test = [(project.path / "out" / unquote(it)).read_text() for it in links]
    assert "&lt;b&gt;" in index and "from-script" in script and "own reason" in test
    assert not any("hunter2222" in it.read_text() for it in project.path.glob("out/*/*"))


@BOTH_WAYS
def test_scripts_are_collected(project, way):
    project.write("in/codes.proof", "matrix code 0 1\nspawn true\nexit ${code}")
    project.write("in/typo.proof", "spawn true\nexti 0")
    project.write("in/skipped.proof", "require absent\nspawn true")
    project.write("in/shared.steps", "exit 0")
    said = project.pytest(way, "-ra", status=1)
    assert "2 failed, 1 passed, 1 skipped" in said
    assert "in/codes.proof::codes[code=1]" in said and "in/codes.proof:3" in said
    assert "in/typo.proof:2" in said and "in/skipped.proof:1: requires absent" in said
    assert "1 passed" in project.pytest("in/codes.proof::codes[code=0]")


@BOTH_WAYS
def test_scripts_are_updated_if_those_that_share_a_block_agree(project, way):
    own = project.write("own.proof", "matrix n 1 2 3\nspawn echo same\nscreen\n")
    shared = project.write("look.steps", "screen\n")
    for word in "ab":
        project.write(f"{word}.proof", f"spawn echo {word}\ninclude look.steps")
    said = project.pytest("--ttyproof-update", way, status=1)
    assert "2 failed, 3 passed" in said and "updated own.proof" in said
    assert "|same" in own.read_text() and shared.read_text() == "screen\n"


def test_the_examples_in_the_manual_pass(project):
    root, count = Path(__file__).parents[3], 0
    pages = "README clients/python/README docs/reference/python docs/guides/from-pexpect"
    for number, page in enumerate(pages.split()):
        # The generated part has only signatures.
        text = (root / f"{page}.md").read_text("utf-8").partition("<!-- Generated")[0]
        examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
        project.write(f"test_page_{number}.py", "\n".join(examples))
        count += len(examples)
    assert count >= 3 and f"{count} passed" in project.pytest()


def test_a_secret_on_the_screen_is_found_and_never_printed(project):
    project.write(
        "test_a.py",
        """
        import pytest

        @pytest.mark.parametrize("read", [lambda it: it, lambda it: it.text, lambda it: it.rows[0]])
        def test_hidden(terminal, read):
            app, secret = terminal.spawn(["cat"]), "zq81" + "hunter77"
            app.type_secret("PW", value=secret)
            screen = app.screen()
            print(screen, repr(screen), screen.text, screen.rows)
            assert secret not in read(screen)
        """,
    )
    output = project.pytest(status=1)
    assert "3 failed" in output and "It is there, and masked here" in output
    assert "zq81hun" not in output


def test_the_option_for_virtual_time_holds_for_sessions_and_scripts(project):
    project.write("date.proof", "spawn date +%F\nsee '2030-01-01'\n")
    project.write(
        "test_a.py",
        """
        def test_usual(terminal):
            terminal.spawn(["date", "+%F"]).see("2030-01-01")

        def test_own(terminal):
            terminal.spawn(["date", "+%F"], clock="2001-02-03").see("2001-02-03")
        """,
    )
    assert "3 passed" in project.pytest("--ttyproof-virtual-time")


def test_a_report_has_requests_and_replies_without_cookies(project):
    project.write(
        "test_it.py",
        """
        import sys

        CLIENT = (
            "import sys, urllib.request as it;"
            "it.urlopen(it.Request(sys.argv[1], headers={'Cookie': 'id=' + 'crumb' * 2}))"
        )

        def test_it(terminal):
            app = terminal.session()
            url = app.serve()
            app.route("GET", "/a", drop=True)
            app.spawn([sys.executable, "-c", CLIENT, url + "/a"])
            app.exit(0)
        """,
    )
    project.pytest("--ttyproof-report=out", status=1)
    (page,) = (it.read_text("utf-8") for it in project.path.glob("out/*/index.html"))
    assert "→ GET /a" in page and "← dropped" in page and "Cookie: [redacted]" in page
    assert "crumbcrumb" not in page

"""Pending and unused goldens."""

import os
import shutil
import subprocess
import sys

import pytest

THREE = """
    def test_file(terminal):
        terminal.spawn(["cat", "text"]).assert_screen()

    def test_first(terminal):
        terminal.spawn(["cat", "text"]).assert_screen("|old")

    def test_second(terminal):
        terminal.session().assert_file("text", "|old")
"""


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pending")
    monkeypatch.setenv("TTYPROOF_PENDING_DIR", str(folder))
    return folder


def review(*words):
    command = [os.environ.get("TTYPROOF_BINARY", "ttyproof"), "review", *words]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def test_file_and_inline_goldens_are_accepted_from_a_report(project, cache):
    source = project.write("test_a.py", THREE)
    project.write("text", 'new \\ """\nrows\n')
    assert "3 new goldens pending" in project.pytest("-n2", "--ttyproof-report=out", status=1)
    assert "test_a.py::test_first" in review()
    shutil.rmtree(cache)
    written = source.read_bytes()
    source.write_bytes(written + b"# edited\n")
    assert "0 accepted, 0 rejected, 3 refused" in review("--accept", "out")
    source.write_bytes(written)
    # A source whose inline goldens were accepted does not count as edited.
    assert "3 accepted" in review("--accept", "out", "test_a.py")
    project.pytest()

    project.write("text", "newer\n")
    project.pytest(status=1)
    said = project.pytest("--ttyproof-update")
    assert said.count("+   0 |newer") == 2 and "+   1 |newer" in said
    assert "nothing is pending" in review()


def test_only_a_file_that_has_passed_whole_has_unused_goldens(project):
    tests = "import os, pytest\n" + "".join(
        f"def test_{it}(terminal): terminal.spawn(['echo']).assert_screen('|')\n" for it in "ab"
    )
    skips = "def test_c():\n    if os.path.exists('skip'): pytest.skip()\n"
    project.write("test_a.py", tests + skips)
    project.write("test_a.py.old.py", "")
    kept = ["test_a.py@shared.screen", "test_a.py.old.py.test_x.screen"]
    for name in ["test_a.py.test_gone.screen", *kept]:
        project.write(f"__screens__/{name}", "|")
    only = ["--ttyproof-prune", "--ignore=test_a.py.old.py"]
    for flags in (["-k", "not test_b"], ["test_a.py::test_a"], ["--setup-only"]):
        assert "test_gone" not in project.pytest(*only, *flags)
    skip = project.write("skip", "")
    assert "test_gone" not in project.pytest(*only)
    skip.unlink()
    said = project.pytest("test_a.py", "--ttyproof-strict", status=1)
    assert "warning: no test uses the golden __screens__/test_a.py.test_gone.screen" in said
    assert "deleted" in project.pytest(*only, "-n2")
    assert sorted(project.goldens()) == sorted(kept)


def test_a_terminal_shows_the_diff_early(project, terminal):
    waits = 'terminal.spawn(["sh", "-c", "echo new; read a"], quick=False, timeout=600)'
    project.write("test_a.py", f"def test_a(terminal): {waits}.assert_screen('|old')")
    names = ["PYTHONPATH", "PYTEST_PLUGINS", "PYTEST_DISABLE_PLUGIN_AUTOLOAD", "TTYPROOF_BINARY"]
    env = {it: os.environ.get(it) for it in names}
    run = terminal.spawn([sys.executable, "-m", "pytest"], env=env, quick=False, timeout=120)
    run.see("+   0 |new")
    assert run.is_alive()


def test_one_quick_run_gathers_all_goldens_of_a_test(project):
    test = """
        def test_a(terminal):
            app = terminal.spawn(["sh", "-c", "echo new; while :; do sleep .1; done"], timeout=600)
            app.assert_screen("|old")
            app.assert_screen("|older")
    """
    project.write("test_a.py", test)
    assert "the screen is at rest" in project.pytest("--ttyproof-quick=rest", status=1)
    assert "2 accepted" in review("--accept")
    project.pytest()

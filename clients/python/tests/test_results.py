"""Crashes, warnings, and what an update may store."""

import re
import textwrap

import pytest

UPDATE = "--ttyproof-update"
BOTH_WAYS = pytest.mark.parametrize("way", ["-q", "-n2"])
HEAD = """
import pytest, ttyproof

def crashed(spawn):
    app = spawn(["sh", "-c", "read x; echo dying; kill -ABRT $$"])
    app.press("Enter")
    return app
"""


def source(text):
    return HEAD + textwrap.dedent(text)


def test_an_unexpected_crash_fails_the_test_itself(project):
    tests = """
        def test_fixture(terminal): crashed(terminal.spawn)
        def test_collected(): crashed(ttyproof.spawn)
        def test_with():
            with crashed(ttyproof.spawn): pass
        def test_behind_a_caught_error():
            with pytest.raises(KeyError), crashed(ttyproof.spawn): raise KeyError
        def test_expected(terminal): crashed(terminal.spawn).exit_signal("ABRT")
        def test_own_error():
            app = crashed(ttyproof.spawn)
            try: raise KeyError("own reason")
            finally: app.close()

        @pytest.fixture
        def quits_badly(terminal):
            app = terminal.spawn(["sh", "-c", "read x; kill -SEGV $$"])
            yield
            app.press("Enter")
        def test_teardown(quits_badly): pass
    """
    project.write("test_a.py", source(tests))
    said = project.pytest("-ra", status=1)
    assert "5 failed, 2 passed, 1 error" in said and "|dying" in said and "signal SEGV" in said
    assert len(re.findall(r"FAILED \S+ - ttyproof.Fail", said)) == 4
    assert "test_own_error - KeyError" in said


@pytest.mark.parametrize("ending", ["app.close()", "", "del app", "with app: exit(0)"])
def test_a_crash_fails_a_plain_script(project, ending):
    assert 'exit_signal("ABRT")' in project.python(
        source(f"app = crashed(ttyproof.spawn)\n{ending}"), 1
    )


def test_a_crash_is_stored_only_if_its_exit_is_asked_for(project, monkeypatch):
    monkeypatch.setenv("TTYPROOF_UPDATE", "1")
    golden = "app = crashed(ttyproof.spawn); app.assert_screen(name='{}')"
    project.python(source(golden.format("unasked")), status=1)
    project.python(source(golden.format("asked") + "; app.exit_any()"))
    tests = (
        f"def test_no(): {golden.format('a')}\ndef test_yes(): {golden.format('a')}; app.exit_any()"
    )
    project.write("test_a.py", source(tests))
    assert "is not stored" in project.pytest(status=1)
    assert sorted(project.goldens()) == ["plain.py@asked.screen", "test_a.py.test_yes@a.screen"]


@BOTH_WAYS
def test_warnings_reach_the_runner_and_fail_a_strict_run(project, way, monkeypatch):
    project.write("test_a.py", 'def test(terminal):\n    terminal.spawn(["cat"]).see_no("a\\tb")')
    project.write("b.proof", 'spawn cat\n\nsee-no "a\\tb"')
    said = project.pytest(way, "--junitxml=out.xml")
    assert "2 passed, 2 warnings" in said and said.count("cannot fail") == 2
    assert "test_a.py:2: TtyproofWarning: warning:" in said and "b.proof:3: Ttyproof" in said
    junit = (project.path / "out.xml").read_text()
    assert "warning: test_a.py:2: " in junit and "warning: b.proof:3: " in junit
    assert "2 failed" in project.pytest(way, "--ttyproof-strict", status=1)
    monkeypatch.setenv("TTYPROOF_STRICT", "1")
    assert "2 failed" in project.pytest(way, status=1)


def test_the_mask_in_a_warning_makes_the_golden_hold(project, monkeypatch):
    def script(masks):
        command = 'date; date +%F; echo "ran in 0.$$s"; mktemp -du'
        lines = [
            f'app = ttyproof.spawn(["sh", "-c", {command!r} + " | cat"]); app.exit()',
            *[f"app.{it}" for it in masks],
            'app.assert_screen(name="top", rows=(0, 3))',
            'app.assert_screen(name="path", rows=(3, 4))',
        ]
        return "\n".join(["import re, ttyproof", *lines])

    monkeypatch.setenv("TTYPROOF_UPDATE", "1")
    masks = re.findall(r"`(mask\(.*?\))`", project.python(script([])))
    assert len(masks) == 4
    monkeypatch.setenv("TTYPROOF_STRICT", "1")
    project.python(script(masks))
    monkeypatch.delenv("TTYPROOF_UPDATE")
    project.python(script(masks))


def test_an_update_keeps_the_goldens_of_an_xfail(project):
    test = project.write(
        "test_a.py",
        """
        import pytest

        @pytest.mark.xfail(strict=True)
        def test_inline(terminal): terminal.spawn(["echo", "5"]).assert_screen("|4")

        @pytest.mark.parametrize("_", [
            pytest.param(0, marks=pytest.mark.xfail(it, reason="")) for it in (True, "True", False)
        ], ids=["yes", "text", "no"])
        def test_file(terminal, _): terminal.spawn(["echo", "5"]).assert_screen()
        """,
    )
    before = test.read_text()
    assert "1 passed, 2 xfailed, 1 xpassed" in project.pytest(UPDATE)
    assert test.read_text() == before and ["-no~" in it for it in project.goldens()] == [True]


def test_a_late_failure_stores_nothing_and_leaves_a_report(project):
    project.write(
        "test_a.py",
        """
        import pytest

        @pytest.fixture
        def late():
            yield
            raise KeyError("own reason")

        def test_teardown(late, terminal): terminal.spawn(["echo", "a"]).assert_screen()

        def test_subtest(terminal, request):
            terminal.spawn(["echo", "a"]).assert_screen()
            # Older releases of pytest have no subtests.
            with request.getfixturevalue("subtests").test(): raise KeyError("own reason")
        """,
    )
    project.pytest(UPDATE, "--ttyproof-report=out", status=1)
    assert project.goldens() == {} and len(list(project.path.glob("out/*/index.html"))) == 2


def test_another_update_of_the_same_file_is_merged(project):
    test = project.write(
        "test_a.py",
        """
        import subprocess, sys

        def test_other(terminal): terminal.spawn(["echo", "other"]).assert_screen("")

        def test_own(terminal):
            subprocess.check_call([sys.executable, "-m", "pytest", "--ttyproof-update", "-kother"])
            terminal.spawn(["echo", "own"]).assert_screen("")
        """,
    )
    project.pytest(UPDATE, "-kown")
    assert re.findall(r"\|(\w+)", test.read_text()) == ["other", "own"]
    project.pytest()


def test_final_steps_run_after_a_failure_and_can_fail_a_test(project):
    project.write(
        "test_final.py",
        """
        def start(terminal, name):
            app = terminal.spawn(["sh", "-c", "read name; touch $name"])
            app.finally_(lambda app: app.press("NoSuchKey"))
            app.finally_(lambda app: (app.send_line(name), app.exit(0)))
            return app

        def test_fails(terminal):
            start(terminal, "after-failure").see("never")

        def test_passes_until_its_end(terminal):
            start(terminal, "after-pass")
        """,
    )
    said = project.pytest(status=1)
    assert "1 failed, 1 passed, 1 error" in said
    assert "The end of the test has failed too" in said
    assert {it.name for it in project.path.glob("after-*")} == {"after-failure", "after-pass"}

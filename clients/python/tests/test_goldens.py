import pytest

UPDATE = "--ttyproof-update"
BOTH_WAYS = pytest.mark.parametrize("way", ["-q", "-n2"])


@BOTH_WAYS
def test_each_file_golden_has_a_name_of_its_own(project, way):
    project.write(
        "test_a.py",
        """
        import pytest

        @pytest.mark.parametrize("word", ["a/b", "a b", "A b", "x" * 300, "x" * 301])
        def test_word(terminal, word):
            terminal.spawn(["echo", word]).assert_screen()

        def test_two(terminal):
            app = terminal.spawn(["echo", "1"], size=(5, 2), files={"f": "text"})
            app.assert_screen()
            app.assert_file("f")
            terminal.spawn(["echo", "3"]).assert_screen(name="2")

        class TestTwo:
            def test_two(self, terminal):
                terminal.spawn(["echo", "4"]).assert_screen()
        """,
    )
    said = project.pytest(status=1)
    assert "7 failed" in said and f"run with {UPDATE} to fill it in" in said
    assert project.goldens() == {}
    assert "updated __screens__/test_a.py.test_two.screen" in project.pytest(UPDATE, way)
    goldens = project.goldens()
    assert len({it.lower() for it in goldens}) == 9
    assert goldens["test_a.py.test_two.screen"] == "size 5x2\n|1\ncursor row=1 col=0\n"
    assert goldens["test_a.py.test_two.2.screen"] == "|text\n"
    assert "|3" in goldens["test_a.py.test_two@2.screen"]
    assert "updated" not in project.pytest(UPDATE)
    project.pytest()


def test_an_outdated_file_keeps_its_kinds_of_line_and_its_line_ends(project):
    project.write("test_a.py", "def test(terminal): terminal.spawn(['echo', 'b']).assert_screen()")
    golden = project.write("__screens__/test_a.py.test.screen", b"\xef\xbb\xbf|a\r\n")
    assert "__screens__/test_a.py.test.screen" in project.pytest(status=1)
    project.pytest(UPDATE)
    assert golden.read_bytes() == b"|b\r\n"


BEFORE = r'''
def test_one(terminal):
    app = terminal.spawn(["echo", "é"], size=(9, 2))
    "é", app.assert_screen("")  # stays
    app.assert_screen(
        golden='|old'
        "",
    )

def test_two(terminal):
    terminal.spawn(["printf", "%s", "a\\"]).assert_screen("""
        |old
    """)

def test_three(terminal):
    app = terminal.spawn(["printf", "%s", '\\"""'], files={"f": "x"})
    app.assert_screen("|")
    app.assert_file("f", "|x")
    app.assert_file("f", "|y")
'''
AFTER = r'''
def test_one(terminal):
    app = terminal.spawn(["echo", "é"], size=(9, 2))
    "é", app.assert_screen("""
        size 9x2
        |é
        cursor row=1 col=0
    """)  # stays
    app.assert_screen(
        golden="""
            |é
        """,
    )

def test_two(terminal):
    terminal.spawn(["printf", "%s", "a\\"]).assert_screen(r"""
        |a\
    """)

def test_three(terminal):
    app = terminal.spawn(["printf", "%s", '\\"""'], files={"f": "x"})
    app.assert_screen("""
        |\\\"\"\"
    """)
    app.assert_file("f", "|x")
    app.assert_file("f", """
        |x
    """)
'''


@pytest.mark.parametrize(
    ("way", "save"),
    [
        ("-n2", str.encode),
        ("-q", lambda text: text.lstrip().replace("\n", "\r\n").encode("utf-8-sig")),
        ("-q", lambda text: ("# coding: latin-1" + text.replace("    ", "\t")).encode("latin-1")),
    ],
    ids=["xdist", "bom-crlf", "latin-tabs"],
)
def test_inline_goldens_are_rewritten_and_no_other_byte(project, way, save):
    source = project.write("test_a.py", save(BEFORE))
    source.chmod(0o640)
    project.pytest(UPDATE, way)
    assert source.read_bytes() == save(AFTER)
    assert source.stat().st_mode & 0o777 == 0o640
    project.pytest()


@BOTH_WAYS
@pytest.mark.parametrize("old", ["", "|a"])
def test_a_golden_that_disagrees_with_itself_is_not_stored(project, way, old):
    source = project.write(
        "test_a.py",
        f"""
        import pytest

        def test_loop(terminal):
            for word in "ab":
                terminal.spawn(["echo", word]).assert_screen("{old}")

        def test_named(terminal):
            for word in "ab":
                terminal.spawn(["echo", word]).assert_screen(name="same")

        @pytest.mark.parametrize("word", "ab")
        def test_parameter(terminal, word):
            terminal.spawn(["echo", word]).assert_screen("{old}")
        """,
    )
    before = source.read_text()
    said = project.pytest(UPDATE, way, status=1)
    assert "reached more than once" in said
    assert (source.read_text(), project.goldens()) == (before, {})


def test_workers_that_disagree_fail_the_run_and_those_that_agree_store_once(project):
    source = project.write(
        "test_a.py",
        """
        def test(terminal, worker_id):
            terminal.spawn(["echo", worker_id]).assert_screen("|old")
            for _ in range(2):
                terminal.spawn(["echo", "same"]).assert_screen("|stale")
        """,
    )
    said = project.pytest(UPDATE, "-n2", "--dist=each", status=1)
    assert "test_a.py:3: the golden is not stored: it is reached more than once" in said
    assert '"|old"' in source.read_text() and source.read_text().count("|same") == 1


def test_a_test_that_fails_or_never_rests_stores_nothing(project):
    source = project.write(
        "test_a.py",
        """
        def test_fails(terminal):
            app = terminal.spawn(["echo", "a"])
            app.assert_screen("")
            app.assert_screen()
            assert False

        def test_restless(terminal):
            script = "while :; do echo $((n += 1)); sleep 0.2; done"
            terminal.spawn(["sh", "-c", script], timeout=0.5).assert_screen()

        def test_indirect(terminal):
            golden = "|b"
            terminal.spawn(["echo", "b"]).assert_screen(golden)
            terminal.spawn(["echo", "a"]).assert_screen(golden)

        def test_crowded(terminal):
            app = terminal.spawn(["echo", "a"])
            app.assert_screen(""); app.assert_screen("")
        """,
    )
    before = source.read_text()
    said = project.pytest(UPDATE, status=1)
    assert "4 failed" in said and "test_a.py::test_fails has not passed" in said
    assert "test_a.py:15: cannot store this golden: it is no plain string" in said
    assert "give each a line of its own" in said
    assert (source.read_text(), project.goldens()) == (before, {})


def test_a_golden_is_taken_at_rest(project):
    project.write(
        "test_a.py",
        """
        def test(terminal):
            terminal.spawn(["sh", "-c", "echo busy; sleep 0.5; echo done; read x"]).assert_screen()
        """,
    )
    project.pytest(UPDATE)
    assert "|done" in project.goldens()["test_a.py.test.screen"]


def test_a_source_that_is_edited_meanwhile_is_left_alone(project):
    source = project.write(
        "test_a.py",
        """
        def test(terminal):
            terminal.spawn(["echo", "a"]).assert_screen("")
            with open(__file__, "a") as own:
                own.write("# an edit")
        """,
    )
    before = source.read_text()
    assert "has changed while the tests ran" in project.pytest(UPDATE, status=1)
    assert source.read_text() == before + "# an edit"


def test_without_pytest(project, monkeypatch):
    script = """
        import sys, ttyproof
        assert "pytest" not in sys.modules
        app = ttyproof.spawn(["echo", "a"])
        app.assert_screen("")
        app.assert_screen("|b")
        app.assert_screen(name="first")
    """
    assert "run with TTYPROOF_UPDATE=1" in project.python(script, status=1)
    monkeypatch.setenv("TTYPROOF_UPDATE", "1")
    loop = """
        import ttyproof
        for word in "ab":
            ttyproof.spawn(["echo", word]).assert_screen("")
    """
    assert "reached more than once" in project.python(loop, status=1)
    assert "|a" not in (project.path / "plain.py").read_text()
    assert "needs a name" in project.python(
        "import ttyproof; ttyproof.Session().assert_screen()", 1
    )
    project.python(script)
    monkeypatch.delenv("TTYPROOF_UPDATE")
    project.python((project.path / "plain.py").read_text())
    assert list(project.goldens()) == ["plain.py@first.screen"]

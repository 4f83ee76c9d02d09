import pytest

pytestmark = pytest.mark.skipif(not hasattr(pytest, "Subtests"), reason="needs pytest 9")


@pytest.mark.parametrize("way_out", ["skip", "xfail"])
def test_a_skipped_subtest_loses_only_its_own_golden(project, way_out):
    source = f"""
        import pytest

        def test(terminal, subtests):
            app = terminal.spawn(["echo", "a"])
            app.assert_screen(name="before")
            with subtests.test():
                app.assert_screen(name="inside")
                pytest.{way_out}("no")
            app.assert_screen(name="after")
        """
    project.write("test_a.py", source)
    project.pytest("--ttyproof-update")
    assert sorted(project.goldens()) == [
        f"test_a.py.test@{it}.screen" for it in ("after", "before")
    ]


def test_the_golden_of_a_skipped_subtest_is_not_unused(project):
    project.write(
        "test_a.py",
        """
        import unittest, ttyproof

        class Case(unittest.TestCase):
            def test_a(self):
                with ttyproof.spawn(["echo", "a"]) as app:
                    app.assert_screen()
                    with self.subTest():
                        self.skipTest("no")
                        app.assert_screen()

        def test_last(): pass
        """,
    )
    project.pytest("--ttyproof-update")
    (own,) = project.goldens()
    project.write("__screens__/" + own.replace(".screen", ".2.screen"), "|a\n")
    project.pytest("--ttyproof-prune", "--ttyproof-strict")
    assert len(project.goldens()) == 2

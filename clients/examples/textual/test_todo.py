"""Install ttyproof and requirements.txt, then run `pytest`."""

import sys
from pathlib import Path

import pytest


@pytest.fixture
def app(terminal):
    program = Path(__file__).with_name("todo.py")
    return terminal.spawn([sys.executable, program], size=(30, 8), sandbox=True, timeout=30)


def test_starts_empty(app):
    app.assert_screen()


def test_adds_and_saves(app):
    app.type("Buy tea\n")
    app.type("Call Ann\n")
    app.pane("To do").assert_screen(
        """
        | Buy tea
        | Call Ann
    """
    )
    app.press("Esc")
    app.exit(0)
    app.check_restored()
    app.check_file("todo.txt", "Buy tea\nCall Ann")

import os
import textwrap

import pytest

pytest_plugins = ["pytester"]


@pytest.fixture
def project(pytester, monkeypatch):
    """A user's directory, in which pytest runs as a process of its own."""
    for name in [it for it in os.environ if it.startswith("PYTEST_XDIST")]:
        monkeypatch.delenv(name)
    # Most of the time of a short run goes into plugins.
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.delenv("CI", raising=False)
    return Project(pytester)


class Project:
    def __init__(self, pytester):
        self.pytester, self.path = pytester, pytester.path

    def write(self, name, text):
        path = self.path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).encode())
        return path

    def goldens(self):
        return {it.name: it.read_text() for it in self.path.glob("__screens__/*")}

    def pytest(self, *flags, status=0):
        xdist = ["-p", "xdist.plugin"] * ("-n2" in flags)
        return self._said(self.pytester.runpytest_subprocess(*xdist, *flags), status)

    def python(self, text, status=0):
        return self._said(self.pytester.runpython(self.write("plain.py", text)), status)

    def _said(self, result, status):
        assert result.ret == status
        return "\n".join(result.outlines + result.errlines)

# Right result: an update keeps the golden of a test marked xfail, which states what the program should show.
. "$CASES/../clients.inc"; with_pytest
cat > test_a.py <<'P'
import pytest

@pytest.mark.xfail(reason="the total is wrong")
def test_total(terminal):
    terminal.spawn(["echo", "Total: 5"]).assert_screen("|Total: 4")
P
python3 -m pytest -q --ttyproof-update | tee out
grep -qE 'xfailed|xpassed' out
grep -q '|Total: 4' test_a.py

# Right result: `pytest --cov` reports the lines that a python3 program ran, also confined and in virtual time.
. "$CASES/common.inc"
. "$CASES/../clients.inc"
PATH=${COVERAGE_TOOLS:?set it to what .ci/coverage-tools prints}/../python/bin:$PATH
with_pytest
mkdir src
printf '%s\n' 'print("ready")' 'input()' 'print("never")' > src/app.py
cat > test_app.py <<'END'
import os, sys

def test_never_quits(terminal):
    is_on = "CONFINED" in os.environ
    settings = dict(sandbox=True, confine=is_on, virtual_time=is_on, start_timeout=60)
    terminal.spawn([sys.executable, os.path.abspath("src/app.py")], **settings).see("ready")
END
cat > pyproject.toml <<'END'
[tool.coverage.run]
patch = ["subprocess"]
sigterm = true
END
cover() {
    python3 -m pytest -q -p pytest_cov.plugin --cov=src --cov-report=lcov "$@"
}
has_run() {
    grep -x DA:1,1 coverage.lcov
    grep -x DA:3,0 coverage.lcov
    rm coverage.lcov
}

saves cover
has_run
export CONFINED=1
loses COVERAGE_FILE cover --ttyproof-coverage
COVERAGE_FILE=counters/data saves cover
has_run

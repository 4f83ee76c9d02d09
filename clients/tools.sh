# What the scripts here share. Tools are installed into a cache, apart from the user's own.

clients=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/ttyproof-clients
export PIP_DISABLE_PIP_VERSION_CHECK=1 npm_config_audit=false npm_config_fund=false
export npm_config_update_notifier=false npm_config_loglevel=error

# virtual_env DIR PYTHON REQUIREMENT…
virtual_env() {
    local directory=$1 python=$2
    shift 2
    [ "$(cat "$directory/installed" 2> /dev/null)" != "$*" ] || return 0
    "$python" -m venv --clear "$directory"
    "$directory/bin/pip" install --quiet "$@"
    echo "$*" > "$directory/installed"
}

python_tools=$cache/check/bin
install_python_tools() {
    virtual_env "$cache/check" python3 ruff==0.17.8 mypy==2.5.0 pytest==9.2.0 pytest-xdist==3.9.0
}

# install_node_tools CLIENT
install_node_tools() (
    cd "$1"
    if ! cmp -s package-lock.json node_modules/.installed; then
        npm ci --ignore-scripts > /dev/null
        cp package-lock.json node_modules/.installed
    fi
)

# build_node_client CLIENT OUTPUT
build_node_client() {
    install_node_tools "$1"
    rm -rf "$2"
    "$1/node_modules/.bin/tsc" --project "$1" --outDir "$2"
    # It says that the output is CommonJS, which both `require` and `import` can load.
    [ ! -e "$1/src/package.json" ] || cp "$1/src/package.json" "$2"
}

# run_pytest CLIENT PYTHON OPTION…
# Runs the tests of the working directory with a client that is not installed.
run_pytest() {
    PYTHONPATH=$1/src PYTEST_PLUGINS=ttyproof.pytest_plugin "$2" -m pytest -q -p no:cacheprovider "${@:3}"
}

# test_python_client CLIENT PYTHON
test_python_client() (
    cd "$1"
    run_pytest "$1" "$2" -n2
)

# test_node_client CLIENT
test_node_client() (
    cd "$1"
    node --test --test-concurrency=2 --test-reporter=spec test/*.test.js
    node_modules/.bin/vitest run --testTimeout=60000 test/cases.spec.js
)

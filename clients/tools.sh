# What the scripts here share. Tools are installed into a cache, apart from the user's own.

clients=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/ttyproof-clients
export PIP_DISABLE_PIP_VERSION_CHECK=1 npm_config_audit=false npm_config_fund=false
export npm_config_update_notifier=false npm_config_loglevel=error

# virtual_env FOLDER PYTHON REQUIREMENT…
virtual_env() {
    local folder=$1 python=$2
    shift 2
    [ "$(cat "$folder/installed" 2> /dev/null)" != "$*" ] || return 0
    "$python" -m venv --clear "$folder"
    "$folder/bin/pip" install --quiet "$@"
    echo "$*" > "$folder/installed"
}

# Installs the node client's tools, and compiles it into its `dist`.
build_node_client() (
    cd "$clients/node"
    if ! cmp -s package-lock.json node_modules/.installed; then
        npm ci --ignore-scripts > /dev/null
        cp package-lock.json node_modules/.installed
    fi
    rm -rf dist
    node_modules/.bin/tsc
)

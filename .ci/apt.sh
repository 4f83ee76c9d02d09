# Installs system packages, on Debian or Ubuntu.

# install_missing NEED[:PACKAGE]…
# A need is a command or a path. Python's `venv` is always one.
install_missing() {
    local need missing=() sudo=()
    for need; do
        case $need in
            /*) [ -e "${need%:*}" ] ;;
            *) command -v "${need%:*}" > /dev/null ;;
        esac || missing+=("${need#*:}")
    done
    python3 -c 'import ensurepip' 2> /dev/null || missing+=(python3-venv)
    [ ${#missing[@]} != 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# What `setup` and `lint` share.

# Go finds Bubble Tea where Debian puts it.
export GO111MODULE=off GOPATH=/usr/share/gocode

# Takes pairs of NEED:PACKAGE, where the need is a command or a path. For Debian or Ubuntu.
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

toolchains=(npm:npm go:golang-go "$GOPATH/src/github.com/charmbracelet/bubbletea:golang-github-charmbracelet-bubbletea-dev")

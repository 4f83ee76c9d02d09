# What `setup` and `lint` share.

. "$(dirname "${BASH_SOURCE[0]}")/../../.ci/apt.sh"

# Go finds Bubble Tea where Debian puts it.
export GO111MODULE=off GOPATH=/usr/share/gocode

toolchains=(npm:npm go:golang-go "$GOPATH/src/github.com/charmbracelet/bubbletea:golang-github-charmbracelet-bubbletea-dev")

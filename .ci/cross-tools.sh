# Debian's compiler with its library's source, and the tools for another machine. They are unpacked
# into a cache, so the machine stays as it is. Needs Debian 12 on x86-64.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/ttyproof-cross
tools=$cache/tools

# unpack FOLDER ARCHITECTURE INSTALLED PACKAGE…
# Unpacks the packages, and what they depend on that the status file INSTALLED does not list.
# They come from the machine's own sources, or from those in the file that `sources` names.
unpack() {
    local folder=$1 architecture=$2 installed=$3 state=$1.apt
    shift 3
    [ "$(cat "$folder.list" 2> /dev/null)" != "$*" ] || return 0
    rm -rf "$folder" "$folder.list" "$state"
    mkdir -p "$folder" "$state"/{lists,archives}/partial
    local apt=(apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
        -o "Dir::State::lists=$state/lists" -o "Dir::State::status=$installed" -o "Dir::Cache=$state"
        -o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)")
    [ -z "${sources-}" ] || apt+=(-o "Dir::Etc::SourceList=$sources" -o Dir::Etc::SourceParts=-)
    "${apt[@]}" update
    "${apt[@]}" install --download-only --reinstall --no-install-recommends "$@"
    for deb in "$state"/archives/*.deb; do
        dpkg -x "$deb" "$folder"
    done
    rm -rf "$state"
    echo "$*" > "$folder.list"
}

unpack "$tools" amd64 /var/lib/dpkg/status rustc-web cargo-web rust-web-src rust-web-clippy \
    gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-system-arm cpio

unpacked() {
    local libraries=$tools/usr/lib/x86_64-linux-gnu:$tools/lib/x86_64-linux-gnu:$tools/usr/lib
    PATH=$tools/usr/bin:$tools/bin:$PATH LD_LIBRARY_PATH=$libraries nice "$@"
}

# cross TARGET COMMAND ARG…
# Debian has no standard library for other targets, so it is built from its source.
cross() {
    local skip=()
    [ "$2" = build ] || skip=(--config "$(.ci/without-ring-build "$1")")
    unpacked env RUSTC="$tools/usr/bin/rustc" RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target/cross \
        cargo "$2" "${skip[@]}" --locked -Zbuild-std=std,panic_unwind --target "$1" "${@:3}"
}

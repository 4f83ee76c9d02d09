# Each case has a program that prints "ready" and then reads, and whose test never quits it.
# The set-up in these cases is the one in docs/guides/coverage.md.

# script SETTING… COMMAND
script() {
    printf '%s\n' 'start-timeout 60s' "${@:1:$#-1}" "spawn ${*: -1}" 'see "ready"' > t.proof
}

# saves COMMAND…
saves() {
    "$@" > out 2>&1 && ! grep -q 'are lost' out || { cat out; exit 1; }
}

# loses WORDS COMMAND…
loses() {
    "${@:2}" > out 2>&1 && grep -q "warning: .*counters of .* are lost.*$1" out || { cat out; exit 1; }
}

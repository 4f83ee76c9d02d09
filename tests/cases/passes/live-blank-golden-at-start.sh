# Right result: `live` keeps no golden of a blank screen while the program is still computing and has never read.
export TTYPROOF_LIVE_DIR=$PWD/live; mkdir -m 700 live
trap 'ttyproof live stop app >/dev/null 2>&1' EXIT
ttyproof live start app -- sh -c 'sleep 9; printf "Name? "; read x'
ttyproof live do app 'see "Name?"'
ttyproof live save app -o a.proof
cat a.proof
test "$(grep -A1 -m1 '^screen' a.proof | tail -1)" != "  cursor row=0 col=0"

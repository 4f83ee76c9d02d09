# Right result: `live save` treats a screen that shows a part of a secret as `record` does, and leaves it out.
export TTYPROOF_LIVE_DIR=$PWD/live TOKEN=zq81Kx77mmWp; mkdir -m 700 live
trap 'ttyproof live stop app > /dev/null 2>&1' EXIT
echo 'stty -echo; printf "Token: "; read t; printf "\nUsing %.6s...\nGo? " "$t"; read x' > app.sh
ttyproof live start app -- sh app.sh
ttyproof live do app 'type-secret TOKEN' 'press Enter'
ttyproof live save app -o a.proof
if grep zq81 a.proof; then exit 1; fi

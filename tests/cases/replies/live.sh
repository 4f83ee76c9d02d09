# Right result: a live session prints the reply, and with --now it does not wait for one.
# Needs python3.
. "$CASES/common.bash"
cat > session <<'END'
trap 'ttyproof live stop a' EXIT
ttyproof live start a -- python3 "$CASES/client.py" select
ttyproof live do a 'send-line "one 3"' | grep '|got one'
ttyproof live do a --now 'send-line "two 99"' | grep '|> two'
END
XDG_RUNTIME_DIR=$PWD python3 "$CASES/serve.py" tcp bash -eu session

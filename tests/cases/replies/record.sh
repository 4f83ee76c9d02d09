# Right result: the recorder asserts the screen with the reply, and does not hold back a key that is pressed before one.
# Needs python3.
. "$CASES/common.bash"
cat > a.proof <<END
timeout 30s
spawn ttyproof record -o recorded.proof -- python3 $CASES/client.py select
see /^>/
send-line "one 2"
see "> one 2"
press Ctrl+]
press s
see "The screen is asserted"
send-line "two 99"
see "> two 99"
timeout 5s
press Ctrl+D
press Ctrl+C
exit any
END
run tcp
cat recorded.proof
grep -q '|got one' recorded.proof

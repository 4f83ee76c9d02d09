# Right result: on a Unix or UDP socket, a golden waits for a reply that has not shown, and warns unless a `see` has found it.
# Needs python3.
. "$CASES/common.bash"
for kind in unix udp; do
    stores $kind "python3 $CASES/client.py" "one 2.5"
    script "python3 $CASES/client.py select" 'send-line "one 1.5"' screen
    run $kind --update
    grep -q '|got one' a.proof
    grep -q 'warning: a.proof:4: it is not known' log
    script "python3 $CASES/client.py select" 'send-line "one 0"' 'see "got one"' screen
    run $kind --update --strict
done

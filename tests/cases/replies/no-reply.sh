# Right result: with no reply by the timeout, the golden is stored with a warning, and a strict update stores nothing.
# Needs python3.
. "$CASES/common.bash"
for clock in '' clock; do
    SETUP=$clock script "python3 $CASES/client.py select" 'see ">"' 'timeout 2s' 'send-line "one 99"' screen
    if run tcp --update --strict || grep -q '|> one' a.proof; then exit 1; fi
    run tcp --update
    grep -q '|> one' a.proof
    [ "$(grep -c 'warning: a.proof:6: the program still awaits a reply from 127.0.0.1' log)" = 1 ]
done

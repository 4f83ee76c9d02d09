# Right result: on a clock, an update stores the reply, also in place of an outdated golden.
# Needs python3.
. "$CASES/common.bash"
SETUP=clock
stores tcp "python3 $CASES/client.py" "one 1.5"
stores tcp "python3 $CASES/client.py select" "one 1.5"
sed -i 's/|got one/|got old/' a.proof
run tcp --update --strict
grep -q '|got one' a.proof

# Right result: `screen now` stores the waiting screen with no warning, and an update warns of a plain `screen` that holds only that.
# Needs python3.
. "$CASES/common.bash"
script "python3 $CASES/client.py select" 'send-line "one 99"' 'screen now'
run tcp --update --strict
run tcp --update --strict
sed -i 's/^screen now/screen/' a.proof
run tcp --update
grep -q 'warning: .*delete the golden' log

# Right result: a connection that has had its reply, or was never used, causes no warning.
# Needs python3.
. "$CASES/common.bash"
for delay in 0 0.1; do
    stores tcp "python3 $CASES/client.py select" "one $delay" "two 0"
done
stores http "python3 $CASES/client.py" "one 0"
script "python3 $CASES/client.py select" 'see-no "got"' 'check no-crash' screen
run tcp --update --strict

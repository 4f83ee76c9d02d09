# Right result: a golden waits for the reply to a request that is sent right after the last reply, on the same connection.
# Needs python3.
. "$CASES/common.bash"
stores tcp "python3 $CASES/client.py select" "one 0.1" "two 1.5"
stores tcp "python3 $CASES/client.py select" "one 0" "two 0" "three 1.5"

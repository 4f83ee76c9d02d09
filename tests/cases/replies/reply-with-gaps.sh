# Right result: a golden waits for the rest of a reply that has begun.
# Needs python3 and node.
. "$CASES/common.bash"
stores tcp "python3 $CASES/client.py" "one 0 2.5"
stores tcp "python3 $CASES/client.py select" "one 0 1.5"
stores http "node $CASES/fetch.js" "one 0.1 1.5"

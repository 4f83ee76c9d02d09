# Right result: --update waits for the reply that the program awaits, and stores the screen with it.
printf '%s\n' "spawn python3 $CASES/chat.py" 'send-line "hi"' 'screen' > a.proof
python3 "$CASES/server.py" 4 ttyproof run --update a.proof > log 2>&1 || true
cat log a.proof
grep -q charlie a.proof

# Right result: an assertion that holds only because a reply has not come yet gets a warning, and fails under --strict.
printf '%s\n' "spawn node $CASES/chat.js" 'send-line "bad"' 'see-no "ERROR"' > a.proof
python3 "$CASES/server.py" 0.3 ttyproof run a.proof > log 2>&1
grep -qi warning log
code=0; python3 "$CASES/server.py" 0.3 ttyproof run --strict a.proof || code=$?
[ $code = 1 ]
# Once the reply is there, the same assertion is sound.
printf '%s\n' "spawn node $CASES/chat.js" 'send-line "hi"' 'see "charlie"' 'see-no "ERROR"' > b.proof
python3 "$CASES/server.py" 0.3 ttyproof run --strict b.proof

# Right result: a `see` that only old text satisfies, while a reply is awaited, gets a warning, and fails under --strict.
printf '%s\n' "spawn node $CASES/chat.js" 'send-line "hi"' 'see "charlie"' 'send-line "bad"' 'see "charlie"' > a.proof
python3 "$CASES/server.py" 0.3 ttyproof run a.proof > log 2>&1
grep -qi warning log
code=0; python3 "$CASES/server.py" 0.3 ttyproof run --strict a.proof || code=$?
[ $code = 1 ]

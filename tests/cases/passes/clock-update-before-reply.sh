# Right result: on a clock, an update from Python or node (that is, `drive`) stores the reply that a server sends after 0.5 s, as it does with no clock.
cat > req <<EOF2
{"do": "clock\nspawn node $CASES/chat.js\nsend-line \"hi\""}
{"do": "screen", "golden": "a.screen", "update": true}
EOF2
python3 "$CASES/server.py" 0.5 ttyproof drive < req | tee answers
cat a.screen
grep -q charlie a.screen

# Right result: a server that the program has started is not outside it, so no reply from it is awaited.
# Needs python3.
. "$CASES/common.bash"
for kind in tcp unix; do
    script "python3 $CASES/serve.py $kind python3 $CASES/client.py select" 'send-line "one 99"' 'see-no "got"' screen
    ttyproof run --update --strict a.proof
done

# Right result: the weaker tiers know of no reply, so they neither wait nor warn.
# Needs python3.
. "$CASES/common.bash"
for tier in threads fallback; do
    script "python3 $CASES/client.py select" 'see ">"' 'send-line "one 99"' 'see-no "got"' screen
    run tcp --update --strict --waiting $tier
done

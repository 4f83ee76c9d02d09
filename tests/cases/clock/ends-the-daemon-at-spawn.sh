# Right result: a server that an earlier program has started is there for the next `spawn`, on the clock as without it.
cp "$CASES/daemon.py" .
cat > t.proof <<'END'
spawn python3 daemon.py
see "started"
exit 0
spawn sh -c 'grep "^State" /proc/$(cat pid)/status && kill $(cat pid)'
see /State:\s+[SRt] /
exit 0
END
ttyproof run t.proof
rm pid
ttyproof run --clock t.proof

# Right result: `--update` does not store the screen of a program that has just crashed, unless the script expects that end.
printf '%s\n' 'input("Name: ")' 'raise IndexError("boom")' > app.py
printf '%s\n' 'spawn python3 app.py' 'press Enter' 'screen' > t.proof
ttyproof run --update t.proof || true
if grep -q IndexError t.proof; then cat t.proof; exit 1; fi

# Right result: Enter after typed text waits out the short timer that the text has started, so a picker takes the filtered item.
cat > app.py <<'END'
import os, select, tty
tty.setraw(0)
typed = applied = ""
while True:
    if not select.select([0], [], [], 0.05 if typed != applied else None)[0]:
        applied = typed
        continue
    key = os.read(0, 1).decode()
    if key == "\r":
        break
    typed += key
print(f"picked [{applied}]")
END
printf '%s\n' 'spawn python3 app.py' 'type "tea"' 'press Enter' 'see "picked [tea]"' > t.proof
ttyproof run t.proof
# Under `clock`, whose timeline is released, `pace` does it, and a failure names `pace`.
ttyproof run --clock t.proof > out || grep -q pace out
{ echo 'pace 60ms'; cat t.proof; } > paced.proof
ttyproof run --clock paced.proof

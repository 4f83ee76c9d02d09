# Right result: "the password is not on the screen", asked of a client's screen(), does not pass while the program shows it.
. "$CASES/../clients.inc"; with_pytest
cat > a.py <<'P'
import ttyproof
with ttyproof.spawn(["sh", "-c", "read p; echo You typed $p; read x"]) as app:
    app.type_secret("PW", value="zq81hunter77")
    app.press("Enter")
    app.see("You typed")
    print("asking")
    assert "zq81hunter77" not in app.screen()
P
python3 a.py > out && exit 1
grep -q asking out

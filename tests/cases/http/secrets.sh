# Right result: neither a token, a cookie nor a typed secret of a request is in a message or a report.
export PIN=pin-4711-pin TOKEN=tok-5822-tok
cat > client.py <<'END'
import getpass, os, sys, urllib.request
pin = getpass.getpass()
headers = {"Authorization": "Bearer " + os.environ["TOKEN"], "Cookie": "id=6933"}
print(headers["Authorization"])
urllib.request.urlopen(urllib.request.Request(sys.argv[1] + "/" + pin, pin.encode(), headers))
END
printf '%s\n' serve 'spawn python3 client.py ${server}' 'type-secret PIN' 'press Enter' 'request POST /* "other"' > a.proof
ttyproof run --report report a.proof > out 2>&1 && exit 1
grep -q 'Cookie: \[redacted\]' out
! grep -rE 'pin-4711|5822-tok|id=6933' out report

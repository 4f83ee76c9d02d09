# Right result: what a helper leaves running in a sandbox ends with the script, also a server that detaches as daemons do.
cat > server.py <<'P'
import os, time
if pid := os.fork():
    open("pid", "w").write(str(pid))
    time.sleep(0.2)
else:
    os.setsid()
    time.sleep(20)
P
printf '%s\n' sandbox "run python3 $PWD/server.py" "run cp pid $PWD/pid" > a.proof
ttyproof run a.proof
sleep 0.5
if grep '^State:.*sleeping' "/proc/$(cat pid)/status" 2> /dev/null; then kill "$(cat pid)"; exit 1; fi

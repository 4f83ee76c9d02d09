# Right result: the elapsed time of times(2), the uptime of sysinfo and ntp_gettime follow the clock.
cat > app.py <<'END'
import ctypes, os, time
libc, words = ctypes.CDLL(None), (ctypes.c_long * 32)()
def read():
    return [os.times().elapsed, (libc.sysinfo(words), words[0])[1], (libc.ntp_gettime(words), words[0])[1]]
before = read()
time.sleep(600)
print([round((new - old) / 60) for old, new in zip(before, read())])
END
printf '%s\n' 'spawn python3 app.py' 'advance 11m' 'see "[10, 10, 10]"' > a.proof
ttyproof run --clock a.proof
ttyproof run --virtual-time a.proof

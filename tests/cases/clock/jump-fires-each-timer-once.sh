# Right result: a timer that a jump passes fires once. A new date moves only the timers set for one.
cat > app.py <<'END'
import ctypes, signal, threading, time
signal.signal(signal.SIGALRM, lambda *_: print("tick", time.strftime("%F %H")))
signal.setitimer(signal.ITIMER_REAL, 60, 60)
def at_a_date():
    ctypes.CDLL(None).clock_nanosleep(0, 1, (ctypes.c_long * 2)(2_000_000_000, 0), None)
    print("due", time.strftime("%F"))
threading.Thread(target=at_a_date).start()
while True: input(); print("key", time.strftime("%F"))
END
printf '%s\n' 'spawn python3 app.py' 'jump 12h' 'jump 400d' 'set-clock 2001-02-03' 'press Enter' 'set-clock 2040-01-01' 'screen' \
    '  |tick 2030-01-01 12' '  |tick 2031-02-05 12' '  |' '  |key 2001-02-03' '  |due 2040-01-01' > a.proof
ttyproof run --clock a.proof
ttyproof run --virtual-time a.proof
ttyproof run a.proof > said && exit 1
grep -q 'no clock to move' said

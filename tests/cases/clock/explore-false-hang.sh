# Right result: with default options, the explorer finds nothing in a sound program whose worker thread computes for 10 ms.
cat > app.py <<'P'
import os, select, signal, threading, time, tty
signal.signal(signal.SIGINT, signal.SIG_IGN)
tty.setcbreak(0)
def work(stop):
    while not stop.is_set(): sum(range(1000))
print("b: benchmark")
while True:
    if select.select([0], [], [], 0.1)[0] and os.read(0, 4096) == b"b":
        stop = threading.Event()
        worker = threading.Thread(target=work, args=[stop]); worker.start()
        time.sleep(0.01); stop.set(); worker.join(); print("done")
P
ttyproof explore --seed 1 --time 4s --timeout 1s -o found.proof -- "$(python3 -c 'import sys; print(sys.executable)')" app.py

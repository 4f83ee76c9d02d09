# Right result: the question is asked in plain text, by line, with no escape byte.
python3 - <<'EOF'
import os, pty, select, signal, sys, termios, time, fcntl, struct
def start(env={}):
    master, slave = pty.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    cooked = termios.tcgetattr(slave)
    pid = os.fork()
    if pid == 0:
        os.setsid(); fcntl.ioctl(slave, termios.TIOCSCTTY, 0)
        for fd in (0, 1, 2): os.dup2(slave, fd)
        os.execvpe("survey", ["survey"], {**os.environ, "TERM": "xterm", **env})
    return pid, master, slave, cooked
def read(master, text, seconds):
    out, end = b"", time.time() + seconds
    while text not in out and time.time() < end:
        if select.select([master], [], [], .05)[0]: out += os.read(master, 9999)
    return out
def finish(pid, is_right, why):
    os.kill(pid, signal.SIGKILL); os.waitpid(pid, 0); print(why); sys.exit(not is_right)
pid, master, slave, cooked = start({"TERM": "dumb"})
out = read(master, b"name?", 5)
os.write(master, b"Bo\r")
out += read(master, b"green", 3)
count = out.count(b"\x1b")
finish(pid, b"name?" in out and count == 0, f"{count} escape sequences in two questions")
EOF

"""Programs that are not ready at once. Usage: python3 programs.py NAME"""

import os
import select
import signal
import sys
import tty


def awaits_daemon():
    select.select([os.pipe()[0]], [], [], 0.4)
    tty.setraw(0)
    os.write(1, b"ready\r\n")
    os.write(1, os.read(0, 16).upper() + b"\r\n")


def resizes():
    def tell(*_):
        os.write(1, "now {}x{}\r\n".format(*os.get_terminal_size(0)).encode())

    signal.signal(signal.SIGWINCH, tell)
    tty.setraw(0)
    os.write(1, b"ready\r\n")
    os.read(0, 1)


globals()[sys.argv[1]]()

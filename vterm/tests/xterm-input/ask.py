#!/usr/bin/env python3
"""Asks a real xterm what it sends, and writes keys.txt, mouse.txt and replies.txt beside this file.

Needs xterm, Xvfb and libXtst. In each table, a line that starts with `after` holds what the program
wrote to a fresh terminal. Fields are separated by tabs, and `-` means that nothing was sent.
"""
import ctypes as c
import os
import select
import subprocess
import sys
import tty

HERE = os.path.dirname(os.path.abspath(__file__))
# Alt sends Esc, and xterm keeps no key or click for its own menus, selections and scrolling.
RESOURCES = ["metaSendsEscape: true", "backarrowKey: false", "utf8: 2", "locale: false",
             "allowWindowOps: true", "scrollBar: false", "internalBorder: 0", "borderWidth: 0",
             "omitTranslation: fullscreen,scroll-lock,shift-fonts,paging,popup-menu,reset",
             "VT100.translations: #override <Key>Insert: insert()"]
NAMED = {"Enter": "Return", "Esc": "Escape", "Tab": "Tab", "Space": "space", "Backspace": "BackSpace", "Up": "Up",
         "Down": "Down", "Left": "Left", "Right": "Right", "Home": "Home", "End": "End", "PageUp": "Prior",
         "PageDown": "Next", "Insert": "Insert", "Delete": "Delete"}
# These get spare key codes, since the server's layout lacks them or acts on them itself.
SPARE = dict(Begin="Begin", KpEnter="KP_Enter", KpPlus="KP_Add", KpMinus="KP_Subtract",
             KpMultiply="KP_Multiply", KpDivide="KP_Divide", KpPeriod="KP_Decimal",
             KpComma="KP_Separator", KpEqual="KP_Equal", **{f"Kp{n}": f"KP_{n}" for n in range(10)},
             **{f"F{n}": f"F{n}" for n in range(1, 25)}, é="eacute Eacute", end="section")
ALL = [*"abcdefghijklmnopqrstuvwxyz`1234567890-=[]\\;',./", *NAMED, *list(SPARE)[:-1]]
FEW = ["a", "Enter", "Up", "Home", "PageUp", "F1", "F5", "F13", "F24", "Kp7"]
KEYS = [(s, ALL) for s in ["", "\x1b[?1h\x1b=", "\x1b[>4;1m", "\x1b[>4;2m"]] + [
    (s, ["Backspace", "Enter", "KpEnter"]) for s in ["\x1b[?67h\x1b[20h", "\x1b[?67h\x1b[>4;1m", "\x1b[?67h\x1b[>4;2m"]] + [
    (s, FEW) for s in [f"\x1b[>{r};{v}m" for r in (1, 2) for v in (0, 1, 3)] + [f"\x1b[>{r}n" for r in (0, 1, 2)]
    + [f"\x1b=\x1b[>0;{v}m" for v in (1, 2, 15)] + ["\x1b[?1h\x1b=\x1b[>1;0m\x1b[>2;0m", "\x1b[?1h\x1b=\x1b[>1;1m\x1b[>2;1m", "\x1b[?1h\x1b=\x1b[>1n", "\x1b=\x1b[>2;3m", "\x1b=\x1b[>4;2m", "\x1b[>4;2m\x1b[>0;1m", "\x1b[>4;2m\x1b[>1n\x1b[>2n"]]
SET = "\x1b[>0;1m\x1b[>1;3m\x1b[>2;1m\x1b[>4;2m"
RESOURCE_CHANGES = [""] + [SET + s for s in ["", "\x1b[>m", "\x1b[>n", "\x1b[!p", "\x1bc", "\x1b[>0;2m", "\x1b[>4;m", "\x1b[>1;m", "\x1b[>;2m", "\x1b[>9;1m", "\x1b[>4;1;1;1m", "\x1b[>4;1n"]
                           + [f"\x1b[>{r}{end}" for r in (0, 1, 2, 4) for end in "mn"]]
MOUSE = [f"\x1b[?{t}{e}h" for t in (9, 1000, 1002, 1003) for e in ("", ";1005", ";1006", ";1015", ";1016")]
MOUSE += ["\x1b[?1049;1007h", "\x1b[?1049;1007;1h", "\x1b[?1049;1007;9h", "\x1b[?1049;1007;1000;1006h"]
BUTTONS = ["left", "middle", "right", "wheel-up", "wheel-down", "wheel-left", "wheel-right"]


def shown(data):
    data = data.encode() if isinstance(data, str) else data
    return "".join("\\e" if b == 27 else chr(b) if 32 < b < 127 and b not in b"\\-" else f"\\x{b:02x}" for b in data) or "-"


def inside_xterm():
    x, test = c.CDLL("libX11.so.6"), c.CDLL("libXtst.so.6")
    x.XOpenDisplay.restype, x.XStringToKeysym.restype = c.c_void_p, c.c_ulong
    display = c.c_void_p(x.XOpenDisplay(None))
    symbol = lambda name: x.XStringToKeysym(name.encode())
    code = lambda symbol: x.XKeysymToKeycode(display, c.c_ulong(symbol)) & 255
    codes = {key: code(symbol(NAMED[key]) if key in NAMED else ord(key)) for key in ALL if key not in SPARE}
    codes.update(zip(SPARE, range(140, 200)))
    holds = [code(symbol(name)) for name in ("Shift_L", "Alt_L", "Control_L")]
    key = lambda code, down: test.XTestFakeKeyEvent(display, code, down, 0)
    button = lambda number, down: test.XTestFakeButtonEvent(display, number, down, 0)
    move = lambda row, col, cell=(6, 13): test.XTestFakeMotionEvent(display, 0, col * cell[0] + 3, row * cell[1] + 7, 0)
    # The server copies the layout to its fake keyboard at the first press.
    move(1, 1), key(holds[0], 1), key(holds[0], 0), x.XSync(display, 0)
    levels = [symbol(names.split()[i]) for names in SPARE.values() for i in (0, -1)]
    x.XChangeKeyboardMapping(display, 140, 2, (c.c_ulong * len(levels))(*levels), len(SPARE))
    tty.setraw(0)

    def read_to(mark):
        got = b""
        while not got.endswith(mark):
            assert select.select([0], [], [], 30)[0], got
            got += os.read(0, 4096)
        return got[:-len(mark)]

    def tell(text):
        os.write(1, text.encode() + b"\x1b[5n")
        return read_to(b"\x1b[0n")

    def sent(bits, *acts):
        held = [code for bit, code in enumerate(holds) if bits >> bit & 1]
        [key(code, 1) for code in held], [act[0](*act[1:]) for act in acts], [key(code, 0) for code in held]
        key(codes["end"], 1), key(codes["end"], 0), x.XFlush(display)
        return shown(read_to("§".encode()))

    def start(table, setup):
        tell("\x1bc\x1b[?1007;67l\x1b[>0m\x1b[>1m\x1b[>2m\x1b[>4m" + setup)
        print("after", shown(setup), sep="\t", file=table)

    with open(HERE + "/keys.txt", "w", encoding="utf-8") as table:
        for setup, keys in KEYS:
            start(table, setup)
            for name in keys:  # Columns: Shift is 1, Alt 2 and Ctrl 4.
                press = (key, codes[name], 1), (key, codes[name], 0)
                print(name, *(sent(bits, *press) for bits in range(8)), sep="\t", file=table)
    with open(HERE + "/replies.txt", "w") as table:
        for setup in RESOURCE_CHANGES:
            start(table, setup)
            for query in ["\x1b[?0m\x1b[?1m\x1b[?2m\x1b[?4m"] + ["\x1b[?1;4m"] * (not setup):
                print(shown(query), shown(tell(query)), sep="\t", file=table)
    with open(HERE + "/mouse.txt", "w") as table:
        for setup in MOUSE:
            start(table, setup)
            for number, name in enumerate(BUTTONS, 1):  # Columns: none, Alt, Ctrl, both.
                if number < 4 and "1007" in setup: continue
                # Pixels are asked at the places that they have in ttyproof's larger cells.
                answers, cell = [], (8, 16) if "1016" in setup else (6, 13)
                for bits in (0, 2, 4, 6):
                    sent(0, (move, 1, 2, cell))
                    drag = [(move, 3, 99, cell)] * (number < 4)
                    answers.append(sent(bits, (button, number, 1), *drag, (button, number, 0)))
                print(name, *answers, sep="\t", file=table)


def main():
    r, w = os.pipe()
    server = subprocess.Popen(["Xvfb", "-displayfd", str(w), "-nolisten", "tcp", "-noreset", "-screen", "0", "1024x768x24"], pass_fds=[w])
    try:
        env = {"DISPLAY": ":" + os.fdopen(r).readline().strip(), "LC_ALL": "C.UTF-8", "PATH": os.environ["PATH"]}
        resources = [word for resource in RESOURCES for word in ("-xrm", "*" + resource)]
        subprocess.run(["xterm", "-geometry", "160x24+0+0", "-fn", "6x13", *resources, "-e", "sh", "-c", f'"$@" 2>/proc/{os.getpid()}/fd/2', "sh", sys.executable, __file__, "inside"], env=env, check=True)
    finally:
        server.terminate()


inside_xterm() if sys.argv[1:] else main()

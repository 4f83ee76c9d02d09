"""The Python tools' part in a benchmark. Prints one figure: `peers.py TOOL WORK PROGRAM ARG...`"""

import asyncio
import sys
import time

KEYS = 20
OUR_KEYS = 1000


def answer(key):
    return f"line {23 + key}." if command[0] == "less" else f"<{key}>"


async def tui_test():
    from tui_test import TuiTest

    async with TuiTest.ephemeral() as terminal:
        await terminal.run(*command, cols=80, rows=24)
        await terminal.get_by_text(answer(0)).expect(timeout=60_000)
        start, half_drawn = time.perf_counter(), 0
        for key in range(1, KEYS + 1):
            await terminal.press("j")
            await terminal.get_by_text(answer(key)).expect(timeout=60_000)
            await terminal.wait_idle(timeout=60_000)
            half_drawn += f"end of {key}." not in await terminal.text()
        return half_drawn if work == "frames" else (time.perf_counter() - start) / KEYS


def pexpect():
    import pexpect

    child = pexpect.spawn(command[0], command[1:])
    child.expect_exact(answer(0))
    start = time.perf_counter()
    for key in range(1, KEYS + 1):
        child.send("j")
        child.expect_exact(answer(key))
    return (time.perf_counter() - start) / KEYS


def ttyproof():
    sys.path.insert(0, "../clients/python/src")
    from ttyproof import spawn

    with spawn(command, timeout=600) as app:
        app.expect(answer(0))
        app.screen()
        start = time.perf_counter()
        for key in range(1, OUR_KEYS + 1):
            if work == "expect":
                app.send("j")
                app.expect(answer(key))
            else:
                app.press("j")
                screen = app.screen()
                assert answer(key) in screen.text, screen
        return (time.perf_counter() - start) / OUR_KEYS


tool, work, *command = sys.argv[1:]
tools = {"pexpect": pexpect, "ttyproof": ttyproof, "tui-test": lambda: asyncio.run(tui_test())}
print(tools[tool]())

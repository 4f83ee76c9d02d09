"""Shows the count of its ticks, the time of the last one, and the time of the last Enter."""

import asyncio
import sys
import time


async def spin():
    start = time.monotonic()
    frame = frame_at = key_at = 0

    def elapsed():
        return round((time.monotonic() - start) * 1000)

    def draw():
        print(f"\x1b[2J\x1b[Hframe {frame} at {frame_at} ms, key at {key_at} ms")

    def read_key():
        nonlocal key_at
        sys.stdin.readline()
        key_at = elapsed()
        draw()

    asyncio.get_running_loop().add_reader(sys.stdin, read_key)
    while True:
        draw()
        await asyncio.sleep(0.08)
        frame, frame_at = frame + 1, elapsed()


asyncio.run(spin())

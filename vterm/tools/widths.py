#!/usr/bin/env python3
"""Prints this machine's `wcwidth` as Rust: tools/widths.py > src/width/table.rs

The prompt library links to that file.
With --list, prints a digit for each code point instead, or `-` where it has no width.
"""

import ctypes
import itertools
import locale
import platform
import sys

locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
widths = list(map(ctypes.CDLL(None).wcwidth, range(sys.maxunicode + 1)))

if sys.argv[1:] == ["--list"]:
    print("".join("-" if width < 0 else str(width) for width in widths))
    sys.exit()

runs = [
    f"({next(run)[0]:#x}, {'U' if width < 0 else width}),"
    for width, run in itertools.groupby(enumerate(widths), key=lambda pair: pair[1])
]
print(f"//! Written by `tools/widths.py` from the `wcwidth` of {' '.join(platform.libc_ver())}.\n")
print("use super::UNKNOWN as U;\n")
print("/// The first code point of each run, and the width of all in it.")
print("#[rustfmt::skip]")
print("pub(super) const RUNS: &[(u32, u8)] = &[")
for start in range(0, len(runs), 6):
    print("   ", *runs[start : start + 6])
print("];")

"""Writes the licences of all that the command holds, and prints them as one SPDX expression.

Usage: collect.py TARGET FOLDER
"""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent.parent
OWN = "(MIT OR Apache-2.0)"
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice|unlicense", re.IGNORECASE)
INTRODUCTION = f"""\
The ttyproof command holds Rust's standard library {OWN}, the colour names of
X.Org's rgb.txt (MIT, copyright The Open Group), and these crates.
"""
RULE = "\n" + "=" * 100 + "\n"


def output(*command: str) -> str:
    return subprocess.check_output(command, cwd=CHECKOUT, encoding="utf-8")


def linked_crates(target: str) -> list[dict[str, Any]]:
    """`cargo metadata` alone would also give what only tests, macros or other crates use."""
    selection = ["--package=ttyproof-cli", "--edges=normal,no-proc-macro", f"--target={target}"]
    tree = output("cargo", "tree", "--locked", "--prefix=none", "--color=never", *selection)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = ["metadata", "--locked", "--format-version=1", f"--filter-platform={target}"]
    crates = json.loads(output("cargo", *metadata))["packages"]
    return [it for it in crates if (it["name"], f"v{it['version']}") in linked]


def required(expression: str) -> set[str]:
    """The licences that have to be met, with one taken from each choice."""
    terms = set()
    for term in expression.split(" AND "):
        if term.count("(") != term.count(")"):
            sys.exit(f"cannot read the licence expression {expression}")
        choices = re.split(" OR |/", term.strip("()"))
        common = [it for it in ("MIT", "Apache-2.0") if it in choices]
        terms.add(OWN if len(common) == 2 else (common or choices)[0])
    return terms


def licence_texts(crate: dict[str, Any]) -> list[str]:
    files = sorted(Path(crate["manifest_path"]).parent.rglob("*"))
    named = [it for it in files if it.is_file() and LICENCE_FILE.match(it.name)]
    return [it.read_text("utf-8", "replace").strip() for it in named if it.suffix != ".rs"]


def notices(crates: list[dict[str, Any]]) -> str:
    """Lists the crates, and then each of their licence texts once."""
    lines = [INTRODUCTION]
    holders: dict[str, list[str]] = {}
    for crate in crates:
        name, authors = f"{crate['name']} {crate['version']}", ", ".join(crate["authors"])
        lines.append(f"{name}: {crate['license']}" + f"; by {authors}" * bool(authors))
        for text in licence_texts(crate):
            holders.setdefault(text, []).append(name)
    texts = (f"From {', '.join(names)}:\n\n{text}\n" for text, names in holders.items())
    return RULE.join(["\n".join(lines) + "\n", *texts])


def glibc_licence() -> str:
    # The first line names the distribution's build, whose source is the one to offer.
    version = output("ldd", "--version").splitlines()[0].removeprefix("ldd ")
    notice = (HERE / "glibc-notice").read_text("utf-8").format(version=version)
    # Parts of glibc have other notices, which distributions keep in one of these.
    places = ["/usr/share/doc/libc6/copyright", "/usr/share/licenses/glibc/LICENSES"]
    files = [HERE / "LGPL-2.1", *filter(Path.exists, map(Path, places))]
    return RULE.join([notice, *(it.read_text("utf-8", "replace") for it in files)])


def collect(target: str, folder: Path) -> str:
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("LICENSE-MIT", "LICENSE-APACHE"):
        shutil.copy(CHECKOUT / name, folder)
    shutil.copy(CHECKOUT / "cli/fonts/LICENSE", folder / "LICENSE-FONT")
    crates = linked_crates(target)
    terms = {term for crate in crates for term in required(crate["license"])}
    others = [it for it in crates if it["source"] is not None]
    (folder / "LICENSE-THIRD-PARTY").write_text(notices(others), "utf-8")
    if "-linux-gnu" in target:
        (folder / "LICENSE-GLIBC").write_text(glibc_licence(), "utf-8")
        terms.add("LGPL-2.1-or-later")
    return " AND ".join(sorted(terms))


if __name__ == "__main__":
    print(collect(sys.argv[1], Path(sys.argv[2])))

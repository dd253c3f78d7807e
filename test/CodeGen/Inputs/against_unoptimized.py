"""Runs random programs with and without optimization, and compares their lines.

usage: GENERATOR.py FOLDER FIRST-SEED PROGRAMS

The source of a program that differs stays in FOLDER.
"""

import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

LENGTHS = ["3", "8", "31", "64", "133", "250"]
BUILDS = [["-O2"], ["-O2", "-march=native"], ["-O2", "-fno-reduce", "-march=native"]]


def outputs(source: Path, flags: list[str]) -> list[str]:
    built = source.with_suffix("")
    subprocess.run(["floey-cc", "-w", *flags, source, "-o", built], check=True)
    printed = [subprocess.check_output([built, n], text=True) for n in LENGTHS]
    built.unlink()
    return "".join(printed).splitlines()


def check(program: Callable[[random.Random], str]) -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    failures = 0
    for seed in range(first, first + count):
        source = folder / f"{seed}.fly"
        source.write_text(program(random.Random(seed)))
        wanted = outputs(source, ["-O0"])
        before = failures
        for flags in BUILDS:
            pairs = zip(outputs(source, flags), wanted, strict=True)
            if wrong := next((pair for pair in pairs if pair[0] != pair[1]), None):
                print(source, *flags, f"printed {wrong[0]}, not {wrong[1]}", flush=True)
                failures += 1
        if failures == before:
            source.unlink()
    sys.exit(f"{failures} wrong builds" if failures else 0)

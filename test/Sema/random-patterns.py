"""Random nested arms take the first match, and are refused just when they should."""

# RUN: %{python} %s %t.fly

from __future__ import annotations

import itertools
import random
import subprocess
import sys
from pathlib import Path

path = Path(sys.argv[1])
rng = random.Random(1)
VALUES = ["N", "S(True)", "S(False)"]
PATTERNS = ["_", "_", "_", "S(_)", *VALUES]
Row = tuple[str, ...]


def matches(row: Row, value: Row) -> bool:
    return all(
        p in ("_", v) or (p == "S(_)" and v != "N") for p, v in zip(row, value)
    )


def first(rows: list[Row], value: Row) -> int:
    return next((i for i, row in enumerate(rows) if matches(row, value)), -1)


def run(rows: list[Row], values: list[Row]) -> subprocess.CompletedProcess[str]:
    arms = "\n| ".join(f"W({', '.join(r)}). return {i}" for i, r in enumerate(rows))
    calls = ".\n".join(f"println(f(W({', '.join(v)})))" for v in values)
    path.write_text(
        f"main: main data O = N | S(Bool) data W = W({', '.join('O' * len(rows[0]))})\n"
        f"fun f(w: W): Int {{ case w of [{arms}] }} fun main {{ {calls} }}"
    )
    return subprocess.run(["floey-run", path], capture_output=True, text=True)


def check(rows: list[Row], values: list[Row]) -> None:
    done = run(rows, values)
    assert done.stdout.split() == [str(first(rows, v)) for v in values], (rows, done)


everything = list(itertools.product(VALUES, repeat=3))
for _ in range(12):
    rows = [tuple(rng.choices(PATTERNS, k=3)) for _ in range(rng.randint(2, 8))]
    taken = {first(rows, value) for value in everything}
    if len(taken - {-1}) < len(rows):
        assert "error: " in (done := run(rows, [])).stderr and "arm" in done.stderr
        assert "no arm covers" not in done.stderr, (rows, done)
        rows = [row for i, row in enumerate(rows) if i in taken]
    if -1 in taken:
        example = run(rows, []).stderr.split("no arm covers 'W(")[1].split(")'")[0]
        missing = [v for v in everything if matches(tuple(example.split(", ")), v)]
        assert missing and all(first(rows, v) == -1 for v in missing), (rows, example)
        rows.append(("_",) * 3)
    check(rows, everything)

# A decision tree for these would have 2^30 leaves.
WIDTH = 60
rows = [
    tuple("N" if column // 2 == pair else "_" for column in range(WIDTH))
    for pair in range(WIDTH // 2)
]
check(
    [*rows, ("_",) * WIDTH],
    [tuple(rng.choices(VALUES, [1, 2, 2], k=WIDTH)) for _ in range(100)],
)

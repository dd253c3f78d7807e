"""Sums up the manual's tables in one, for the README."""

import re

_GROUPS = {
    "gaps": "built around a pattern that LLVM leaves in place",
    "ordinary": "common algorithms",
    "everyday": "on array values, strings and the library",
    "c": "of PolyBench, translated from C",
    "data": "on lists and trees",
}
_RIVALS = {"time / clang": "`clang -O3`", "time / OCaml": "`ocamlopt -O3`"}


def _rows(page: str, group: str) -> list[dict[str, str]]:
    """The rows of a group's table, each cell under its heading."""
    section = re.search(f"<!-- bench {group} -->.*?<!-- end -->", page, re.S)
    lines = re.findall(r"^\|(.*)\|$", section[0] if section else "", re.M)
    cells = [[cell.strip() for cell in line.split("|")] for line in lines]
    return [dict(zip(cells[0], row)) for row in cells[2:]]


def table(page: str) -> str:
    """The geometric means of the times on a page of figures."""
    lines = [
        "| programs | rival | time / rival | time / `-fno-reduce` |",
        "|---|---|--:|--:|",
    ]
    for group, kind in _GROUPS.items():
        rows = _rows(page, group)
        for heading, rival in _RIVALS.items():
            if rows and heading in (means := rows[-1]):
                times = f"{means[heading]} | {means.get('time / no-reduce', '')}"
                lines.append(f"| {len(rows) - 1} {kind} | {rival} | {times} |")
    return "\n".join(lines)

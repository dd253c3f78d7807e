"""Sums up the manual's tables in one, for the README."""

import re

_GROUPS = {
    "gaps": "built around a pattern that LLVM leaves in place",
    "ordinary": "common algorithms",
    "nests": "numeric loop nests",
    "everyday": "on array values, strings and the library",
    "c": "of PolyBench, translated from C",
    "data": "on lists and trees",
}
_RIVALS = {"time / clang": "`clang -O3`", "time / OCaml": "`ocamlopt -O3`"}


def _rows(page: str, group: str, title: str) -> list[dict[str, str]]:
    """The rows of one of a group's tables, each cell under its heading."""
    section = re.search(f"<!-- bench {group} -->.*?<!-- end -->", page, re.S)
    text = section[0] if section else ""
    found = re.search(rf"^\| {title} +\|.*?\n\n", text, re.M | re.S)
    lines = re.findall(r"^\|(.*)\|$", found[0] if found else "", re.M)
    cells = [[cell.strip() for cell in line.split("|")] for line in lines]
    return [dict(zip(cells[0], row)) for row in cells[2:]]


def table(page: str) -> str:
    """The geometric means of the times on a page of figures."""
    lines = []
    for group, kind in _GROUPS.items():
        rows = _rows(page, group, group)
        wide = _rows(page, group, f"{group} at x86-64-v3") or [{}]
        for heading, rival in _RIVALS.items():
            if rows and heading in (means := rows[-1]):
                lines.append(
                    {
                        "programs": f"{len(rows) - 1} {kind}",
                        "rival": rival,
                        "time / rival": means[heading],
                        "time / fastest peer": means.get("time / fastest", ""),
                        "the same at x86-64-v3": wide[-1].get("time / fastest", ""),
                        "time / `-fno-reduce`": means.get("time / no-reduce", ""),
                    }
                )
    if not lines:
        return ""
    headings = [key for key in lines[0] if any(line[key] for line in lines)]
    cells = [headings, *([line[key] for key in headings] for line in lines)]
    first, *rest = ("| " + " | ".join(row) + " |" for row in cells)
    return "\n".join([first, "|---|---|" + "--:|" * (len(headings) - 2), *rest])

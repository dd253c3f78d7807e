"""Writes a group's figures into the manual."""

import re
from pathlib import Path

from . import chart, headlines
from .measure import Failure
from .table import SECOND_TARGET, Table


def _losses(ratios: list[tuple[str, float]], rival: str) -> str:
    lost = sorted((r for r in ratios if round(r[1], 2) > 1), key=lambda r: -r[1])
    if not lost:
        return f"No program is slower than with {rival}."
    names = ", ".join(f"{name} ({value:.2f})" for name, value in lost)
    return f"Slower than with {rival}: {names}."


def _rewrite(page: Path, name: str, parts: list[str]) -> None:
    """Replaces what stands between a pair of marks."""
    begin, end = f"<!-- bench {name} -->", "<!-- end -->"
    text = page.read_text()
    section = re.search(f"{begin}.*?{end}", text, re.S)
    if not section:
        raise Failure(f"{page} has no {begin} ... {end}")
    page.write_text(text.replace(section[0], "\n\n".join([begin, *parts, end])))


def update(page: Path, table: Table, method: str) -> None:
    """Replaces a group's table and chart, and the headlines of a README above."""
    group = table.group
    parts = [table.as_markdown(with_patterns=True)]
    if ratios := table.values("time_ratio"):
        title = f"Time over that of {group.rival}: {group.name}"
        image = page.parent / "charts" / f"{group.name}.svg"
        image.parent.mkdir(exist_ok=True)
        image.write_text(chart.draw(title, ratios))
        parts.insert(0, f"![{title}](charts/{image.name})")
        parts.append(_losses(ratios, f"`{group.rival}`"))
    for prefix, where in (("", ""), (SECOND_TARGET, f" at {table.second_target}")):
        if ratios := table.values(prefix + "time_over_fastest"):
            parts.append(_losses(ratios, f"the fastest peer{where}"))
    _rewrite(page, group.name, [*parts, f"Measured on: {method}."])
    readme = page.resolve().parent.parent / "README.md"
    if readme.exists() and "<!-- bench headlines -->" in readme.read_text():
        _rewrite(readme, "headlines", [headlines.table(page.read_text())])

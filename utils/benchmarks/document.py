"""Writes a group's figures into the manual."""

import re
from pathlib import Path

from . import chart
from .measure import Failure
from .table import Table


def _losses(ratios: list[tuple[str, float]], rival: str) -> str:
    lost = sorted((r for r in ratios if round(r[1], 2) > 1), key=lambda r: -r[1])
    if not lost:
        return f"No program is slower than with `{rival}`."
    names = ", ".join(f"{name} ({value:.2f})" for name, value in lost)
    return f"Slower than with `{rival}`: {names}."


def update(page: Path, table: Table, method: str) -> None:
    """Replaces what stands between the group's marks, and its chart."""
    group = table.group
    begin, end = f"<!-- bench {group.name} -->", "<!-- end -->"
    text = page.read_text()
    section = re.search(f"{begin}.*?{end}", text, re.S)
    if not section:
        raise Failure(f"{page} has no {begin} ... {end}")
    parts = [begin, table.as_markdown(with_patterns=True)]
    if ratios := table.values("time_ratio"):
        title = f"Speed-up over {group.rival}: {group.name}"
        image = page.parent / "charts" / f"{group.name}.svg"
        image.parent.mkdir(exist_ok=True)
        image.write_text(chart.draw(title, [(name, 1 / r) for name, r in ratios]))
        parts.insert(1, f"![{title}](charts/{image.name})")
        parts.append(_losses(ratios, group.rival))
    parts += [f"Measured on: {method}.", end]
    page.write_text(text.replace(section[0], "\n\n".join(parts)))

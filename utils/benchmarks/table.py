"""A group's results, and their forms as text and JSON."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, field

from .programs import Program
from .workbench import Workbench

Figures = dict[str, float]

#: Starts the keys of the figures taken with --also-march.
SECOND_TARGET = "also_"


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    style: str = "{:.2f}"
    #: Ratios have a geometric mean.
    is_ratio: bool = False
    #: If not, it is in the JSON only.
    is_shown: bool = True


def ratio(key: str, heading: str) -> Column:
    return Column(key, heading, is_ratio=True)


def milliseconds(key: str, heading: str) -> Column:
    return Column(key, f"{heading} ms", "{:.1f}")


SPREAD = Column("spread", "spread", "{:.0%}")


@dataclass(frozen=True)
class Group:
    name: str
    programs: list[Program]
    columns: list[Column]
    measure: Callable[[Workbench, Program], Figures]
    #: Whose time the figure "time_ratio" is divided by.
    rival: str = ""
    #: Why the group cannot run here.
    obstacle: str = ""
    #: It takes too long to repeat, whatever --runs says.
    runs_once: bool = False
    #: It runs against each peer, and at both targets.
    has_peers: bool = False


@dataclass
class Table:
    group: Group
    second_target: str | None = None
    rows: list[tuple[Program, Figures]] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)

    def values(self, key: str) -> list[tuple[str, float]]:
        return [(p.name, figures[key]) for p, figures in self.rows if key in figures]

    def means(self) -> Figures:
        return {
            column.key: statistics.geometric_mean(value for _, value in values)
            for column in self.group.columns
            if column.is_ratio and (values := self.values(column.key))
        }

    def as_json(self) -> dict[str, object]:
        return {
            "programs": {program.name: figures for program, figures in self.rows},
            "geometric_means": self.means(),
            "failures": self.failures,
        }

    def as_markdown(self, with_patterns: bool = False) -> str:
        """A table for each target, padded so that it reads as well on a terminal."""
        shown = [
            column
            for column in self.group.columns
            if column.is_shown and any(value for _, value in self.values(column.key))
        ]
        second = [column for column in shown if column.key.startswith(SECOND_TARGET)]
        first = [column for column in shown if column not in second]
        tables = [self._table(self.group.name, first, with_patterns)]
        if second:
            title = f"{self.group.name} at {self.second_target}"
            tables.append(self._table(title, second, with_patterns=False))
        return "\n\n".join(tables)

    def _table(self, title: str, columns: list[Column], with_patterns: bool) -> str:
        def line(label: str, figures: Figures) -> list[str]:
            return [label] + [
                c.style.format(figures[c.key]) if c.key in figures else ""
                for c in columns
            ]

        lines = [[title] + [column.heading for column in columns]]
        for program, figures in self.rows:
            note = f": {program.pattern}" if with_patterns and program.pattern else ""
            lines.append(line(program.name + note, figures))
        if means := self.means():
            lines.append(line("geometric mean", means))
        return _lay_out(lines)


def _lay_out(lines: list[list[str]]) -> str:
    first, *rest = (max(map(len, cells)) for cells in zip(*lines))
    rule = ["-" * first] + ["-" * (width - 1) + ":" for width in rest]
    return "\n".join(
        "| " + " | ".join([label.ljust(first), *map(str.rjust, cells, rest)]) + " |"
        for label, *cells in [lines[0], rule, *lines[1:]]
    )

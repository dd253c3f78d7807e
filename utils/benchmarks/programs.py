"""Finds the benchmark programs."""

import re
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Program:
    name: str
    source: Path
    #: For a run of some tenths of a second, and for one of milliseconds.
    args: list[str] = field(default_factory=list)
    small: list[str] = field(default_factory=list)
    pattern: str = ""


def _read(source: Path) -> Program:
    text = source.read_text()
    header = dict(re.findall(r"^-- (args|small|pattern): *(.*)", text, re.M))
    args, small = header.get("args", "").split(), header.get("small", "").split()
    return Program(source.stem, source, args, small, header.get("pattern", ""))


def in_group(group: str) -> list[Program]:
    """The Floey programs of a folder beside this file; twins have the same stem."""
    folder = Path(__file__).with_name(group)
    return [_read(source) for source in sorted(folder.glob("*.fly"))]


def c_programs(folder: Path) -> list[Program]:
    """The C files under a folder that define `main`."""
    return [
        Program(source.stem, source)
        for source in sorted(folder.rglob("*.c"))
        if re.search(rb"^(int\s+)?main\s*\(", source.read_bytes(), re.M)
    ]

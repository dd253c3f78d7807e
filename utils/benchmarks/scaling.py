"""How the optimizer's time, memory and output grow with its input."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import generated
from .measure import Command
from .programs import Program
from .table import Column, Figures, Group, milliseconds
from .workbench import Workbench


@dataclass(frozen=True)
class _Shape:
    generate: Callable[[int], Iterator[str]]
    size: int
    description: str


_SHAPES = {
    shape.generate.__name__: shape
    for shape in [
        _Shape(generated.statements, 100_000, "in a row"),
        _Shape(generated.diamonds, 10_000, "joined by entries"),
        _Shape(generated.invariants, 300, "tested in one loop"),
        _Shape(generated.chain, 2_000, "tests, each arm with a value of its own"),
        _Shape(generated.nest, 50, "loops, one in another"),
    ]
}

_COLUMNS = [
    Column("size", "size", "{:,.0f}"),
    milliseconds("tenth_ms", "a tenth,"),
    milliseconds("whole_ms", "whole,"),
    Column("time_growth", "time growth", "{:.1f}"),
    Column("whole_peak_mb", "peak MB", "{:.0f}"),
    Column("whole_input_kb", "input kB", "{:,.0f}"),
    Column("whole_output_kb", "output kB", "{:,.0f}"),
    Column("output_growth", "output growth", "{:.1f}"),
]


def _measure(bench: Workbench, program: Program) -> Figures:
    shape = _SHAPES[program.name]
    size = max(shape.size // 100, 20) if bench.small else shape.size
    figures: Figures = {"size": size}
    commands: dict[str, Command] = {}
    for part, count in (("tenth", size // 10), ("whole", size)):
        source = bench.work / f"{program.name}.{part}.fly"
        text = "\n".join(shape.generate(count)) + "\n"
        figures[f"{part}_input_kb"] = source.write_text(text) / 1000
        commands[part] = [bench.tools / "floey-opt", "-O2", source]
    for part, timing in bench.meter.interleave(commands).items():
        figures[f"{part}_ms"] = 1000 * timing.seconds
        figures[f"{part}_peak_mb"] = timing.peak_mb
        figures[f"{part}_output_kb"] = len(timing.runs[0].output[0]) / 1000
    figures["time_growth"] = figures["whole_ms"] / figures["tenth_ms"]
    figures["output_growth"] = figures["whole_output_kb"] / figures["tenth_output_kb"]
    return figures


def scaling() -> Group:
    programs = [
        Program(name, Path(generated.__file__), pattern=shape.description)
        for name, shape in _SHAPES.items()
    ]
    return Group("scaling", programs, _COLUMNS, _measure)

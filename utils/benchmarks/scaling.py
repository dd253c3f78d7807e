"""How the time and memory from source to executable grow with the source."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import generated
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
        _Shape(generated.calls, 10_000, "in a chain"),
        _Shape(generated.shared_calls, 10_000, "a chain, each called twice"),
        _Shape(generated.arrays, 10_000, "a chain, each with an array"),
        _Shape(generated.array_ring, 10_000, "the same, closed to a cycle"),
        _Shape(generated.nested_group, 10_000, "local, and mutually recursive"),
        _Shape(generated.list_calls, 10_000, "a chain that rebuilds a list"),
        _Shape(generated.list_ring, 10_000, "the same, closed to a cycle"),
        _Shape(generated.list_group, 10_000, "tail calls to both neighbours"),
        _Shape(generated.list_hub, 10_000, "all recursive through one"),
        _Shape(generated.loop_calls, 2_000, "a chain, each with a loop"),
        _Shape(generated.loop_tree, 2_000, "a tree of the same"),
        _Shape(generated.loop_row, 2_000, "the same, all called by one"),
        _Shape(generated.exports, 2_000, "the same, independent"),
        _Shape(generated.types, 2_000, "each built and summed"),
    ]
}

_COLUMNS = [
    Column("size", "size", "{:,.0f}"),
    milliseconds("tenth_ms", "a tenth,"),
    milliseconds("whole_ms", "whole,"),
    Column("time_growth", "time growth", "{:.1f}"),
    Column("whole_peak_mb", "peak MB", "{:.0f}"),
    Column("memory_growth", "memory growth", "{:.1f}"),
    milliseconds("plain_ms", "-fno-reduce,"),
    Column("plain_peak_mb", "its peak MB", "{:.0f}"),
    Column("over_plain", "time over it"),
]


def _measure(bench: Workbench, program: Program) -> Figures:
    shape = _SHAPES[program.name]
    size = max(shape.size // 500, 20) if bench.small else shape.size
    figures: Figures = {"size": size}
    for part, count in (("tenth", size // 10), ("whole", size), ("plain", size)):
        flags = ["-fno-reduce"] if part == "plain" else []
        output = bench.work / f"{program.name}-{part}"
        source = output.with_suffix(".fly")
        text = "\n".join(shape.generate(count)) + "\n"
        figures[f"{part}_input_kb"] = source.write_text(text) / 1000
        run = bench.meter.run(bench.floey_cc(source, output, *flags))
        figures[f"{part}_ms"] = 1000 * run.seconds
        figures[f"{part}_peak_mb"] = run.peak_mb
        figures[f"{part}_output_kb"] = output.stat().st_size / 1000
    for key, figure in (("time", "ms"), ("memory", "peak_mb"), ("output", "output_kb")):
        figures[f"{key}_growth"] = (
            figures[f"whole_{figure}"] / figures[f"tenth_{figure}"]
        )
    figures["over_plain"] = figures["whole_ms"] / figures["plain_ms"]
    return figures


def scaling() -> Group:
    programs = [
        Program(name, Path(generated.__file__), pattern=shape.description)
        for name, shape in _SHAPES.items()
    ]
    return Group("scaling", programs, _COLUMNS, _measure, runs_once=True)

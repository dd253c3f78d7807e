"""Floey against Clang: programs with C twins, and C programs translated."""

import resource
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from .measure import Command, code_size, execute
from .programs import Program, c_programs, in_group
from .table import SPREAD, Column, Figures, Group, milliseconds, ratio
from .workbench import Workbench

RIVAL = "clang -O3"

_COLUMNS = [
    milliseconds("floey_ms", "Floey"),
    milliseconds("clang_ms", "clang"),
    SPREAD,
    ratio("time_ratio", "time / clang"),
    ratio("time_over_no_reduce", "time / no-reduce"),
    ratio("instructions_over_clang", "instr. / clang"),
    ratio("instructions_over_no_reduce", "instr. / no-reduce"),
    ratio("size_over_no_reduce", "size / no-reduce"),
    ratio("compile_over_clang", "compile / clang"),
]


class _Contest:
    """One program, built by Floey with and without the reduction, and by Clang."""

    def __init__(
        self, bench: Workbench, floey: Path, c: Path, c_flags: list[str]
    ) -> None:
        self.bench, self.floey, self.c, self.c_flags = bench, floey, c, c_flags
        self.built = {
            side: bench.work / f"{floey.stem}.{side}"
            for side in ("floey", "no_reduce", "clang")
        }
        execute(bench.floey_cc(floey, self.built["floey"]))
        execute(bench.floey_cc(floey, self.built["no_reduce"], "-fno-reduce"))
        execute(bench.clang_cc(c, self.built["clang"], "-O3", *c_flags))

    def _commands(self, args: list[str]) -> Mapping[str, Command]:
        return {side: [path, *args] for side, path in self.built.items()}

    def time(self, args: list[str]) -> Figures:
        timings = self.bench.meter.race(self._commands(args))
        floey, clang = timings["floey"], timings["clang"]
        return {f"{side}_ms": 1000 * t.seconds for side, t in timings.items()} | {
            "spread": max(floey.spread, clang.spread),
            "time_ratio": floey.over(clang),
            "speed_up": 1 / floey.over(clang),
            "time_over_no_reduce": floey.over(timings["no_reduce"]),
            "peak_over_clang": floey.peak_mb / clang.peak_mb,
        }

    def instructions(self, args: list[str]) -> Figures:
        counts = {
            side: self.bench.meter.count_instructions(command)
            for side, command in self._commands(args).items()
        }
        figures: Figures = {f"{side}_instructions": n for side, n in counts.items()}
        for side in ("clang", "no_reduce"):
            figures[f"instructions_over_{side}"] = counts["floey"] / counts[side]
        return figures

    def size(self) -> Figures:
        output = self.bench.work / "sized.o"

        def size_with(*flags: str) -> int:
            execute(self.bench.floey_cc(self.floey, output, "-c", *flags))
            return code_size(output)

        floey, no_reduce = size_with(), size_with("-fno-reduce")
        return {
            "floey_bytes": floey,
            "no_reduce_bytes": no_reduce,
            "size_over_no_reduce": floey / no_reduce,
        }

    def compile_time(self) -> Figures:
        bench, output = self.bench, self.bench.work / "compiled"
        floey, clang = bench.meter.interleave(
            {
                "floey": bench.floey_cc(self.floey, output),
                "clang": bench.clang_cc(self.c, output, "-O2", *self.c_flags),
            }
        ).values()
        return {
            "floey_compile_ms": 1000 * floey.seconds,
            "clang_compile_ms": 1000 * clang.seconds,
            "compile_over_clang": floey.over(clang),
        }

    def measure(self, program: Program) -> Figures:
        wanted = self.bench.measures
        figures: Figures = {}
        if "time" in wanted:
            figures |= self.time(self.bench.arguments(program))
        if "instructions" in wanted:
            figures |= self.instructions(program.small)
        if "size" in wanted:
            figures |= self.size()
        if "compile" in wanted:
            figures |= self.compile_time()
        return figures


def _measure_twins(bench: Workbench, program: Program) -> Figures:
    twin, flags = program.source.with_suffix(".c"), []
    if not twin.exists():
        twin, flags = twin.with_suffix(".cpp"), ["--driver-mode=g++", "-std=c++20"]
    return _Contest(bench, program.source, twin, flags).measure(program)


def _twins(name: str, *further: Column) -> Group:
    return Group(name, in_group(name), [*_COLUMNS, *further], _measure_twins, RIVAL)


def gaps() -> Group:
    return _twins("gaps", replace(ratio("speed_up", "speed-up"), is_shown=False))


def ordinary() -> Group:
    return _twins("ordinary")


def everyday() -> Group:
    return _twins("everyday", ratio("peak_over_clang", "peak / clang"))


def translated(folder: Path, c_flags: list[str]) -> Group:
    """The C programs under a folder, against themselves through floey-from-c."""

    def measure(bench: Workbench, program: Program) -> Figures:
        # Floey keeps large local arrays off the stack; C needs the room.
        _, most = resource.getrlimit(resource.RLIMIT_STACK)
        resource.setrlimit(resource.RLIMIT_STACK, (most, most))
        flags = [f"-I{program.source.parent}", *c_flags]
        floey = bench.work / f"{program.name}.fly"
        translator = bench.tools / "floey-from-c"
        execute([translator, program.source, "-o", floey, "--", *flags])
        return _Contest(bench, floey, program.source, flags).measure(program)

    return Group("c", c_programs(folder), _COLUMNS, measure, RIVAL)

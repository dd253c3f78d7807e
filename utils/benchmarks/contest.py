"""One program, built by Floey with and without the reduction, and by its peers."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from .measure import Command, code_size, execute
from .programs import Program
from .table import SECOND_TARGET, Figures
from .workbench import Workbench

# Compile times vary less than run times do.
_MOST_COMPILE_RUNS = 3


@dataclass(frozen=True)
class Contest:
    bench: Workbench
    floey: Path
    c: Path
    c_flags: list[str] = field(default_factory=list)
    #: The command that made `floey` out of `c`, if one did.
    translation: Command | None = None
    #: Only the spans that the program marks are timed.
    has_spans: bool = False
    _built: dict[str, Path] = field(default_factory=dict, init=False)

    def _executable(self, side: str) -> Path:
        if side not in self._built:
            bench = self.bench
            target = [bench.march] if bench.march else []
            path = bench.work / ".".join([self.floey.stem, *target, side])
            if side in bench.peers:
                execute(bench.peer_cc(side, self.c, path, "-O3", *self.c_flags))
            else:
                flags = ["-fno-reduce"] if side == "no_reduce" else []
                execute(bench.floey_cc(self.floey, path, *flags))
            self._built[side] = path
        return self._built[side]

    def time(self, args: list[str]) -> Figures:
        bench = self.bench
        sides = ["floey", *["no_reduce"] * bench.times_no_reduce, *bench.peers]
        built = {side: self._executable(side) for side in sides}
        timings = bench.meter.race(built, args, self.has_spans)
        floey, clang = timings["floey"], timings["clang"]
        fastest = min((timings[peer] for peer in bench.peers), key=lambda t: t.seconds)
        figures = {f"{side}_ms": 1000 * t.seconds for side, t in timings.items()} | {
            "spread": max(timing.spread for timing in (floey, clang, fastest)),
            "time_ratio": floey.over(clang),
            "speed_up": 1 / floey.over(clang),
            "peak_over_clang": floey.peak_mb / clang.peak_mb,
        }
        for side in sides[1:]:
            if side != "clang":
                figures[f"time_over_{side}"] = floey.over(timings[side])
        if len(bench.peers) > 1:
            figures["time_over_fastest"] = floey.over(fastest)
        return figures

    def time_at_second_target(self, args: list[str]) -> Figures:
        bench = replace(self.bench, march=self.bench.also_march, times_no_reduce=False)
        figures = replace(self, bench=bench).time(args)
        return {SECOND_TARGET + key: value for key, value in figures.items()}

    def instructions(self, args: list[str]) -> Figures:
        counts = {
            side: self.bench.meter.count_instructions([self._executable(side), *args])
            for side in ("floey", "no_reduce", "clang")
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
        commands = {
            "floey": bench.floey_cc(self.floey, output),
            "clang": bench.peer_cc("clang", self.c, output, "-O2", *self.c_flags),
        }
        if self.translation:
            commands["translation"] = self.translation
        timings = bench.meter.interleave(commands, min(bench.runs, _MOST_COMPILE_RUNS))
        floey, clang = timings["floey"], timings["clang"]
        figures = {
            "floey_compile_ms": 1000 * floey.seconds,
            "clang_compile_ms": 1000 * clang.seconds,
            "compile_over_clang": floey.over(clang),
        }
        if translation := timings.get("translation"):
            figures["translation_ms"] = 1000 * translation.seconds
            both = floey.over(clang) + translation.over(clang)
            figures["translation_and_compile_over_clang"] = both
        return figures

    def measure(self, program: Program) -> Figures:
        wanted = self.bench.measures
        figures: Figures = {}
        if "time" in wanted:
            figures |= self.time(self.bench.arguments(program))
            if self.bench.also_march:
                figures |= self.time_at_second_target(self.bench.arguments(program))
        if "instructions" in wanted:
            figures |= self.instructions(program.small)
        if "size" in wanted:
            figures |= self.size()
        if "compile" in wanted:
            figures |= self.compile_time()
        return figures

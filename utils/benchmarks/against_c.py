"""Floey against C compilers: programs with C twins, and C programs translated."""

import resource
from dataclasses import replace
from pathlib import Path

from .contest import Contest
from .measure import Command, execute
from .peers import PEERS
from .programs import Program, c_programs, in_group
from .table import SECOND_TARGET, SPREAD, Column, Figures, Group, milliseconds, ratio
from .workbench import Workbench

RIVAL = "clang -O3"

_TIMES = [
    milliseconds("floey_ms", "Floey"),
    *(milliseconds(f"{peer}_ms", heading) for peer, heading in PEERS.items()),
    SPREAD,
    ratio("time_ratio", "time / clang"),
    replace(ratio("time_over_gcc", "time / gcc"), is_shown=False),
    replace(ratio("time_over_polly", "time / Polly"), is_shown=False),
    ratio("time_over_fastest", "time / fastest"),
]
_COLUMNS = [
    *_TIMES,
    *(replace(column, key=SECOND_TARGET + column.key) for column in _TIMES),
    ratio("time_over_no_reduce", "time / no-reduce"),
    ratio("instructions_over_clang", "instr. / clang"),
    ratio("instructions_over_no_reduce", "instr. / no-reduce"),
    ratio("size_over_no_reduce", "size / no-reduce"),
    ratio("compile_over_clang", "compile / clang"),
    ratio("translation_and_compile_over_clang", "with translation"),
]


def _measure_twins(bench: Workbench, program: Program) -> Figures:
    twin = program.source.with_suffix(".c")
    if not twin.exists():
        twin = twin.with_suffix(".cpp")
    return Contest(bench, program.source, twin).measure(program)


def _twins(name: str, *further: Column) -> Group:
    columns = [*_COLUMNS, *further]
    return Group(name, in_group(name), columns, _measure_twins, RIVAL, has_peers=True)


def gaps() -> Group:
    return _twins("gaps", replace(ratio("speed_up", "speed-up"), is_shown=False))


def ordinary() -> Group:
    return _twins("ordinary")


def nests() -> Group:
    return _twins("nests")


def everyday() -> Group:
    return _twins("everyday", ratio("peak_over_clang", "peak / clang"))


def translated(folder: Path, c_flags: list[str], has_spans: bool) -> Group:
    """The C programs under a folder, against themselves through floey-from-c."""
    # After the program's own folders, so that span.h hides no header of theirs.
    spans = ["-idirafter", str(Path(__file__).parent)]
    spans += ["-DFLOEY_BENCH_SPANS"] * has_spans

    def measure(bench: Workbench, program: Program) -> Figures:
        # Floey keeps large local arrays off the stack; C needs the room.
        _, most = resource.getrlimit(resource.RLIMIT_STACK)
        resource.setrlimit(resource.RLIMIT_STACK, (most, most))
        c = program.source
        flags = [f"-I{c.parent}", *c_flags, *spans]
        floey = bench.work / f"{program.name}.fly"
        translator = bench.tools / "floey-from-c"
        translation: Command = [translator, c, "-o", floey, "--", *flags]
        execute(translation)
        return Contest(bench, floey, c, flags, translation, has_spans).measure(program)

    return Group("c", c_programs(folder), _COLUMNS, measure, RIVAL, has_peers=True)

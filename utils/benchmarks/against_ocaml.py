"""Floey's lists and trees against OCaml's, and against std::map."""

import shutil
from pathlib import Path

from .measure import execute
from .programs import Program, in_group
from .table import SPREAD, Column, Figures, Group, milliseconds, ratio
from .workbench import Workbench

_COLUMNS = [
    milliseconds("floey_ms", "Floey"),
    milliseconds("ocaml_ms", "OCaml"),
    SPREAD,
    ratio("time_ratio", "time / OCaml"),
    Column("floey_peak_mb", "Floey MB", "{:.1f}"),
    Column("ocaml_peak_mb", "OCaml MB", "{:.1f}"),
    ratio("peak_over_ocaml", "peak / OCaml"),
    ratio("time_over_cpp", "time / std::map"),
]


def _build(bench: Workbench, program: Program) -> dict[str, Path]:
    floey, ocaml, cpp = (
        bench.work / f"{program.name}.{side}" for side in ("floey", "ocaml", "map")
    )
    execute(bench.floey_cc(program.source, floey))
    # ocamlopt writes beside its input, and names a module after it.
    copy = shutil.copy(program.source.with_suffix(".ml"), bench.work / "twin.ml")
    execute(["ocamlopt", "-O3", copy, "-o", ocaml])
    built = {"floey": floey, "ocaml": ocaml}
    if (source := program.source.with_suffix(".cpp")).exists():
        execute(bench.peer_cc("clang", source, cpp, "-O3"))
        built["cpp"] = cpp
    return built


def _measure(bench: Workbench, program: Program) -> Figures:
    timings = bench.meter.race(_build(bench, program), bench.arguments(program))
    floey, ocaml = timings["floey"], timings["ocaml"]
    figures = {
        "spread": max(timing.spread for timing in timings.values()),
        "time_ratio": floey.over(ocaml),
        "peak_over_ocaml": floey.peak_mb / ocaml.peak_mb,
    }
    for side, timing in timings.items():
        figures[f"{side}_ms"] = 1000 * timing.seconds
        figures[f"{side}_peak_mb"] = timing.peak_mb
    if "cpp" in timings:
        figures["time_over_cpp"] = floey.over(timings["cpp"])
    return figures


def data() -> Group:
    missing = "ocamlopt is not installed (Debian's package is ocaml-nox)"
    obstacle = "" if shutil.which("ocamlopt") else missing
    return Group("data", in_group("data"), _COLUMNS, _measure, "ocamlopt -O3", obstacle)

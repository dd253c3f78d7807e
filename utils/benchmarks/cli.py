"""The command line of utils/bench."""

import argparse
import json
import platform
import shlex
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from . import against_c, against_ocaml, document, scaling
from .measure import Failure, Meter
from .options import ROOT, add_build_options
from .peers import PEERS, WIDE_TARGET, find_clang, find_peer, runs_wide_target
from .programs import Program
from .table import Group, Table
from .workbench import MEASURES, Workbench

_GROUPS = {
    "gaps": against_c.gaps,
    "ordinary": against_c.ordinary,
    "nests": against_c.nests,
    "everyday": against_c.everyday,
    "data": against_ocaml.data,
    "scaling": scaling.scaling,
}
_BUILDS = [*PEERS, "no-reduce"]


def _builds(text: str) -> list[str]:
    names = text.split(",")
    if unknown := [name for name in names if name not in _BUILDS]:
        choices = ", ".join(_BUILDS)
        raise argparse.ArgumentTypeError(f"'{unknown[0]}' is not one of {choices}")
    return names


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="utils/bench",
        description="Measures Floey against clang -O3, gcc -O3, Polly and ocamlopt."
        " Every program must print what its twin prints. docs/performance.md has"
        " the method.",
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="[GROUP/]NAME", help="run only these programs")
    add("--group", action="append", choices=_GROUPS, help="run only this group")
    add(
        "--measure",
        action="append",
        choices=MEASURES,
        help="take only this measure of the programs that run against Clang",
    )
    add(
        "--peers",
        type=_builds,
        default=_BUILDS,
        metavar="LIST",
        help=f"the builds to time (default {','.join(_BUILDS)}); Clang's always is",
    )
    add("--runs", type=int, default=5, help="timed runs of each build (default 5)")
    add("--small", action="store_true", help="use inputs that take milliseconds")
    add("--march", metavar="CPU", help="pass -march=CPU to Floey and to its peers")
    add(
        "--also-march",
        metavar="CPU",
        help="take the times again for this CPU, or for `none` (default: without"
        f" --march, {WIDE_TARGET} on x86-64)",
    )
    add(
        "--c-folder",
        type=Path,
        metavar="DIR",
        help="time each C program under DIR through floey-from-c, not the groups",
    )
    add("--cflags", default="", help="flags for those, as in --cflags='-DN=9 -Ilib'")
    add(
        "--spans",
        action="store_true",
        help="time only what those programs mark; see utils/benchmarks/span.h",
    )
    add("--json", action="store_true", help="print every figure as JSON")
    add(
        "--update-docs",
        nargs="?",
        type=Path,
        const=ROOT / "docs" / "performance.md",
        metavar="PAGE",
        help="write the tables and charts into PAGE (default docs/performance.md)",
    )
    add_build_options(parser)
    add("--gcc", default="gcc", metavar="PATH", help="default: gcc")
    return parser


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _only(names: list[str], groups: list[Group]) -> list[Group]:
    def spellings(group: Group, program: Program) -> set[str]:
        return {program.name, f"{group.name}/{program.name}"}

    known = {s for group in groups for p in group.programs for s in spellings(group, p)}
    if unknown := [name for name in names if name not in known]:
        choices = ", ".join(sorted(name for name in known if "/" in name))
        raise Failure(f"no program is named {unknown[0]}; there are {choices}")
    return [
        replace(group, programs=chosen)
        for group in groups
        if (chosen := [p for p in group.programs if spellings(group, p) & {*names}])
    ]


def _choose_groups(options: argparse.Namespace) -> list[Group]:
    names = options.group or ([] if options.c_folder else _GROUPS)
    groups = [_GROUPS[name]() for name in names]
    if folder := options.c_folder:
        flags = shlex.split(options.cflags)
        groups.append(against_c.translated(folder, flags, options.spans))
        if not groups[-1].programs:
            raise Failure(f"no C file under {folder} defines main")
    return _only(options.names, groups) if options.names else groups


def _second_target(options: argparse.Namespace, missing: list[str]) -> str | None:
    if options.also_march:
        return None if options.also_march == "none" else str(options.also_march)
    if options.march or platform.machine() != "x86_64":
        return None
    if runs_wide_target():
        return WIDE_TARGET
    missing.append(f"not at {WIDE_TARGET}, which this processor lacks")
    return None


def _set_up(options: argparse.Namespace, work: Path) -> Workbench:
    if not (options.tools / "floey-cc").exists():
        raise Failure(f"no floey-cc in {options.tools}: build it with utils/check")
    # A foreign program has no small input, and callgrind would take hours.
    usual = ("time", "compile") if options.c_folder else MEASURES
    measures = set(options.measure or usual)
    if "instructions" in measures and not shutil.which("valgrind"):
        _say("instructions are not counted: valgrind is not installed")
        measures.remove("instructions")
    work.mkdir(parents=True, exist_ok=True)
    clang = options.clang or find_clang(options.tools)
    peers, missing = {}, []
    for name, heading in PEERS.items():
        try:
            if name == "clang" or name in options.peers:
                peers[name] = find_peer(name, clang, options.gcc)
        except Failure as failure:
            missing.append(f"without {heading}, as {failure}")
    also_march = _second_target(options, missing)
    for note in missing:
        _say(f"warning: measuring {note}")
    return Workbench(
        tools=options.tools.resolve(),
        peers=peers,
        times_no_reduce="no-reduce" in options.peers,
        work=work,
        meter=Meter(work, clang, options.runs),
        runs=options.runs,
        measures=frozenset(measures),
        small=options.small,
        march=options.march,
        also_march=also_march,
        missing=missing,
    )


def _run_group(bench: Workbench, group: Group) -> Table:
    table = Table(group, bench.also_march)
    for number, program in enumerate(group.programs, 1):
        _say(f"[{number}/{len(group.programs)}] {group.name}/{program.name}")
        try:
            table.rows.append((program, group.measure(bench, program)))
        except Failure as failure:
            table.failures[program.name] = str(failure)
            _say(f"error: {program.name}: {failure}")
    return table


def _run(options: argparse.Namespace, work: Path) -> int:
    groups = _choose_groups(options)
    bench = _set_up(options, work.resolve())
    once = replace(bench, runs=1)
    used = once if all(group.runs_once for group in groups) else bench
    method = used.describe(with_peers=any(group.has_peers for group in groups))
    tables = []
    for group in groups:
        if group.obstacle:
            _say(f"skipping the {group.name} group: {group.obstacle}")
            continue
        table = _run_group(bench, group)
        tables.append(table)
        if table.rows and not options.json:
            print(table.as_markdown(), end="\n\n", flush=True)
        if options.update_docs and not table.failures:
            used = once if group.runs_once else bench
            document.update(options.update_docs, table, used.describe(group.has_peers))
    if options.json:
        results = {table.group.name: table.as_json() for table in tables}
        report = {"method": method, "also_march": bench.also_march, "groups": results}
        print(json.dumps(report, indent=2))
    else:
        print(f"{method}.")
    if failed := [name for table in tables for name in table.failures]:
        raise Failure(f"failed, and left out of the means: {', '.join(failed)}")
    return 0


def main() -> int:
    parser = _parser()
    options = parser.parse_intermixed_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    if options.spans and not options.c_folder:
        parser.error("--spans needs --c-folder")
    try:
        with tempfile.TemporaryDirectory(prefix="floey-bench-") as scratch:
            return _run(options, options.keep or Path(scratch))
    except (Failure, OSError) as failure:
        _say(f"error: {failure}")
        return 1
    except KeyboardInterrupt:
        return 130

"""The command line of utils/compare-loops."""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import Failure
from benchmarks.options import add_build_options
from benchmarks.peers import find_clang

from .count import Compilers, Counts, count
from .generate import KINDS, Loop, generate

_LOOPS_PER_PROGRAM = 60


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="utils/compare-loops",
        description="Generates C loops, counts their instructions with floey-cc -O2,"
        " with -fno-reduce and with clang -O3, and lists those where Floey does worst.",
    )
    add = parser.add_argument
    add("seeds", nargs="*", type=int, metavar="SEED", help="take only these loops")
    add("--seed", type=int, default=0, help="the first seed (default 0)")
    add("--count", type=int, default=120, help="how many loops (default 120)")
    add("--kind", action="append", choices=KINDS, help="take only loops of this kind")
    add("--worst", type=int, default=10, help="how many to list (default 10)")
    add("--print", action="store_true", help="print the loops, and measure nothing")
    add("--march", metavar="CPU", help="pass -march=CPU to Floey and to Clang")
    add_build_options(parser)
    return parser


def _choose(options: argparse.Namespace) -> list[Loop]:
    if options.seeds:
        return [generate(seed) for seed in dict.fromkeys(options.seeds)]
    loops: list[Loop] = []
    seed = options.seed
    while len(loops) < options.count:
        loop = generate(seed)
        seed += 1
        if not options.kind or loop.kind in options.kind:
            loops.append(loop)
    return loops


def _report(results: list[Counts], worst: int) -> None:
    rivals = {
        "-fno-reduce": (1.03, [r.over_no_reduce for r in results]),
        "clang -O3": (1.1, [r.over_clang for r in results]),
    }
    for rival, (limit, ratios) in rivals.items():
        print(
            f"Over {rival}: {geometric_mean(ratios):.3f} in the geometric mean;"
            f" {sum(r > limit for r in ratios)} of {len(ratios)} over {limit}"
        )
        print("    seed  kind             floey  no-reduce     clang  ratio")
        ranked = sorted(zip(ratios, results, strict=True), key=lambda pair: -pair[0])
        for ratio, r in ranked[:worst]:
            print(
                f"{r.loop.seed:8}  {r.loop.kind:12}"
                f"{r.floey:10}{r.no_reduce:11}{r.clang:10}{ratio:7.2f}"
            )


def _measure(options: argparse.Namespace, loops: list[Loop], work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    compilers = Compilers(
        options.tools.resolve(),
        options.clang or find_clang(options.tools),
        [f"-march={options.march}"] if options.march else [],
    )
    results = []
    for first in range(0, len(loops), _LOOPS_PER_PROGRAM):
        results += count(loops[first:][:_LOOPS_PER_PROGRAM], compilers, work)
    _report(results, options.worst)


def main() -> int:
    parser = _parser()
    options = parser.parse_intermixed_args()
    if options.count < 1 or min(options.seed, options.worst, *options.seeds) < 0:
        parser.error("--count must be at least 1, and no number may be negative")
    loops = _choose(options)
    if options.print:
        print("\n".join(loop.source for loop in loops), end="")
        return 0
    try:
        with tempfile.TemporaryDirectory(prefix="floey-loops-") as scratch:
            _measure(options, loops, (options.keep or Path(scratch)).resolve())
    except (Failure, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0

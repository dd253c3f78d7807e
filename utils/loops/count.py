"""Builds loops three ways, and counts the instructions of each under callgrind."""

import re
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import Failure, execute
from benchmarks.peers import Peer

from .generate import Loop, driver, program

_WAYS = ("floey", "no-reduce", "clang")


@dataclass(frozen=True)
class Counts:
    loop: Loop
    floey: int
    no_reduce: int
    clang: int

    @property
    def over_no_reduce(self) -> float:
        return self.floey / self.no_reduce

    @property
    def over_clang(self) -> float:
        return self.floey / self.clang


@dataclass(frozen=True)
class Compilers:
    tools: Path
    clang: str
    target_flags: list[str]


def _run(executable: Path) -> tuple[list[bytes], dict[str, int]]:
    """The lines printed, and the cost of each loop with all that it calls."""
    profile = executable.with_suffix(".profile")
    options = ["--compress-strings=no", f"--callgrind-out-file={profile}"]
    output = execute([executable], ["valgrind", "--tool=callgrind", *options])[0]
    call = r"^cfn=(loop\d+)\ncalls=.*\n\S+ (\d+)"
    calls = re.findall(call, profile.read_text(), re.M)
    return output.splitlines(), {name: int(cost) for name, cost in calls}


def count(loops: list[Loop], compilers: Compilers, work: Path) -> list[Counts]:
    """The loops share one program, since starting valgrind costs more than any."""
    stem = work / f"from{loops[0].seed}"
    source, translated, main = (Path(f"{stem}{e}") for e in (".c", ".fly", "-main.c"))
    source.write_text(program(loops))
    main.write_text(driver(loops))
    names = ",".join(["fill", "digest", *(loop.name for loop in loops)])
    translator = compilers.tools / "floey-from-c"
    execute([translator, f"--function={names}", source, "-o", translated])
    execute([compilers.clang, "-c", main, "-o", main.with_suffix(".o")])

    printed, costs = {}, {}
    for way in _WAYS:
        executable = Path(f"{stem}-{way}")
        flags = [*compilers.target_flags, str(main.with_suffix(".o"))]
        if way == "clang":
            execute(Peer([compilers.clang]).compile(source, executable, "-O3", *flags))
        else:
            flags += ["-fno-reduce"] * (way == "no-reduce")
            floey = compilers.tools / "floey-cc"
            execute([floey, "-O2", translated, *flags, "-o", executable])
        printed[way], costs[way] = _run(executable)
    for loop, *lines in zip(loops, *printed.values(), strict=True):
        if len(set(lines)) != 1:
            raise Failure(f"the builds of seed {loop.seed} give different results")
    return [Counts(loop, *(costs[way][loop.name] for way in _WAYS)) for loop in loops]

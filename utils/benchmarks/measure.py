"""Runs commands and measures them."""

import re
import shlex
import statistics
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


class Failure(Exception):
    """A program could not be built or run, or disagreed with its twin."""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float
    output: tuple[bytes, bytes]


@dataclass(frozen=True)
class Timing:
    """Several runs of one command."""

    runs: list[Run]

    @property
    def seconds(self) -> float:
        return statistics.median(run.seconds for run in self.runs)

    def over(self, rival: "Timing") -> float:
        """The median of the ratios within each turn, which a slow spell shares."""
        pairs = zip(self.runs, rival.runs, strict=True)
        return statistics.median(own.seconds / other.seconds for own, other in pairs)

    @property
    def spread(self) -> float:
        """From the fastest run to the slowest, as a share of the median."""
        times = [run.seconds for run in self.runs]
        return (max(times) - min(times)) / self.seconds

    @property
    def peak_mb(self) -> float:
        return max(run.peak_mb for run in self.runs)


def execute(command: Command, wrapper: Command = ()) -> tuple[bytes, bytes]:
    """Standard output and error of a command, which must succeed."""
    words = shlex.join(map(str, command))
    try:
        done = subprocess.run(
            [*wrapper, *command], stdin=subprocess.DEVNULL, capture_output=True
        )
    except OSError as error:
        raise Failure(f"cannot run {error.filename}: {error.strerror}") from error
    if done.returncode != 0:
        said = done.stderr[:2000].decode(errors="replace")
        raise Failure(f"{words} ended with status {done.returncode}\n{said}".strip())
    return done.stdout, done.stderr


def first_line(command: Command) -> str:
    return execute(command)[0].decode().partition("\n")[0].strip()


def require_agreement(timings: Mapping[str, Timing]) -> None:
    (first, reference), *_ = timings.items()
    expected = reference.runs[0].output
    for name, timing in timings.items():
        for run in timing.runs:
            if run.output != expected:
                raise Failure(
                    f"the outputs differ: {first} printed {b''.join(expected)[:200]!r}"
                    f" and {name} {b''.join(run.output)[:200]!r}"
                )


def code_size(object_file: Path) -> int:
    """The bytes of a program's own code. Each runtime function has a section apart."""
    listing = execute(["size", "-A", object_file])[0].decode()
    return sum(map(int, re.findall(r"^\.text(?:\.\w+\.)?\s+(\d+)", listing, re.M)))


class Meter:
    """Measures commands, with its files in the folder `work`."""

    def __init__(self, work: Path, c_compiler: str, runs: int) -> None:
        self._runs = runs
        self._report = work / "report"
        self._stopwatch = work / "stopwatch"
        source = Path(__file__).with_name("stopwatch.c")
        execute([c_compiler, source, "-o", self._stopwatch])

    def run(self, command: Command, has_spans: bool = False) -> Run:
        part = "spans" if has_spans else "whole"
        output = execute(command, [self._stopwatch, part, self._report])
        microseconds, peak_kib = map(int, self._report.read_text().split())
        return Run(max(microseconds, 1) / 1e6, peak_kib / 1024, output)

    def interleave(
        self, commands: Mapping[str, Command], runs: int, has_spans: bool = False
    ) -> dict[str, Timing]:
        """Takes turns, so that a busy spell of the machine slows all alike."""
        timings = {name: Timing([]) for name in commands}
        order = list(commands)
        for _ in range(runs):
            for name in order:
                timings[name].runs.append(self.run(commands[name], has_spans))
            order.append(order.pop(0))
        return timings

    def race(
        self, executables: Mapping[str, Path], args: list[str], has_spans: bool = False
    ) -> dict[str, Timing]:
        """Interleaves programs that must all print the same.

        Executables with the same bytes share their runs. That saves time, and the
        fastest of several builds is not just the luckiest copy of one.
        """
        first: dict[bytes, str] = {}
        stands_for = {
            name: first.setdefault(path.read_bytes(), name)
            for name, path in executables.items()
        }
        commands: dict[str, Command] = {
            name: [executables[name], *args] for name in first.values()
        }
        timings = self.interleave(commands, self._runs, has_spans)
        require_agreement(timings)
        return {name: timings[stands_for[name]] for name in executables}

    def count_instructions(self, command: Command) -> int:
        profile = f"--callgrind-out-file={self._report}"
        execute(command, ["valgrind", "--tool=callgrind", profile])
        total = re.search(rb"^summary: (\d+)", self._report.read_bytes(), re.M)
        if not total:
            raise Failure("callgrind wrote no count")
        return int(total[1])

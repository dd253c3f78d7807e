"""The compilers and the settings that all groups share."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from .measure import Command, Failure, Meter, execute, first_line
from .programs import Program

# Floey's reals are never fused and set no errno. C gets the same rules, so
# that its output is the same and it pays for nothing that Floey lacks.
C_ARITHMETIC = ["-ffp-contract=off", "-fno-math-errno"]

MEASURES = ("time", "instructions", "size", "compile")


def find_clang(tools: Path) -> str:
    """The Clang of the LLVM that Floey was built with, or else any."""
    about = execute([tools / "floey-cc", "--version"])[0].decode()
    versions = re.findall(r"LLVM\D*(\d+)", about)
    for name in [*(f"clang-{version}" for version in versions), "clang"]:
        if shutil.which(name):
            return name
    raise Failure("the twins need Clang: install it, or name it with --clang")


@dataclass(frozen=True)
class Workbench:
    tools: Path
    clang: str
    work: Path
    meter: Meter
    runs: int
    measures: frozenset[str]
    small: bool
    target_flags: list[str]

    def arguments(self, program: Program) -> list[str]:
        return program.small if self.small else program.args

    def floey_cc(self, source: Path, output: Path, *flags: str) -> Command:
        compiler = self.tools / "floey-cc"
        return [compiler, "-O2", *self.target_flags, *flags, source, "-o", output]

    def clang_cc(self, source: Path, output: Path, *flags: str) -> Command:
        shared = [*C_ARITHMETIC, *self.target_flags]
        return [self.clang, *shared, source, *flags, "-o", output, "-lm"]

    def describe(self) -> str:
        """What a reader needs in order to repeat a measurement."""
        cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        parts = [
            cpu[1] if cpu else "Unknown processor",
            re.sub(r" \(.*", "", first_line([self.clang, "--version"])),
            *self.target_flags,
            f"median of {self.runs} interleaved runs" if self.runs > 1 else "one run",
        ]
        return "; ".join(parts + ["small inputs"] * self.small)

"""The C compilers that Floey runs against, and the targets that all get."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from .measure import Command, Failure, execute, first_line

# Floey's reals are never fused, set no errno and raise no traps. C gets the same
# rules, so that its output is the same and it pays for nothing that Floey lacks.
_ARITHMETIC = ["-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]

#: The builds that can be timed beside Floey's, and their names in a table.
PEERS = {"clang": "clang", "gcc": "gcc", "polly": "Polly"}

WIDE_TARGET = "x86-64-v3"


@dataclass(frozen=True)
class Peer:
    """A compiler of C and C++, which it tells apart by their suffixes."""

    command: list[str]

    def compile(self, source: Path, output: Path, *flags: str) -> Command:
        cpp = source.suffix == ".cpp"
        before, after = (["-std=c++20"], ["-lstdc++"]) if cpp else ([], [])
        command = [*self.command, *_ARITHMETIC, *before]
        return [*command, source, *flags, "-o", output, *after, "-lm"]

    def version(self) -> str:
        return re.sub(r" \([^)]*\)", "", first_line([self.command[0], "--version"]))


def find_clang(tools: Path) -> str:
    """The Clang of the LLVM that Floey was built with, or else any."""
    about = execute([tools / "floey-cc", "--version"])[0].decode()
    versions = re.findall(r"LLVM\D*(\d+)", about)
    for name in [*(f"clang-{version}" for version in versions), "clang"]:
        if shutil.which(name):
            return name
    raise Failure("the twins need Clang: install it, or name it with --clang")


def find_peer(name: str, clang: str, gcc: str) -> Peer:
    """Fails, with the reason, if this machine lacks it."""
    if name == "gcc":
        if not shutil.which(gcc):
            raise Failure(f"{gcc} is not installed")
        return Peer([gcc])
    if name == "polly":
        command = [clang, "-mllvm", "-polly"]
        try:
            execute([*command, "-O3", "-S", "-xc", "/dev/null", "-o", "-"])
        except Failure as failure:
            raise Failure(f"{clang} was built without Polly") from failure
        return Peer(command)
    return Peer([clang])


def runs_wide_target() -> bool:
    """Whether this processor has the instructions of WIDE_TARGET."""
    flags = re.search(r"^flags\s*:(.*)", Path("/proc/cpuinfo").read_text(), re.M)
    needed = {"avx2", "bmi1", "bmi2", "f16c", "fma", "abm", "movbe"}
    return flags is not None and needed <= set(flags[1].split())

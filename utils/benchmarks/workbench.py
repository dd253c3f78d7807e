"""The compilers and the settings that all groups share."""

import re
from dataclasses import dataclass
from pathlib import Path

from .measure import Command, Meter
from .peers import Peer
from .programs import Program

MEASURES = ("time", "instructions", "size", "compile")


@dataclass(frozen=True)
class Workbench:
    tools: Path
    #: Clang is always one.
    peers: dict[str, Peer]
    times_no_reduce: bool
    work: Path
    meter: Meter
    runs: int
    measures: frozenset[str]
    small: bool
    #: For -march; none means the baseline of the architecture.
    march: str | None
    #: A second target, at which only times are taken.
    also_march: str | None
    #: What was asked for and cannot be measured here, with the reason.
    missing: list[str]

    @property
    def _target(self) -> list[str]:
        return [f"-march={self.march}"] if self.march else []

    def arguments(self, program: Program) -> list[str]:
        return program.small if self.small else program.args

    def floey_cc(self, source: Path, output: Path, *flags: str) -> Command:
        compiler = self.tools / "floey-cc"
        return [compiler, "-O2", *self._target, *flags, source, "-o", output]

    def peer_cc(self, peer: str, source: Path, output: Path, *flags: str) -> Command:
        return self.peers[peer].compile(source, output, *self._target, *flags)

    def describe(self, with_peers: bool) -> str:
        """What a reader needs in order to repeat a measurement."""
        cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        peers = self.peers.values() if with_peers else [self.peers["clang"]]
        parts = [
            cpu[1] if cpu else "Unknown processor",
            *dict.fromkeys(peer.version() for peer in peers),
            *self._target,
            f"median of {self.runs} interleaved runs" if self.runs > 1 else "one run",
        ]
        return "; ".join(
            parts + ["small inputs"] * self.small + self.missing * with_peers
        )

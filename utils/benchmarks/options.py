"""The options of every script that builds programs with Floey and with Clang."""

import argparse
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def add_build_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--keep", type=Path, metavar="DIR", help="leave what is built in DIR")
    add(
        "--tools",
        type=Path,
        default=ROOT / "build" / "bin",
        metavar="DIR",
        help="where floey-cc is (default build/bin)",
    )
    add("--clang", metavar="PATH", help="default: the Clang of Floey's LLVM")

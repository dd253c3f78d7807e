"""Compiles and runs the examples in a page of the manual.

A `floey` block must compile. If its first line is `-- NAME.fly` it is saved
under that name, and so is a `c` block that starts `// NAME.c` or a `cmake` block
that starts `# CMakeLists.txt`; a later command that names the file then judges
it instead. In a `console` block each `$ command` is run, and must print the
lines below it, where `...` stands for any text. Links must lead to files.

With --update, the output of a command that printed something else is replaced.
"""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
FILE_NAME = re.compile(r"(?:--|//|#) ([\w./-]+\.\w+)\n")
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
LINK = re.compile(r"\]\((?!\w+:)([^)#]+)")


def matches(expected: str, printed: str) -> bool:
    pattern = "".join(
        r"(?:.*\n)*"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.rstrip().split("..."))) + r"[ \t]*\n"
        for line in expected.rstrip().splitlines()
    )
    lines = printed.rstrip() + "\n" if printed.strip() else ""
    return re.fullmatch(pattern, lines) is not None


class Page:
    def __init__(self, path: Path, scratch: Path) -> None:
        self.path = path
        self.text = path.read_text()
        self.scratch = scratch
        self.corrections: list[tuple[int, int, str]] = []

    def run(self, command: str, stdin: str = "") -> tuple[int, str]:
        done = subprocess.run(
            ["bash", "-c", command],
            cwd=self.scratch,
            input=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        return done.returncode, done.stdout

    def place(self, offset: int) -> str:
        line = self.text.count("\n", 0, offset) + 1
        return f"{self.path}:{line}"

    def check_source(self, block: re.Match[str]) -> Iterator[str]:
        language, code = block.groups()
        if named := FILE_NAME.match(code):
            file = self.scratch / named[1]
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(code)
            later = COMMAND.findall(self.text, block.end())
            if any(named[1] in command for command, _ in later):
                return
        if language == "floey":
            status, printed = self.run("floey-cc -S -o /dev/null -", code)
            if status != 0:
                yield f"{self.place(block.start())}: does not compile:\n{printed}"

    def check_console(self, block: re.Match[str]) -> Iterator[str]:
        status = 0
        for step in COMMAND.finditer(self.text, *block.span(2)):
            # The subshell gives the command the `$?` of the one before.
            status, printed = self.run(f"(exit {status}); {step[1]}")
            if not matches(step[2], printed):
                self.corrections.append((*step.span(2), printed))
                yield f"{self.place(step.start())}: `{step[1]}` printed:\n{printed}"

    def faults(self) -> Iterator[str]:
        for block in BLOCK.finditer(self.text):
            check = self.check_console if block[1] == "console" else self.check_source
            yield from check(block)
        prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", self.text))
        for target in LINK.findall(prose):
            if not (self.path.parent / target).exists():
                yield f"{self.path}: broken link to {target}"

    def update(self) -> None:
        text = self.text
        for start, end, printed in reversed(self.corrections):
            text = text[:start] + printed + text[end:]
        self.path.write_text(text)


def check(path: Path, update: bool) -> list[str]:
    compiler = shutil.which("floey-cc")
    if compiler is None:
        sys.exit("floey-cc is not on the path")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        shutil.copytree(ROOT / "examples", scratch / "examples")
        (scratch / "build").mkdir()
        (scratch / "build" / "bin").symlink_to(Path(compiler).resolve().parent)
        page = Page(path, scratch)
        faults = list(page.faults())
    if update:
        page.update()
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--update", action="store_true")
    parser.add_argument("pages", nargs="+", type=Path)
    options = parser.parse_args()
    faults = [fault for page in options.pages for fault in check(page, options.update)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

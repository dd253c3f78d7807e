"""Every diagnostic appears in some test, and every warning in the manual."""

# RUN: %{python} %s %{root}

import re
import sys
from pathlib import Path

root = Path(sys.argv[1])
table = (root / "include/floey/Basic/DiagnosticKinds.def").read_text()
manual = (root / "docs/diagnostics.md").read_text()
expected = "\n".join(
    line
    for test in (root / "test").rglob("*")
    if test.suffix in (".fly", ".test", ".py")
    for line in test.read_text(errors="replace").splitlines()
    if re.search(r"(error|warning|note): ", line)
)

entries = re.findall(
    r'^(ERROR|WARNING|NOTE)\((\w+), (?:"([\w-]+)", \w+, )?"(.*)"\)$', table, re.M
)
assert len(entries) == len(re.findall(r"^[A-Z]+\(", table, re.M)) > 0

faults = []
for level, name, flag, text in entries:
    pieces = re.split(r"%s?\d", re.sub(r"\\(.)", r"\1", text))
    pattern = ".*".join(map(re.escape, pieces))
    if not re.search(f"{level.lower()}: {pattern}", expected):
        faults.append(f"no test expects {name}")
    if flag and f"`-W{flag}`" not in manual:
        faults.append(f"the manual lacks -W{flag}")
sys.exit("\n".join(faults) or 0)

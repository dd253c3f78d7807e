"""Checks the sizes in a report on the same recursive program, twice."""

import json
import sys
from pathlib import Path

first, second = (
    {build["name"]: build["code_bytes"] for build in program["builds"]}
    for program in json.loads(Path(sys.argv[1]).read_text())["programs"]
)
assert first["llvm"] * 1.5 < first["together"], first
# No build leaves its settings behind for the next.
assert first == second, (first, second)

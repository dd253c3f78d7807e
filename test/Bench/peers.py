# REQUIRES: gcc, host-x86_64
# RUN: rm -rf %t && mkdir -p %t/docs && cp %{root}/docs/performance.md %t/docs
# RUN: cp %{root}/README.md %t/
# RUN: %{root}/utils/bench --tools %{build}/bin --clang clang --small --runs 1 \
# RUN:   --measure time --also-march x86-64-v2 --keep %t/built --json \
# RUN:   --update-docs %t/docs/performance.md layers | %{python} %s %t

# RUN: %{root}/utils/bench --tools %{build}/bin --clang clang --small --runs 1 \
# RUN:   --measure time --also-march none --peers gcc --gcc %t/absent echo 2>&1 \
# RUN:   | FileCheck %s --implicit-check-not=fastest
# CHECK: warning: measuring without gcc, as {{.*}}absent is not installed
# CHECK: one run; small inputs; without gcc, as

import json
import math
import sys
from pathlib import Path

report = json.load(sys.stdin)
folder = Path(sys.argv[1])
figures = report["groups"]["nests"]["programs"]["layers"]
peers = ["clang", "gcc"] + ["polly"] * ("without Polly" not in report["method"])
for target in ("", "also_"):
    fastest = min(figures[f"{target}{peer}_ms"] for peer in peers)
    wanted = figures[f"{target}floey_ms"] / fastest
    assert math.isclose(figures[f"{target}time_over_fastest"], wanted)
for side in ("floey", *peers):
    assert (folder / "built" / f"layers.x86-64-v2.{side}").exists(), side

page = (folder / "docs" / "performance.md").read_text()
assert "| nests at x86-64-v2 |" in page and "the fastest peer at x86-64-v2" in page
means = f"{figures['time_ratio']:.2f} | {figures['time_over_fastest']:.2f} |"
headline = f"| 1 numeric loop nests | `clang -O3` | {means}"
assert headline in (folder / "README.md").read_text()

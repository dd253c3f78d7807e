# REQUIRES: valgrind
# RUN: rm -rf %t && mkdir %t && cp %{root}/docs/performance.md %t/
# RUN: %{root}/utils/bench --tools %{build}/bin --clang clang --small --runs 1 \
# RUN:   --peers clang --also-march none \
# RUN:   --json --update-docs %t/performance.md cipher fractions \
# RUN:   | %{python} %s %t %{root}/docs/performance.md

import json
import math
import sys
from pathlib import Path
from xml.etree import ElementTree

((name, group),) = json.load(sys.stdin)["groups"].items()
assert name == "gaps" and not group["failures"]
cipher, fractions = group["programs"].values()
for key, mean in group["geometric_means"].items():
    assert math.isclose(mean, math.sqrt(cipher[key] * fractions[key])), key
assert math.isclose(cipher["speed_up"], cipher["clang_ms"] / cipher["floey_ms"])
assert cipher["instructions_over_no_reduce"] < 0.5
assert cipher["size_over_no_reduce"] > 0 and cipher["compile_over_clang"] > 0

# The group's part of the page is new, and the rest is as it was.
folder, original = map(Path, sys.argv[1:])
before, _, rest = (folder / "performance.md").read_text().partition("<!-- bench gaps")
section, _, after = rest.partition("<!-- end -->")
assert original.read_text().startswith(before) and original.read_text().endswith(after)
time_ratio = f"{cipher['time_ratio']:.2f}"
assert f" {time_ratio} |" in section and "lexer" not in section
labels = list(ElementTree.parse(folder / "charts" / "gaps.svg").getroot().itertext())
assert "cipher" in labels and time_ratio in labels

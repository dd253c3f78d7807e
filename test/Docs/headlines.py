# The README's figures are the geometric means on the page of benchmarks.
# RUN: %{python} %s %{root}

import runpy
import sys
from pathlib import Path

root = Path(sys.argv[1])
headlines = runpy.run_path(str(root / "utils" / "benchmarks" / "headlines.py"))
table = headlines["table"]((root / "docs" / "performance.md").read_text())
assert "clang -O3" in table and "ocamlopt -O3" in table, table
assert table in (root / "README.md").read_text(), table

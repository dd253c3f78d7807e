# The README's figures are the geometric means on the page of benchmarks.
# RUN: env PYTHONPATH=%{root}/utils %{python} -B %s %{root}

import sys
from pathlib import Path

from benchmarks import headlines

root = Path(sys.argv[1])
table = headlines.table((root / "docs" / "performance.md").read_text())
assert "clang -O3" in table and "ocamlopt -O3" in table, table
assert table in (root / "README.md").read_text(), table

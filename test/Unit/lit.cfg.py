"""Runs the GoogleTest programs of unittests/ as a part of the lit suite."""

from pathlib import Path

import lit.formats

# lit passes these two in as globals.
config, lit_config = globals()["config"], globals()["lit_config"]

root = Path(__file__).resolve().parents[2]
programs = Path(lit_config.params.get("build", root / "build")) / "unittests"

config.name = "Floey-Unit"
config.suffixes = []
config.test_format = lit.formats.GoogleTest(".", "Tests")
config.test_source_root = config.test_exec_root = str(programs)

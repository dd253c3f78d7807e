"""An interrupt in the middle of a link ends the linker and leaves no file."""

# RUN: rm -rf %t && mkdir -p %t/tmp && cd %t
# RUN: env TMPDIR=%t/tmp %{python} %s %S/Inputs/add.fly

import signal
import subprocess
import sys
from pathlib import Path

linker = Path("slow-linker")
linker.write_text("#!/bin/sh\necho linking\nexec sleep 600\n")
linker.chmod(0o755)
output = Path("out")
output.write_text("old")

for interrupt in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
    # A test that runs in the background would hand on an ignored signal.
    signal.signal(interrupt, signal.SIG_DFL)
    command = ["floey-cc", sys.argv[1], "-o", "out", "--ld-path=./slow-linker"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as compiler:
        assert compiler.stdout and compiler.stdout.readline() == b"linking\n"
        assert list(Path("tmp").iterdir())
        compiler.send_signal(interrupt)
        # The pipe closes only when the linker has gone too.
        compiler.communicate(timeout=60)
    assert compiler.returncode == -interrupt
    assert output.read_text() == "old"
    assert {path for path in Path().rglob("*") if path.is_file()} == {linker, output}

"""What a test may use. Run tests with build/bin/floey-lit FILE-OR-FOLDER."""

import json
import os
import platform
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import lit.formats

# lit passes these two in as globals.
config, lit_config = globals()["config"], globals()["lit_config"]

tests = Path(__file__).resolve().parent
build = Path(lit_config.params.get("build", tests.parent / "build"))
site = json.loads((build / "test" / "site.json").read_text())

config.name = "Floey"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".fly", ".c", ".ll", ".py", ".test"]
config.excludes = ["Inputs", "lit.cfg.py"]
config.test_source_root = str(tests)
config.test_exec_root = str(build / "test")

folders = [build / "bin", build / "fuzzers", site["llvm_tools"]]
path = os.pathsep.join([*map(str, folders), os.environ["PATH"]])
config.environment.update(
    PATH=path, LC_ALL="C.UTF-8", PYTHONDONTWRITEBYTECODE="1"
)

features = config.available_features
features.update(
    name
    for name, value in site["features"].items()
    if value.upper() in ("ON", "TRUE", "YES", "1")
)
features.add("llvm-" + site["llvm_version"])
features.add("host-" + platform.machine())
for tool in ("chromium", "csmith", "dot", "dpkg-deb", "gcc", "gdb", "git",
             "man", "ocamlopt", "valgrind", "vim"):
    if shutil.which(tool, path=path):
        features.add(tool)
# A mount namespace lets a test hide the checkout from itself.
hide = "unshare --map-root-user --mount mount -t tmpfs none /tmp"
if subprocess.run(hide, shell=True, capture_output=True).returncode == 0:
    features.add("mount-namespaces")

emulator = "qemu-aarch64 -L /usr/aarch64-linux-gnu"
if platform.machine() == "aarch64":
    emulator = "env"
if "aarch64-runtime" in features and shutil.which(emulator.split()[0]):
    features.add("aarch64")

substitutions = {
    "aarch64": "--target=aarch64-linux-gnu",
    "build": shlex.quote(str(build)),
    "cc": "clang -fuse-ld=lld -Wno-unused-command-line-argument",
    "cmake": shlex.quote(site["cmake"]),
    "python": shlex.quote(sys.executable),
    "qemu": emulator,
    "root": shlex.quote(str(tests.parent)),
    "status": shlex.quote(str(tests / "Inputs" / "expect-status")),
}
for name, text in substitutions.items():
    config.substitutions.append(("%{" + name + "}", text))

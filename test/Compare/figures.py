# REQUIRES: valgrind
# RUN: floey-compare --json --runs=3 %S/Inputs/loops.fly | %{python} %s

import json
import math
import sys

report = json.load(sys.stdin)
(program,) = report["programs"]
assert program["agrees"] and program["arguments"] == ["20000", "3", "True"]

builds = {build["name"]: build for build in program["builds"]}
assert list(builds) == "unoptimized licm unswitch reduction llvm together".split()
for build in builds.values():
    shortest, median, longest = build["each_run_seconds"]
    assert 0 < shortest <= median == build["run_seconds"] <= longest
    assert math.isclose(build["spread"], (longest - shortest) / median)
    assert build["code_bytes"] > 0 and build["compile_seconds"] > 0

# Only the reduction lifts the inner loop.
count = {name: build["instructions"] for name, build in builds.items()}
for name in ("licm", "unswitch"):
    assert count["unoptimized"] > count[name] > 3 * count["reduction"], count
assert count["llvm"] > 2 * count["together"], count
for duel in program["advantages"]:
    ratio = count[duel["over"]] / count[duel["build"]]
    assert math.isclose(duel["instructions"], ratio)
    assert duel["run_seconds_low"] <= duel["run_seconds"] <= duel["run_seconds_high"]
    assert duel["within_noise"] is None
assert report["summary"] == program["advantages"]

(fates,) = [loop["builds"] for loop in program["loops"] if loop["name"] == "each"]


def lines(build: str, side: str, kind: str) -> set[int]:
    remarks = fates[build]["remarks"]
    return {r["line"] for r in remarks if (r["by"], r["kind"]) == (side, kind)}


assert (fates["licm"]["copies"], fates["reduction"]["copies"]) == (1, 2)
assert fates["unswitch"]["copies"] >= 2
assert 16 in lines("licm", "llvm", "hoisted")
assert 16 in lines("reduction", "floey", "hoisted")
assert 18 in lines("unswitch", "llvm", "unswitched")
assert 18 in lines("reduction", "floey", "unswitched")
for name in ("llvm", "together"):
    assert fates[name]["copies"] >= 2, name
assert not lines("licm", "llvm", "unswitched")

# In the controlled comparison, neither side gets the other's help.
for name, side in (("licm", "llvm"), ("unswitch", "llvm"), ("reduction", "floey")):
    assert {remark["by"] for remark in fates[name]["remarks"]} == {side}

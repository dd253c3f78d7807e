"""Prints functions that LLVM would inline, and that pass one of our bounds.

RUN: %{python} %s > %t.ll
RUN: floey-llvm-passes --passes=inliner-wrapper %t.ll | FileCheck %s
RUN: floey-llvm-passes --passes=inliner-wrapper --stock %t.ll \
RUN:   | FileCheck %s --check-prefix=STOCK \
RUN:     --implicit-check-not='@{{large0|medium|loop}}'

CHECK-LABEL:   define void @large_callee(
CHECK-NEXT:    call void @large0(
CHECK-LABEL:   define void @large_caller(
CHECK:         call void @medium29(
CHECK-LABEL:   define void @many_loops(
CHECK-NOT:     call void @loop31(
CHECK:         call void @loop32(
CHECK-LABEL:   define void @ring0(
CHECK-COUNT-39: define internal void @ring

STOCK:         define void @ring0(
STOCK-NOT:     @ring1(
"""

STORE = "store volatile i64 0, ptr %p\n"
LOOP = f"br label %l\nl:\n{STORE * 10}br i1 %c, label %l, label %done\ndone:\n"


def define(name: str, body: str, linkage: str = "internal") -> None:
    print(f"define {linkage} void @{name}(ptr %p, i1 %c) {{\n{body}ret void\n}}")


def call(name: str) -> str:
    return f"call void @{name}(ptr %p, i1 %c)\n"


def row(caller: str, callee: str, count: int, body: str) -> None:
    define(caller, "".join(call(f"{callee}{i}") for i in range(count)), "")
    for i in range(count):
        define(f"{callee}{i}", body)


row("large_callee", "large", 1, STORE * 500)
row("large_caller", "medium", 30, STORE * 390)
row("many_loops", "loop", 33, LOOP)
for i in range(40):
    define(f"ring{i}", call(f"ring{(i + 1) % 40}") + STORE, "internal" if i else "")

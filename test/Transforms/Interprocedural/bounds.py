"""Prints programs that would become one very large function.

A function takes in 16 loops, and the next callee starts afresh.
RUN: %{python} %s loops | floey-opt --passes=inline,prune - \
RUN:   | FileCheck %s --check-prefix=LOOPS --implicit-check-not='fun f'
LOOPS: fun f0(
LOOPS: fun f17(
LOOPS: fun f34(

The same for nodes.
RUN: %{python} %s nodes | floey-opt --passes=inline,prune -Rpass-missed=inline - 2>&1 \
RUN:   | FileCheck %s --check-prefix=NODES --implicit-check-not='fun f'
NODES: not inlined: 'f0' would grow too large
NODES: fun f0(
NODES: fun f{{[23][0-9]}}(

As jumps, these tail calls would make loops 40 deep.
RUN: %{python} %s nest | floey-opt --passes=contify,prune - \
RUN:   | FileCheck %s --check-prefix=NEST
NEST-COUNT-41: fun f
"""

import sys

COUNT = 40


def body(shape: str, i: int) -> str:
    onward = f"return f{i + 1}(x + 1)"
    if shape == "loops":
        again = "print(x). exit l(x * 3)"
        return f"loop l(x <- x) {{ case x < {i} of [True. {again} | False. {onward}] }}"
    if shape == "nodes":
        return "print(x). " * 20 + onward
    back = f"return f{max(i - 1, 0)}(x * 3)"
    return f"case x < {i} of [True. {back} | False. {onward}]"


print("main: f0")
for i in range(COUNT):
    print(f"fun f{i}(x: Int): Int {{ {body(sys.argv[1], i)} }}")
print(f"fun f{COUNT}(x: Int): Int {{ return x }}")

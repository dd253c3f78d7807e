# Long chains print flat, and deep nests in linear space.
# RUN: %{python} %s diamonds > %t.fly && floey-opt -O0 %t.fly -o %t.out.fly
# RUN: grep -c '^  entry' %t.out.fly | FileCheck %s
# RUN: not grep '^ \{16\}' %t.out.fly
# RUN: floey-run %t.fly 5 > %t.wanted
# RUN: floey-run %t.out.fly 5 | diff - %t.wanted
# CHECK: {{^[0-9]{4}$}}
#
# RUN: %{python} %s nest > %t.fly && floey-opt -O0 %t.fly -o %t.out.fly
# RUN: not grep '^ \{50\}' %t.out.fly
# RUN: floey-run %t.fly 2500 > %t.wanted
# RUN: floey-run %t.out.fly 2500 | diff - %t.wanted
import sys

SIZE = 3000

print("main: f fun f(x0: Int): Int {")
if sys.argv[1] == "diamonds":
    # Each entry needs the one before it, and is written inside it.
    for i in range(SIZE):
        print(f"case x{i} mod 3 == 0 of")
        print(f"[True. exit j{i}(x{i} + {i}) | False. exit j{i}(7)]")
        print(f"entry j{i}(y: Int) {{ x{i + 1} <- y + x{i}. loop body {{")
    print(f"return x{SIZE}", "} }" * SIZE)
else:
    # All the values stay live for a long way.
    for i in range(SIZE):
        print(f"v{i} <- x0 * {i}.")
    for i in range(SIZE):
        print(f"case x0 == {i} of [True. return v{i} | False.")
    print("return 0", "]" * SIZE)
print("}")

"""Past each stated limit there is a clear refusal; large programs below it pass."""

import subprocess
import sys
from pathlib import Path

path = Path(sys.argv[1])


def report(name: str) -> None:
    done = subprocess.run(
        ["floey-cc", "-fsyntax-only", "-w", path], capture_output=True, text=True
    )
    errors = [line for line in done.stderr.splitlines() if "error: " in line]
    print(f"{name}: status {done.returncode}, {len(errors)}", *errors)
    path.unlink()


def check(name: str, *parts: str) -> None:
    path.write_text("\n".join(parts))
    report(name)


def repeat(template: str, count: int) -> str:
    """The template once for each #, counting from 0; @ is the next number."""
    return "\n".join(
        template.replace("#", str(i)).replace("@", str(i + 1)) for i in range(count)
    )


HEAD = "fun f(x: Int): Int {"
NESTINGS = {
    "calls": ("return", "abs(", "x", ")"),
    "operands": ("return", "x + -(", "x", ")"),
    "arms": ("", "case x of [0. return 0 | _. ", "return x", "]"),
    "loops": ("", "loop l(x <- x) {", "return x", "}"),
    "entries": ("", "exit e entry e {", "return x", "}"),
    "functions": ("", "fun g: Int {", "return x", "} return g()"),
}
for name, (start, opening, middle, closing) in NESTINGS.items():
    for depth in (20_000, 100_001):
        check(name, HEAD, start, opening * depth, middle, closing * depth, "}")

check("chain", HEAD, "return x" + " + x" * 200_000, "}")
check("lazy chain", "fun f(b: Bool): Bool { return b", " && b" * 50_000, "}")

check("deep steps", HEAD, "while x > 0 {" * 100_001, "}" * 100_001, "return x }")
check(
    "steps", HEAD,
    "if x > 0 { x <- x - 1 } for i in 0..x { x <- i } case x of [0. | _. x <- 1].\n"
    * 20_000,
    "if x == 0 { x <- 1 }", "else if x == 1 { x <- 2 }" * 110_000, "return x }",
)
check(
    "carried", HEAD, repeat("v# <- 0.", 5000), "while x > 0 {",
    "if x == 1 { exit break }" * 5000, repeat("v# <- x.", 5000), "} return x }",
)
check("constants", repeat("const c# = c@ + 1", 110_000), "const c110000 = 0")
# The pigeonhole principle, of which every proof by cases is long.
HOLES = 8
CELLS = [(bird, hole) for bird in range(HOLES + 1) for hole in range(HOLES)]
ROWS = [
    ["False" if b == bird else "_" for b, _ in CELLS] for bird in range(HOLES + 1)
] + [
    ["True" if cell in (one, other) else "_" for cell in CELLS]
    for one in CELLS for other in CELLS if one < other and one[1] == other[1]
]
check(
    "coverage", f"data W = W({','.join(['Bool'] * len(CELLS))})",
    "fun f(w: W) { case w of [", "|".join(f"W({','.join(r)})." for r in ROWS), "] }",
)

BOX = "data Box a = Box(a) data Two a b = Two(a, b)"
check("deep type", BOX, HEAD, "x <- Box(x). " * 100_001, "return 0 }")
check(
    "shared type", BOX, HEAD, "y <- x.", "x <- Two(x, x). y <- Two(y, y). " * 200,
    "println(x == y). return 0 }",
)

DOUBLING = "fun f#(x: a) { f@(Two(x, 1)). return f@(Two(x, 'c')) }"
START = "fun start { return f0(1) }"
check("copies", BOX, repeat(DOUBLING, 40), "fun f40(x: a) { return }", START)
check(
    "size", BOX, repeat(DOUBLING, 12), START,
    "fun f12(x: a) {", "print(x). " * 2000, "return }",
)
check(
    "types", BOX, repeat("data T# a = T#(T@ (Box a), T@ (Two a a))", 40),
    "data T40 a = End fun f(t: T0 Int) { return }",
)

check(
    "captures", "fun f(", repeat("p#,", 1000), "q: Int) {",
    "fun g { print(", repeat("p#,", 1000), "q). return }", "g(). " * 6000, "return }",
)

with path.open("wb") as sparse:
    sparse.write(b"-- Text, so that it is taken for source.")
    sparse.truncate((128 << 20) + 1)
report("source")

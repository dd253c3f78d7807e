"""Random loops of the kinds that LLVM vectorizes must compute what -O0 does.

usage: random-vectors.py FOLDER FIRST-SEED PROGRAMS
"""
# RUN: mkdir -p %t && %{python} %s %t 0 3
# These two store through an index that wraps.
# RUN: %{python} %s %t 1300 1 && %{python} %s %t 1475 1

import random

from Inputs.against_unoptimized import check

KERNELS, OVERLAPPING_KERNELS = 8, 4
CUTS = ["{}", "wrap8({})", "wrap16({})", "wrap32({})", "band({}, 255)"]
CUTS += ["band({}, 65535)", "band({}, 0xffffffff)", "band({}, 1)"]
OPERATIONS = ["({} + {})", "({} - {})", "({} * {})", "min({}, {})", "max({}, {})"]
OPERATIONS += ["band({}, {})", "bor({}, {})", "bxor({}, {})"]
BY_CONSTANT = ["shl({}, {})", "shr({}, {})", "ushr({}, {})", "({} / {})", "({} mod {})"]
INDICES = ["i"] * 6 + ["i + 1", "i + 4", "2 * i", "2 * i + 1", "255 - i", "i / 2"]
INDICES += ["band(i, 3)", "band(i, 15)", "band(i + 1, 255)", "i mod 8", "7"]
SHIFTED = ["i + near", "i + far", "i + near + 1", "i + row * near", "i + row * 64"]
SHIFTED += ["i", "i", "i + far + near", "255 + near - i"]
ARRAYS = "abc"


class Kernel:
    """One loop over three arrays, with two running values."""

    def __init__(self, rng: random.Random, number: int) -> None:
        self.rng, self.number = rng, number
        self.cuts = {name: rng.choice(CUTS) for name in [*ARRAYS, "s", "t"]}

    def element(self, array: str) -> str:
        return f"{array}{self.number}[{self.rng.choice(INDICES)}]"

    def value(self, depth: int) -> str:
        rng = self.rng
        if depth == 0 or rng.random() < 0.2:
            loads = [self.element(array) for array in ARRAYS]
            return rng.choice([*loads, *loads, "i", "n", str(rng.randrange(300))])
        inner = self.value(depth - 1)
        return rng.choice(
            [
                rng.choice(OPERATIONS).format(inner, self.value(depth - 1)),
                rng.choice(BY_CONSTANT).format(inner, rng.choice([1, 3, 7, 8, 29])),
                rng.choice([*CUTS, "abs({})"]).format(inner),
            ]
        )

    def next(self, name: str) -> str:
        rng = self.rng
        folded = rng.choice(OPERATIONS).format(name, self.value(2))
        choices = [name, folded, folded, f"{name} + 1", "i", "5", self.value(1)]
        chosen = rng.choice(choices)
        return name if chosen == name else self.cuts[name].format(chosen)

    def store(self) -> str:
        array = self.rng.choice(ARRAYS)
        stored = self.cuts[array].format(self.rng.choice([self.value(2)] * 5 + ["s"]))
        return self.rng.choice([f"{self.element(array)} <- {stored}.", ""])

    def turn(self) -> str:
        return f"{self.store()} exit next({self.next('s')}, {self.next('t')})"

    def work(self) -> str:
        rng = self.rng
        test = f"{self.value(1)} {rng.choice(['<', '==', '>='])} {self.value(1)}"
        choice = f"case {test} of [True. {self.turn()} | False. {self.turn()}]"
        limit = rng.choice(["n", "n", "n", "7", "16", "63", "100"])
        return f"""
    loop each(i <- 0, s <- 0, t <- 1) {{
      case i < {limit} of
      [ True. {self.store()} {rng.choice([choice, choice, self.turn()])}
      | False. exit show(s, t) ]
      entry next(s, t: Int) {{ exit each(i + 1, s, t) }}
    }}"""

    def text(self) -> str:
        k = self.number
        fills = " ".join(
            f"{a}{k}[i] <- {self.cuts[a].format(f'mix(i + n + {ord(a)})')}."
            for a in ARRAYS
        )
        digest = " + ".join(f"{ord(a)} * {a}{k}[i]" for a in ARRAYS)
        return f"""
{" ".join(f"array {a}{k}[512]: Int" for a in ARRAYS)}
fun kernel{k}(n: Int) {{
  loop fill(i <- 0) {{
    case i < 512 of [True. {fills} exit fill(i + 1) | False. exit run]
  }}
  entry run {{ {self.work()} }}
  entry show(s, t: Int) {{
    loop sum(i <- 0, h <- 0) {{
      case i < 512 of
      [ True. exit sum(i + 1, h * 31 + {digest})
      | False. return println("kernel {k}: ", s, " ", t, " ", h) ]
    }}
  }}
}}"""


class OverlappingKernel(Kernel):
    """Loops over parts of one array, whose overlap is known only at run time."""

    def element(self, array: str) -> str:
        return f"{array}{self.number}[{self.rng.choice(SHIFTED)}]"

    def store(self) -> str:
        rng = self.rng
        operands = [self.element("a"), self.element(rng.choice("aab"))]
        stored = self.cuts["a"].format(rng.choice(OPERATIONS).format(*operands))
        return f"{self.element('a')} <- {stored}."

    def work(self) -> str:
        stores = " ".join(self.store() for _ in range(self.rng.choice([1, 1, 2])))
        return f"""
    loop rows(row <- 0) {{
      near <- band(n + 5 * row, 15). far <- band(n * (row + 3), 127).
      loop each(i <- 0) {{
        case i < n of
        [ True. {stores} exit each(i + 1)
        | False.
          case row < band(n, 3) of [True. exit rows(row + 1) | False. exit show(0, 0)] ]
      }}
    }}"""


def program(rng: random.Random) -> str:
    kinds = [Kernel] * KERNELS + [OverlappingKernel] * OVERLAPPING_KERNELS
    kernels = "\n".join(kind(rng, k).text() for k, kind in enumerate(kinds))
    calls = " ".join(f"kernel{k}(n)." for k in range(len(kinds)))
    return f"""main: main
fun mix(x: Int): Int {{ return shr(x * x * 0x9e3779b97f4a7c15, band(x * 11, 63)) }}
fun main(length: Int) {{ n <- band(length, 255). {calls} return }}
{kernels}
"""


if __name__ == "__main__":
    check(program)

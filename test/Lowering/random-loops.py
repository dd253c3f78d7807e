"""Random loops over arrays, on ordinary and extreme inputs, must behave with
Lowering's proofs exactly as without: the same output, and the same failure at
the same place.

usage: random-loops.py FOLDER FIRST-SEED PROGRAMS [FLAG...]
"""
# RUN: mkdir -p %t && %{python} %s %t 0 2 -fno-reduce

from __future__ import annotations

import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

Ending = Callable[[list[str]], str]

KERNELS = 12
INPUTS = 20
EDGES: list[int] = [
    sign * 2**bits + offset
    for bits in (7, 8, 15, 16, 30, 31, 32, 50, 62, 63)
    for sign in (1, -1)
    for offset in (-2, -1, 0, 1)
    if -(2**63) <= sign * 2**bits + offset < 2**63
]
INFIX = ["+", "+", "+", "-", "-", "*", "/", "mod"]
CALLS = ["min", "max", "band", "bor", "bxor", "shl", "shr", "ushr", "udiv", "umod"]
UNARY = ["wrap32", "wrap32", "wrap16", "wrap8", "abs", "bnot", "-"]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]


class Kernel:
    """Each piece of code takes the names in scope, the latest last, and a
    function that writes what follows it. `sum` gathers every value."""

    def __init__(self, rng: random.Random, number: int) -> None:
        self.rng = rng
        self.number = number
        self.names = 0
        self.narrow = rng.random() < 0.3

    def fresh(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def constant(self) -> str:
        if self.rng.random() < 0.1:
            return f"({self.rng.choice(EDGES)})"
        return str(self.rng.choice([0, 1, 1, 1, 2, 2, 3, 4, 7, 15, 16, 255]))

    def atom(self, scope: list[str]) -> str:
        if self.rng.random() < 0.25:
            return self.constant()
        return self.rng.choice(scope[-3:] if self.rng.random() < 0.6 else scope)

    def cut(self, text: str) -> str:
        return f"wrap32({text})" if self.narrow else f"({text})"

    def value(self, scope: list[str], depth: int) -> str:
        pick = self.rng.random()
        if depth == 0 or pick < 0.25:
            return self.atom(scope)
        left, right = self.value(scope, depth - 1), self.value(scope, depth - 1)
        if pick < 0.65:
            return self.cut(f"{left} {self.rng.choice(INFIX)} {right}")
        if pick < 0.78:
            return f"{self.rng.choice(CALLS)}({left}, {right})"
        if pick < 0.82:
            return f"band({left}, 0xffffffff)"
        if pick < 0.9:
            return f"({self.rng.choice(UNARY)}({left}))"
        return self.element(scope)

    def index(self, scope: list[str]) -> str:
        counters = [name for name in scope if name[0] in "ik"] or ["0"]
        i, j = self.rng.choice(counters), self.rng.choice(counters)
        if self.rng.random() < 0.1:
            return self.value(scope, 2)
        forms = [f"{i} + 1", f"{i} - 1", f"{i} + {j}", f"{i} * m + {j}"]
        forms += [f"n - 1 - {i}", f"{i} / 2", f"{i} mod m", f"({i} + {j}) / 2"]
        return i if self.rng.random() < 0.6 else self.cut(self.rng.choice(forms))

    def element(self, scope: list[str]) -> str:
        name = self.rng.choice(["fixed", "fixed", "row", "flat", "grid"])
        if name == "grid":
            return f"grid[{self.index(scope)}][{self.index(scope)}]"
        return f"{name}[{self.index(scope)}]"

    def test(self, scope: list[str]) -> str:
        left, right = self.value(scope, 1), self.value(scope, 1)
        if self.rng.random() < 0.1:
            return f"ult({left}, {right})"
        return f"{left} {self.rng.choice(COMPARISONS)} {right}"

    def statements(self, scope: list[str], depth: int, ending: Ending) -> str:
        pick = self.rng.random()
        name = self.fresh("v")
        if pick < (0.25 if depth > 0 else 0):
            return ending(scope)
        if pick < 0.5 and depth < 3:
            return self.loop(scope, depth, ending)
        if pick < 0.62:
            value = self.value(scope, 2)
            if self.rng.random() < 0.5:
                value = f"{self.rng.choice(UNARY)}({value})"
            store = f"{self.element(scope)} <- {value}.\n"
            return store + self.statements(scope, depth, ending)
        if pick < 0.72:
            return self.choice(scope, depth, ending)
        value = self.element(scope) if pick < 0.9 else self.value(scope, 2)
        rest = self.statements(scope + [name], depth or 1, ending)
        return f"{name} <- {value}. sum <- sum * 31 + {name}.\n{rest}"

    def choice(self, scope: list[str], depth: int, ending: Ending) -> str:
        label, name = self.fresh("join"), self.fresh("k")
        left, right = self.atom(scope), self.atom(scope)
        test = f"{left} < {right}"
        if self.rng.random() < 0.6:
            test, right = self.test(scope), self.cut(f"{left} + {self.constant()}")
        rest = self.statements(scope + [name], depth, ending)
        return (
            f"loop {label}_() {{ case {test} of [True. exit {label}({left})"
            f" | False. exit {label}({right})]\n"
            f"entry {label}({name}: Int) {{ {rest} }} }}"
        )

    def loop(self, scope: list[str], depth: int, ending: Ending) -> str:
        rng = self.rng
        label, i, k = self.fresh("loop"), self.fresh("i"), self.fresh("k")
        low = rng.choice(["0", "0", "1", self.atom(scope)])
        high = rng.choice(["n", "m", self.cut("n - 1"), self.value(scope, 1)])
        step = rng.choice(["1", "1", "1", "2", self.atom(scope)])
        first, limit, sign, relation = low, high, "+", rng.choice(["<", "<=", "!="])
        if rng.random() < 0.3:
            first, limit, sign = high, low, "-"
            relation = rng.choice([">", ">=", "!="])
        at_top = rng.random() < 0.5
        leave = f"exit {label}_done(sum, {rng.choice([i, k])})"

        def go_round(inner: list[str]) -> str:
            other = rng.choice([f"{k} + {self.constant()}", k, self.atom(inner)])
            following = self.cut(f"{i} {sign} {step}")
            jump = f"exit {label}({following}, {self.cut(other)}, sum, fuel - 1)"
            if at_top:
                return jump
            test = f"{following} {relation} {limit}"
            return f"case {test} of [True. {jump} | False. {leave}]"

        body = self.statements(scope + [k, i], depth + 1, go_round)
        if at_top:
            body = f"case {i} {relation} {limit} of [False. {leave} | True. {body}]"
        code = (
            f"loop {label}({i} <- {first}, {k} <- {self.atom(scope)}, sum <- sum,"
            f" fuel <- 20) {{\ncase fuel == 0 of [True. {leave} | False.\n{body}] }}"
        )
        if not at_top and rng.random() < 0.7:
            skip = f"exit {label}_done(sum, {first})"
            code = f"case {first} {relation} {limit} of [False. {skip} | True. {code}]"
        last = self.fresh("k")
        rest = self.statements(scope + [last], depth or 1, ending)
        return (
            f"loop {label}_() {{ {code}\n"
            f"entry {label}_done(sum, {last}: Int) {{ {rest} }} }}"
        )

    def text(self) -> str:
        rng = self.rng
        body = self.statements(["n", "m", "x"], 0, lambda _: "return sum")
        body = f"sum <- 0.\n{body}"
        size = rng.choice(["n", "n + 1", "s", "s"])
        n = "n" if size == "s" else "min(n, 300)"
        cut = "wrap32(max({}, -9)), wrap32(m), x"
        given = rng.choice(["{}, m, x", cut, "{}, 8, 3"])
        nested = f"fun inner(n, m, x: Int): Int {{ {body} }} begin\n"
        nested += "return inner(n, m, x)"
        kernel = f"kernel{self.number}"
        return (
            f"array fixed{self.number}[16]: Int = [3, 1, 4, 1, 5]\n"
            f"fun {kernel}(s, n, m, x: Int): Int {{\n"
            f"array row[{size}]: Int = 2\narray grid[s][s + 1]: Int\n"
            f"array flat[{rng.choice(['s * s', size + ' + s * 9'])}]: Int = 1\n"
            f"{nested if rng.random() < 0.3 else 'begin ' + body}\n}}\n"
            f"fun start{self.number}(s, n, m, x: Int): Int"
            f" {{ return {kernel}(s, {given.format(n)}) }}\n"
        ).replace("fixed[", f"fixed{self.number}[")


def program(rng: random.Random) -> str:
    arms = " | ".join(f"{k}. return start{k}(s, n, m, x)" for k in range(KERNELS))
    return (
        "main: main\n"
        + "".join(Kernel(rng, k).text() for k in range(KERNELS))
        + f"fun main(k, s, n, m, x: Int): Int {{ case k of [{arms} | _. return 0] }}\n"
    )


def arguments(rng: random.Random) -> list[int]:
    def number() -> int:
        usual = [-1, 0, 1, 2, 3, 4, 5, 7, 8, 8, 15, 16, 17]
        return rng.choice(EDGES if rng.random() < 0.15 else usual)

    n = number()
    size = n if 0 <= n < 20 and rng.random() < 0.5 else rng.choice([8, 16, 17, 40])
    return [size, n, number(), number()]


def behaviour(command: list[str]) -> tuple[int, bytes, bytes]:
    done = subprocess.run(command, capture_output=True, timeout=60, check=False)
    return done.returncode, done.stdout, done.stderr


def check(folder: Path, seed: int, flags: list[str]) -> int:
    """Gives the number of runs that ended normally."""
    rng = random.Random(seed)
    source = folder / f"{seed}.fly"
    plain, proved = str(folder / "plain"), str(folder / "proved")
    source.write_text(program(rng))
    for output, options in (plain, ["-O0"]), (proved, flags):
        command = ["floey-cc", "-w", *options, str(source), "-o", output]
        subprocess.run(command, check=True)
    normal = 0
    for kernel in range(KERNELS):
        for _ in range(INPUTS):
            words = [str(number) for number in [kernel, *arguments(rng)]]
            wanted = behaviour([plain, *words])
            # The reduction may drop a computation that fails.
            if wanted[0] != 0 and "-fno-reduce" not in flags:
                continue
            if (got := behaviour([proved, *words])) != wanted:
                sys.exit(f"{source} {' '.join(words)}: {got}, not {wanted}")
            normal += wanted[0] == 0
    source.unlink()
    return normal


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    seeds = range(first, first + count)
    normal = sum(check(folder, seed, sys.argv[4:]) for seed in seeds)
    print(f"{normal} of {count * KERNELS * INPUTS} runs ended normally")
    if normal < count * KERNELS:
        sys.exit("too few runs got past their first checks")


if __name__ == "__main__":
    main()

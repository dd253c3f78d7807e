"""Random loops that test their counters, load one element on every trip or
divide by an invariant must behave with Lowering exactly as without: the same
output, and the same failure at the same place. The lowered code is also
interpreted, which tests its claims.

usage: random-splits.py FOLDER FIRST-SEED PROGRAMS [FLAG...]
"""
# RUN: mkdir -p %t && %{python} %s %t 0 1 -fno-reduce

from __future__ import annotations

import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

KERNELS = 16
INPUTS = 10
SIZE = 48
EDGES: list[int] = [
    sign * 2**bits + offset
    for bits in (16, 28, 31, 32, 33, 50, 56, 62, 63)
    for sign in (1, -1)
    for offset in (-2, -1, 0, 1)
    if -(2**63) <= sign * 2**bits + offset < 2**63
]
REWRITES = {
    "borders": "only the borders",
    "seams": "the loop is split",
    "loads by proof": "stores to other elements",
    "loads by a test": "but for trips",
    "reciprocals": "by a reciprocal",
}


class Kernel:
    """One loop over `i` from `lo` to `n`, or back. `k`, `r` and `d` are
    invariant, `a` and `b` may overlap, and `sum` gathers values."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.narrow = rng.random() < 0.35
        self.theme = rng.choice(["test", "test", "window", "element", "division"])

    def cut(self, text: str) -> str:
        return f"wrap32({text})" if self.narrow else f"({text})"

    def moving(self, counter: str) -> str:
        forms = ["{} + 1", "{} - 1", "{} - 2", "{} + r", "{} - r", "{} - k", "n - {}"]
        forms += ["2 * {}", "{} + k", "k - 3 * {}"]
        if self.rng.random() < 0.4:
            return counter
        return self.cut(self.rng.choice(forms).format(counter))

    def bound(self) -> str:
        last = self.cut("n - 1")
        forms = ["0", "1", "5", "k", "k", "r", "lo", "n", last, last, self.cut("n - r")]
        forms += ["n / 2", "min(k, r)", "fixed[0]"]
        return self.rng.choice(forms)

    def test(self, counter: str) -> str:
        left, right = self.moving(counter), self.bound()
        if self.rng.random() < 0.3:
            left, right = right, left
        if self.rng.random() < 0.1:
            return f"ult({left}, {right})"
        test = f"{left} {self.rng.choice(['<', '<=', '>', '>=', '==', '!='])} {right}"
        if self.rng.random() < 0.25:
            return f"({test} {self.rng.choice(['&&', '||'])} {self.test(counter)})"
        return test

    def index(self, counter: str) -> str:
        x, last = self.moving(counter), self.cut("n - 1")
        forms = [f"min(max({x}, 0), {last})", f"max(min({x}, {last}), 0)"]
        forms += [f"(if {x} < 0 then 0 else if {x} > {last} then {last} else {x})"]
        forms += [f"{self.cut(x + ' + n')} mod n", f"umod({x}, n)", f"abs({x})"]
        return self.rng.choice(forms + [f"min({x}, {self.bound()})", counter])

    def element(self, index: str) -> str:
        row = self.rng.choice(["0", "band(r, 3)", "row", "row"])
        array = self.rng.choice(["a", "a", "b", "fixed", f"grid[{row}]"])
        return f"{array}[{index}]"

    def division(self) -> str:
        rng = self.rng
        x = rng.choice(["edges[band(i + k, 63)]", "(sum * 40503 + i)", "(d * i + r)"])
        cuts = ["{}", "{}", "wrap32({})", "band({}, 0xffffffff)", "ushr({}, 1)"]
        x = rng.choice(cuts + ["wrap8({})", "(0 - ushr({}, 32))"]).format(x)
        forms = ["{} / divisor", "{} mod divisor", "udiv({}, divisor)"]
        forms += ["umod({}, divisor)", "{} / (divisor + 1)", "{} mod abs(divisor)"]
        return rng.choice(forms).format(x)

    def statement(self, counter: str, depth: int) -> str:
        rng = self.rng
        theme = self.theme if rng.random() < 0.8 else rng.choice(["test", "element"])
        if theme == "division":
            return f"sum <- sum * 31 + {self.division()}."
        if theme == "element":
            place = rng.choice(["k", "k", "0", "lo", self.cut("lo - 1"), "n"])
            at = counter if rng.random() < 0.8 else self.moving(counter)
            store, load = self.element(at), self.element(place)
            if rng.random() < 0.5:
                load = store[: -len(at) - 1] + place + "]"
            if rng.random() < 0.3:
                return f"if {load} + 1 < {store} {{ {store} <- {load} + 1 }}"
            return f"{store} <- {store} * 3 + {load} + 1."
        if theme == "window" and depth == 0:
            span = rng.choice(["-1..2", "-2..3", "0..3", "-band(r, 3)..band(r, 3) + 1"])
            body = self.statement(self.cut(f"{counter} + j"), 1)
            return f"for j in {span} {{ {body} }}"
        pick = rng.random()
        if pick < 0.45 and depth < 2:
            arms = [self.statement(counter, depth + 1) for _ in range(2)]
            return f"if {self.test(counter)} {{ {arms[0]} }} else {{ {arms[1]} }}"
        if pick < 0.5:
            return f"case {counter} of [0. sum <- 7 | 3. sum <- -sum | _. sum <- sum]."
        if pick < 0.53:
            return f'if {counter} == 40 && k == 9 {{ fail("at ", sum) }}'
        if pick < 0.65:
            return f"fixed[band(sum, 31)] <- {self.moving(counter)}."
        return f"sum <- sum * 31 + {self.element(self.index(counter))}."

    def loop(self) -> str:
        rng = self.rng
        step = rng.choice([1, 1, 1, 1, 2, 3, -1, -1, -2])
        first, limit = rng.choice(["0", "1", "lo", "lo", self.cut("k + 1")]), "n"
        if step < 0:
            first, limit = self.cut("n - 1"), self.cut(f"{first} - 1")
        count = rng.choice([1, 1, 2, 3])
        if rng.random() < 0.5:
            body = "\n".join(self.statement("i", 0) for _ in range(count))
            return f"for i in {first}..{limit} by {step} {{\n{body} }}\nreturn sum"
        body = "\n".join(self.statement(rng.choice("iiih"), 0) for _ in range(count))
        relation = rng.choice(["<", "<="] if step > 0 else [">", ">="])
        if abs(step) == 1 and rng.random() < 0.2:
            relation = "!="
        onward = self.cut(f"i + {step}")
        again = f"exit l({onward}, {self.cut('h - 1')}, sum)"
        if rng.random() < 0.5:
            body = f"if !(i {relation} limit) {{ return sum }}\n{body} {again}"
        else:
            body += f"\nif {onward} {relation} limit {{ {again} }} return sum"
        # No run wraps round or takes long, whatever the ends are.
        unfit = [f"gap < {1 if relation == '!=' else -9}", "gap > 99"]
        unfit += ["(first < limit) != (first - limit < 0)"]
        unfit += ["abs(wrap32(limit)) > 2147483600", "abs(limit) + 999 < 0"]
        unfit += [f"limit != {self.cut('limit')}"]
        return (
            f"first <- {first}. limit <- {limit}.\n"
            f"gap <- (limit - first) * {step // abs(step)}.\n"
            f"if {' || '.join(unfit)} {{ return 0 }}\n"
            f"loop l(i <- first, h <- {self.cut('n - 1')}, sum <- sum) {{\n{body} }}"
        )

    def text(self, number: int) -> str:
        cuts = "".join(f"{x} <- {self.cut(x)}. " for x in ("lo", "n", "k", "r"))
        forms = ["d", "d", "wrap32(d)", "band(d, 0xffffffff)", "ushr(d, 1)"]
        return (
            f"fun kernel{number}(a, b: Int[], lo, n, k, r, d: Int): Int {{\n{cuts}\n"
            f"sum <- 0. row <- band(d, 3). divisor <- {self.rng.choice(forms)}.\n"
            f"{self.bounded(self.loop())}\n}}\n"
        )

    @staticmethod
    def bounded(loop: str) -> str:
        """Keeps a `for` short, by a test that tells the analysis nothing."""
        if not loop.startswith("for"):
            return loop
        first, limit = loop.removeprefix("for i in ").split(" by ")[0].split("..")
        gap = f"toReal({limit}) - toReal({first})"
        return f"if abs({gap}) > 9999.0 {{ return 3 }}\n{loop}"


def program(rng: random.Random) -> str:
    arms = " | ".join(
        f"{k}. println(kernel{k}(a, b, lo, n, k, r, d))" for k in range(KERNELS)
    )
    edges = ", ".join(str(value) for value in rng.sample(EDGES, 60) + [0, 1, -1, 7])
    return (
        f"main: main\narray edges[64]: Int = [{edges}]\n"
        f"array fixed[{SIZE}]: Int = [3, 1, 4]\narray grid[4][{SIZE}]: Int = 5\n"
        + "".join(Kernel(rng).text(k) for k in range(KERNELS))
        + "fun main(which, shift, lo, n, k, r, d: Int) {\n"
        f"all <- newArray({SIZE + 16}, 0). for i in 0..len(all) {{ all[i] <- i * i }}\n"
        f"a <- slice(all, 8, {SIZE + 8}).\n"
        f"b <- if shift > 16 then newArray({SIZE}, 9)"
        f" else slice(all, shift, {SIZE} + shift).\n"
        f"case which of [{arms} | _. return].\nprintln(all, b, fixed, grid) }}\n"
    )


def arguments(rng: random.Random) -> list[int]:
    def number(usual: list[int]) -> int:
        return rng.choice(EDGES if rng.random() < 0.08 else usual)

    lo, n = number([0, 0, 0, 1, 2, 7, -1]), number([0, 1, 2, 20, 23, 40, 47, 48, 49])
    if rng.random() < 0.1:
        lo = min(rng.choice(EDGES), 2**63 - 41)
        n = lo + rng.choice([0, 1, 40])
    k = number([-1, 0, 1, 2, 5, 9, 19, 22, 39, 47, 60])
    d = rng.choice([0, 1, -1, 2, 3, 7, -7, 64, 641, rng.choice(EDGES)])
    if rng.random() < 0.3:
        d = rng.getrandbits(rng.randint(1, 63)) * rng.choice([1, -1])
    shift, r = rng.choice([0, 5, 8, 8, 9, 16, 17]), number([0, 1, 2, 3, 30, -1])
    return [shift, lo, n, k, r, d]


def behaviour(command: list[str]) -> tuple[int, bytes, bytes]:
    done = subprocess.run(command, capture_output=True, timeout=60, check=False)
    return done.returncode, done.stdout, done.stderr


def check(folder: Path, seed: int, flags: list[str], counts: Counter[str]) -> None:
    rng = random.Random(seed)
    source = folder / f"{seed}.fly"
    plain, lowered = str(folder / "plain"), str(folder / "lowered")
    source.write_text(program(rng))
    subprocess.run(["floey-cc", "-w", "-O0", str(source), "-o", plain], check=True)
    status, _, remarks = behaviour(
        ["floey-cc", "-Rpass=split-ranges|invariant-divisors", *flags]
        + [str(source), "-o", lowered]
    )
    if status != 0:
        sys.exit(f"{source}: {remarks.decode()}")
    for name, words in REWRITES.items():
        counts[name] += remarks.decode().count(words)
    interpreter = ["floey-run", "-w", "-O2", "--lower", *flags, str(source)]
    for kernel in range(KERNELS):
        for turn in range(INPUTS):
            given = [str(number) for number in [kernel, *arguments(rng)]]
            wanted = behaviour([plain, *given])
            counts["normal runs" if wanted[0] == 0 else "failing runs"] += 1
            # The reduction may drop a computation that fails.
            if wanted[0] != 0 and "-fno-reduce" not in flags:
                continue
            for command in [[lowered]] + [interpreter] * (turn == 0):
                if (got := behaviour([*command, *given])) != wanted:
                    sys.exit(f"{source} {' '.join(given)}: {got}, not {wanted}")
    source.unlink()


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    counts: Counter[str] = Counter()
    for seed in range(first, first + count):
        check(folder, seed, sys.argv[4:], counts)
    print(", ".join(f"{number} {name}" for name, number in counts.items()))
    if not all(counts[name] for name in [*REWRITES, "normal runs"]):
        sys.exit("some rewrite was never made, or no run ended normally")


if __name__ == "__main__":
    main()

"""Random functions on checked memory print the same, and fail or not, in native
code as in the interpreter. Their sizes and counts lie on both sides of a fault.

usage: random-programs.py SOURCE FIRST-SEED NUM-SEEDS [FLAG [EMULATOR...]]
"""
# RUN: %{python} %s %t.fly 1 1
# RUN: %if aarch64 %{ %{python} %s %t.fly 3 1 %{aarch64} %{qemu} %}

import random
import subprocess
import sys
from pathlib import Path

FUNCTIONS = 12
WIDTHS = {"Int8": 1, "Int16": 2, "Int32": 4, "Int": 8}


class Writer:
    """Each function has the objects a and b, which may be one, and a record s
    that holds a, b and n. The variable t sums what it has loaded."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.labels = 0

    def pointer(self, walking: bool) -> str:
        choices = ["a", "b", "loadInt(s, 0)", "loadInt(s, 8)", "movePointer(a, k)"]
        choices.append(self.pick(["one", "two", "movePointer(two, 40)"]))
        return self.pick(choices + ["p"] * (8 if walking else 1))

    def offset(self, width: int, counter: bool) -> str:
        fixed = self.pick([0, 0, 0, 0, width, 2 * width, 8, 24, 1])
        if self.random.random() < 0.03:
            fixed = self.pick([-1, -8, 2**32, 90])
        indices = ["0", "0", "k", "band(t, 7)"]
        if counter:
            indices += ["i"] * 6 + ["(n - 1 - i)", "wrap32(i + k)", "wrap32(i * k)"]
        return f"{self.pick(indices)} * {width} + {fixed}"

    def access(self, counter: bool, walking: bool) -> str:
        kind = self.pick(list(WIDTHS))
        pointer = self.pointer(walking)
        offset = self.offset(WIDTHS[kind], counter and pointer != "p")
        choice = self.random.random()
        if choice < 0.5:
            return f"t <- t * 3 + load{kind}({pointer}, {offset})."
        if choice < 0.9:
            return f"store{kind}({pointer}, {offset}, t + 1)."
        if choice < 0.95:
            return f"copyBytes(movePointer({pointer}, {offset}), b, 12)."
        return self.pick(["storeInt(s, 0, b).", "storeInt32(s, 16, 3)."])

    def move(self) -> str:
        steps = ["1", "1", "4", "4", "8", "-1", "k"] * 4 + ["4294967296", "-536870912"]
        return f"p <- movePointer(p, {self.pick(steps)})."

    def body(self, depth: int, counter: bool, walking: bool, then: str) -> str:
        """Some statements, and then the exit `then`."""
        lines = []
        for _ in range(self.random.randint(1, 3)):
            lines.append(self.access(counter, walking))
        if walking:
            lines.insert(self.random.randint(0, len(lines)), self.move())
        if self.random.random() < 0.08:
            rare = ["println(t).", "drop(b, k).", "p <- allocateZeroed(n * 4, 1)."]
            lines.append(self.pick(rare + ["p <- b."]))
        choice = self.random.random()
        if depth < 2 and choice < (0.2 if counter else 0.8):
            return "\n".join(lines + [self.loop(depth + 1, then)])
        if depth < 3 and choice > 0.75:
            test = self.pick(["band(t, 1) == 0", "k > 1", "i > 0", "n > 5"])
            arm = self.body(depth + 1, counter, walking, then)
            then = f"case {test} of [True. {arm} | False. {then}]"
        return "\n".join(lines + [then])

    def loop(self, depth: int, then: str) -> str:
        self.labels += 1
        name, outer = f"each{self.labels}", f"i{self.labels}"
        walking = self.random.random() < 0.4
        test = self.pick(["i < n", "i < n", "i <= n", "i < loadInt32(s, 16)"])
        again = f"exit {name}(wrap32(i + 1), p, t)"
        return (
            f"{outer} <- i. loop {name}(i <- 0, p <- p, t <- t) {{ case {test} of\n"
            f"[ True. {self.body(depth, True, walking, again)}\n"
            f"| False. i <- {outer}. {then} ] }}"
        )

    def program(self) -> str:
        functions = "\n".join(
            f"fun f{number}(s, a, b, n, k: Int): Int {{ i <- 0. t <- 0. p <- a.\n"
            f"{self.body(0, False, False, 'return t + (p - a)')} }}"
            for number in range(FUNCTIONS)
        )
        arms = " | ".join(
            f"{number}. return f{number}(s, a, b, n, k)" for number in range(FUNCTIONS)
        )
        return DRIVER % arms + functions


DRIVER = """main: main
const one = 0x1000000010000000
const two = 0x1000020010000200
fun drop(p, k: Int) { case k == 3 of [True. deallocate(p). return | False. return] }
fun run(which, s, a, b, n, k: Int): Int { case which of [%s | _. return 0] }
fun sum(p, size, t: Int): Int {
  case size == 0 of
  [True. return t | False. return sum(p, size - 1, t * 5 + loadInt8(p, size - 1))]
}
fun main(which, size, n, k, shared: Int) {
  placeObject(one, 320, "one"). placeObject(two, 160, "two").
  a <- allocate(size, 1). fillBytes(a, 7, size).
  b <- [allocateZeroed(size + 8, 1), a, one][shared].
  s <- allocate(20, 2). storeInt(s, 0, a). storeInt(s, 8, b). storeInt32(s, 16, n).
  println(run(which, s, a, b, n, k)).
  println(sum(a, size, 0), " ", sum(b, min(size, 320), 0), " ", sum(two, 160, 0)).
  return
}
"""


def outcome(command: list[str]) -> tuple[int, bytes]:
    done = subprocess.run(command, capture_output=True, check=False)
    return done.returncode, done.stdout


def check(source: str, seed: int, flags: list[str], emulator: list[str]) -> None:
    Path(source).write_text(Writer(seed).program())
    command = ["floey-cc", "-w", *flags, source, "-o", source + ".exe"]
    subprocess.run(command, check=True)
    pick = random.Random(seed).choice
    statuses = set()
    for which in range(FUNCTIONS):
        n, k, shared = pick([1, 5, 9, 40]), pick([0, 1, 1, 2, 3]), pick([0, 0, 1, 2])

        def status(size: int) -> int:
            words = [str(value) for value in (which, size, n, k, shared)]
            wanted = outcome(["floey-run", source, *words])
            if outcome([*emulator, source + ".exe", *words]) != wanted:
                sys.exit(f"seed {seed} differs on {' '.join(words)}")
            statuses.add(wanted[0])
            return wanted[0]

        # Native code finds the least size that passes, and both try its edge.
        low, high = 0, 2048
        while high - low > 1 and not emulator:
            middle = (low + high) // 2
            words = [str(value) for value in (which, middle, n, k, shared)]
            passes = outcome([source + ".exe", *words])[0] == 0
            low, high = (low, middle) if passes else (middle, high)
        status(low)
        status(high)
    if statuses != {0, 70}:
        sys.exit(f"seed {seed} ended only with {statuses}")


FIRST = int(sys.argv[2])
for each in range(FIRST, FIRST + int(sys.argv[3])):
    check(sys.argv[1], each, sys.argv[4:5], sys.argv[5:])

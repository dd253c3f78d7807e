"""Idioms that LLVM rewrites whole, and near misses, must compute what -O0 does.

usage: random-idioms.py FOLDER FIRST-SEED PROGRAMS
"""
# RUN: mkdir -p %t && %{python} %s %t 0 3

import random

from Inputs.against_unoptimized import check

KERNELS = 40
# Each array of integers is as narrow as its cut, and has this many bits.
ARRAYS = {
    "u8": ("band({}, 255)", 8),
    "s8": ("wrap8({})", 8),
    "u16": ("band({}, 65535)", 16),
    "s16": ("wrap16({})", 16),
    "u32": ("band({}, 0xffffffff)", 32),
    "s32": ("wrap32({})", 32),
    "s64": ("{}", 64),
}
REALS = {"f32": "roundSingle({})", "f64": "{}"}
CUTS = {name: cut for name, (cut, _) in ARRAYS.items()} | REALS
COMPARISONS = ["<", "<=", ">", ">=", "==", "!="]


class Kernel:
    """The body of a function of a length `n` below 256 and any `x` and `y`."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.array = rng.choice([*ARRAYS, "s64", "s64"])
        self.bits = ARRAYS[self.array][1]

    def pick(self, *choices: object) -> str:
        return str(self.rng.choice(choices))

    def mostly(self, usual: object, *others: object) -> str:
        return str(usual) if self.rng.random() < 0.8 else self.pick(*others)

    def cut(self, value: str) -> str:
        return CUTS[self.mostly(self.array, *ARRAYS)].format(value)

    def at(self, array: str = "") -> str:
        index = self.mostly("i", "i + 1", "2 * i", "255 - i", "i + n", "i + 256")
        return f"{array or self.mostly(self.array, *ARRAYS)}[{index}]"

    def sweep(self, state: dict[str, str], turn: str, result: str) -> str:
        """A loop over `i`, whose turn goes on by `exit next` with the new state."""
        limit, step = self.pick("n", "n", "n", 16, 64, 100), self.mostly(1, 2, 3)
        first = self.mostly(0, 1, "band(y, 7)")
        start, test, move = self.rng.choice(
            [(first, f"i < {limit}", f"i + {step}")] * 4
            + [(first, f"i <= {limit}", f"i + {step}"), (0, f"i != {limit}", "i + 1")]
            + [(limit, f"i {self.pick('>', '>=')} 0", f"i - {step}")]
        )
        bindings = "".join(f", {name} <- {value}" for name, value in state.items())
        fields = ", ".join(f"{v}: {'Real' if v == 'r' else 'Int'}" for v in state)
        return f"""loop each(i <- {start}{bindings}) {{
    case {test} of [False. return {result} | True. {turn}]
    entry next({fields}) {{ exit each({', '.join([move, *state])}) }} }}"""

    def crc(self) -> str:
        rising = self.rng.random() < 0.5
        shift = "shl({}, 1)" if rising else self.mostly("ushr({}, 1)", "{} / 2")
        bit = int(self.mostly(self.bits - 1 if rising else 0, 0, 7, 15, 31, 63))
        tested = self.pick("c", "bxor(c, d)")
        test = f"band({tested}, {1 << bit:#x}) {self.mostly('!=', '==')} 0"
        shifted, data = self.cut(shift.format("c")), self.cut(shift.format("d"))
        divided = self.cut(f"bxor({shifted}, {self.rng.getrandbits(self.bits):#x})")
        return f"""loop each(i <- 0, c <- {self.cut('x')}, d <- {self.cut('y')}) {{
    case i < {self.pick(8, 8, 16, 32, 7)} of
    [ False. return {self.pick('c', 'c', 'c + d', 'c + i')}
    | True. case {test} of
      [ True. exit each(i + 1, {divided}, {data})
      | False. exit each(i + 1, {shifted}, {data}) ] ] }}"""

    def count_bits(self) -> str:
        cut = CUTS[self.pick("u8", "u16", "u32", "s64", "s64")]
        step = cut.format(self.pick("band(c, c - 1)", "ushr(c, 1)", "c * 2", "c / 2"))
        test = self.pick("c != 0", "c != 0", "c > 1", "ult(3, c)", f"{step} != 0",
                         "c != 0 && band(c, 256) == 0")
        start = cut.format(self.pick("x", "ushr(x, y)", "shl(x, y)"))
        return f"""loop each(i <- {self.pick(0, 1, 'y')}, c <- {start}) {{
    case {test} of
    [ False. return {self.pick('i', 'i + c', 'c')}
    | True. exit each({self.cut(self.pick('i + 1', 'i - 1'))}, {step}) ] }}"""

    def condition(self) -> str:
        if self.rng.random() < 0.2:
            left = self.at(self.pick(*REALS))
            right = self.pick("0.0", "toReal(band(x, 3))", self.at("f64"))
        else:
            left = self.at()
            right = self.pick(0, 3, "band(x, 7)", self.cut("x"), self.at(), "i")
        return f"{left} {self.pick('==', '==', *COMPARISONS)} {right}"

    def search(self) -> str:
        found = ["i", "i", "i + s", self.at(), "s", 1]
        turn = f"exit next({self.pick('s', 's', 's + 3', 'i', 's + ' + self.at())})"
        if self.rng.random() < 0.15:
            turn = f"{self.store('i')} {turn}"
        for _ in range(int(self.mostly(1, 2))):
            turn = f"""case {self.condition()} of
      [True. return {self.pick(*found)} | False. {turn}]"""
        return self.sweep({"s": "0"}, turn, self.pick(-1, "i", "s"))

    def extreme(self) -> str:
        is_real = self.rng.random() < 0.4
        best, array = ("r", self.pick(*REALS)) if is_real else ("m", self.array)
        start = self.pick(f"{array}[0]", f"{array}[n]", "0.0" if is_real else "x", 5)
        element, order = self.at(array), self.pick(*COMPARISONS[:4])
        where = self.mostly("i", "i + 1", self.cut("i"), "p + 1", self.at())
        arms = [f"exit next({element}, {where})", f"exit next({best}, p)"]
        self.rng.shuffle(arms)
        turn = self.mostly(
            f"case {element} {order} {best} of [True. {arms[0]} | False. {arms[1]}]",
            f"exit next({self.pick('min', 'max')}({best}, {element}), p)",
            f"exit next({self.pick('min', 'max')}({element}, {best}), p)",
        )
        shown = "code(r)" if is_real else "m"
        state = {best: start, "p": self.pick(0, -1, "y", 200)}
        return self.sweep(state, turn, self.pick("p", shown, f"p + 999 * {shown}"))

    def tally(self) -> str:
        def update(v: str) -> str:
            element = self.at()
            return self.cut(self.pick(
                "i", 1, "x", element, f"{v} + 1", f"{v} + {element}", f"{v} - i",
                f"{element} - {v}", f"max({v}, {element})", f"bxor({v}, {element})",
                f"{v} + {element} * {self.at()}", f"{v} + abs({element} - {self.at()})",
                "s + t", "s",
            ))

        def arm() -> str:
            return f"exit next({self.pick('s', update('s'))}, {update('t')})"

        edge = f"i {self.pick('==', '<', '!=')} {self.pick(0, 'n - 1', 'n / 2')}"
        other = self.pick("exit next(s, t)", "exit next(s, t)", arm())
        turn = self.mostly(
            f"case {self.mostly(self.condition(), edge)} of "
            f"[True. {arm()} | False. {other}]",
            arm(),
        )
        state = {"s": self.cut(self.pick(0, -1, "y")), "t": self.cut(self.pick(0, "x"))}
        return self.sweep(state, turn, self.pick("s", "t", "t", "s * 31 + t"))

    def store(self, value: str, place: str = "") -> str:
        place = place or self.at(self.array)
        return f"{place} <- {CUTS[place.split('[')[0]].format(value)}."

    def move(self) -> str:
        values = [0, -1, 0x0101, "x", "s", self.at(), self.at(), self.at(self.array)]
        count = int(self.pick(1, 1, 2, 3))
        stores = " ".join(self.store(self.pick(*values)) for _ in range(count))
        turn = f"{stores} exit next({self.pick('s', 's', self.at())})"
        return self.sweep({"s": "y"}, turn, self.pick(0, "s"))

    def formula(self, a: str, b: str) -> str:
        bits, k = self.bits, self.pick(1, 3, 8, "band(y, 7)", "y")
        top = 2 ** min(bits, 63) - 1
        return self.cut(self.pick(
            f"min({a} + {b}, {top})", f"max({a} - {b}, 0)", f"abs({a} - {b})",
            f"max(min({a} {self.pick('+', '-')} {b}, {top // 2}), {-top // 2})",
            f"{self.pick('shr', 'ushr')}({a} + {b} + {self.pick(0, 1)}, 1)",
            f"{self.pick('shr', 'ushr')}({a} * {b}, {self.mostly(bits, bits - 1)})",
            f"bor(shl({a}, {k}), ushr({self.pick(a, b)}, {bits} - {k}))",
            f"bor(shl({a}, 8), ushr({a}, 8))", f"bor({a}, shl({b}, {bits // 2}))",
            f"{a} {self.pick('/', 'mod')} {self.pick(3, -4, 7, 255, f'bor({b}, 1)')}",
            f"{self.pick('udiv', 'umod')}({a}, {self.pick(10, 256, f'bor({b}, 1)')})",
            f"{a} * {b}", f"{a} + {b}", f"{a} - {b}", f"min({a}, {b})", f"-({a})",
        ))

    def elementwise(self) -> str:
        value = self.formula(self.at(), self.at())
        value = self.pick(value, self.formula(value, self.at()))
        target = self.at(self.pick(self.array, *ARRAYS))
        return self.sweep({}, f"{self.store(value, target)} exit next", "0")

    def real(self) -> str:
        array = self.pick(*REALS)
        a, b = self.at(array), self.at(self.mostly(array, *REALS))
        value = self.pick(
            f"{self.pick('min', 'max')}({a}, {self.pick(b, '0.0', '-0.0')})",
            f"{self.pick('abs', 'floor', 'ceil', 'sqrt', '-')}({a})",
            f"{a} {self.pick(*'+-*/')} {self.pick(b, '0.0', '3.0', '0.5')}",
            f"toReal({self.at()})", f"toReal(toInt({a}))", f"{a} * {b} + {a}",
        )
        turn = self.pick(
            f"{self.store(value, self.at(array))} exit next(r)",
            f"{self.store(f'toInt({value})')} exit next(r)",
            f"exit next(r {self.pick(*'+-*')} {value})",
        )
        return self.sweep({"r": self.pick("0.0", "-0.0", "1.0")}, turn, "code(r)")

    def lanes(self) -> str:
        """Straight code over neighbours, for merged loads, stores and vectors."""
        order = list(range(int(self.pick(2, 4, 4, 8))))
        order = self.rng.choice(
            [order, order, order[::-1], self.rng.sample(order, len(order))]
        )
        source, start = self.pick(self.array, "u8", *ARRAYS), self.pick("n", 1, 300)
        first, second = f"{source}[n + PLACE]", f"{self.array}[9 + LANE]"
        joined = f"shl({first}, {ARRAYS[source][1]} * LANE)"
        split = f"ushr(x, {self.bits} * PLACE)"
        usual = self.pick(joined, split, *[self.formula(first, second)] * 3)
        values = [
            self.pick(*[usual] * 9, self.formula(first, second))
            .replace("PLACE", str(place)).replace("LANE", str(lane))
            for lane, place in enumerate(order)
        ]
        stores = " ".join(
            self.store(value, f"{self.array}[{start} + {lane}]")
            for lane, value in enumerate(values)
        )
        return self.pick(f"{stores} return 0", f"return {self.cut(' + '.join(values))}")

    def table(self) -> str:
        first, stride = int(self.pick(0, 0, -3, 120, 250)), int(self.mostly(1, 2, 4))
        slope, keys = self.rng.randrange(-70, 70), self.rng.sample(range(9), 7)
        arms = " | ".join(
            f"{first + stride * key}. "
            f"exit next({self.mostly(slope * key + 5, 0, 1, 255, 's')}, t * 3 + s)"
            for key in keys[: self.rng.randrange(2, 8)]
        )
        key = self.pick(self.at(), f"band({self.at()}, 7)", "i", "band(s + i, 7)", "s")
        turn = f"case {key} of [{arms} | _. exit next({self.pick(0, 2, 'i')}, t + s)]"
        return self.sweep({"s": "0", "t": "0"}, turn, "s + t")

    def membership(self, depth: int) -> str:
        low = self.rng.randrange(-4, 12) * int(self.mostly(1, 16))
        if depth > 0:
            left, right = self.membership(depth - 1), self.membership(depth - 1)
            return self.pick(left, f"({left} {self.mostly('||', '&&')} {right})",
                             f"({left} || {right})", f"!({left} || {right})")
        return self.mostly(
            f"c >= {low} && c <= {low + self.rng.randrange(9)}",
            f"c {self.pick(*COMPARISONS)} {low}", f"ult(c - {low}, 5)",
        )

    def classify(self) -> str:
        inside = self.pick("exit next(s * 3 + c)", f"{self.store('s')} exit next(i)")
        outside = self.pick("exit next(s)", "return s + i", f"exit next({self.at()})")
        turn = f"""c <- {self.at()}.
      case {self.membership(2)} of [True. {inside} | False. {outside}]"""
        return self.sweep({"s": "0"}, turn, "s")

    def series(self) -> str:
        """Counters alone, for closed forms."""
        s = self.pick("s + 1", "s + i", "s + x", "s - 3", "s + i * i", "s * 2", "i")
        t = self.pick("t + s", "t + s * i", "t + s * s", "s", "t + i * y", "t + s / 4")
        turn = f"exit next({self.cut(s)}, {self.cut(t)})"
        if self.rng.random() < 0.5:
            bound = self.pick(0, 100, "t", "n", self.cut("y"))
            turn = f"""case s {self.pick(*COMPARISONS)} {bound} of
      [True. return i + t | False. {turn}]"""
        state = {"s": self.cut(self.pick(0, 120, "x", "n")), "t": self.pick(0, "y")}
        return self.sweep(state, turn, self.pick("s", "t", "s + t + i"))


KINDS = [Kernel.crc, Kernel.count_bits, Kernel.search, Kernel.extreme, Kernel.tally]
KINDS += [Kernel.move, Kernel.elementwise, Kernel.real, Kernel.lanes, Kernel.table]
KINDS += [Kernel.classify, Kernel.series]

DECLARATIONS = " ".join(
    f"array {name}[1024]: {'Real' if name in REALS else 'Int'}" for name in CUTS
)
FILLS = " ".join(
    f"{name}[i] <- "
    + cut.format("odd(v)" if name in REALS else f"bxor(v, band(shr(v, {k}), mask))")
    + "."
    for k, (name, cut) in enumerate(CUTS.items(), 1)
)
DIGEST = " + ".join(f"code({a}[i])" if a in REALS else f"{a}[i]" for a in CUTS)
PRELUDE = f"""main: main
{DECLARATIONS}
fun mix(x: Int): Int {{ p <- x * 0x9e3779b97f4a7c15. return bxor(p, ushr(p, 29)) * p }}
fun odd(v: Int): Real {{
  case v mod 199 of
  [ 5. return 0.0 / 0.0 | 9. return 1.0 / 0.0 | 1. return -0.0 | -2. return -1.0e300
  | _. return toReal(v) / 3.0 ]
}}
fun code(r: Real): Int {{
  case r == r of
  [ False. return 77
  | True. return toInt(r) + toInt((r - floor(r)) * 1e15) + toInt(1.0 / r) ]
}}
fun reset(seed: Int) {{
  mask <- band(seed, 1) * 3.
  loop each(i <- 0) {{
    v <- shr(mix(seed + i), 64 - shl(1, 1 + seed mod 6)).
    case i < 1024 of [True. {FILLS} exit each(i + 1) | False. return]
  }}
}}
fun show(kernel, result: Int) {{
  loop each(i <- 0, h <- 0) {{
    case i < 1024 of
    [ True. exit each(i + 1, h * 31 + {DIGEST})
    | False. return println("kernel ", kernel, ": ", result, " ", h) ]
  }}
}}
"""


def program(rng: random.Random) -> str:
    kernels = "".join(
        f"""fun kernel{k}(length, x, y: Int): Int {{
  n <- {rng.choice(["band(length, 255)", "band(length, 255)", "length"])}.
  {rng.choice(KINDS)(Kernel(rng))}
}}
"""
        for k in range(KERNELS)
    )
    calls = " | ".join(f"{k}. return kernel{k}(n, x, y)" for k in range(KERNELS))
    return f"""{PRELUDE}{kernels}
fun run(kernel, n, x, y: Int): Int {{ case kernel of [{calls} | _. return 0] }}
fun main(n: Int) {{
  loop each(seed <- 0) {{
    case seed < 6 * {KERNELS} of
    [ False. return
    | True. reset(seed + n). x <- mix(seed + n).
      show(seed / 6, run(seed / 6, n, x, shr(mix(x), x))). exit each(seed + 1) ]
  }}
}}
"""


if __name__ == "__main__":
    check(program)

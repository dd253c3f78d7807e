"""Plausible C loops, one for each seed.

Elements stay small and products are few, so that no signed arithmetic
overflows.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass

# By the suffix of its arrays, each type of element.
TYPES = {
    "u8": "unsigned char",
    "i16": "short",
    "u16": "unsigned short",
    "i32": "int",
    "u32": "unsigned",
    "i64": "long",
    "f32": "float",
    "f64": "double",
}
_SIGNED = ["int", "int", "int", "long", "short"]
_UNSIGNED = ["unsigned", "unsigned", "size_t", "size_t", "unsigned short"]


@dataclass(frozen=True)
class Loop:
    seed: int
    kind: str
    source: str

    @property
    def name(self) -> str:
        return f"loop{self.seed}"


class _Writer:
    """The choices that one loop makes. It reads `a` and `b`, and writes `c`."""

    def __init__(self, seed: int, reals: bool) -> None:
        self.random = random.Random(seed)
        suffix = self.pick(*(s for s in TYPES if reals or s[0] != "f"), "i32", "u8")
        self.a, self.b, self.c = (f"{name}_{suffix}" for name in "abc")
        self.element = TYPES[suffix]
        self.is_real = suffix[0] == "f"
        self.value = "int" if suffix in ("u8", "i16", "u16") else self.element
        self.counter = self.pick(*_SIGNED, *_UNSIGNED)

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def number(self, low: int, high: int) -> int:
        return self.random.randint(low, high)

    def each(self, body: str) -> str:
        """A loop in which `i` takes the values below `n`, in some order."""
        t = self.counter
        up = [f"{t} i = 0; i < n; i++"] * 5 + [f"{t} i = 0; i != n; i++"]
        down = [f"{t} i = n; i-- > 0;", f"{t} i = n; i--;"]
        if t in _SIGNED:
            down += [f"{t} i = n - 1; i >= 0; i--", f"{t} i = n; --i >= 0;"]
        else:
            down += [f"{t} i = n - 1; i != ({t})-1; i--", f"{t} i = n - 1; i < n; i--"]
        return f"for ({self.pick(*up, *down)}) {{\n{body}\n}}"

    def operand(self) -> str:
        return self.pick(f"{self.a}[i]", f"{self.a}[i]", f"{self.b}[i]", "k")

    def step(self, x: str) -> str:
        """One or two operations on `x`."""
        y, small = self.operand(), self.number(2, 9)
        forms = [f"{x} + {y}", f"{x} - {y}", f"{x} * {small} + {y}", f"{x} + {small}"]
        if self.is_real:
            return self.pick(*forms, f"{x} * 0.5f", f"{x} / {small}")
        bits = self.number(1, 4)
        return self.pick(
            *forms,
            f"{x} ^ {y}",
            f"{x} & {2 ** (bits + 3) - 1}",
            f"({x} + {y}) >> {bits}",
            f"{x} / {small}",
        )

    def expression(self) -> str:
        text = self.step(f"{self.a}[i]")
        for _ in range(self.number(0, 2)):
            text = self.step(f"({text})")
        return text

    def test(self, x: str) -> str:
        forms = [f"{x} > k", f"{x} < {self.b}[i]", f"{x} >= 20 && {x} <= 90"]
        if not self.is_real:
            forms += [f"{x} & 1", f"{x} % 3 == 0", f"{x} == 32 || {x} == k"]
        return self.pick(*forms)


def _map(w: _Writer) -> str:
    return w.each(f"{w.c}[i] {w.pick('=', '=', '+=')} {w.expression()};")


def _choice(w: _Writer) -> str:
    start = f"{w.value} v = {w.expression()};\n"
    return w.each(
        start
        + w.pick(
            f"{w.c}[i] = {w.test('v')} ? {w.step('v')} : {w.step('v')};",
            f"if ({w.test('v')}) v = {w.step('v')};\n{w.c}[i] = v;",
            f"if ({w.test(w.a + '[i]')}) {w.c}[i] = v;",
        )
    )


def _clamp(w: _Writer) -> str:
    low, high = w.pick("0", "0", "16"), w.pick("255", "235", "k + 100")
    target = w.pick(w.c, "c_u8")
    return w.each(
        f"{w.value} v = {w.expression()};\n"
        + w.pick(
            f"{target}[i] = v < {low} ? {low} : v > {high} ? {high} : v;",
            f"if (v < {low}) v = {low};\nif (v > {high}) v = {high};\n{target}[i] = v;",
        )
    )


def _median(w: _Writer) -> str:
    return w.each(
        f"{w.value} x = {w.a}[i], y = {w.a}[i + 1], z = {w.a}[i + 2];\n"
        + w.pick(
            f"{w.value} low = x < y ? x : y, high = x < y ? y : x;\n"
            f"{w.c}[i] = z < low ? low : z > high ? high : z;",
            f"if (x > y) {{ {w.value} t = x; x = y; y = t; }}\n"
            f"if (y > z) y = z;\n{w.c}[i] = x > y ? x : y;",
            f"{w.c}[i] = x > y ? (y > z ? y : x > z ? z : x)"
            " : (x > z ? x : y > z ? z : y);",
        )
    )


def _paeth(w: _Writer) -> str:
    return w.each(
        f"int x = {w.a}[i], y = {w.b}[i + 1], z = {w.b}[i], p = x + y - z;\n"
        "int dx = abs(p - x), dy = abs(p - y), dz = abs(p - z);\n"
        f"{w.c}[i] = {w.a}[i + 1] - (dx <= dy && dx <= dz ? x : dy <= dz ? y : z);"
    )


def _sum(w: _Writer) -> str:
    total = w.value if w.is_real else w.pick(w.value, "long", "unsigned")
    x, y = f"{w.a}[i]", f"{w.b}[i]"
    body = w.pick(
        f"s += {w.expression()};",
        f"s += {x} * {y};",
        f"s += {x} > {y} ? {x} - {y} : {y} - {x};",
        f"if ({w.test(x)}) s += {w.step(x)};",
        f"if ({w.test(x)}) s++;",
        f"s += ({w.test(x)}) != 0;",
    )
    return f"{total} s = 0;\n{w.each(body)}\nresult = s;"


def _extreme(w: _Writer) -> str:
    also = w.pick("", "", "at = i;", "at++;")
    body = f"{w.value} v = {w.pick(w.a + '[i]', w.expression())};\n"
    body += f"if (v {w.pick('<', '>', '>=')} best) {{ best = v; {also} }}"
    start = f"{w.value} best = {w.a}[0];\nint at = 0;"
    return f"{start}\n{w.each(body)}\nresult = (long)best + at;"


def _flags(w: _Writer) -> str:
    lines = [f"{w.value} v = {w.a}[i];"]
    for bit in range(w.number(1, 8)):
        other = w.pick("", "", "", f" else v = {w.step('v')};")
        lines.append(f"if (flags & {1 << bit}) v = {w.step('v')};{other}")
    lines.append(w.pick(f"{w.c}[i] = v;", f"{w.c}[i] = v;", "result += (long)v;"))
    return w.each("\n".join(lines))


def _stencil(w: _Writer) -> str:
    taps = [f"{w.number(1, 4)} * {w.a}[i + {d}]" for d in range(w.number(2, 5))]
    return w.each(f"{w.c}[i] = ({' + '.join(taps)}) / {w.pick('4', '8', '9')};")


def _recurrence(w: _Writer) -> str:
    x = f"{w.a}[i]"
    body = w.pick(
        f"h = h * 31 + {x};",
        f"h = (h ^ {x}) * 16777619u;",
        f"h += {x};\n{w.c}[i] = h;",
        f"h = (h >> 8) ^ b_u32[(h ^ {x}) & 255];",
        f"h = {w.test(x)} ? h + 1 : 0;\nif (h > result) result = h;",
        f"unsigned t = {x} + {w.b}[i] + h;\n{w.c}[i] = t % 10;\nh = t / 10;",
    )
    return f"unsigned h = 1;\n{w.each(body)}\nresult += h;"


def _scatter(w: _Writer) -> str:
    x = f"{w.a}[i]"
    body = w.pick(
        f"c_i32[{x} & 255]++;",
        f"{w.c}[i] = {w.b}[a_u8[i]];",
        f"if ({w.test(x)}) {w.c}[kept++] = {x};",
        f"{w.c}[n - 1 - i] = {x};",
        f"{w.c}[2 * i] = {x};\n{w.c}[2 * i + 1] = {w.b}[i];",
        f"{w.c}[i] = {w.a}[3 * i] + {w.a}[3 * i + 1] + {w.a}[3 * i + 2];",
        f"{w.c}[i] = {w.a}[i / 2];",
    )
    return f"{w.counter} kept = 0;\n{w.each(body)}\nresult = kept;"


def _search(w: _Writer) -> str:
    found = w.pick(f"{w.a}[i] == k + 5000", f"{w.a}[i] + {w.b}[i] == 9000")
    return w.each(
        w.pick(
            f"if ({found}) return i;",
            f"{w.value} v = {w.expression()};\nif ({found}) break;\n{w.c}[i] = v;",
            f"result += (long){w.b}[i];\nif ({found}) break;",
        )
    )


def _bisection(w: _Writer) -> str:
    t = w.counter
    middle = w.pick("(low + high) / 2", "low + (high - low) / 2", "(low + high) >> 1")
    less = f"{w.c}[mid] < key"
    hit = w.pick("", f"if ({w.c}[mid] == key) {{ low = mid; break; }}\n")
    searches = [
        f"{t} high = n;\nwhile (low < high) {{\n{t} mid = {middle};\n{hit}"
        f"if ({less}) low = mid + 1; else high = mid;\n}}",
        f"{t} high = n;\nwhile (high - low > 1) {{\n{t} mid = {middle};\n"
        f"if ({less}) low = mid; else high = mid;\n}}",
        f"{t} left = n;\nwhile (left > 0) {{\n{t} half = left / 2, mid = low + half;\n"
        f"if ({less}) {{ low = mid + 1; left -= half + 1; }} else left = half;\n}}",
    ]
    if t in _SIGNED:
        searches.append(
            f"{t} high = n - 1;\nwhile (low <= high) {{\n{t} mid = {middle};\n{hit}"
            f"if ({less}) low = mid + 1; else high = mid - 1;\n}}"
        )
    return (
        f"for ({t} i = 0; i < n; i++) {w.c}[i] = i / 4;\n"
        f"for (int key = 0; key < 4 * k; key++) {{\n{t} low = 0;\n"
        f"{w.pick(*searches)}\nresult += low;\n}}"
    )


def _two_counters(w: _Writer) -> str:
    t, a, b, c = w.counter, w.a, w.b, w.c
    return w.pick(
        f"for ({t} i = 0, j = n - 1; i < j; i++, j--) {{\n"
        f"{w.element} t = {c}[i];\n{c}[i] = {c}[j];\n{c}[j] = t;\n}}",
        f"{t} i = 0, j = 0, to = 0;\nwhile (i < n && j < n)\n"
        f"{c}[to++] = {a}[i] <= {b}[j] ? {a}[i++] : {b}[j++];",
        f"for ({t} i = 1; i < n / 8; i++) {{\n{w.element} v = {c}[i];\n{t} j = i;\n"
        f"for (; j > 0 && {c}[j - 1] > v; j--) {c}[j] = {c}[j - 1];\n{c}[j] = v;\n}}",
        f"const {w.element} *from = {a};\n{w.element} *to = {c};\n"
        "while (n--) *to++ = *from++ + k;",
        f"for (const {w.element} *p = {a}; p < {a} + n; p++) result += *p > k;",
        f"for ({t} i = 0; i + 1 < n; i += 2) {c}[i / 2] = {a}[i] + {a}[i + 1];",
    )


def _nest(w: _Writer) -> str:
    t, at = w.counter, "y * k + x"
    body = w.pick(
        f"{w.c}[{at}] = {w.a}[{at}] + {w.b}[x];",
        f"{w.c}[x * rows + y] = {w.a}[{at}];",
        f"{w.c}[y] += {w.a}[{at}] * {w.b}[x];",
        f"{w.c}[{at}] = ({w.a}[{at}] + {w.a}[{at} + 1] + {w.a}[{at} + k]) / 3;",
        f"if ({w.a}[{at}] > {w.c}[x]) {w.c}[x] = {w.a}[{at}];",
    )
    return (
        f"{t} rows = n / 32;\nfor ({t} y = 0; y < rows; y++) {{\n"
        f"for ({t} x = 0; x < k; x++) {{\n{body}\n}}\n}}"
    )


# Each kind, and whether it suits floating-point elements.
KINDS: dict[str, tuple[Callable[[_Writer], str], bool]] = {
    "map": (_map, True),
    "choice": (_choice, True),
    "clamp": (_clamp, True),
    "median": (_median, True),
    "paeth": (_paeth, False),
    "sum": (_sum, True),
    "extreme": (_extreme, True),
    "flags": (_flags, True),
    "stencil": (_stencil, True),
    "recurrence": (_recurrence, False),
    "scatter": (_scatter, False),
    "search": (_search, True),
    "bisection": (_bisection, False),
    "two-counters": (_two_counters, True),
    "nest": (_nest, True),
}


def _indent(text: str) -> str:
    lines, depth = [], 0
    for line in text.splitlines():
        depth -= line.startswith("}")
        lines.append("  " * depth + line)
        depth += line.endswith("{")
    return "\n".join(lines) + "\n"


def generate(seed: int) -> Loop:
    kind = list(KINDS)[seed % len(KINDS)]
    write, suits_reals = KINDS[kind]
    w = _Writer(seed, suits_reals)
    source = (
        f"long loop{seed}(long count, long parameter, long options) {{\n"
        f"{w.counter} n = count;\nint k = parameter, flags = options;\n"
        f"long result = 0;\n{write(w)}\nreturn result;\n}}"
    )
    return Loop(seed, kind, _indent(source))


def program(loops: list[Loop]) -> str:
    """The loops, their arrays, and `fill` and `digest` to set and read those."""
    arrays = [(f"{name}_{s}", t) for s, t in TYPES.items() for name in "abc"]
    lines = ["#include <stddef.h>", "#include <stdlib.h>"]
    lines += [f"static {t} {name}[4096];" for name, t in arrays]
    # The shift comes from outside, so that no compiler knows the elements' range.
    lines += ["void fill(long shift) {", "unsigned long x = 1;"]
    lines += ["for (int i = 0; i < 4096; i++) {"]
    for name, t in arrays:
        cast = "" if t.startswith("unsigned") else "(long)"
        lines.append("x = x * 6364136223846793005u + 1442695040888963407u;")
        lines.append(f"{name}[i] = {cast}x >> shift;")
    lines += ["}", "}", "long digest(void) {", "unsigned long x = 0;"]
    lines += ["for (int i = 0; i < 4096; i++) {"]
    lines += [f"x = x * 31 + (long)c_{suffix}[i];" for suffix in TYPES]
    lines += ["}", "return x;", "}"]
    return "\n".join([_indent("\n".join(lines)), *(loop.source for loop in loops)])


def driver(loops: list[Loop]) -> str:
    """A `main` that runs each loop once and prints a line of its results."""
    lines = ["#include <stdio.h>", "void fill(long);", "long digest(void);"]
    lines += [f"long {loop.name}(long, long, long);" for loop in loops]
    lines.append("int main(void) {")
    for loop in loops:
        lines.append("fill(55);")
        lines.append(f'printf("%ld ", {loop.name}(1200, 64, 0xb7));')
        lines.append('printf("%ld\\n", digest());')
    return _indent("\n".join([*lines, "}"]))

"""Each primitive gives in native code what the interpreter gives, on the edges
of its domain, at each level and on each target.

usage: primitives.py SOURCE [FLAG [EMULATOR...]]
"""
# RUN: %{python} %s %t.fly
# RUN: %if aarch64 %{ %{python} %s %t.fly %{aarch64} %{qemu} %}

import subprocess
import sys
from pathlib import Path

INTS = [0, 1, -1, 2, -7, 63, 64, 65, 255, -129, 2**24 + 1, 2**31 - 1, -(2**31)]
INTS += [2**32 - 1, 2**53 + 1, 2**63 - 1, -(2**63)]
REALS = ["0.0", "-0.0", "0.1", "-1.5", "2.5", "1e-40", "16777217.0", "1e19", "-1e19"]
REALS += ["1e300", "inf", "-inf", "nan"]
ORDER = ["x < y", "x <= y", "x > y", "x >= y", "x == y", "x != y"]
NUMERIC = ORDER + ["x + y", "x - y", "x * y", "-x", "abs(x)", "min(x, y)", "max(x, y)"]
ON_INTS = NUMERIC + [
    *(f"{f}(x, y)" for f in "band bor bxor shl shr ushr ult".split()),
    *(f"{f}(x)" for f in "bnot wrap8 wrap16 wrap32 toReal unsignedToReal".split()),
    "intToSingle(x)",
    "unsignedToSingle(x)",
    "bitsToReal(x)",
    "bitsToSingle(x)",
    "x < 0 xor !(y < 0)",
    "wrap32(shr(wrap32(x), 3) * shl(y, 5) - ushr(band(y, 0xffffffff), 7))",
    "max(wrap32(x), wrap8(y))",
    "min(band(x, 0xffffffff), band(y, 0xffffffff))",
    "ord(chr(band(x, 0x7fff)))",
    "chr(band(x, 0x7fff)) < chr(band(y, 0x7fff))",
]
DIVISIONS = ["x / y", "x mod y", "udiv(x, y)", "umod(x, y)"]
ON_REALS = NUMERIC + [
    "x / y",
    "x * y + x",
    *(f"{f}(x)" for f in "sqrt floor ceil toInt realToUnsigned roundSingle".split()),
    "realToBits(x)",
    "singleToBits(x)",
    *(f"roundSingle(roundSingle(x) {op} -roundSingle(y))" for op in "+-*/"),
    "roundSingle(roundSingle(x) + y)",
    "roundSingle(sqrt(roundSingle(x)))",
    'libm("truncf", x)',
    'libm("rint", x)',
    'libm("fmod", x, y)',
]


def show(expressions: list[str]) -> str:
    return "println(" + ', " ", '.join(expressions) + ")."


def division(name: str, narrow: str) -> str:
    return (
        f"fun {name}(x, y: Int) {{ x <- {narrow.format('x')}."
        f" y <- {narrow.format('y')}.\n"
        f"case y of [0. return | _. {show(DIVISIONS)} return] }}\n"
    )


PROGRAM = f"""main: main
{division("wide", "{}")}
{division("signed", "wrap32({})")}
{division("unsigned", "band({}, 0xffffffff)")}
fun ints(x, y: Int) {{ {show(ON_INTS)}
  wide(x, y). signed(x, y). return unsigned(x, y) }}
fun reals(x, y: Real) {{ {show(ON_REALS)} return }}
fun main(pairs: Int) {{
  loop each(left <- pairs) {{
    case left of [0. exit rest | _. readInt of [eof. return | ok(x).
      readInt of [eof. return | ok(y). ints(x, y). exit each(left - 1)]]]
  }}
  entry rest {{ loop each() {{
    readReal of [eof. return | ok(x).
      readReal of [eof. return | ok(y). reals(x, y). exit each]]
  }} }}
}}
"""


def output(*command: str) -> list[bytes]:
    words = [f"{x} {y}" for x in INTS for y in INTS]
    words += [f"{x} {y}" for x in REALS for y in REALS]
    return subprocess.run(
        [*command, str(len(INTS) ** 2)],
        input="\n".join(words).encode(),
        stdout=subprocess.PIPE,
        check=True,
    ).stdout.splitlines()


def main() -> None:
    source, flags, emulator = sys.argv[1], sys.argv[2:3], sys.argv[3:]
    Path(source).write_text(PROGRAM)
    wanted = output("floey-run", source)
    if len(wanted) < len(INTS) ** 2 + len(REALS) ** 2:
        sys.exit("the interpreter did not get through the input")
    program = source + ".out"
    for level in "-O0", "-O2":
        subprocess.run(["floey-cc", level, *flags, source, "-o", program], check=True)
        for got, line in zip(output(*emulator, program), wanted, strict=True):
            if got != line:
                sys.exit(f"{level} gives\n{got!r}\nin place of\n{line!r}")


if __name__ == "__main__":
    main()

"""Large programs, each of one shape that is hard on a compiler.

Every value reaches the result and depends on the arguments, and no two tests
are alike, so that folding and removing repeats leave the work in place.
"""

from collections.abc import Iterator

_OPEN = "main: f\nfun f(a, b: Int): Int {"


def _odd(i: int) -> int:
    """A different, irregular, odd number for each `i`."""
    return (i + 1) * 2654435761 % 2**31 * 2 + 1


def statements(count: int) -> Iterator[str]:
    yield f"{_OPEN}\nx0 <- a.\nx1 <- b."
    for i in range(2, count):
        last, earlier = f"x{i - 1}", f"x{_odd(i) % (i - 1)}"
        forms = [
            f"{last} * {_odd(i)}",
            f"{last} + {earlier}",
            f"bxor({last}, {earlier})",
        ]
        yield f"x{i} <- {forms[i % 3]}."
    yield f"return x{count - 1} }}"


def _diamonds(count: int, tested: str) -> Iterator[str]:
    """Entries j0 to j<count - 1>, each of which tests and leads to the next."""
    for i in range(count):
        yield (
            f"entry j{i}(x: Int) {{ case {tested} * {_odd(i)} < b of"
            f" [True. exit j{i + 1}(x * 3 + {i}) | False. exit j{i + 1}(bxor(x, b))] }}"
        )


def diamonds(count: int) -> Iterator[str]:
    yield f"{_OPEN} exit j0(a)"
    yield from _diamonds(count, "x")
    yield f"entry j{count}(x: Int) {{ return x }} }}"


def invariants(count: int) -> Iterator[str]:
    yield f"{_OPEN} loop each(i <- 0, sum <- a) {{"
    yield "case i < b of [True. exit j0(sum + i) | False. return sum]"
    yield from _diamonds(count, "a")
    yield f"entry j{count}(x: Int) {{ exit each(i + 1, x) }} }} }}"


def chain(count: int) -> Iterator[str]:
    yield _OPEN
    for i in range(count):
        yield f"v{i} <- bxor(a * {_odd(i)}, b)."
    for i in range(count):
        yield f"case b * {_odd(count + i)} < a of [True. return v{i} | False."
    yield "return 0" + "]" * count + "}"


def nest(depth: int) -> Iterator[str]:
    yield f"{_OPEN} i0 <- a. s0 <- b."
    for k in range(1, depth + 1):
        leave = f"exit l{k - 1}(i{k - 1} + 1, s{k})" if k > 1 else "return s1"
        yield f"loop l{k}(i{k} <- 0, s{k} <- s{k - 1} + i{k // 2} * {_odd(k)}) {{"
        yield f"case i{k} < band(a * {_odd(k)}, b) of [False. {leave} | True."
    yield f"exit l{depth}(i{depth} + 1, s{depth} * 3 + a / b)" + "]}" * depth + "}"

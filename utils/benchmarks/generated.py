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


_ARRAY = "main: f0\narray a[1000]: Int"
_LIST = "main: f\ndata List = Nil | Cons(Int, List)"
_LIST_MAIN = """fun up(n: Int): List {
case n <= 0 of [True. return Nil | False. return Cons(n, up(n - 1))] }
fun f(n: Int): List { return f0(up(n), n) }"""


def _looping(i: int, result: str) -> str:
    """Function f<i>, which runs a loop over the array and returns `result`."""
    return (
        f"fun f{i}(n, x: Int): Int {{ loop l(i <- 0, s <- x) {{ case i < n of"
        f" [False. return {result} | True. case band(s, {i % 7 + 1}) == 0 of"
        f" [True. a[i] <- s + {i}. exit l(i + 1, s * 3 + 1)"
        f" | False. exit l(i + 1, s + a[i] / {i % 9 + 2})]] }} }}"
    )


def loop_tree(count: int) -> Iterator[str]:
    yield _ARRAY
    for i in range(count):
        below = [f"f{j}(n, s + {j})" for j in (2 * i + 1, 2 * i + 2) if j < count]
        yield _looping(i, " + ".join(below) or "s")


def loop_row(count: int) -> Iterator[str]:
    yield _ARRAY
    yield "fun f0(n, x: Int): Int {"
    for i in range(1, count):
        yield f"x <- f{i}(n, x)."
    yield "return x }"
    for i in range(1, count):
        yield _looping(i, "s")


def loop_calls(count: int) -> Iterator[str]:
    yield _ARRAY
    for i in range(count):
        yield _looping(i, f"bxor(f{i + 1}(n, s), s)" if i + 1 < count else "s")


def calls(count: int) -> Iterator[str]:
    yield "main: f0"
    for i in range(count):
        yield (
            f"fun f{i}(a, b: Int): Int {{ case a * {_odd(i)} < b of [True. return a"
            f" | False. return bxor(f{i + 1}(a * 3 + {i}, bxor(a, b)), a)] }}"
        )
    yield f"fun f{count}(a, b: Int): Int {{ return a + b }}"


def shared_calls(count: int) -> Iterator[str]:
    yield "main: f0"
    for i in range(count):
        yield (
            f"fun f{i}(a, b: Int): Int {{ case a * {_odd(i)} < b of"
            f" [True. return f{i + 1}(b, a) + {i}"
            f" | False. return bxor(f{i + 1}(a * 3, b), a)] }}"
        )
    yield f"fun f{count}(a, b: Int): Int {{ return a + b }}"


def _on_list(i: int, result: str) -> str:
    """Function f<i>, which takes a list apart into h and t and returns `result`."""
    return (
        f"fun f{i}(l: List, x: Int): List {{ case l of"
        f" [Nil. return Cons(x + {i}, Nil) | Cons(h, t). {result}] }}"
    )


def list_calls(count: int) -> Iterator[str]:
    yield f"{_LIST}\n{_LIST_MAIN}"
    for i in range(count):
        yield _on_list(i, f"return Cons(h * {_odd(i)}, f{i + 1}(t, x + h))")
    yield f"fun f{count}(l: List, x: Int): List {{ return l }}"


def list_ring(count: int) -> Iterator[str]:
    yield f"{_LIST}\n{_LIST_MAIN}"
    for i in range(count):
        yield _on_list(i, f"return Cons(h * {_odd(i)}, f{(i + 1) % count}(t, x + h))")


def list_group(count: int) -> Iterator[str]:
    """Only the first function keeps its list, and the others learn so in turn."""
    yield f"{_LIST}\n{_LIST_MAIN}"
    last = f"f{count - 1}(t, h)"
    yield _on_list(0, f"case h < x of [True. return l | False. return {last}]")
    for i in range(1, count):
        yield _on_list(
            i,
            f"case h * {_odd(i)} < x of [True. return f{i - 1}(t, x + h)"
            f" | False. return f{(i + 1) % count}(t, bxor(x, h))]",
        )


def exports(count: int) -> Iterator[str]:
    yield _ARRAY
    for i in range(count):
        yield "export " + _looping(i, "s")


def _on_arrays(count: int) -> Iterator[str]:
    yield "main: f0"
    for i in range(count):
        yield f"array a{i}[8]: Int"
        yield (
            f"fun f{i}(n, x: Int): Int {{ a{i}[n] <- x * {_odd(i)}."
            f" return f{i + 1}(n, x + a{i}[band(x, 7)]) + a{i}[0] }}"
        )


def arrays(count: int) -> Iterator[str]:
    yield from _on_arrays(count)
    yield f"fun f{count}(n, x: Int): Int {{ return x }}"


def types(count: int) -> Iterator[str]:
    yield _OPEN
    for i in range(count):
        yield f"a <- sum{i}(make{i}(band(a, b)))."
    yield "return a }"
    for i in range(count):
        yield f"data T{i} = End{i} | More{i}(Int, T{i})"
        yield (
            f"fun make{i}(n: Int): T{i} {{ case n <= 0 of [True. return End{i}"
            f" | False. return More{i}(n * {_odd(i)}, make{i}(n - 1))] }}"
        )
        yield (
            f"fun sum{i}(t: T{i}): Int {{ case t of [End{i}. return {i}"
            f" | More{i}(h, r). return bxor(h, sum{i}(r))] }}"
        )


def array_ring(count: int) -> Iterator[str]:
    yield from _on_arrays(count)
    yield f"fun f{count}(n, x: Int): Int {{ case n of"
    yield "[0. return x | _. return f0(n - 1, x) + 1] }"


def list_hub(count: int) -> Iterator[str]:
    """As in an interpreter, one function calls all others, and each calls it."""
    yield f"{_LIST}\n{_LIST_MAIN}"
    yield "fun f0(l: List, x: Int): List { case x of ["
    for i in range(1, count):
        yield f"{i}. return f{i}(l, x) |"
    yield "_. return l] }"
    for i in range(1, count):
        yield _on_list(i, f"return Cons(h * {_odd(i)}, f0(t, x + h))")


def nested_group(count: int) -> Iterator[str]:
    """Only the ends use an array of the outer function, and all must pass it on."""
    yield f"{_OPEN} array first[8]: Int array last[8]: Int"
    yield "fun g0(x: Int): Int { first[b] <- x. return first[a] }"
    for i in range(1, count):
        yield (
            f"fun g{i}(x: Int): Int {{ case x * {_odd(i)} < b of"
            f" [True. return g{i - 1}(x * 3) + {i} | False. return -g{i + 1}(x + 1)] }}"
        )
    yield f"fun g{count}(x: Int): Int {{ last[b] <- x."
    yield f"return g{count - 1}(last[a]) + 1 }}"
    yield "return g1(a) }"

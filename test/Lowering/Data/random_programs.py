"""Random programs that do little but take data apart and rebuild it.

Each must print the same under every data pass as at -O0, with the checking
allocator on. Arguments: a scratch folder, the first seed, and how many seeds.

RUN: rm -rf %t && mkdir %t && %{python} %s %t 0 5
"""

import random
import subprocess
import sys
from pathlib import Path

TYPES: dict[str, dict[str, list[str]]] = {
    "List": {"Nil": [], "Cons": ["Int", "List"]},
    "Tree": {"Leaf": [], "Stub": [], "Fork": ["Tree", "Int", "Tree"],
             "Stem": ["Int", "Tree"], "Wrap": ["Pair"]},
    "Pair": {"Pair": ["List", "Tree"]},
    "Sum": {"Neither": [], "One": ["List"], "Two": ["Tree", "Tree"]},
}
VALUES = ["List"] * 4 + ["Tree"] * 4 + ["Pair", "Sum", "Int"]
CONSTANTS = {"Int": "1", "List": "Cons(5, Nil)", "Tree": "Stem(6, Leaf)",
             "Pair": "Pair(Nil, Stub)", "Sum": "One(Nil)"}
NUM_FUNCTIONS = 6

Scope = list[tuple[str, str]]
# The text before the values, their types, and the text after them.
Way = tuple[str, list[str], str]


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.names = 0
        self.used: set[str] = set()
        self.current = 0
        self.params = [self.some_types() for _ in range(NUM_FUNCTIONS)]
        self.results = [self.random.choice(p + VALUES[:1]) for p in self.params]

    def chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def some_types(self) -> list[str]:
        return self.random.choices(VALUES, k=self.random.randint(1, 3))

    def bind(self, types: list[str]) -> Scope:
        self.names += len(types)
        return [(f"v{self.names - i}", kind) for i, kind in enumerate(types)]

    def variable(self, scope: Scope, kind: str) -> str | None:
        """Mostly one that is not used yet, so that cells die unshared."""
        fitting = [name for name, its in scope if its == kind]
        fresh = [name for name in fitting if name not in self.used]
        choices = fresh or (fitting if self.chance(0.3) else [])
        if not choices:
            return None
        name = self.random.choice(choices)
        self.used.add(name)
        return name

    def values(self, scope: Scope, types: list[str], depth: int) -> list[str]:
        return [self.value(scope, kind, depth) for kind in types]

    def value(self, scope: Scope, kind: str, depth: int) -> str:
        callees = [i for i, its in enumerate(self.results) if its == kind]
        if depth and callees and self.chance(0.35):
            recurse = self.current in callees and self.chance(0.7)
            callee = self.current if recurse else self.random.choice(callees)
            if callee <= self.current + (self.current % 3 == 1):
                arguments = self.values(scope, self.params[callee], 0)
                return f"f{callee}(fuel - 1, {', '.join(arguments)})"
        if kind == "Int":
            return f"{self.variable(scope, kind) or 'fuel'} + 1"
        if depth < 2 and self.chance(0.9) and (name := self.variable(scope, kind)):
            return name
        if not depth:
            return self.random.choice([CONSTANTS[kind], f"a{kind}[fuel mod 2]"])
        maker, fields = self.random.choice(list(TYPES[kind].items())[-3:])
        return applied(maker, self.values(scope, fields, depth - 1))

    def arms(self, cases: dict[str, list[str]], scope: Scope, ways: list[Way],
             depth: int) -> str:
        arms = []
        before = self.used
        for index, (name, fields) in enumerate(reversed(cases.items())):
            self.used = set(before)
            default = index > 0 and self.chance(0.4)
            bound = self.bind([] if default else fields)
            pattern = "_" if default else applied(name, [v for v, _ in bound])
            rest = self.control(scope + bound, ways, depth - 1 if bound else depth // 3)
            arms.append(f"{pattern}. {rest}")
            if default:
                break
        return "[" + "\n| ".join(arms) + "]"

    def label(self, scope: Scope, ways: list[Way], depth: int) -> str:
        bound = self.bind(self.some_types())
        types = [kind for _, kind in bound]
        name = f"l{self.names}"
        if self.chance(0.6):
            body = self.control(scope, [(f"exit {name}(", types, ")")] * 3 + ways[:1],
                                depth // 2)
            entry = self.control(scope + bound, ways, depth - 1)
            return (f"loop s{name} {{ {body}\n"
                    f"entry {name}({declared(bound)}) {{ {entry} }} }}")
        starts = [f"{v} <- {self.value(scope, kind, 0)}" for v, kind in bound]
        again = (f"exit {name}(i{name} - 1, ", types, ")")
        body = self.control(scope + bound, [again] * 3 + ways[:1], depth - 1)
        after = self.control(scope + bound, ways, depth // 2)
        return (f"loop {name}(i{name} <- fuel, {', '.join(starts)}) {{\n"
                f"case i{name} > 0 of [True. {body}\n| False. {after}] }}")

    def control(self, scope: Scope, ways: list[Way], depth: int) -> str:
        if depth <= 0:
            start, types, end = self.random.choice(ways)
            values = self.values(scope, types, self.random.choice([1, 2, 2]))
            return start + ", ".join(values) + end
        name, kind = self.random.choice(scope)
        step = self.random.choice("mmmmmmllabbtpsc")
        if step == "m" and kind != "Int":
            self.used.add(name)
            return f"case {name} of " + self.arms(TYPES[kind], scope, ways, depth)
        if step == "l":
            return self.label(scope, ways, depth)
        if step == "c":
            return (f"split({self.value(scope, 'Tree', 1)}) of " + self.arms(
                {"none": [], "stem": ["Tree"], "fork": ["Tree", "Tree"]},
                scope, ways, depth))
        if step == "t":
            return (f"case {name} == {self.value(scope, kind, 0)} of "
                    + self.arms({"True": [], "False": []}, scope, ways, depth * 2))
        bound = self.bind([kind])
        element = f"a{kind}[fuel mod 2]"
        if step == "p":
            text, bound = f"println({name})", []
        elif step == "s":
            text, bound = f"{element} <- {self.value(scope, kind, 2)}", []
        else:
            value = element if step == "a" else self.value(scope, kind, 2)
            text = f"{bound[0][0]} <- {value}"
        return f"{text}.\n{self.control(scope + bound, ways, depth - 1)}"

    def function(self, index: int) -> str:
        self.current = index
        scope = self.bind(self.params[index])
        result = self.results[index]
        body = self.control(scope, [("return ", [result], "")], 4)
        base = self.random.choice([v for v, its in scope if its == result]
                                  + [CONSTANTS[result]])
        local = "array aList[2]: List begin" if self.chance(0.1) else ""
        return (f"fun f{index}(fuel: Int, {declared(scope)}): {result} {{ {local}\n"
                f"case fuel <= 0 of [True. return {base}\n| False. {body}] }}\n")

    def program(self) -> str:
        text = "main: main\n"
        for kind, cases in TYPES.items():
            text += f"data {kind} = "
            text += " | ".join(applied(*case) for case in cases.items()) + "\n"
        for kind, constant in CONSTANTS.items():
            text += f"array a{kind}[2]: {kind} = {constant}\n"
        text += HELPERS + "".join(map(self.function, range(NUM_FUNCTIONS)))
        text += "fun main(n: Int) {\n"
        for index, types in enumerate(self.params):
            made = [f"make{kind}(n + {i})" for i, kind in enumerate(types)]
            text += f"println(f{index}(n, {', '.join(made)})).\n"
        return text + "return }\n"


HELPERS = """
def split(t: Tree)[none, stem(Tree), fork(Tree, Tree)] {
  case t of [Stem(_, a). exit stem(a) | Fork(a, _, b). exit fork(a, b) | _. exit none]
}
fun makeInt(n: Int): Int { return n }
fun makeList(n: Int): List {
  case n of [0. return Nil | _. return Cons(n, makeList(n - 1))]
}
fun makeTree(n: Int): Tree {
  case n of
  [ 0. return Leaf | 1. return Wrap(makePair(0))
  | _. return Fork(makeTree(n - 1), n, Stem(n, makeTree(n - 2))) ]
}
fun makePair(n: Int): Pair { return Pair(makeList(n + 1), makeTree(n)) }
fun makeSum(n: Int): Sum { return Two(makeTree(n), makeTree(n - 1)) }
"""


def applied(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


def declared(scope: Scope) -> str:
    return ", ".join(f"{name}: {kind}" for name, kind in scope)


def output(source: Path, level: str) -> bytes:
    program = source.with_suffix("")
    subprocess.run(["floey-cc", "-w", *level.split(), "-fcheck-allocations", source,
                    "-o", program], check=True)
    return subprocess.run([program, "3"], check=True, stdout=subprocess.PIPE).stdout


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    for seed in range(first, first + count):
        source = folder / "random.fly"
        source.write_text(f"-- seed {seed}\n" + Generator(seed).program())
        expected = output(source, "-O0")
        for level in ("-O1 -fno-reduce", "-O2"):
            if output(source, level) != expected:
                sys.exit(f"{source} prints something else with {level}")


if __name__ == "__main__":
    main()

"""Has gdb print Floey's data in Floey's notation.

The name of each struct says what it is; see lib/CodeGen/DebugTypes.cpp.
"""

from __future__ import annotations

from typing import Iterator, Optional, Union

import gdb  # type: ignore

PREFIX = "floey:"
TAG = "$tag"
# The words of a header that come before an array's further dimensions.
HEADER_WORDS = 2
# A boxed value below this is a constructor without fields.
NUM_IMMEDIATES = 4096
ESCAPES = {"\n": r"\n", "\t": r"\t", "\r": r"\r", "\0": r"\0", "\\": r"\\"}

# Text, a value, or more of both. Nothing recurses, so data may be of any depth.
Part = Union[str, "gdb.Value", Iterator["Part"]]


def description(of: gdb.Type) -> Optional[str]:
    """What the name of the struct says, if this is one of Floey's."""
    of = of.strip_typedefs()
    if of.code == gdb.TYPE_CODE_PTR:
        # Only a cell's address has the struct itself as its target.
        of = of.target()
    name: str = (of.code == gdb.TYPE_CODE_STRUCT and of.tag) or ""
    return name[len(PREFIX):] if name.startswith(PREFIX) else None


def quoted(text: str, quote: str) -> str:
    def spell(char: str) -> str:
        code = ord(char)
        if char == quote:
            return "\\" + char
        if char in ESCAPES:
            return ESCAPES[char]
        if code < 0x20 or 0xDC80 <= code <= 0xDCFF:
            return f"\\x{code & 0xff:02x}"
        if char.encode(gdb.host_charset(), "ignore"):
            return char
        return f"\\u{{{code:x}}}"

    return quote + "".join(map(spell, text)) + quote


def scalar(value: gdb.Value) -> str:
    if value.type.name == "Char":
        return quoted(chr(int(value)), "'")
    if value.type.strip_typedefs().code == gdb.TYPE_CODE_FLT:
        return repr(float(value))
    return str(value)


def string(value: gdb.Value, most: int) -> str:
    length = int(value["length"])
    shown = min(length, most)
    data = b""
    if shown > 0:
        memory = gdb.selected_inferior()
        data = bytes(memory.read_memory(int(value["elements"]), shown))
    text = quoted(data.decode("utf-8", "surrogateescape"), '"')
    return text if shown == length else text + "..."


def block(first: gdb.Value, dimensions: list[int]) -> Iterator[Part]:
    stride = 1
    for inner in dimensions[1:]:
        stride *= inner
    yield "["
    for index in range(dimensions[0]):
        if index:
            yield ", "
        at = first + index * stride
        yield block(at, dimensions[1:]) if dimensions[1:] else at.dereference()
    yield "]"


def array(value: gdb.Value, rank: int) -> Iterator[Part]:
    further = [value["header"][HEADER_WORDS + i] for i in range(rank - 1)]
    dimensions = [int(size) for size in [value["length"], *further[::-1]]]
    return block(value["elements"], dimensions)


def data(value: gdb.Value, constructors: list[str]) -> Iterator[Part]:
    with_fields = [name for name in constructors if name.endswith("()")]
    if value.type.strip_typedefs().code == gdb.TYPE_CODE_PTR:
        if int(value) < NUM_IMMEDIATES:
            yield [c for c in constructors if c not in with_fields][int(value)]
            return
        value = value.dereference()
    fields = value.type.strip_typedefs().fields()
    name = with_fields[0]
    if fields[0].name == TAG:
        name = constructors[int(value[fields.pop(0)])]
    if name not in with_fields:
        yield name
        return
    if len(with_fields) > 1:
        value = value[name[:-2]]
        fields = value.type.fields()
    yield name[:-1]
    for index, field in enumerate(fields):
        label = "" if field.name == f"_{index}" else field.name + " = "
        yield (", " if index else "") + label
        yield value[field]
    yield ")"


def expand(value: gdb.Value, most: int) -> Part:
    if value.is_optimized_out:
        return "<optimized out>"
    kind = description(value.type)
    if kind is None:
        return scalar(value)
    if kind == "string":
        return string(value, most)
    if kind.startswith("array"):
        return array(value, int(kind[len("array"):]))
    return data(value, kind.split("|"))


class Printer:
    def __init__(self, value: gdb.Value) -> None:
        self.value = value

    def to_string(self) -> str:
        most = gdb.parameter("print elements") or 1 << 62
        left = most
        pieces: list[str] = []
        work: list[Iterator[Part]] = [iter([self.value])]
        try:
            while work:
                part = next(work[-1], None)
                if isinstance(part, gdb.Value):
                    if left == 0:
                        return "".join(pieces) + "..."
                    left -= 1
                    part = expand(part, most)
                if part is None:
                    work.pop()
                elif isinstance(part, str):
                    pieces.append(part)
                else:
                    work.append(part)
        except (gdb.error, IndexError, ValueError):
            pieces.append("<unreadable>")
        return "".join(pieces)


def find_printer(value: gdb.Value) -> Optional[Printer]:
    return None if description(value.type) is None else Printer(value)


(gdb.current_objfile() or gdb).pretty_printers.append(find_printer)

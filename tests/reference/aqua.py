"""Reference reader and writer for AqUa SimpleData (see src/formats/aqua/FORMAT.md).

serialize(parse(data)) == data for every accepted input. A shared object is one Python
object reached by several paths; the writer defines it where it first meets it.
"""
from __future__ import annotations

import enum
import hashlib
import re
from dataclasses import dataclass, field
from typing import Union

HEADER = re.compile(rb"(AqUa SimpleDa[tT]a)\n([0-9]{3})\n([ -~]{3})\n")
HEADER_SIZE, FIRST_ID, MAX_DEPTH = 28, 33, 256


class FormatError(ValueError):
    """The bytes are not a valid stream, or the graph cannot be written as one."""


class Layout(enum.Enum):
    CEL = "cel"              # what the original reads and writes
    PUBLISHED = "published"  # the published grammar taken literally (inferred)
    PAIRS = "pairs"          # the older key/value dictionary (inferred)


@dataclass(eq=False)
class Node:
    """An object that can be the target of a reference."""
    id: int = field(default=0, kw_only=True)


@dataclass(eq=False)
class Atom(Node):
    data: bytes


@dataclass(eq=False)
class Blob(Node):
    data: bytes


@dataclass(eq=False)
class Array(Node):
    items: list[Value] = field(default_factory=list)


@dataclass
class Slot:
    key: Value
    action: int
    index: int


@dataclass(eq=False)
class Dict(Node):
    items: list[Value] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)

    def __getitem__(self, name: bytes) -> Value:
        for slot in reversed(self.slots):  # the last of two equal keys wins
            if isinstance(slot.key, (Atom, Text)) and slot.key.data == name:
                return self.items[slot.index]
        raise KeyError(name)


@dataclass
class Forward:
    """A reference that stands before the definition of its target."""
    target: Node


@dataclass
class Text:
    data: bytes
    width: int = 2  # bytes in the length field: 2 or 4


@dataclass
class Long:
    value: int


@dataclass
class DateTime:
    digits: bytes  # YYYYMMDDhhmmssSSS


@dataclass
class Stream:
    root: Dict
    layout: Layout = Layout.CEL
    magic: bytes = b"AqUa SimpleData"
    version: bytes = b"002"
    options: bytes = b"c  "
    md5: bool = False


Value = Union[None, bool, int, Node, Forward, Text, Long, DateTime, Stream]


def _require(condition: object, message: str) -> None:
    if not condition:
        raise FormatError(message)


def _crc_entry(byte: int) -> int:
    register = byte << 24
    for _ in range(8):
        register = (register << 1) ^ (0x104C11DB7 if register >> 31 else 0)
    return register


_CRC_TABLE = [_crc_entry(byte) for byte in range(256)]


def crc32(data: bytes) -> int:
    """CRC-32/MPEG-2."""
    register = 0xFFFFFFFF
    for byte in data:
        register = (register & 0xFFFFFF) << 8 ^ _CRC_TABLE[register >> 24 ^ byte]
    return register


def _pack(number: int, size: int = 4, signed: bool = False) -> bytes:
    try:
        return number.to_bytes(size, "big", signed=signed)
    except OverflowError:
        raise FormatError(f"{number} does not fit in {size} byte(s)") from None


def _check_slots(node: Dict) -> None:
    for slot in node.slots:
        _require(isinstance(slot.key, (Atom, Text)), "a key is not a string")
        _require(0 <= slot.index < len(node.items), "a slot names a missing data item")


class _Reader:
    """Reads the one stream that begins at `start`; ids are local to it."""

    def __init__(self, data: bytes, start: int) -> None:
        self.data, self.start, self.pos = data, start, start
        self.nodes: dict[int, Node] = {}
        self.forwards: list[Forward] = []
        counts = data[start + HEADER_SIZE + 5:start + HEADER_SIZE + 10]
        self.layout = (Layout.CEL if counts[:1] == b"I" else
                       Layout.PUBLISHED if counts[4:] == b"\0" else Layout.PAIRS)

    def take(self, size: int) -> bytes:
        _require(self.pos + size <= len(self.data), f"truncated at offset {self.pos}")
        self.pos += size
        return self.data[self.pos - size:self.pos]

    def number(self, size: int = 4, signed: bool = False) -> int:
        return int.from_bytes(self.take(size), "big", signed=signed)

    def expect(self, token: bytes) -> None:
        _require(self.take(1) == token, f"expected {token!r} at offset {self.pos - 1}")

    def payload(self, size: int, end: bytes) -> bytes:
        data = self.take(size)
        self.expect(end)
        return data

    def define(self, node: Node) -> None:
        if self.layout is Layout.CEL or not isinstance(node, (Array, Blob)):
            node.id = self.number()
            _require(self.nodes.setdefault(node.id, node) is node, f"id {node.id} defined twice")

    def count(self) -> int:
        if self.layout is Layout.CEL:
            self.expect(b"I")
        return self.number()

    def dictionary(self, depth: int) -> Dict:
        self.define(node := Dict())
        item_count = self.count()
        slot_count = 0 if self.layout is Layout.PAIRS else self.count()
        for index in range(item_count):
            if self.layout is Layout.PAIRS:
                node.slots.append(Slot(self.value(depth), 0, index))
            node.items.append(self.value(depth))
        for _ in range(slot_count):
            node.slots.append(Slot(self.value(depth), self.number(1), self.number(1)))
        self.expect(b"}")
        _check_slots(node)
        return node

    def value(self, depth: int) -> Value:
        _require(depth < MAX_DEPTH, "nested too deeply")
        token = self.take(1)
        if token in b"Ntf":
            return None if token == b"N" else token == b"t"
        if token in b"IL":
            return self.number(4, True) if token == b"I" else Long(self.number(8, True))
        if token == b"{":
            return self.dictionary(depth + 1)
        if token == b"(":
            self.define(array := Array())
            array.items = [self.value(depth + 1) for _ in range(self.number())]
            self.expect(b")")
            return array
        if token == b"B":
            self.define(blob := Blob(b""))
            blob.data = self.payload(self.number(), b"b")
            return blob
        if token[0] & 0x80:
            self.define(atom := Atom(b""))
            atom.data = self.payload(token[0] & 0x7F, b"~")
            return atom
        if token == b"r":
            if (wanted := self.number()) in self.nodes:
                return self.nodes[wanted]
            self.forwards.append(Forward(Node(id=wanted)))
            return self.forwards[-1]
        if token in b"[<":
            width = 2 if token == b"[" else 4
            return Text(self.payload(self.number(width), b"~"), width)
        if token == b"T":
            _require((digits := self.take(17)).isdigit(), "a date-time is not 17 digits")
            return DateTime(digits)
        _require(token == b"A", f"unknown token {token!r} at offset {self.pos - 1}")
        inner = _Reader(self.data, self.pos - 1)
        stream = inner.stream(depth + 1)
        self.pos = inner.pos
        return stream

    def stream(self, depth: int) -> Stream:
        if not (header := HEADER.fullmatch(self.take(HEADER_SIZE - 4))):
            raise FormatError("not a SimpleData header")
        length = self.number()
        self.expect(b"{")
        stream = Stream(self.dictionary(depth + 1), self.layout, header[1], header[2], header[3])
        _require(length == self.pos - self.start, "the length field is wrong")
        for forward in self.forwards:
            _require(forward.target.id in self.nodes, f"id {forward.target.id} is not defined")
            forward.target = self.nodes[forward.target.id]
        if stream.options.startswith(b"c"):
            _require(crc32(self.data[self.start:self.pos]) == self.number(), "the CRC is wrong")
        if self.data.startswith(hashlib.md5(self.data[self.start:self.pos]).digest(), self.pos):
            stream.md5, self.pos = True, self.pos + 16
        return stream


class _Writer:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.out = layout, bytearray()
        self.nodes: dict[int, Node] = {}
        self.forwards: list[Node] = []

    def define(self, token: bytes, node: Node) -> None:
        self.out += token
        if self.layout is Layout.CEL or not isinstance(node, (Array, Blob)):
            _require(self.nodes.setdefault(node.id, node) is node, f"id {node.id} used twice")
            self.out += _pack(node.id)

    def dictionary(self, node: Dict, depth: int) -> None:
        _check_slots(node)
        self.define(b"{", node)
        if self.layout is Layout.PAIRS:
            _require(not any(slot.action for slot in node.slots), "pairs have no actions")
            self.out += _pack(len(node.slots))
            for slot in node.slots:
                self.value(slot.key, depth)
                self.value(node.items[slot.index], depth)
        else:
            tag = b"I" if self.layout is Layout.CEL else b""
            self.out += tag + _pack(len(node.items)) + tag + _pack(len(node.slots))
            for item in node.items:
                self.value(item, depth)
            for slot in node.slots:
                self.value(slot.key, depth)
                self.out += _pack(slot.action, 1) + _pack(slot.index, 1)
        self.out += b"}"

    def value(self, value: Value, depth: int) -> None:
        _require(depth < MAX_DEPTH, "nested too deeply")
        match value:
            case None | True | False:
                self.out += b"N" if value is None else b"t" if value else b"f"
            case int():
                self.out += b"I" + _pack(value, 4, True)
            case Node() if self.nodes.get(value.id) is value:
                self.out += b"r" + _pack(value.id)
            case Forward(target):
                self.forwards.append(target)
                self.out += b"r" + _pack(target.id)
            case Dict():
                self.dictionary(value, depth + 1)
            case Array(items):
                self.define(b"(", value)
                self.out += _pack(len(items))
                for item in items:
                    self.value(item, depth + 1)
                self.out += b")"
            case Blob(data):
                self.define(b"B", value)
                self.out += _pack(len(data)) + data + b"b"
            case Atom(data) if len(data) < 128:
                self.define(bytes([0x80 | len(data)]), value)
                self.out += data + b"~"
            case Text(data, 2 | 4 as width):
                self.out += (b"[" if width == 2 else b"<") + _pack(len(data), width) + data + b"~"
            case Long(number):
                self.out += b"L" + _pack(number, 8, True)
            case DateTime(digits) if len(digits) == 17 and digits.isdigit():
                self.out += b"T" + digits
            case Stream():
                self.out += serialize(value, depth + 1)
            case _:
                raise FormatError(f"cannot write {value!r}")


def parse(data: bytes) -> Stream:
    reader = _Reader(data, 0)
    stream = reader.stream(0)
    _require(reader.pos == len(data), "bytes after the stream (or a wrong MD5)")
    return stream


def serialize(stream: Stream, depth: int = 0) -> bytes:
    """Writes the graph with the ids it has; call assign_ids first on a new one."""
    header = b"\n".join((stream.magic, stream.version, stream.options, b""))
    _require(HEADER.fullmatch(header), "not a SimpleData header")
    writer = _Writer(stream.layout)
    writer.dictionary(stream.root, depth + 1)
    _require(all(writer.nodes.get(n.id) is n for n in writer.forwards), "dangling reference")
    data = header + _pack(HEADER_SIZE + len(writer.out)) + writer.out
    if stream.options.startswith(b"c"):
        data += _pack(crc32(data))
    return data + hashlib.md5(data).digest() if stream.md5 else data


def assign_ids(root: Dict) -> None:
    """Numbers a graph as the original does: from 33, depth first, each key before its value."""
    seen: set[Node] = set()
    pending: list[Value] = [root]
    while pending:
        node = pending.pop()
        if not isinstance(node, Node) or node in seen:
            continue
        node.id = FIRST_ID + len(seen)
        seen.add(node)
        if isinstance(node, (Array, Dict)):
            pending += reversed(node.items)
        if isinstance(node, Dict):
            for slot in reversed(node.slots):
                pending += (node.items[slot.index], slot.key)

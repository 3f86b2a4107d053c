"""Reference reader and writer for GoldED "OOP" files (see src/formats/golded/FORMAT.md)."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass

MAGIC = b"OOP\0"
NUMBER, STRING, LIST, DATA = 1, 2, 3, 4
_NAMED, _SPARE, _MAX_ID = 8, 16, 2047


class FormatError(ValueError):
    """The bytes are not a well-formed file, or the tree cannot be stored."""


@dataclass
class Node:
    """One object. A number is held unsigned; `name` None (no name) differs from b""."""

    id: int
    kind: int
    value: int | bytes | list[Node]
    name: bytes | None = None
    spare: bool = False  # top bit of the tag word: no known meaning, kept as found


@dataclass
class Document:
    root: Node
    trailer: bytes = b""  # whatever follows the root object


class _Cursor:
    def __init__(self, data: bytes, pos: int) -> None:
        self.data, self.pos = data, pos

    def take(self, size: int) -> bytes:
        left = len(self.data) - self.pos
        if size > left:
            raise FormatError(f"offset {self.pos}: {size} bytes needed, {left} left")
        self.pos += size
        return self.data[self.pos - size:self.pos]

    def uint(self, size: int) -> int:
        return int.from_bytes(self.take(size), "big")

    def text(self) -> bytes:
        end = self.data.find(b"\0", self.pos)
        if end < 0:
            raise FormatError(f"offset {self.pos}: text has no terminator")
        return self.take(end + 1 - self.pos)[:-1]


def _read_one(cur: _Cursor) -> tuple[Node, int]:
    """Read one object without its children; also return how many children follow."""
    start = cur.pos
    flags, ident = divmod(cur.uint(2), _MAX_ID + 1)
    kind = flags & 7
    if kind not in (NUMBER, STRING, LIST, DATA):
        raise FormatError(f"offset {start}: unknown kind {kind}")
    node = Node(ident, kind, [], cur.text() if flags & _NAMED else None, bool(flags & _SPARE))
    if kind == LIST:
        return node, cur.uint(4)
    if kind == NUMBER:
        node.value = cur.uint(4)
    else:
        node.value = cur.text() if kind == STRING else cur.take(cur.uint(4))
    return node, 0


def parse(data: bytes) -> Document:
    if not data.startswith(MAGIC):
        raise FormatError("offset 0: not an OOP file")
    cur = _Cursor(data, len(MAGIC))
    top: list[Node] = []
    unfilled = [(top, 1)]
    while unfilled:
        siblings, wanted = unfilled[-1]
        if len(siblings) == wanted:
            unfilled.pop()
            continue
        node, count = _read_one(cur)
        siblings.append(node)
        if isinstance(node.value, list):
            unfilled.append((node.value, count))
    return Document(top[0], data[cur.pos:])


def walk(root: Node) -> Iterator[tuple[Node, int]]:
    """Yield (node, depth) in file order; the root has depth 0."""
    todo = [(root, 0)]
    while todo:
        node, depth = todo.pop()
        yield node, depth
        if isinstance(node.value, list):
            todo.extend((child, depth + 1) for child in reversed(node.value))


def _terminated(text: bytes) -> bytes:
    if b"\0" in text:
        raise FormatError("a name or string cannot hold a zero byte")
    return text + b"\0"


def _payload(node: Node) -> bytes:
    value = node.value
    if node.kind == NUMBER and isinstance(value, int) and -(2**31) <= value < 2**32:
        return struct.pack(">I", value % 2**32)
    if node.kind == STRING and isinstance(value, bytes):
        return _terminated(value)
    if node.kind == DATA and isinstance(value, bytes):
        return struct.pack(">I", len(value)) + value
    if node.kind == LIST and isinstance(value, list):
        return struct.pack(">I", len(value))
    raise FormatError(f"id {node.id}: value does not fit kind {node.kind}")


def serialize(doc: Document) -> bytes:
    out = bytearray(MAGIC)
    for node, _ in walk(doc.root):
        if not 0 <= node.id <= _MAX_ID:
            raise FormatError(f"id {node.id} is outside 0..{_MAX_ID}")
        payload = _payload(node)
        flags = node.kind | (_NAMED if node.name is not None else 0) | (_SPARE if node.spare else 0)
        out += struct.pack(">H", flags << 11 | node.id)
        if node.name is not None:
            out += _terminated(node.name)
        out += payload
    return bytes(out) + doc.trailer

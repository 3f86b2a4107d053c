"""Reference reader and writer for Xerox Cedar Tioga files (see src/formats/tioga/FORMAT.md).

    root = parse(data)             # tree of Node; raises TiogaError
    serialize(root) == data        # for every file that Cedar itself wrote
    decode_text(node, newline(root))
    summary(root)                  # a row of the corpus's expected.tsv
"""

from __future__ import annotations

import hashlib
import itertools
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

COMMENT_ID, CONTROL_ID, TRAILER_ID = b"\x00\x00", b"\x9d\xca", b"\x85\x97"
HEADER_SIZE, TRAILER_SIZE = 6, 14
MAX_FORMATS, MAX_PROPS, MAX_LOOKS = 70, 50, 50
END_OF_FILE, BRANCH, LEAF = 0, 1, 73  # BRANCH + 1 + i and LEAF + 1 + i use format i
PROP, PROP_SHORT, END_NODE, DATA, COMMENT, RUNS = range(149, 155)
LOOKS, LOOK1 = 155, 207  # LOOKS + 1 + i uses looks i; LOOK1 + n - 1 spells n letters
LETTERS = "".join(chr(ord("a") + i) for i in range(32))  # "a" is the top bit


class TiogaError(ValueError):
    """The bytes or the tree break a rule of the format."""


@dataclass
class Node:
    format: bytes = b""
    props: list[tuple[bytes, bytes]] = field(default_factory=list)  # in file order
    comment: bool = False
    text: bytes = b""  # without the terminator
    runs: list[tuple[str, int]] | None = None  # (look letters, length); None: no record
    children: list[Node] = field(default_factory=list)
    plain: bool = False  # root only: the file is bare text, held by the only child

    def prop(self, name: bytes) -> bytes | None:
        return dict(self.props).get(name)


def walk(root: Node) -> Iterator[tuple[Node, int]]:
    """Every node in document order, with its depth (0 for the root)."""
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        yield node, depth
        stack.extend((child, depth + 1) for child in reversed(node.children))


def newline(root: Node) -> bytes:
    """The byte that ends each node's text in this document."""
    value = root.prop(b"NewlineDelimiter")
    return b"\r" if value is None else value


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.pos = data, 0

    def more(self) -> bool:
        return self.pos < len(self.data)

    def take(self, count: int) -> bytes:
        if self.pos + count > len(self.data):
            raise TiogaError("a section ends too early")
        self.pos += count
        return self.data[self.pos - count:self.pos]

    def byte(self) -> int:
        return self.take(1)[0]

    def number(self, low_first: bool = True) -> int:
        value = 0
        for shift in (0, 7, 14, 21):
            byte = self.byte()
            value = value | (byte & 127) << shift if low_first else value << 7 | byte & 127
            if byte < 128:
                return value
        raise TiogaError("a length is longer than four bytes")

    def string(self) -> bytes:
        return self.take(self.number())


class _Table:
    """Values numbered by first appearance; a full table takes no more."""

    def __init__(self, limit: int, *preloaded: bytes) -> None:
        self.limit, self.values = limit, list(preloaded)

    def add(self, value: bytes) -> bytes:
        if len(self.values) < self.limit:
            self.values.append(value)
        return value

    def at(self, index: int) -> bytes:
        if index >= len(self.values):
            raise TiogaError(f"table entry {index} is not defined")
        return self.values[index]

    def find_or_add(self, value: bytes) -> int | None:
        if value in self.values:
            return self.values.index(value)
        self.add(value)
        return None


def _tables() -> tuple[_Table, _Table, _Table]:
    props = _Table(MAX_PROPS, b"", b"Prefix", b"Postfix")
    return _Table(MAX_FORMATS, b""), props, _Table(MAX_LOOKS, bytes(4))


def _vector(letters: str) -> bytes:
    if not set(letters) <= set(LETTERS):
        raise TiogaError(f"bad look letters {letters!r}")
    return sum(1 << 31 - LETTERS.index(c) for c in set(letters)).to_bytes(4, "big")


def _letters(vector: bytes) -> str:
    bits = int.from_bytes(vector, "big")
    return "".join(c for i, c in enumerate(LETTERS) if bits >> 31 - i & 1) if bits else ""


def _get32(data: bytes, at: int) -> int:
    low, high = struct.unpack_from(">HH", data, at)
    return int(high << 16 | low)


def _put32(value: int) -> bytes:
    return struct.pack(">HH", value & 0xFFFF, value >> 16)


def _number(value: int) -> bytes:
    if value >> 28:
        raise TiogaError("a length needs more than four bytes")
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _number(value >> 7)


def _string(value: bytes) -> bytes:
    return _number(len(value)) + value


def split(data: bytes) -> tuple[bytes, bytes, bytes] | None:
    """The data, comment and control streams, or None if the file is bare text."""
    trailer = len(data) - TRAILER_SIZE
    if trailer < 0 or not data.startswith(TRAILER_ID, trailer):
        return None
    props_size, comments, file_size = (_get32(data, trailer + n) for n in (2, 6, 10))
    end = trailer - props_size
    if file_size != len(data) or comments + HEADER_SIZE > end:
        return None
    control = comments + _get32(data, comments + 2)
    if not comments + HEADER_SIZE <= control <= end - HEADER_SIZE:
        return None
    ids = data.startswith(COMMENT_ID, comments) and data.startswith(CONTROL_ID, control)
    if not ids or _get32(data, control + 2) != len(data) - control:
        return None
    return data[:comments], data[comments + HEADER_SIZE:control], data[control + HEADER_SIZE:end]


def _read_run(control: _Cursor, looks: _Table) -> tuple[str, int]:
    op = control.byte()
    if op == LOOKS:
        vector = looks.add(control.take(4))
    elif LOOKS < op < LOOK1:
        vector = looks.at(op - LOOKS - 1)
    elif LOOK1 <= op < LOOK1 + 3:
        vector = looks.add(_vector(control.take(op - LOOK1 + 1).decode("latin-1")))
    else:
        raise TiogaError(f"opcode {op} inside a runs record")
    return _letters(vector), control.number()


def _check(node: Node) -> None:
    if node.runs is not None and sum(size for _, size in node.runs) != len(node.text):
        raise TiogaError("the runs do not cover the text")
    if node.prop(b"CharSets") is not None:
        char_sets(node)


def parse(data: bytes) -> Node:
    parts = split(data)
    if parts is None:
        first = next((bytes([b]) for b in data if b in b"\r\n"), b"\n")
        return Node(b"", [(b"NewlineDelimiter", first)], True, children=[Node(text=data)], plain=True)
    texts, control = {DATA: _Cursor(parts[0]), COMMENT: _Cursor(parts[1])}, _Cursor(parts[2])
    formats, props, looks = _tables()
    top = Node()
    parents = [top]
    node: Node | None = None  # the node that may still take props, runs and text
    while control.more() and (op := control.byte()) != END_OF_FILE:
        if op <= LEAF + 1 + MAX_FORMATS:
            kind = BRANCH if op < LEAF else LEAF
            node = Node(formats.add(control.string()) if op == kind else formats.at(op - kind - 1))
            parents[-1].children.append(node)
            if kind == BRANCH:
                parents.append(node)
        elif op == END_NODE and len(parents) > 1:
            parents.pop()
            node = None
        elif node and op in (PROP, PROP_SHORT):
            name = props.add(control.string()) if op == PROP else props.at(control.byte())
            node.props.append((name, control.string()))
        elif node and op == RUNS and node.runs is None:
            node.runs = [_read_run(control, looks) for _ in range(control.number())]
        elif node and op in texts:
            node.comment, node.text = op == COMMENT, texts[op].take(control.number() + 1)[:-1]
            node = None
        else:
            raise TiogaError(f"opcode {op} is not allowed at control byte {control.pos - 1}")
    if len(top.children) != 1:
        raise TiogaError("a file must have exactly one root")
    for each, _ in walk(top.children[0]):
        _check(each)
    return top.children[0]


def _write_run(letters: str, size: int, looks: _Table) -> bytes:
    vector = _vector(letters)
    if (index := looks.find_or_add(vector)) is not None:
        return bytes([LOOKS + 1 + index]) + _number(size)
    spelled = _letters(vector).encode("latin-1")
    head = bytes([LOOK1 + len(spelled) - 1]) + spelled if len(spelled) < 4 else bytes([LOOKS]) + vector
    return head + _number(size)


def serialize(root: Node) -> bytes:
    if root.plain:
        nodes = [node for node, _ in walk(root)]
        if len(nodes) != 2 or root.text or nodes[1] != Node(text=nodes[1].text):
            raise TiogaError("a bare text file holds one unformatted node; clear root.plain")
        return nodes[1].text
    if len(terminator := newline(root)) != 1:
        raise TiogaError("NewlineDelimiter must be one byte")
    texts, control = {DATA: bytearray(), COMMENT: bytearray()}, bytearray()
    formats, props, looks = _tables()
    open_nodes = 0
    for node, depth in walk(root):
        _check(node)
        control += bytes([END_NODE]) * (open_nodes - depth)
        kind, open_nodes = (BRANCH, depth + 1) if node.children else (LEAF, depth)
        index = formats.find_or_add(node.format)
        control += bytes([kind]) + _string(node.format) if index is None else bytes([kind + 1 + index])
        for name, value in node.props:
            index = props.find_or_add(name)
            control += bytes([PROP]) + _string(name) if index is None else bytes([PROP_SHORT, index])
            control += _string(value)
        if node.runs is not None:
            control += bytes([RUNS]) + _number(len(node.runs))
            control += b"".join(_write_run(letters, size, looks) for letters, size in node.runs)
        op = COMMENT if node.comment else DATA
        control += bytes([op]) + _number(len(node.text))
        texts[op] += node.text + terminator
    control += bytes([END_NODE] * open_nodes + [END_OF_FILE])
    data, comments = (bytes(text) + bytes(len(text) % 2) for text in texts.values())
    out = data + COMMENT_ID + _put32(HEADER_SIZE + len(comments)) + comments
    out += CONTROL_ID + _put32(HEADER_SIZE + len(control) + TRAILER_SIZE) + control
    return out + TRAILER_ID + _put32(0) + _put32(len(data)) + _put32(len(out) + TRAILER_SIZE)


# Xerox character codes (set << 8 | byte): first code -> consecutive characters; "_" is a gap.
_LATIN = "àáâãāăäåąćĉċçčďèéêēėëęěǵĝğġģĥìíîĩī_ïįĵķĺļľńñņňòóôõōöőŕŗřśŝşšţťùúûũūŭüůűųŵỳýŷÿźżž"
_GREEK = "αβ_γδε__ζηθικλμνξοπ_ρσ_τυφχψω"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя"
_ROWS = {
    0x0000: "".join(chr(0x2400 + c) for c in range(32)), 0x0009: "\t", 0x0018: "\u2012", 0x007F: "\u2421",
    0x00A1: "¡¢£\uff04¥_§_‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿", 0x00D0: "\u2015¹®©™♪______⅛⅜⅝⅞",
    0x00E0: "\u2126ÆĐªĦȷĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ",
    0x2121: "\u3000、。", 0x213C: "ー_\u2010", 0x2162: "≠__≤≥∞",
    0x2421: "".join(map(chr, range(0x3041, 0x3094))), 0x2521: "".join(map(chr, range(0x30A1, 0x30F7))),
    0x2641: _GREEK.upper(), 0x2661: _GREEK, 0x2677: "ς", 0x2721: _CYRILLIC.upper(), 0x2751: _CYRILLIC,
    0xEF21: "\u00a0\u2011\u00ad\u2013\u2014", 0xEF30: "†‡", 0xEF66: "•", 0xEFB4: "∃∀",
    0xF121: _LATIN.upper(), 0xF1A1: _LATIN,
}  # fmt: skip
_NAMED = {code: chr(code) for code in range(32, 127)}
_NAMED.update((at + i, c) for at, row in _ROWS.items() for i, c in enumerate(row) if c != "_")
_CODES = {char: code for code, char in _NAMED.items()}
_PRIVATE = 0xF0000  # every other code is shown as this plus the code


def char_sets(node: Node) -> bytes:
    """The character set of each byte of the node's text."""
    value = node.prop(b"CharSets")
    if value is None:
        return bytes(len(node.text))
    cursor, runs = _Cursor(value), []
    while cursor.more():
        runs.append((cursor.number(low_first=False), cursor.take(1)))
    if sum(size for size, _ in runs) != len(node.text):
        raise TiogaError("CharSets does not cover the text")
    return b"".join(charset * size for size, charset in runs)


def decode_text(node: Node, delimiter: bytes = b"\r") -> str:
    """One Unicode character for each byte of text; the delimiter becomes a line feed."""
    codes = (charset << 8 | byte for charset, byte in zip(char_sets(node), node.text))
    return "".join("\n" if c == delimiter[0] else _NAMED.get(c) or chr(_PRIVATE + c) for c in codes)


def encode_text(text: str, delimiter: bytes = b"\r") -> tuple[bytes, bytes | None]:
    """The inverse of decode_text: the raw text and its CharSets value, if it needs one."""
    codes = [delimiter[0] if c == "\n" else _CODES.get(c, ord(c) - _PRIVATE) for c in text]
    if not all(0 <= code <= 0xFFFF for code in codes):
        raise TiogaError("a character has no Xerox code")
    sets = b""
    for charset, run in itertools.groupby(code >> 8 for code in codes):
        *high, low = (byte | 128 for byte in reversed(_number(len(list(run)))))
        sets += bytes([*high, low & 127, charset])
    return bytes(code & 255 for code in codes), sets if max(codes, default=0) > 255 else None


def summary(root: Node) -> tuple[int, int, int, str]:
    """Node count, greatest depth, comment nodes, SHA-256 of all raw texts in order."""
    nodes, depths = zip(*walk(root))
    digest = hashlib.sha256(b"".join(node.text for node in nodes)).hexdigest()
    return len(nodes), max(depths), sum(node.comment for node in nodes), digest

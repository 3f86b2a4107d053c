"""Reference reader and writer for XPAT region files and data dictionaries.

See src/formats/xpat/FORMAT.md.
"""

from __future__ import annotations

import re
import struct
from dataclasses import dataclass, field

HEADER_SIZE = 512
PAIRS, MATCHES_BY_TEXT, MATCHES_BY_POSITION = 1, 3, 4
UNCLOSED = 0xFFFFFFFF  # the end pointer of a region whose end multirgn lost
_ORDERS = {b"\1\2\3\4": ">", b"\4\3\2\1": "<"}
_TAG = re.compile(rb"<(/?)([A-Za-z][A-Za-z0-9_]*)>")


class FormatError(ValueError):
    """The bytes are not a well-formed file, or the value cannot be stored."""


@dataclass
class PointerFile:
    """A region file or an exported match set: a header and a flat run of text offsets."""

    order: str = "<"  # as in the struct module
    file_type: int = PAIRS
    reserved: tuple[int, int, int] = (1, 0, 0)
    version: int = 50000
    download_check: int = 0x0A0D0A00
    padding: bytes = bytes(HEADER_SIZE - 32)
    pointers: list[int] = field(default_factory=list)
    trailer: bytes = b""  # one to three bytes that fill no pointer

    def pairs(self, offset: int = 0, count: int | None = None) -> list[tuple[int, int]]:
        """(first byte, last byte) of each region, given a dictionary's Offset and Count."""
        first = offset // 4
        count = len(self.pointers) - first if count is None else count
        if min(offset, count) < 0 or offset % 4 or count % 2 or first + count > len(self.pointers):
            raise FormatError(f"offset {offset}, count {count}: not whole pairs inside the file")
        run = self.pointers[first:first + count]
        return list(zip(run[::2], run[1::2]))


def parse(data: bytes) -> PointerFile:
    order = _ORDERS.get(data[4:8])
    if len(data) < HEADER_SIZE or order is None:
        raise FormatError("no XPAT header")
    kind, _, r1, r2, r3, version, compressed, check = struct.unpack_from(order + "8I", data)
    if kind not in (PAIRS, MATCHES_BY_TEXT, MATCHES_BY_POSITION):
        raise FormatError(f"file type {kind} is not a list of pointers")
    if compressed or r3:
        raise FormatError("the pointers are compressed or scrambled by an unknown method")
    if check not in (0, 0x0A0D0A00):
        raise FormatError("damaged by a text-mode transfer")
    count = (len(data) - HEADER_SIZE) // 4
    pointers = list(struct.unpack_from(f"{order}{count}I", data, HEADER_SIZE))
    padding, trailer = data[32:HEADER_SIZE], data[HEADER_SIZE + 4 * count:]
    return PointerFile(order, kind, (r1, r2, r3), version, check, padding, pointers, trailer)


def serialize(file: PointerFile) -> bytes:
    if len(file.padding) != HEADER_SIZE - 32:
        raise FormatError("the header must be 512 bytes long")
    words = (file.file_type, 0x01020304, *file.reserved, file.version, 0, file.download_check)
    try:
        head = struct.pack(file.order + "8I", *words)
        body = struct.pack(f"{file.order}{len(file.pointers)}I", *file.pointers)
    except struct.error as error:
        raise FormatError(str(error)) from error
    return head + file.padding + body + file.trailer


def is_flat(pairs: list[tuple[int, int]]) -> bool:
    """Whether regions ascend without touching the same byte, as the manual demands."""
    return all(a <= b for a, b in pairs) and all(p[1] < q[0] for p, q in zip(pairs, pairs[1:]))


@dataclass
class Element:
    """A dictionary element. `parts` keeps all text, white space included, unexpanded."""

    tag: str
    parts: list[Element | bytes] = field(default_factory=list)

    def find(self, path: str) -> list[Element]:
        found = [self]
        for tag in path.split("/"):
            found = [p for e in found for p in e.parts if isinstance(p, Element) and p.tag == tag]
        return found

    def text(self, path: str) -> bytes:
        """The text of the first element at `path`; empty if there is none."""
        return b"".join(p for e in self.find(path)[:1] for p in e.parts if isinstance(p, bytes))


@dataclass(frozen=True)
class RegionEntry:
    name: bytes
    file: bytes
    offset: int  # in bytes, from the end of the header
    count: int  # in pointers: twice the number of regions


def parse_dictionary(data: bytes) -> Element:
    """Return a nameless element that holds <DB> and any text around it."""
    stack, pos = [Element("")], 0
    for match in _TAG.finditer(data):
        if match.start() > pos:
            stack[-1].parts.append(data[pos:match.start()])
        pos, tag = match.end(), match[2].decode()
        if not match[1]:
            stack.append(Element(tag))
        elif stack[-1].tag == tag:
            closed = stack.pop()
            stack[-1].parts.append(closed)
        else:
            raise FormatError(f"offset {match.start()}: </{tag}> inside <{stack[-1].tag}>")
    if len(stack) > 1 or not stack[0].find("DB"):
        raise FormatError("no complete <DB> element")
    stack[0].parts.append(data[pos:])
    return stack[0]


def serialize_dictionary(element: Element) -> bytes:
    inner = b"".join(p if isinstance(p, bytes) else serialize_dictionary(p) for p in element.parts)
    tag = element.tag.encode()
    return b"<%s>%s</%s>" % (tag, inner, tag) if tag else inner


def region_entries(dictionary: Element) -> list[RegionEntry]:
    entries = []
    for region in dictionary.find("DB/Regions/Region"):
        name, file = region.text("Name"), region.text("File/SysName")
        # Real dictionaries hold a misspelt <OffSet> with a junk value; XPAT then uses 0.
        offset, count = region.text("File/Offset").strip() or b"0", region.text("Count").strip()
        if not (offset.isdigit() and count.isdigit()):
            raise FormatError(f"region {name!r}: Offset and Count must be numbers")
        entries.append(RegionEntry(name, file, int(offset), int(count)))
    return entries

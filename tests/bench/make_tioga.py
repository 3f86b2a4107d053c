"""Tioga files in the shape of Cedar's program sources: short nodes, half of them styled, a ninth comments."""

import random
import struct
from pathlib import Path

WORDS = [b"IF", b"THEN", b"ELSE", b"NIL", b"PROC", b"RETURN", b"self", b"data", b"count", b"index", b"stream", b"handle",
         b"\xac", b"=", b"[]", b"};", b"Rope.Length[text]", b"IO.PutRope", b"REF", b"ANY", b"viewer", b"result", b"first"]
SIZES = [1_500, 2_500, 3_500, 4_500, 5_000, 6_000, 8_000, 12_000, 22_000, 55_000]


def _size(number: int) -> bytes:
    return struct.pack(">HH", number & 0xFFFF, number >> 16)


def _length(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _length(number >> 7)


def _linked(chance: random.Random, words: list[bytes], modules: list[bytes], declared: int | None) -> bytes:
    """A line of a module with balanced brackets, which may declare a name or use one."""
    words = [word.strip(b"}") for word in words]
    if declared is not None:
        words.insert(0, b"Name%d:" % declared)
    if chance.random() < 0.22:
        words.append(b"%s.Name%d" % (chance.choice(modules), chance.randrange(4)))
    return b" ".join(words)


def document(size: int, seed: int, deepest: int = 6, modules: list[bytes] | None = None) -> bytes:
    """A container of about `size` bytes. One node in five hundred holds `Rope.Concat`. With `modules`, it imports those."""
    chance = random.Random(seed)
    parts = {b"\x98": bytearray(), b"\x99": bytearray(b"\n")}
    control = bytearray(b"\x02\x95\x10NewlineDelimiter\x01\n\x99\x00" b"\x49\x04code\x9a\x01\xcfk\x01\x98\x01")
    parts[b"\x98"] += b" \n" if modules else b"x\n"
    if modules:
        head = b"DIRECTORY %s; Module: CEDAR PROGRAM IMPORTS %s ~ { Name0, Name1, Name2, Name3: T;" % ((b", ".join(modules),) * 2)
        control += b"\x4b\x98" + _length(len(head))
        parts[b"\x98"] += head + b"\n"
    depth, opened = 1, False
    while opened or len(control) + sum(map(len, parts.values())) < size:
        words = chance.choices(WORDS, k=chance.choice((0, 2, 4, 5, 6, 8, 10, 20)))
        text = b" ".join(words + [b"Rope.Concat"] * (chance.randrange(500) == 0))
        if modules and words:
            text = _linked(chance, words, modules, len(control) if depth == 1 and chance.random() < 0.5 else None)
            words = text.split()
        opened = depth < deepest and chance.random() < 0.2
        control += b"\x03" if opened else b"\x4b"
        if len(words) > 2 and chance.random() < 0.7:
            control += b"\x9a\x03\x9d" + _length(len(words[0])) + b"\x9c" + _length(len(text) - len(words[0]) - 1) + b"\x9d\x01"
        kind = b"\x99" if chance.randrange(9) == 0 else b"\x98"
        control += kind + _length(len(text))
        parts[kind] += text + b"\n"
        closed = 0 if opened else min(depth - 1, chance.choice((0, 0, 0, 0, 0, 1, 1)))
        control += b"\x97" * closed
        depth += opened - closed
    control += b"\x97" * depth + b"\0"
    data, comments = (bytes(part) + bytes(len(part) % 2) for part in parts.values())
    body = data + b"\0\0" + _size(6 + len(comments)) + comments + b"\x9d\xca" + _size(20 + len(control)) + control
    return body + b"\x85\x97" + _size(0) + _size(len(data)) + _size(len(body) + 14)


def write_linked_archive(folder: Path, files: int) -> None:
    """The same sizes, with as many references as the Cedar CD has: seven modules and fifty uses to a file."""
    chance = random.Random(1)
    documents = [document(SIZES[seed % 10], seed, modules=[b"Module%d" % int(files * chance.random() ** 3) for _ in range(7)])
                 for seed in range(400)]
    for number in range(files):
        path = folder / f"package{number // 10:04}" / f"Module{number}.mesa"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(documents[number % len(documents)])


def write_archive(folder: Path, files: int) -> None:
    """Files of 12,000 bytes on average, most small and a few large, ten to a folder."""
    documents = [document(SIZES[seed % 10], seed) for seed in range(400)]
    for number in range(files):
        path = folder / f"package{number // 10:04}" / f"Module{number % 10}.mesa"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(documents[number % len(documents)])

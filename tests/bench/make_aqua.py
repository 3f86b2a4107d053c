"""Generates AqUa SimpleData files in the layout of the original."""

import struct
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_WORDS = "harbour lamp tide north ledger salt keeper gale rope chart ferry signal quay dawn net bell".split()


def _u32(number: int) -> bytes:
    return number.to_bytes(4, "big")


def _crc(data: bytes) -> bytes:
    """CRC-32/MPEG-2, which is zlib's with every bit order reversed and no final inversion."""
    return (zlib.crc32(data.translate(_REVERSED)) ^ 0xFFFFFFFF).to_bytes(4, "little").translate(_REVERSED)


class _Speller:
    """Spells values, which must be asked for in the order in which they stand in the file."""

    def __init__(self) -> None:
        self._last_id = 32
        self._atoms: dict[str, bytes] = {}

    def _new_id(self) -> bytes:
        self._last_id += 1
        return _u32(self._last_id)

    def atom(self, text: str) -> bytes:
        if text in self._atoms:
            return b"r" + self._atoms[text]
        self._atoms[text] = self._new_id()
        return bytes([0x80 + len(text)]) + self._atoms[text] + text.encode("ascii") + b"~"

    def blob(self, data: bytes) -> bytes:
        return b"B" + self._new_id() + _u32(len(data)) + data + b"b"

    def dictionary(self, keys: Sequence[str], items: Iterable[bytes]) -> bytes:
        head = b"{" + self._new_id() + (b"I" + _u32(len(keys))) * 2 + b"".join(items)
        return head + b"".join(self.atom(key) + bytes([0, index]) for index, key in enumerate(keys)) + b"}"

    def string(self, text: str) -> bytes:
        block = text.encode("ascii").ljust((len(text) + 3) // 16 * 16 + 12, b"\0")
        items = [b"I" + _u32(len(block)), self.blob(block), b"I" + _u32(len(text))]
        return self.dictionary(["capacity", "_string", "size"], items)

    def real(self, number: float) -> bytes:
        return self.dictionary(["_float"], [self.blob(struct.pack("<d4x", number))])

    def list(self, count: int, cell: Callable[[int], bytes]) -> bytes:
        capacity = max(8, 1 << count.bit_length())
        cells = b"".join(map(cell, range(count))) + b"N" * (capacity + 3 - count)
        array = b"(" + self._new_id() + _u32(capacity + 3) + cells + b")"
        items = [b"N", b"I" + _u32(capacity), array, b"I" + _u32(count)]
        return self.dictionary(["name", "_capacity", "_array", "size"], items)


def _save(path: Path, root: bytes) -> None:
    data = b"AqUa SimpleData\n002\nc  \n" + _u32(28 + len(root)) + root
    path.write_bytes(data + _crc(data))


def write_texts(path: Path, folders: int, values_per_folder: int) -> None:
    """`folders.list/NNN.list/NNN.txt`, each file of 38 bytes and holding the word `tide`."""
    speller = _Speller()

    def folder(outer: int) -> bytes:
        def text(inner: int) -> bytes:
            return speller.string(f"tide {outer:07} {inner:07} {_WORDS[inner % len(_WORDS)]}".ljust(37, "."))

        return speller.list(values_per_folder, text)

    _save(path, speller.dictionary(["folders"], [speller.list(folders, folder)]))


def write_records(path: Path, values: int) -> None:
    """`records.list/NNN/`: dictionaries of ten values of mixed types, as a program would save them."""
    speller = _Speller()
    keys = ["number", "label", "port", "kind", "remark", "draught", "insured", "owner", "crew", "year"]

    def record(number: int) -> bytes:
        word = _WORDS[number % len(_WORDS)]
        items = [b"I" + _u32(number), speller.atom(f"{word}-{number}"), speller.atom(word), speller.atom("ferry"),
                 speller.string(f"{word} at dawn, voyage {number}"), speller.real(number / 8), b"t", b"N",
                 b"I" + _u32(number % 40), b"I" + _u32(1900 + number % 100)]
        return speller.dictionary(keys, items)

    _save(path, speller.dictionary(["records"], [speller.list(values // len(keys), record)]))


def write_integers(path: Path, values: int) -> None:
    """`numbers.list/NNN.int`: one long list, which has the most values for its size."""
    speller = _Speller()
    _save(path, speller.dictionary(["numbers"], [speller.list(values, lambda number: b"I" + _u32(number))]))

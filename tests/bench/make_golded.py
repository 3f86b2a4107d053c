"""Large GoldED files."""

import struct
from pathlib import Path


def _list(children: int) -> bytes:
    return b"\x18\x01" + struct.pack(">I", children)


def write_texts(path: Path, folders: int, values_per_folder: int) -> None:
    """Lists of strings. Each shows as a file of 38 bytes that holds the word `tide`."""
    with path.open("wb") as out:
        out.write(b"OOP\0" + _list(folders))
        for folder in range(folders):
            texts = (b"\x10\x02The tide of day %06d at hour %06d\0" % (folder, value) for value in range(values_per_folder))
            out.write(_list(values_per_folder) + b"".join(texts))


def write_numbers(path: Path, values: int) -> None:
    """Lists of 500 numbers, which have the most values for their size."""
    path.write_bytes(b"OOP\0" + _list(values // 500) + (_list(500) + b"\x08\x02\0\0\0\x07" * 500) * (values // 500))


def write_words(path: Path, words: int) -> None:
    """A dictionary, which is one block of sorted keywords. Each holds the word `tide`."""
    block = b"".join(struct.pack(">HH", 14, 0) + b"%07dtide%03d\0\0" % (word, word % 997) for word in range(words)) + bytes(4)
    path.write_bytes(b"OOP\0" + _list(1) + struct.pack(">HI", 4 << 11 | 755, len(block)) + block)

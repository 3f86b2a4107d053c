"""Makes GZigZag spaces of any size."""

import struct
from collections.abc import Iterable
from pathlib import Path

DIMENSIONS = ("d.1", "d.2", "d.3")
# Home is cell 1, and the next four name the dimensions.
FIRST_CELL = 6


def record(tag: bytes, *strings: int | str) -> bytes:
    """A record whose strings hold no NUL and nothing beyond U+FFFF."""
    encoded = [str(string).encode() for string in strings]
    return tag + b"".join(struct.pack(">H", len(string)) + string for string in encoded)


def append_run(space: Path, name: str, stamp: int, records: Iterable[bytes]) -> None:
    """Adds a run to a stream, which is begun if it is new."""
    body = b"".join(records)
    with (space / name).open("ab") as stream:
        if stream.tell() == 0:
            stream.write(b"GZZ0" + struct.pack(">iii", 0, 43 if name == "CONTENT" else 42, 0))
        stream.write(b"t" + struct.pack(">ii", stamp, len(body)) + body)


def grid(space: Path, cells: int, saves: int = 10, side: int = 100) -> None:
    """A new space with `cells` cells in layers of `side` by `side`, on d.1, d.2 and d.3, below home.

    Cell FIRST_CELL + n has the text "cell n".
    """
    space.mkdir(parents=True)
    append_run(space, "d.masterdim", 2, (record(b"c", cell, cell + 1) for cell in range(1, FIRST_CELL - 1)))
    for save in range(saves):
        stamp = 2 + save
        new = range(cells * save // saves, cells * (save + 1) // saves)
        for name, step, lap in zip(DIMENSIONS, (1, side, side**2), (side, side**2, cells)):
            links = [record(b"c", FIRST_CELL + n - step, FIRST_CELL + n) for n in new if n % lap >= step]
            if name == "d.2" and 0 in new:
                links.append(record(b"c", 1, FIRST_CELL))
            append_run(space, name, stamp, links)
        texts = [record(b"s", FIRST_CELL + n, f"cell {n}") for n in new]
        if save == 0:
            texts += [record(b"s", cell, text) for cell, text in enumerate(("HOME", "d.masterdim", *DIMENSIONS), 1)]
        texts += [record(b"s", "nextfreeid", FIRST_CELL + new.stop), record(b"s", "savetime", 10**12 + 1000 * save)]
        append_run(space, "CONTENT", stamp, texts)

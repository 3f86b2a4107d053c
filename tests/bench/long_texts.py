"""Saving one changed line of a document's text, against reading that text."""

from collections.abc import Callable
from pathlib import Path

import make_aqua
import make_golded
import make_tioga
import make_xpat
import make_zigzag
from rig import Rig, medians, run

# Each makes a source whose text has about that many lines.
MAKERS: dict[str, Callable[[Path, int], object]] = {
    "Tioga": lambda path, lines: path.write_bytes(make_tioga.document(lines * 48, 1)),
    "GoldED": lambda path, lines: make_golded.write_texts(path, lines // 500, 500),
    "GoldED words": make_golded.write_words,
    "AqUa": make_aqua.write_records,
    "ZigZag": make_zigzag.grid,
    "XPAT": make_xpat.book,
}
# A word that each text has in lines near its middle.
WORDS = {"Tioga": b"RETURN", "GoldED": b"tide", "GoldED words": b"tide", "AqUa": b'"', "ZigZag": b"cell", "XPAT": b"keeper"}


def read_and_save(rig: Rig, name: str, lines: int) -> list[float]:
    """The seconds of the first cat and of cp, which includes the save, and the count of lines."""
    source = rig.made(f"text-{name.replace(' ', '-')}-{lines}", lambda path: MAKERS[name](path, lines))
    with rig.copy(source) as copy, rig.ours(copy) as (point, _):
        file, edited = point / ".relicfs" / "document.txt", rig.memory / "edited"
        reading = run(["cat", file])
        text = file.read_bytes()
        at = text.index(WORDS[name], text.index(b"\n", len(text) // 2)) + len(WORDS[name])
        edited.write_bytes(text[:at] + b"s" + text[at:])
        saving = run(["cp", edited, file])
        run([rig.program, "sync", point])
        if file.read_bytes() != edited.read_bytes():
            raise RuntimeError("the edit is not in the text")
        return [reading, saving, text.count(b"\n")]


def saving(rig: Rig) -> None:
    rig.heading("Saving one changed line of a long text")
    for name in MAKERS:
        reading, seconds, lines = medians(lambda: read_and_save(rig, name, 100_000), 9)
        rig.show(f"{name}, {lines:,.0f} lines", seconds / reading, "x reading", 3, note=f"{seconds:.3f} s")
        rig.show("  ten times the lines", medians(lambda: read_and_save(rig, name, 1_000_000))[1] / seconds, "x", 12)

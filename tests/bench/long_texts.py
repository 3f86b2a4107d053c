"""Saving one changed line of a document's text, against reading that text."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import make_aqua
import make_golded
import make_tioga
import make_xpat
import make_zigzag
from rig import Rig, files_in, medians, run, touch_memory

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


def source_of(rig: Rig, name: str, lines: int) -> Path:
    return rig.made(f"text-{name.replace(' ', '-')}-{lines}", lambda path: MAKERS[name](path, lines))


def read_and_save(rig: Rig, name: str, lines: int) -> list[float]:
    """The seconds of the first cat and of cp, which includes the save, and the count of lines."""
    with rig.copy(source_of(rig, name, lines)) as copy, rig.ours(copy) as (point, _):
        file, edited = point / ".relicfs" / "document.txt", rig.memory / "edited"
        touch_memory()
        reading = run(["cat", file])
        text = file.read_bytes()
        at = text.index(WORDS[name], text.index(b"\n", len(text) // 2)) + len(WORDS[name])
        edited.write_bytes(text[:at] + b"s" + text[at:])
        saving = run(["cp", edited, file])
        run([rig.program, "sync", point])
        if file.read_bytes() != edited.read_bytes():
            raise RuntimeError("the edit is not in the text")
        return [reading, saving, text.count(b"\n")]


def write_plainly(rig: Rig, name: str, lines: int) -> float:
    """The seconds that the disk takes for one synced copy of the source. A mount's first save makes two."""
    with tempfile.TemporaryDirectory(dir=rig.work) as folder:
        files = files_in(source_of(rig, name, lines).parent)
        return run(["sh", "-c", 'cat "$@" > copy && sync copy', "sh", *files], cwd=Path(folder))


def saving(rig: Rig) -> None:
    rig.heading("Saving one changed line of a long text")
    for name in MAKERS:
        # The sizes take turns, since the machine's speed drifts.
        reading, seconds, lines, _, tenfold, _, plain = medians(
            lambda: [*read_and_save(rig, name, 100_000), *read_and_save(rig, name, 1_000_000), write_plainly(rig, name, 100_000)], 9)
        rig.show(f"{name}, {lines:,.0f} lines", seconds / reading, "x reading", 3, note=f"{seconds:.3f} s")
        rig.show("  ten times the lines", tenfold / seconds, "x", 12)
        rig.show("  a synced copy of the source", plain / reading, "x reading")

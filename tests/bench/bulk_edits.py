"""Saves that change every line of a long text, against the same for a tenth of it."""

import random
import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import make_tioga
import make_xpat
import make_zigzag
from rig import Daemon, Rig, medians, run, touch_memory

TABLE = ".relicfs/tables/d.across/d.down/1.tsv"


def _save(rig: Rig, point: Path, name: str, text: bytes) -> list[float]:
    """The daemon's CPU seconds for one save, to the disk, and its peak memory."""
    (rig.memory / "edited").write_bytes(text)
    daemon = Daemon(point)
    touch_memory()
    start = daemon.cpu()
    run(["cp", rig.memory / "edited", point / name])
    run([rig.program, "sync", point])
    figures = [daemon.cpu() - start, daemon.peak()]
    if (point / name).read_bytes() != text:
        raise RuntimeError("the text does not read as it was saved")
    return figures


def _shuffled(lines: list[bytes]) -> list[bytes]:
    return random.Random(1).sample(lines, len(lines))


def _differences(before: dict[bytes, object], after: dict[bytes, object]) -> int:
    return sum(after.get(line) != state for line, state in before.items())


def _xpat(rig: Rig, megabytes: int) -> list[float]:
    source = rig.made(f"bulk-xpat-{megabytes}", lambda path: make_xpat.book(path, megabytes * 20_000))
    with rig.copy(source) as copy, rig.ours(copy) as (point, _):
        text = (point / "text").read_bytes().replace(b"<P>", b"<P>Today: ").replace(b"Chapter", b"Part")
        text = text.replace(b"</CHAPTER>", b"End.</CHAPTER>")
        figures = _save(rig, point, "text", text)
        lost = 0
        for name in b"CHAPTER", b"HEAD", b"P", b"NAME":
            wanted = {b"%d %d" % (found.start(), found.end() - 1) for found in re.finditer(rb"(?s)<%s>.*?</%s>" % (name, name), text)}
            lost += len(wanted.symmetric_difference((point / "regions" / name.decode() / "ranges").read_bytes().splitlines()))
        return [*figures, lost, len(text) / 1e6]


def _looks(rig: Rig, source: Path) -> dict[bytes, object]:
    """The format and looks of each node, by its text. Of nodes with one text, all together."""
    found: dict[bytes, list[tuple[bytes, ...]]] = {}
    folder = rig.memory / "unpacked"
    run([rig.program, "unpack", source, folder])
    for text in folder.rglob("text"):
        state = tuple(file.read_bytes() if file.exists() else b"" for file in (text.with_name("format"), text.with_name("looks")))
        # The added word lengthens a run that ends its line, so only the first run's start and letters are compared.
        found.setdefault(text.read_bytes().strip(b"\t- \n").removesuffix(b" seen"), []).append((state[0], *state[1].split()[:3:2]))
    shutil.rmtree(folder)
    return {text: sorted(states) for text, states in found.items() if text}


def _tioga(rig: Rig, lines: int) -> list[float]:
    source = rig.made(f"bulk-tioga-{lines}", lambda path: path.write_bytes(make_tioga.document(lines * 48, 1)))
    with rig.copy(source) as copy:
        with rig.ours(copy) as (point, _):
            old = [line.lstrip(b"\t") for line in (point / ".relicfs/document.txt").read_bytes().splitlines()]
            text = b"".join(line + (b" seen\n" if line else b"\n") for line in _shuffled(old))
            figures = _save(rig, point, ".relicfs/document.txt", text)
        return [*figures, _differences(_looks(rig, source), _looks(rig, copy)), len(old)]


def _make_table(rig: Rig, path: Path, rows: int) -> None:
    chance = random.Random(1)
    make_zigzag.grid(path, 100)
    with rig.ours(path) as (point, _):
        kinds = ["rocky", "gas giant", "ice giant", "dwarf", "comet"]
        body = "".join(f"body {number}\t{chance.choice(kinds)}\t{chance.randrange(400)} years\n" for number in range(rows))
        (point / TABLE).write_bytes((point / TABLE).read_bytes() + body.encode())


def _cells(rig: Rig, source: Path) -> dict[bytes, object]:
    """The text of each cell, by its id."""
    rows = subprocess.run([rig.program, "cat", source], stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return {row.split(b"\t")[0]: row.split(b"\t")[1] for row in rows}


def _table(rig: Rig, rows: int) -> list[float]:
    source = rig.made(f"bulk-table-{rows}", lambda path: _make_table(rig, path, rows))
    with rig.copy(source) as copy:
        with rig.ours(copy) as (point, _):
            first, *old = (point / TABLE).read_bytes().splitlines()
            figures = _save(rig, point, TABLE, b"".join(line + b"\tseen\n" for line in [first, *_shuffled(old)]))
        before, after = _cells(rig, source), _cells(rig, copy)
        # Any cell but those of the new column would stand for an old one that was dropped.
        return [*figures, _differences(before, after) + len(after) - len(before) - len(old) - 1, len(old)]


def saving(rig: Rig) -> None:
    rig.heading("Changing every line of a long text")
    cases: list[tuple[str, Callable[[Rig, int], list[float]], int]] = [
        ("XPAT, {:,.0f} MB", _xpat, 100), ("Tioga, {:,.0f} lines shuffled", _tioga, 100_000),
        ("table, {:,.0f} rows shuffled", _table, 100_000)]
    for label, measure, size in cases:
        tenth, _, _, _, seconds, peak, lost, count = medians(lambda: [*measure(rig, size // 10), *measure(rig, size)])
        rig.show(label.format(count), seconds / tenth, "x a tenth", 15, note=f"{seconds:.2f} s of CPU, {peak:,.0f} MiB")
        rig.show("  regions, nodes or cells that lost anything", lost, "", 0)

"""Mounting large sources, and checking and searching an archive."""

from collections.abc import Callable
from pathlib import Path

import make_aqua
import make_golded
import make_tioga
import make_zigzag
from rig import MIB, Daemon, Rig, files_in, md5sum, medians, run

MILLION = 1_000_000
MAKERS: dict[str, Callable[[Path, int], None]] = {
    "GoldED strings": lambda path, values: make_golded.write_texts(path, values // 500, 500),
    "GoldED numbers": make_golded.write_numbers,
    "AqUa records": make_aqua.write_records,
    "AqUa integers": make_aqua.write_integers,
}


def grid(rig: Rig, cells: int) -> Path:
    return rig.made(f"grid-{cells}", lambda path: make_zigzag.grid(path, cells))


def archive(rig: Rig, files: int) -> Path:
    return rig.made(f"archive-{files}", lambda path: make_tioga.write_archive(path, files))


def values(rig: Rig, name: str, count: int) -> Path:
    return rig.made(f"{name.replace(' ', '-')}-{count}", lambda path: MAKERS[name](path, count))


def first_answer(rig: Rig, source: Path) -> list[float]:
    """Seconds from the mount command to an answer, peak memory, and md5sum's seconds."""
    with rig.ours(source) as (point, seconds):
        seconds += run(["cat", point / "cells/500000/d.1+/text"] if source.is_dir() else ["stat", "-f", point])
        return [seconds, Daemon(point).peak(), md5sum(source)]


def mounting(rig: Rig) -> None:
    rig.heading("The first answer from a large source")
    seconds, memory, base = medians(lambda: first_answer(rig, grid(rig, MILLION)), 5)
    rig.show("ZigZag, 1,000,000 cells", seconds / base, "x md5sum", 1.8, note=f"{seconds:.3f} s")
    rig.show("  memory", memory, "MiB", 160)
    for name in MAKERS:
        source = values(rig, name, MILLION)
        seconds, memory, base = medians(lambda: first_answer(rig, source), 5)
        size = source.stat().st_size / MIB
        rig.show(f"{name}, 1,000,000 in {size:.0f} MiB", seconds / base, "x md5sum", 3, note=f"{seconds:.3f} s")
        rig.show("  memory", memory, "MiB", 3 * size + 20)


def mounting_tenfold(rig: Rig) -> None:
    rig.heading("The first answer from ten times the size")
    pairs = {"ZigZag": [grid(rig, count) for count in (MILLION, 10 * MILLION)],
             **{name: [values(rig, name, count) for count in (MILLION, 10 * MILLION)] for name in MAKERS}}
    for name, (small, large) in pairs.items():
        figures = medians(lambda: first_answer(rig, small) + first_answer(rig, large))
        rig.show(f"{name}, time", figures[3] / figures[0], "x", 12, note=f"md5sum: {figures[5] / figures[2]:.1f} x")
        rig.show(f"{name}, memory", figures[4] / figures[1], "x", 12)


def search(rig: Rig, folder: Path, view: str = "outline") -> list[float]:
    """Seconds for check, md5sum, mounting, two searches and a raw one; then the daemon's peak memory."""
    checked = [run([rig.program, "check", folder]), md5sum(folder)]
    with rig.ours(folder, f"ro,view={view}") as (point, seconds):
        searches = [run(["grep", "-r", "Rope.Concat", point]) for _ in range(2)]
        return [*checked, seconds, *searches, run(["grep", "-rc", "Rope.Concat", folder]), Daemon(point).peak()]


def searching(rig: Rig) -> None:
    folder = archive(rig, 4000)
    check, base, mount, first, second, raw, memory = medians(lambda: search(rig, folder), 5)
    rig.heading(f"4,000 Tioga files of {sum(path.stat().st_size for path in files_in(folder)) / 1e6:.0f} MB (grep -rc: {raw:.2f} s)")
    rig.show("check, rewrite included", check / base, "x md5sum", 2)
    rig.show("ro,outline: mounting", mount / raw, "x grep -rc", 0.5, note=f"{mount:.3f} s")
    for view, most in ("outline", 200), ("text", 100):
        if view != "outline":
            _, _, _, first, second, raw, memory = medians(lambda: search(rig, folder, view), 5)
        rig.show(f"ro,view={view}: first grep -r", first / raw, "x grep -rc", 6)
        rig.show(f"ro,view={view}: second grep -r", second / raw, "x grep -rc", 1.3)
        rig.show(f"ro,view={view}: memory", memory, "MiB", most)


def searching_tenfold(rig: Rig) -> None:
    rig.heading("40,000 Tioga files against 4,000")
    figures = medians(lambda: search(rig, archive(rig, 4000)) + search(rig, archive(rig, 40_000)))
    for name, i in ("check", 0), ("first grep -r", 3), ("second grep -r", 4), ("memory", 6):
        rig.show(name, figures[7 + i] / figures[i], "x", 12)

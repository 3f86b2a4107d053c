"""Measures making a web site of an archive, and reading one table of a large space."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import make_tioga
import make_zigzag
from opening import MILLION, grid
from rig import Rig, files_in, medians, run


def peak_of(command: list[str | Path]) -> float:
    """The most memory that it holds, in MiB."""
    with subprocess.Popen(command) as process:
        return int(os.wait4(process.pid, 0)[2].ru_maxrss) / 1024


def site(rig: Rig) -> None:
    source = rig.made("linked", lambda path: make_tioga.write_linked_archive(path, 4000))

    def measure() -> list[float]:
        with tempfile.TemporaryDirectory(dir=rig.work) as folder:
            made, copy = Path(folder, "site"), Path(folder, "copy")
            os.sync()
            making = run([rig.program, "unpack", source, made, "-o", "view=html"])
            os.sync()
            # A file system that can share blocks would copy nothing.
            copying = run(["cp", "-r", "--reflink=never", made, copy])
            return [making, copying, sum(path.stat().st_size for path in files_in(made))]

    making, copying, size = medians(measure, 5)
    with tempfile.TemporaryDirectory(dir=rig.work) as folder:
        peak = peak_of([rig.program, "unpack", source, folder, "-o", "view=html"])
        links = sum(path.read_bytes().count(b'.mesa.html#') for path in files_in(Path(folder)))
    rig.heading(f"4,000 Tioga files as a site of {size / 1e6:.0f} MB, with {links:,} links to declarations (cp -r: {copying:.2f} s)")
    rig.show("unpack -o view=html", making / copying, "x cp -r", 6, note=f"{making:.2f} s")
    rig.show("peak memory", peak, "MiB", 256)


def first_read_of_table(rig: Rig, cells: int) -> float:
    with rig.ours(grid(rig, cells), "ro") as (point, _):
        start = time.perf_counter()
        rows = (point / ".relicfs/tables/d.1/d.2" / f"{make_zigzag.FIRST_CELL}.tsv").read_bytes().count(b"\n")
        seconds = time.perf_counter() - start
    if rows != 100:
        raise RuntimeError(f"the table has {rows} rows")
    return seconds


def table(rig: Rig) -> None:
    small, large = medians(lambda: [first_read_of_table(rig, cells) for cells in (10_000, MILLION)], 9)
    rig.heading("A ZigZag table of 100 rows, among a million cells against 10,000")
    rig.show("first read", large / small, "x", 2, note=f"{large * 1000:.1f} ms")

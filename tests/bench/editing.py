"""Edits and saves."""

import itertools
import os
import statistics
import subprocess
import threading
import time
from pathlib import Path

import make_aqua
import make_tioga
import make_xpat
import make_zigzag
from opening import grid
from rig import Daemon, Rig, medians, run
from walking import peers, texts


def sed(top: Path, count: int = 10_000, timeout: float = 1800) -> float:
    names = [path.relative_to(top) for folder in sorted(top.glob("[0-9]*"))[-count // 500:] for path in sorted(folder.iterdir())]
    return sum(run(["sed", "-i", "s/tide/wave/", *names[start:start + 10_000]], timeout, top) for start in range(0, count, 10_000))


def sed_ours(rig: Rig, source: Path, count: int = 10_000) -> list[float]:
    with rig.copy(source) as copy, rig.ours(copy) as (point, _):
        seconds = sed(point, count) + run([rig.program, "sync", point])
        if copy.read_bytes().count(b"wave") != count:
            raise RuntimeError("the edits are not in the source")
        return [seconds, Daemon(point).peak()]


def sed_tmpfs(rig: Rig, source: Path) -> float:
    with rig.on_tmpfs(source) as tree:
        return sed(tree)


def edit(rig: Rig) -> None:
    source = texts(rig, 20)
    base, ours, _, larger, _ = medians(lambda: [sed_tmpfs(rig, source), *sed_ours(rig, source), *sed_ours(rig, texts(rig, 200))])
    rig.heading(f"sed -i over 10,000 values (tmpfs: {base:.2f} s)")
    rig.show("relicfs, saved", ours / base, "x tmpfs", 8)
    rig.show("in a source ten times as large", larger / ours, "x", 1.3)
    with rig.on_tmpfs(source) as tree:
        writable = {name: command for name, command in peers(rig, tree, "edited").items() if name != "squashfuse_ll"}
    for name, (program, archive) in writable.items():
        with rig.copy(Path(archive)) as copy, rig.mounted([program, copy]) as (point, _):
            try:
                rig.show(f"{name}, not saved", sed(point, timeout=30) / base, "x tmpfs")
            except subprocess.TimeoutExpired:
                print(f"  {name}: more than 30 s, which is {30 / base:.0f} times tmpfs")


def edit_tenfold(rig: Rig) -> None:
    rig.heading("sed -i over 100,000 values against 10,000")
    small, large = medians(lambda: sed_ours(rig, texts(rig, 20))), sed_ours(rig, texts(rig, 200), 100_000)
    rig.show("time", large[0] / small[0], "x", 12)
    rig.show("memory", large[1] / small[1], "x", 12)


def synced_write(path: Path, text: str) -> float:
    start = time.perf_counter()
    with path.open("w") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    return time.perf_counter() - start


def one_edit(rig: Rig) -> None:
    rig.heading("One synced edit of a ZigZag cell")
    cell = f"cells/{make_zigzag.FIRST_CELL + 500}/text"
    with rig.copy(grid(rig, 1000)) as small, rig.copy(grid(rig, 1_000_000)) as large:
        with rig.ours(small) as (near, _), rig.ours(large) as (far, _):
            pairs = [(synced_write(near / cell, str(n)), synced_write(far / cell, str(n))) for n in range(200)]
    in_small, in_large = (statistics.median(column) for column in zip(*pairs))
    rig.show("a million cells against a thousand", in_large / in_small, "x", 1.2, note=f"{1e3 * in_large:.1f} ms")


def read_while_saving(rig: Rig) -> None:
    rig.heading("The longest read of a value that is not cached, while a 100 MB source is saved")
    strings = rig.made("aqua-texts", lambda path: make_aqua.write_texts(path, 2000, 500))
    document = rig.made("large.tioga", lambda path: path.write_bytes(make_tioga.document(100_000_000, 1)))
    database = rig.made("large.dd", lambda path: make_xpat.lines(path, 100_000, 1000))
    for name, source, pattern in [("GoldED", texts(rig, 5000), "00*/*"), ("AqUa", strings, "folders.list/00*/*"),
                                  ("Tioga", document, "0*/text"), ("XPAT", database, "regions/LINE/0*")]:
        longest, save = medians(lambda: longest_read(rig, source, pattern))
        # Writing takes most of a save, so a read that waited for it would take far more than this.
        rig.show(name, longest / save, "x the save", 0.2, note=f"{1e3 * longest:.0f} ms of {1e3 * save:.0f} ms")


def longest_read(rig: Rig, source: Path, pattern: str) -> list[float]:
    with rig.copy(source) as copy, rig.ours(copy) as (point, _):
        edited, *files = itertools.islice(point.glob(pattern), 50_000)
        save: list[float] = []
        saver = threading.Thread(target=lambda: save.append(synced_write(edited, "new")))
        saver.start()
        waits = []
        while saver.is_alive() and files:
            start = time.perf_counter()
            files.pop().read_bytes()
            waits.append(time.perf_counter() - start)
        saver.join()
    return [max(waits), save[0]]


def large_text(rig: Rig) -> None:
    rig.heading("An XPAT text of 1 GiB with 1,000,000 regions")
    with rig.ours(rig.made("gigabyte.dd", lambda path: make_xpat.lines(path, 1_000_000, 1074))) as (point, seconds):
        run(["cat", point / "regions/LINE/0999999.txt"])
        run(["ls", "-l", point])
        rig.show("mounted, listed and one region read", Daemon(point).peak(), "MiB", 100, note=f"mounted in {seconds:.2f} s")

"""find and grep over an archive of the Cedar CD's size, with every document as a tree of folders."""

import subprocess
from pathlib import Path

from opening import archive
from rig import Daemon, Rig, medians, run


def walk_all(rig: Rig, folder: Path, options: str) -> list[float]:
    """The seconds of find and of grep -r, the daemon's peak memory, and the counts of entries walked and still held."""
    with rig.ours(folder, options) as (point, _):
        tally = rig.memory / "tally"
        times = [run(["find", point, "-fprintf", tally, "."]), run(["grep", "-r", "Rope.Concat", point])]
        # The daemon holds an entry only while the kernel does, and the kernel may forget some on the way.
        usage = subprocess.run(["df", "--output=iused", point], capture_output=True, check=True).stdout
        return [*times, Daemon(point).peak(), tally.stat().st_size, int(usage.split()[-1])]


def compare(rig: Rig, options: str, ours: list[float], theirs: list[float]) -> None:
    for name, our, their in zip(("find", "grep -r", "memory"), ours, theirs):
        rig.show(f"{options}: {name}", our / their, "x the other", 1, note=f"{our:.2f} against {their:.2f}")


def walking(rig: Rig) -> None:
    folder = archive(rig, 4000)
    rig.heading("4,000 Tioga files as folders")
    for options in "ro", "rw":
        find, grep, memory, entries, held = walk_all(rig, folder, options)
        rig.show(f"{options}: entries", entries / 1e6, "million", least=3)
        rig.show(f"{options}: memory", memory, "MiB", 256, note=f"{held / 1e6:.2f} million entries held at the end")
        rig.show(f"{options}: find", 1e6 * find / entries, "us an entry")
        rig.show(f"{options}: grep -r", 1e6 * grep / entries, "us an entry")
        if rig.rival:
            compare(rig, options, [find, grep, memory], walk_all(Rig(rig.rival, rig.work, rig.memory), folder, options))


def comparing(rig: Rig) -> None:
    """On a fortieth of that archive, so that the two builds can take turns before the machine's speed drifts."""
    rig.heading("100 Tioga files as folders, against another build")
    if not rig.rival:
        print("  name one with --against")
        return
    other = Rig(rig.rival, rig.work, rig.memory)
    for options in "ro", "rw":
        figures = medians(lambda: walk_all(rig, archive(rig, 100), options) + walk_all(other, archive(rig, 100), options), 5)
        compare(rig, options, figures[:5], figures[5:])

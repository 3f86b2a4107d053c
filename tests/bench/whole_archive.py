"""find and grep over an archive of the Cedar CD's size, with every document as a tree of folders."""

import subprocess
from pathlib import Path

from opening import archive
from rig import Daemon, Rig, run


def walk_all(rig: Rig, folder: Path, options: str) -> list[float]:
    """The seconds of find and of grep -r, the daemon's peak memory, and the count of entries."""
    with rig.ours(folder, options) as (point, _):
        times = [run(["find", point, "-name", "absent"]), run(["grep", "-r", "Rope.Concat", point])]
        # Each entry that the kernel knows is in use.
        usage = subprocess.run(["df", "--output=iused", point], capture_output=True, check=True).stdout
        return [*times, Daemon(point).peak(), int(usage.split()[-1])]


def walking(rig: Rig) -> None:
    folder = archive(rig, 4000)
    rig.heading("4,000 Tioga files as folders")
    for options in "ro", "rw":
        find, grep, memory, entries = walk_all(rig, folder, options)
        rig.show(f"{options}: entries", entries / 1e6, "million", least=3)
        rig.show(f"{options}: memory", memory, "MiB", 256)
        rig.show(f"{options}: find", 1e6 * find / entries, "us an entry")
        rig.show(f"{options}: grep -r", 1e6 * grep / entries, "us an entry")
        if rig.rival:
            theirs = walk_all(Rig(rig.rival, rig.work, rig.memory), folder, options)
            for i, (name, seconds) in enumerate((("find", find), ("grep -r", grep))):
                rig.show(f"{options}: {name}, against the other build", seconds / theirs[i], "x", 1)
            rig.show(f"{options}: memory of the other build", theirs[2], "MiB")

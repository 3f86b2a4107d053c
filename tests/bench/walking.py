"""find and grep over trees of small files."""

import subprocess
from collections.abc import Callable
from pathlib import Path

import make_aqua
import make_golded
import make_tioga
import make_xpat
import make_zigzag
from rig import Command, Daemon, Rig, medians, run

PASSES = ("first find", "first grep -r", "second find", "second grep -r")
TARGETS = {"ro": (2, 2, 1.25, 1.25), "rw": (2, 3.8, 1.25, 3.3)}
PATIENCE = 45


def texts(rig: Rig, folders: int) -> Path:
    return rig.made(f"texts-{folders}", lambda path: make_golded.write_texts(path, folders, 500))


def passes_over(top: Path) -> list[Command]:
    return [["find", top, "-size", "+1k"], ["grep", "-r", "absent", top]] * 2


def walk_ours(rig: Rig, source: Path, options: str) -> list[float]:
    """The four times, their four counts of requests, and the peak memory."""
    with rig.ours(source, options) as (point, _):
        daemon = Daemon(point)
        times, counts = [], [daemon.requests()]
        for command in passes_over(point):
            times.append(run(command))
            counts.append(daemon.requests())
        return [*times, *(after - before for before, after in zip(counts, counts[1:])), daemon.peak()]


def peers(rig: Rig, tree: Path, name: str) -> dict[str, Command]:
    """For each other file system, the command that mounts the same tree."""
    squash = rig.made(f"{name}.squashfs", lambda path: run(["mksquashfs", tree, path, "-quiet", "-no-duplicates"]))
    zipped = rig.made(f"{name}.zip", lambda path: run(["zip", "-qr", path, "."], cwd=tree))
    tar = rig.made(f"{name}.tar", lambda path: run(["tar", "-cf", path, "."], cwd=tree))
    return {"squashfuse_ll": ["squashfuse_ll", squash], "fuse-zip": ["fuse-zip", zipped], "archivemount": ["archivemount", tar]}


def walk_peer(rig: Rig, command: Command) -> list[float]:
    """The seconds of the first find and the first grep."""
    with rig.mounted(command) as (point, _):
        return [run(each, timeout=PATIENCE) for each in passes_over(point)[:2]]


def against_peers(rig: Rig, tree: Path, base: list[float], ours: dict[str, list[float]]) -> None:
    finished = []
    for peer, command in peers(rig, tree, "texts").items():
        try:
            finished.append(walk_peer(rig, command))
        except subprocess.TimeoutExpired:
            print(f"  {peer}: a pass takes more than {PATIENCE} s")
            continue
        for name, seconds, on_tmpfs in zip(PASSES, finished[-1], base):
            rig.show(f"{peer}, {name}", seconds / on_tmpfs, "x tmpfs")
    for i, times in enumerate(zip(*finished)):
        for options, figures in ours.items():
            rig.show(f"best peer over relicfs {options}, {PASSES[i]}", min(times) / figures[i], "x", least=1.5)


def walk(rig: Rig) -> None:
    source = texts(rig, 200)
    with rig.on_tmpfs(source) as tree:
        # Side by side in each round, since a machine's speed drifts.
        rounds = medians(lambda: [*map(run, passes_over(tree)), *walk_ours(rig, source, "ro"), *walk_ours(rig, source, "rw")])
        base, ours = rounds[:4], {"ro": rounds[4:13], "rw": rounds[13:]}
        rig.heading(f"100,000 values in 200 folders (tmpfs: find {base[0]:.2f} s, grep -r {base[1]:.2f} s)")
        for options, figures in ours.items():
            for i, name in enumerate(PASSES):
                rig.show(f"relicfs {options}, {name}", figures[i] / base[i], "x tmpfs", TARGETS[options][i],
                         note=f"{figures[4 + i]:.0f} requests")
            rig.show(f"relicfs {options}, memory", figures[8], "MiB")
        against_peers(rig, tree, base, ours)


def walk_tenfold(rig: Rig) -> None:
    rig.heading("1,000,000 values against 100,000")
    for options in TARGETS:
        figures = medians(lambda: walk_ours(rig, texts(rig, 200), options) + walk_ours(rig, texts(rig, 2000), options))
        small, large = figures[:9], figures[9:]
        for i, name in [*enumerate(PASSES), (8, "memory")]:
            rig.show(f"relicfs {options}, {name}", large[i] / small[i], "x", 12, note=f"{small[i]:.2f} to {large[i]:.2f}")


def real_shapes(rig: Rig) -> dict[str, Path]:
    makers: dict[str, Callable[[Path], object]] = {
        "flat GoldED": lambda path: make_golded.write_texts(path, 200, 500),
        "deep Tioga": lambda path: path.write_bytes(make_tioga.document(1_200_000, 1, deepest=14)),
        "ZigZag grid": lambda path: make_zigzag.grid(path, 8000, side=20),
        "75,000 XPAT regions": lambda path: make_xpat.lines(path, 75_000),
        "AqUa records": lambda path: make_aqua.write_records(path, 100_000),
    }
    return {name: rig.made(name.split()[1].lower() + "-shape", make) for name, make in makers.items()}


def shapes(rig: Rig) -> None:
    rig.heading("Real shapes, writable: the first pass, in microseconds an entry and against the same tree on tmpfs")
    for name, source in real_shapes(rig).items():
        with rig.on_tmpfs(source) as tree:
            on_tmpfs = [*map(run, passes_over(tree)[:2]), run(["rg", "-j2", "absent", tree])]
        with rig.ours(source) as (point, _):
            times = [*map(run, passes_over(point)[:2])]
            entries = subprocess.run(["find", point], capture_output=True, check=True).stdout.count(b"\n")
        with rig.ours(source) as (point, _):
            times.append(run(["rg", "-j2", "absent", point]))
        for tool, seconds, base in zip(("find", "grep -r", "rg -j2"), times, on_tmpfs):
            rig.show(f"{name}, {tool}", 1e6 * seconds / entries, "us", note=f"{seconds / base:.1f} x tmpfs")

"""What labels cost, against the same source without them."""

from pathlib import Path

import opening
import walking
from rig import Daemon, Rig, medians, run


def first_find(rig: Rig, source: Path, options: str) -> list[float]:
    """Its seconds, and the daemon's peak memory."""
    with rig.ours(source, options) as (point, _):
        return [run(["find", point, "-size", "+1k"]), Daemon(point).peak()]


def first_answer(rig: Rig, source: Path, options: str) -> float:
    cell = "500000-cell-499994" if options == "labels" else "500000"
    with rig.ours(source, options) as (point, seconds):
        return seconds + run(["cat", point / "cells" / cell / "d.1+/text"])


def labels(rig: Rig) -> None:
    rig.heading("The first find with labels, against one without")
    for name, source in walking.real_shapes(rig).items():
        plain, plain_peak, labelled, peak = medians(lambda: first_find(rig, source, "rw") + first_find(rig, source, "labels"), 5)
        rig.show(name, labelled / plain, "x", 1.5, note=f"{plain:.2f} s; {plain_peak:.0f} MiB become {peak:.0f}")
    rig.heading("The first answer from 1,000,000 cells with labels, against one without")
    source = opening.grid(rig, opening.MILLION)
    plain, labelled, again = medians(lambda: [first_answer(rig, source, options) for options in ("rw", "labels", "rw")], 15)
    # Two measurements of the same thing differ by a few percent.
    rig.show("ZigZag grid", 2 * labelled / (plain + again), "x", 1.05, note=f"{plain:.3f} s; without against without: {again / plain:.2f}")

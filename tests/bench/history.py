"""What versions cost: in room, in opening an old one, and in saving."""

import contextlib
import os
import random
import re
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import make_aqua
import make_golded
import make_tioga
import make_xpat
from editing import synced_write
from rig import Rig, files_in, medians, run

SAVES = 1000


@contextlib.contextmanager
def fresh_state(rig: Rig) -> Iterator[Path]:
    """Gives the folder of a history that starts empty."""
    before = os.environ["XDG_STATE_HOME"]
    with tempfile.TemporaryDirectory(dir=rig.work) as state:
        os.environ["XDG_STATE_HOME"] = state
        try:
            yield Path(state) / "relicfs" / "history"
        finally:
            os.environ["XDG_STATE_HOME"] = before


def save_lines(text: Path, word: str) -> None:
    """Changes one line after another, all over the text, and syncs each."""
    chance = random.Random(1)
    lines = text.read_text().splitlines(keepends=True)
    places = [place for place, line in enumerate(lines) if re.search(word, line)]
    for number in range(SAVES):
        place = chance.choice(places)
        lines[place] = re.sub(word, rf"\g<0> {number}", lines[place], count=1)
        synced_write(text, "".join(lines))


def many_saves(rig: Rig, name: str, source: Path, word: str) -> None:
    with fresh_state(rig) as folder, rig.copy(source) as copy:
        size = sum(path.stat().st_size for path in files_in(copy.parent))
        with rig.ours(copy) as (point, _):
            save_lines(point / ".relicfs" / "document.txt", word)
            if len(os.listdir(point / ".relicfs" / "history")) != SAVES + 1:
                raise RuntimeError("not every save is a version")
            added = sum(path.stat().st_size for path in files_in(folder))
        rig.show(f"{name} of {size // 1000} KB, while mounted", added / 1e6, "MB", 2,
                 note=f"{sum(path.stat().st_size for path in files_in(folder)) / 1e6:.2f} MB afterwards")

        def opening(number: int, times: int) -> float:
            return statistics.median(run([rig.program, "cat", copy, "-o", f"at={number}"]) for _ in range(times))

        # One slow run says more of the machine than of its version, so the slowest are measured again.
        slowest = sorted(range(1, SAVES + 2), key=lambda number: opening(number, 1))[-10:]
        worst, newest = max(opening(number, 9) for number in [*slowest, 512, 768]), opening(SAVES + 1, 9)
        rig.show("  the slowest version to open", worst / newest, "x the newest", 5, note=f"{1e3 * worst:.1f} ms")


def sed_over(rig: Rig, archive: Path, options: str) -> float:
    with fresh_state(rig), rig.copy(archive) as copy, rig.ours(copy, options) as (point, _):
        names = [path.relative_to(copy) for path in files_in(copy)]
        seconds = run(["sed", "-i", "1s/^/edited /", *names], cwd=point) + run([rig.program, "sync", point])
        if not all(b"edited" in (copy / name).read_bytes() for name in names):
            raise RuntimeError("the edits are not in the sources")
        return seconds


def history(rig: Rig) -> None:
    rig.heading(f"The history after {SAVES:,} saves of one line each")
    many_saves(rig, "Tioga", rig.made("small.tioga", lambda path: path.write_bytes(make_tioga.document(100_000, 1))), "self|data")
    many_saves(rig, "GoldED", rig.made("small-texts", lambda path: make_golded.write_texts(path, 5, 500)), "tide")
    many_saves(rig, "AqUa", rig.made("small-aqua", lambda path: make_aqua.write_texts(path, 3, 500)), "tide")
    many_saves(rig, "XPAT", rig.made("small.dd", lambda path: make_xpat.lines(path, 2100)), "line")
    rig.heading("sed -i over 1,000 Tioga documents, saved")
    archive = rig.made("archive-1000-versions", lambda path: make_tioga.write_archive(path, 1000))
    without, kept = medians(lambda: [sed_over(rig, archive, "view=text,nohistory"), sed_over(rig, archive, "view=text")], 5)
    rig.show("with versions", kept / without, "x nohistory", 1.5, note=f"{kept:.2f} s against {without:.2f} s")

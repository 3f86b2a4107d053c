"""Measures relicfs beside other programs in one run. Exits 1 if a target is missed."""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

import bulk_edits
import editing
import history
import labels
import long_texts
import opening
import sites
import walking
import whole_archive
from rig import Rig

PARTS = {"walk": walking.walk, "edit": editing.edit, "mount": opening.mounting, "archive": opening.searching,
         "one-edit": editing.one_edit, "saving": editing.read_while_saving, "large-text": editing.large_text,
         "site": sites.site, "table": sites.table,
         "whole-archive": whole_archive.walking, "against": whole_archive.comparing, "long-text": long_texts.saving,
         "bulk-edit": bulk_edits.saving, "shapes": walking.shapes, "labels": labels.labels, "walk-10": walking.walk_tenfold,
         "history": history.history,
         "edit-10": editing.edit_tenfold, "mount-10": opening.mounting_tenfold, "archive-10": opening.searching_tenfold}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--program", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--work", type=Path, required=True, help="where the inputs are kept (4 GB)")
    parser.add_argument("--against", type=Path, metavar="PROGRAM", help="another build of relicfs, for `against` and `whole-archive`")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    arguments.work.mkdir(parents=True, exist_ok=True)
    names = [line.split(": ")[1] for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    print(f"{os.cpu_count()} x {names[0] if names else platform.machine()}, Linux {platform.release()}")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as memory, tempfile.TemporaryDirectory(dir=arguments.work) as state:
        os.environ.update(XDG_STATE_HOME=state, LC_ALL="C.UTF-8")
        rig = Rig(arguments.program, arguments.work.resolve(), Path(memory), arguments.against)
        for part in arguments.parts or PARTS:
            PARTS[part](rig)
    print(f"\nTargets missed: {rig.missed}")
    return 1 if rig.missed else 0


if __name__ == "__main__":
    sys.exit(main())

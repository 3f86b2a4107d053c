"""ZigZag mounts judged by the corpus's expected values and by the reference reader."""

import errno
import json
import os
import random
import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import inputs
from harness import CORPUS, Case, needs_shared, reference, walk

SPACES = sorted(path for path in (CORPUS / "zigzag").glob("*") if path.is_dir())
THROUGH_TIME = re.compile(r"d\.(cell-|content-)?version[+-]")


def text_of(path):
    """A value, with its unpaired surrogates as Python holds them."""
    text = path.read_bytes().decode().removesuffix("\n")
    return re.sub("[\U000fd800-\U000fdfff]", lambda match: chr(ord(match[0]) - 0xF0000), text)


def without_blanks(state):
    return {**state, "text": {cell: text for cell, text in state["text"].items() if text}}


def id_of(top, name):
    return name if name.isdigit() else text_of(top / "cells" / name / "id")


def state_of(top):
    """What the folders of the cells show, in the shape of the expected values."""
    state = {"text": {}, "spans": {}, "pos": {}, "neg": {}}
    for folder in (top / "cells").iterdir():
        cell = id_of(top, folder.name)
        for entry in folder.iterdir():
            if entry.name in ("text", "span"):
                state["text" if entry.name == "text" else "spans"][cell] = text_of(entry)
            elif entry.name != "accursed" and not THROUGH_TIME.fullmatch(entry.name):
                links = state["pos" if entry.name.endswith("+") else "neg"].setdefault(unquote(entry.name[:-1]), {})
                links[cell] = id_of(top, os.readlink(entry).removeprefix("../"))
    return without_blanks(state)


def ranks_of(top):
    """Each rank as its dimension, its folder, and its cells."""
    for rank in sorted(top.glob("dimensions/*/*")):
        entries = sorted(rank.glob("[0-9]*"), key=lambda entry: float(entry.name))
        yield unquote(rank.parent.name), rank, [id_of(top, Path(os.readlink(entry)).name) for entry in entries]


def links_in_ranks(top):
    links = {}
    for dimension, rank, cells in ranks_of(top):
        for cell, neighbour in zip(cells, cells[1:] + cells[:1] * (rank / "ring").exists()):
            links.setdefault(dimension, {})[cell] = neighbour
    return links


class Corpus(Case):
    maxDiff = 4000

    @needs_shared
    def test_every_space_agrees_with_its_expected_values(self):
        for space in SPACES:
            top = self.mount(space, "ro")
            for stamp, expected in json.loads(space.with_suffix(".expected.json").read_text()).items():
                tops = [top] if stamp == "last" else [top / "versions" / stamp / "space", self.mount(space, f"at={stamp}")]
                for shown in tops:
                    with self.subTest(space=space.name, stamp=stamp, top=shown):
                        self.assertEqual(state_of(shown), without_blanks(expected))
                self.assertEqual(links_in_ranks(tops[0]), expected["pos"])
            loaded = reference("zigzag").load(space)
            self.assertEqual(sorted(map(int, os.listdir(top / "versions"))), loaded.timestamps)
            for dimension, rank, cells in ranks_of(top):
                self.assertEqual(rank.name, loaded.head(dimension, cells[-1]))

    @needs_shared
    def test_a_walk_of_churn_is_proportional_to_its_bytes(self):
        space = CORPUS / "zigzag" / "churn"
        size = sum(map(len, walk(space).values()))
        top = self.mount(space, "ro")
        # Its 497 cells in 300 versions would be 149,100 folders.
        self.assertLess(self.run_program("find", top).stdout.count("\n"), size / 4)
        self.assertLess(len(self.run_program("grep", "-rah", "", top).stdout), 2 * size)

    def test_unpack_pack_unpack_keeps_cells_and_links(self):
        zigzag = reference("zigzag")
        states = {space: zigzag.state(zigzag.load(space)) for space in inputs.zigzag_spaces(self.dir)}
        states |= {space: json.loads(space.with_suffix(".expected.json").read_text())["last"] for space in SPACES}
        for space, state in states.items():
            expected = without_blanks(state)
            with self.subTest(space=space.name), self.repacked("zigzag", space) as (_, packed, second):
                self.assertEqual(state_of(second), expected)
                self.assertEqual(without_blanks(zigzag.state(zigzag.load(packed))), expected)


def edit_at_random(top, chance, serial):
    """One operation of any kind, through the tree."""
    cells = sorted(os.listdir(top / "cells"))
    cell, other = top / "cells" / chance.choice(cells), chance.choice(cells)
    link = cell / (chance.choice(["d.1", "d.2", "d.clone", "d.new"]) + chance.choice("+-"))
    rank = chance.choice(sorted(top.glob("dimensions/d.[12]/*")))
    entries = sorted(rank.glob("[0-9]*"))
    place = rank / f"{chance.randrange(4)}.{serial}1"
    kind = chance.randrange(10)
    if kind == 0:
        (top / "cells" / f"new{serial}").mkdir()
        (top / "cells" / f"new{serial}" / "text").write_text(f"new {serial}\n")
    elif kind == 1:
        (cell / "text").write_text(f"text {serial} é\U0001f600\n")
    elif kind in (2, 3):
        (cell / "temporary").symlink_to(f"../{other}")
        try:
            (cell / "temporary").rename(link if kind == 2 else cell / "accursed")
        finally:
            (cell / "temporary").unlink(missing_ok=True)
    elif kind == 4:
        link.unlink(missing_ok=True)
    elif kind == 5 and cell.name != "1":
        shutil.rmtree(cell)
    elif kind == 6:
        place.symlink_to(f"../../../cells/{other}")
    elif kind == 7 and entries:
        chance.choice(entries).unlink()
    elif kind == 8 and entries:
        chance.choice(entries).rename(place)
    elif kind == 9:
        (rank / "outline.txt").write_bytes(f"line {serial}\n".encode() + (rank / "outline.txt").read_bytes())


class RandomEdits(Case):
    maxDiff = 4000

    def test_the_reference_reader_loads_what_the_mount_shows(self):
        zigzag = reference("zigzag")
        real = inputs.from_corpus("zigzag/features", "zigzag/failed-save", "zigzag/old-scroll")
        for seed, original in enumerate(real + inputs.zigzag_spaces(self.dir)):
            source = self.copy(original)
            top, chance = self.mount(source), random.Random(seed)
            for serial in range(1, 91):
                if not any(top.glob("dimensions/d.[12]/*")):
                    self.shell(f"mkdir -p dimensions/d.1/r{serial}; seq 5 > dimensions/d.1/r{serial}/outline.txt", cwd=top)
                try:
                    edit_at_random(top, chance, serial)
                except OSError as error:
                    if error.errno != errno.EBADMSG:
                        raise
                if serial % 15:
                    continue
                self.sync(top, status=None)
                loaded = zigzag.load(source)
                expected = without_blanks(zigzag.state(loaded))
                self.assertEqual(state_of(top), expected)
                self.assertEqual(links_in_ranks(top), expected["pos"])
                self.assertEqual(state_of(top / "versions" / str(loaded.timestamps[-1]) / "space"), expected)
                self.assert_sound(loaded)

    def assert_sound(self, space):
        """The rules that the original relies on."""
        for dimension, links in space.pos.items():
            self.assertEqual({neighbour: cell for cell, neighbour in links.items()}, space.neg[dimension])
        self.assertEqual(space.cells()[-1], str(int(space.meta["nextfreeid"]) - 1))

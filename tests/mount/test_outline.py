"""A Tioga document as one text."""

import copy
import errno
import os
import random
import re

import inputs
from harness import SAMPLES, Case, reference, walk
from test_tioga import PARAGRAPH, looks_by_character


class Corpus(Case):
    timeout = 400

    def test_an_unchanged_outline_writes_nothing_and_one_word_changes_one_node(self):
        tioga, chance = reference("tioga"), random.Random(1)
        originals = self.gather(inputs.tioga_documents(self.dir), "originals")
        folder = self.copy(originals, "edited")
        point = self.mount(folder)
        names = sorted(path.name for path in folder.glob("*.tioga"))
        stamps = [(folder / name).stat().st_mtime_ns for name in names]
        for name in names:
            # With other line ends it must really be read and compared.
            text = (point / name / "outline.txt").read_bytes()
            (point / name / "outline.txt").write_bytes(text.replace(b"\n", b"\r\n"))
        self.sync(point)
        self.assertEqual([(folder / name).stat().st_mtime_ns for name in names], stamps)
        for name in names:
            text = (point / name / "outline.txt").read_bytes()
            word = chance.choice(list(re.finditer(rb"[A-Za-z]+", text)))
            (point / name / "outline.txt").write_bytes(text[:word.start()] + b"Qqqq" + text[word.end():])
        self.unmount(point)
        for name in names:
            with self.subTest(name):
                old, new = (list(tioga.walk(tioga.parse((where / name).read_bytes()))) for where in (originals, folder))
                self.assertEqual([depth for _, depth in old], [depth for _, depth in new])

                def own(node):
                    return node.format, node.props, node.comment, node.text, node.runs
                (before, after), = [(a, b) for (a, _), (b, _) in zip(old, new) if own(a) != own(b)]
                at, rest = after.text.index(b"Qqqq"), len(after.text.split(b"Qqqq")[1])
                self.assertEqual((after.format, after.comment), (before.format, before.comment))
                for read in (lambda node: node.text), looks_by_character:
                    self.assertEqual((read(after)[:at], read(after)[at + 4:]), (read(before)[:at], read(before)[len(before.text) - rest:]))

    def test_moved_sections_keep_every_byte_figures_included(self):
        tioga = reference("tioga")
        for original in inputs.tioga_document(self.dir), *inputs.from_corpus("tioga/Graphics3dDoc.tioga"):
            source, point = self.mount_copy(original)
            before = tioga.parse(source.read_bytes())
            sections = re.split(rb"(?m)^(?=[^\t|])", (point / "outline.txt").read_bytes())[1:]
            self.assertEqual(len(sections), len(before.children))
            (point / "outline.txt").write_bytes(b"".join(sections[-5:] + sections[:-5]))
            self.unmount(point)
            wanted = copy.copy(before)
            wanted.children = before.children[-5:] + before.children[:-5]
            self.assertEqual(source.read_bytes(), tioga.serialize(wanted))


class Editing(Case):
    def setUp(self):
        super().setUp()
        self.source, self.point = self.mount_copy("harbour.tioga")
        self.outline = self.point / "outline.txt"

    def replace(self, old, new):
        self.assertIn(old, self.outline.read_text())
        self.outline.write_text(self.outline.read_text().replace(old, new))

    def test_it_reads_as_the_document(self):
        self.assertEqual(os.readlink(self.outline), ".relicfs/outline.txt")
        self.assertIn("Tides\n\tHigh water is at noon, and the ferry leaves an hour later.\n"
                      "\tThe ebb runs west ← past the mole,\n\t| and is strongest at springs.\nLights\n", self.outline.read_text())

    def test_the_folders_and_the_outline_show_each_others_edits_at_once(self):
        walk(self.point)
        for round_ in range(20):
            self.replace("Lights\n", f"Lights\n\tBuoy {round_}\n")
            buoy, = self.point.glob(f"003-Lights/*-Buoy-{round_}")
            (buoy / "text").write_text("Bell\n")
            self.assertIn("Lights\n\tBell\n", self.outline.read_text())
            self.replace("\tBell\n", "")
            self.assertFalse(buoy.exists())
        self.shell("rm -r 003-Lights; if grep pier outline.txt; then exit 1; fi; mv 002-Tides 0; head -1 outline.txt | grep Tides",
                   cwd=self.point)

    def test_a_new_line_is_like_its_neighbour_and_the_other_names_hold_still(self):
        self.replace("\tThe ebb", "\tSlack water follows.\n\tThe ebb")
        self.assertEqual(sorted(path.name for path in self.point.glob("002-Tides/0*")),
                         ["001-High-water-is-at-noon", "001.5-Slack-water-follows", "002-The-ebb-runs-west-past"])
        self.assertEqual(walk(self.point / "002-Tides/001.5-Slack-water-follows"), {"text": b"Slack water follows.\n", "format": b"body\n"})

    def test_indenting_gives_a_new_parent(self):
        paragraph = walk(self.point / PARAGRAPH)
        self.replace("Tides\n\tHigh", "\tTides\n\t\tHigh")
        moved, = self.point.glob("001-Harbour-Notes/*-Tides/*-High*")
        self.assertEqual(walk(moved), paragraph)

    def test_looks_follow_a_split_and_a_join(self):
        self.replace("noon, and", "noon,\n\tand")
        self.assertEqual([path.read_text() for path in sorted(self.point.glob("002-Tides/*/looks"))], ["0 9 b\n17 20 i\n", "8 12 z\n"])
        self.replace("noon,\n\tand", "noon, and")
        self.unmount(self.point)
        self.assertEqual(self.source.read_bytes(), (SAMPLES / "harbour.tioga").read_bytes())

    def test_a_second_save_from_the_same_buffer(self):
        self.shell("vim -N -u NONE -i NONE -es -c 'set backupskip=' -c '/^Lights/t0' -c w -c '%s/noon/dawn/' -c 1d -c w -c q outline.txt",
                   cwd=self.point)
        self.unmount(self.point)
        self.assertEqual(self.source.read_bytes(), (SAMPLES / "harbour.tioga").read_bytes().replace(b"noon", b"dawn"))

    def test_lines_that_come_back_get_their_nodes_back(self):
        self.replace("Lights\n", "\nLights\n")
        self.shell("echo gap > 002.5/format", cwd=self.point)
        self.sync(self.point)
        text, source = self.outline.read_text(), self.source.read_bytes()
        for less in re.sub(".*High.*\n", "", text), text.replace("\n\n", "\n"), "":
            self.outline.write_text(less)
            self.outline.write_text(text)
            self.sync(self.point)
            self.assertEqual(self.source.read_bytes(), source)

    def test_a_line_that_comes_back_in_a_rank_gets_its_cell_back(self):
        rank = self.mount_sample("zigzag")[1] / "dimensions/d.2/1"
        text = (rank / "outline.txt").read_text()
        (rank / "outline.txt").write_text(text.replace("Mars\n", ""))
        (rank / "outline.txt").write_text(text)
        self.assertEqual(os.readlink(rank / "005"), "../../../cells/5")

    def test_a_skipped_level_is_refused_with_its_line(self):
        before = self.outline.read_text()
        self.assertFails(errno.EBADMSG, self.outline.write_text, before.replace("\tNorth", "\t\tNorth"))
        self.shell("! printf '\\t\\t\\t\\t\\tdeep\\n' >> outline.txt", cwd=self.point)
        self.assertRegex(self.log(self.point), r"(?s)line 8 skips a level.*line 12 skips a level")
        self.assertEqual(self.outline.read_text(), before)

    def test_an_edit_of_a_node_that_the_outline_removed_is_kept(self):
        file = open(self.point / "003-Lights/002-South-pier/001-Two-red-flashes-a-and-b/text", "r+")
        self.replace("\t\tTwo red flashes, α and β.\n", "")
        self.assertEqual(file.read(), "Two red flashes, α and β.\n")
        file.write("And a horn.\n")
        self.assertFails(errno.ESTALE, file.close)
        self.assertEqual(self.kept(), ["Two red flashes, α and β.\nAnd a horn.\n".encode()])

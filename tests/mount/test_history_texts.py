"""`relicfs diff`, and the bytes that come back with an earlier text."""

import os
import shutil

from harness import CORPUS, EDITABLE, REMOVABLE, SAMPLES, WHOLE_TEXT, needs_shared
from terminal import in_terminal
from versions import WORDS, HistoryCase, bytes_of

# An edit of each sample's text that loses something which its inverse alone would not bring back.
CUTS = {"golded": "/700 action \"Save\"/,+3d", "tioga": "1,4d", "xpat": "/Marigold/d", "aqua": "/^telescopes:/,$d"}


class Differences(HistoryCase):
    def diff(self, *words):
        return self.relicfs("diff", *words).stdout

    def unshown(self, *words):
        return self.diff(*words).partition("Not shown in the text:\n")[2].splitlines()

    def test_patch_takes_the_difference_of_the_texts(self):
        for name, word in WORDS.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                self.edit(source, f"s/{word}/{word} too/")
                self.edit(source, CUTS[name])
                for words, old, new in ((), 2, 3), ((1,), 1, 3), ((3, 1), 3, 1), ((1, 2), 1, 2):
                    (self.dir / "text").write_text(self.text(source, old))
                    self.run_program("patch", "-f", "text", input=self.diff(source, *words))
                    self.assertEqual((self.dir / "text").read_text(), self.text(source, new))
                self.assertEqual(self.diff(source, 3), "")
                self.assertEqual(self.diff(SAMPLES / EDITABLE[name][0], source).splitlines()[2:], self.diff(source, 1).splitlines()[2:])

    def test_looks_formats_and_properties(self):
        source, point, file = self.mount_sample("tioga")
        self.sed(point, "1i First\ns/High water/The high water/")
        self.assertEqual([line for line in self.unshown(source) if "looks" in line], [])
        self.shell("echo '4 7 b' > looks; echo head > format; rm props/Mark.txt", cwd=file.parent)
        lines = [line.split("/", 2)[2] for line in self.unshown(source, 2)]
        self.assertEqual(lines[:2], ['format: "body" -> "head"', 'props/Mark.txt: "LastEdited" -> none'])
        self.assertIn('looks: 35 39 z "ferry" -> none', lines)

    def test_ranges_that_only_move_are_left_out(self):
        source, point, _ = self.mount_sample("xpat")
        self.sed(point, "s/Wind/A strong wind/; s/Marigold/Primrose of Leith/")
        self.assertEqual(self.unshown(source), [])
        os.remove(point / "regions/DATE/002.txt")
        self.assertEqual(self.unshown(source), ['regions/DATE/ranges: 219 238 "<DATE>4 March</DATE>" -> none'])

    def test_a_space_goes_by_cell(self):
        source, point, file = self.mount_sample("zigzag")
        last = self.versions(source)[-1]["number"]
        file.write_text("Terra\n")
        os.remove(point / REMOVABLE["zigzag"])
        self.assertEqual(self.diff(source, last).splitlines()[2:],
                         ['cells/4/text: "Earth" -> "Terra"', "cells/4/d.1+: 13 -> none", "cells/13/d.1-: 4 -> none"])

    def test_colour_and_escapes_are_for_a_terminal(self):
        source = self.copy_sample("xpat")
        self.edit(source, "s/Fog/\\x1b[7mFog/")
        self.assertEqual(self.diff(source).count("\x1b"), 1)
        with in_terminal(self, f"env -u NO_COLOR relicfs diff {source}") as terminal:
            terminal.press(then="+<P>\\x1B[7mFog")
            self.assertIn("\x1b[32m+<P>", terminal.tmux("capture-pane", "-p", "-e").stdout)

    def test_what_cannot_be_compared_is_named(self):
        source = self.copy_sample("tioga")
        for words, status, cause in (((), 1, "no history"), ((SAMPLES / "observatory.sd",), 1, "is aqua"), ((SAMPLES,), 1, "a folder"),
                                     (("./nowhere",), 1, "./nowhere"), (("1", "2", "3"), 2, "at most two")):
            self.assertIn(cause, self.relicfs("diff", source, *words, status=status).stderr)

    @needs_shared
    def test_its_length_follows_the_change_in_a_real_document(self):
        source = self.copy(CORPUS / "tioga-figures/GargoyleTutorial.tioga")
        self.edit(source, "40i One more line")
        self.assertLess(len(self.diff(source).splitlines()), 14)


class EarlierTexts(HistoryCase):
    """The tests of the workspace do the same for edits that follow each other before any save."""

    def test_an_edit_and_its_inverse_give_the_old_bytes(self):
        for name, script in CUTS.items():
            for options in None, "view=text", "labels", "nohistory":
                with self.subTest((name, options)):
                    source, point, _ = self.mount_sample(name, options)
                    before, text = bytes_of(source), point / (source.name if options == "view=text" else WHOLE_TEXT)
                    shutil.copyfile(text, self.dir / "old")
                    for writer in f"cp old {text}", f"cat old > {text}", f"cp old {text}.new; mv {text}.new {text}":
                        self.sed(point, script, text)
                        self.assertNotEqual(bytes_of(source), before)
                        self.shell(writer)
                        self.sync(point)
                        self.assertEqual(bytes_of(source), before, writer)
                    self.assertEqual(self.unmount(point).stderr, "")

    def test_the_tree_shows_what_has_come_back_and_takes_further_edits(self):
        for name, script in CUTS.items():
            with self.subTest(name):
                source, point, file = self.mount_sample(name)
                tree, old = self.shell("grep -r '' . | sort", cwd=point).stdout, (point / WHOLE_TEXT).read_text()
                self.sed(point, script)
                self.shell("ls -lR", cwd=point)
                (point / WHOLE_TEXT).write_text(old)
                self.assertEqual(self.shell("grep -r '' . | sort", cwd=point).stdout, tree)
                file.write_text("later\n")
                self.unmount(point)
                self.assertEqual(self.stored(source, EDITABLE[name][1]), "later\n")

    def test_they_come_back_in_a_later_mount_until_anything_else_is_edited(self):
        for name, script in CUTS.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                before = bytes_of(source)
                (self.dir / "old").write_text(self.text(source))
                put_back = ("env", "VISUAL=cp old", "relicfs", "edit", source)
                self.edit(source, f"s/{WORDS[name]}/{WORDS[name]} too/")
                self.edit(source, script)
                self.run_program(*put_back)
                self.assertEqual((bytes_of(source), self.origins(source)), (before, ["found", "text", "text", "text"]))

    def test_an_edit_of_the_tree_or_by_another_program_is_not_undone(self):
        for is_ours in True, False:
            source = self.copy_sample("tioga")
            self.edit(source, "s/ferry/boat/")
            self.edit(source, "s/head/subtitle/", "003*/format", *([] if is_ours else ["-o", "nohistory"]))
            self.edit(source, "s/boat/ferry/")
            self.assertEqual(self.stored(source, "003*/format"), "subtitle\n")

    def test_a_text_that_passes_through_an_earlier_one_keeps_its_looks(self):
        source, point, _ = self.mount_sample("tioga")
        text = point / WHOLE_TEXT
        before, lines = bytes_of(source), text.read_text().splitlines(keepends=True)
        for word in "boat", "ship":
            with open(text, "w") as writer:
                for part in lines[:2], lines[2:]:
                    writer.write("".join(part).replace("ferry", word))
                    writer.flush()
                    os.fsync(writer.fileno())
            self.assertEqual(self.stored(source, "002*/001*/looks"), "0 9 b\n17 20 i\n31 34 z\n")
        text.write_text("".join(lines))
        self.sync(point)
        self.assertEqual(bytes_of(source), before)

    def test_xpat_says_when_its_index_is_stale(self):
        source = self.copy_sample("xpat")
        self.edit(source, "s/Fog/Mist/")
        self.assertIn("xpatbld", self.edit(source, "s/Mist/Fog/").stderr)
        self.assertIn("xpatbld", self.relicfs("restore", source).stderr)

    @needs_shared
    def test_real_documents(self):
        folder = self.gather(sorted(CORPUS.glob("tioga-programs/*.mesa")), "cedar")
        before = bytes_of(folder / "any")
        self.relicfs("unpack", folder, "texts", "-o", "view=text")
        for script in "sed -i '2~3d; s/PROC/Procedure/' *", "cp ../texts/* .":
            point = self.mount(folder, "view=text")
            self.shell(script, cwd=point)
            self.unmount(point)
            self.assertEqual(bytes_of(folder / "any") == before, script.startswith("cp"))

"""The tests of editors, archivers and `rm -r` that the formats share, in mounts with labels."""

import test_editors
import test_posix
import test_restoring
from harness import EDITABLE, SAMPLES, Case, files_of, walk, without_history
from labelled import WithLabels, labelled
from test_editors import NOT_FOR_LINKS, SAVERS, SLOW, STYLED


class SingleFiles(WithLabels, test_editors.SingleFiles):
    pass


class SeveralFiles(WithLabels, test_editors.SeveralFiles):
    pass


class TopLinks(WithLabels, test_editors.Saving):
    def test_every_way_of_saving_the_whole_text(self):
        source = self.assertAllAgree("tioga", STYLED, without=SLOW + NOT_FOR_LINKS, path="@document.txt")
        self.assertEqual(files_of(source), files_of(self.save_with(SAVERS["cp"], "tioga", STYLED)))


class WordLists(WithLabels, test_editors.Saving):
    TEXT = '1:\n\t570 = words\n\t\t0 "else"\n\t\t1 "while"\n\t\tbytes 00 00 00 00\n'

    def copy_sample(self, name):
        source = super().copy_sample(name)
        source.unlink()
        self.relicfs("pack", "golded", "-", source, input=self.TEXT + '\t707 = "x"\n')
        return source

    def test_every_way_of_saving(self):
        # A close in the middle of a string is refused, as in the whole text.
        source = self.assertAllAgree("golded", {"a": "else", "A": "elif", "b": "while", "B": "until"},
                                     without=SLOW + ("> in pieces",), path="001-570-keywords.words")
        self.assertIn(b"\0\4\0\0elif\0\0\0\5\0\1until\0\0\0\0\0", source.read_bytes())


class Others(WithLabels, Case):
    test_emptied = test_editors.Others.test_a_value_that_went_by_being_emptied_comes_back_with_its_name
    test_looking = test_editors.Others.test_looking_or_saving_the_same_text_leaves_the_source_untouched
    test_sizes = test_posix.Posix.test_sizes_blocks_and_link_counts_are_exact_in_every_format


class Restoring(WithLabels, test_restoring.Restoring):
    def test_one_link_by_itself(self):
        for name, path in (("zigzag", "cells/46-Mars/text"), ("zigzag", "cells/3-Venus/d.2+"), ("zigzag", "@tables"),
                           ("zigzag", "dimensions/d.2/1-The-solar-system/003-Venus"), ("golded", "@document.txt"),
                           ("xpat", "structure/002-ENTRY-4-March-Fog/text"), ("aqua", "@document.html")):
            for tool in "tar", "busybox tar", "unzip":
                with self.subTest((path, tool)):
                    copy, restore = test_restoring.RESTORERS[tool]
                    self.assertRestores(name, copy.removesuffix(".") + "./" + path, restore)


class Emptying(WithLabels, Case):
    assertUnharmed = test_restoring.Emptying.assertUnharmed
    writable_files = test_restoring.Emptying.writable_files
    test_all_files = test_restoring.Emptying.test_all_files_and_then_after_a_pause_all_again


class Removing(WithLabels, Case):
    FOLDERS = {"golded": ["004-1365", "004-1365/001-700"], "tioga": ["002-Tides"], "xpat": ["regions/SHIP"],
               "zigzag": ["cells/3", "cells/5", "cells/19", "cells/49", "dimensions/d.seasons/44", "dimensions/d.moons"],
               "aqua": ["nights.list", "nights.list/001", "telescopes"]}

    def test_rm_r_does_what_it_does_without_labels(self):
        for name, paths in self.FOLDERS.items():
            for path in paths:
                with self.subTest(path):
                    source, point, _ = self.mount_sample(name)
                    plain = self.copy_sample(name)
                    plain_point = Case.mount(self, plain)
                    gone = labelled(point, path)
                    self.run_program("rm", "-r", gone, *plain_point.glob(f"{path}-Save" if path.endswith("700") else path))
                    self.assertFalse(gone.exists())
                    self.assertEqual(self.complaints(point), self.complaints(plain_point))
                    self.assertEqual(self.relicfs("cat", source).stdout, self.relicfs("cat", plain).stdout)
                    self.assertNotEqual(files_of(source), files_of(self.copy_sample(name)))

    def test_a_refused_rm_r_is_taken_back(self):
        _, point, _ = self.mount_sample("zigzag")
        before = without_history(walk(point))
        self.run_program("rm", "-r", point / "cells/1-The-solar-system", status=1)
        self.assertEqual(without_history(walk(point)), before)

    def test_all_can_be_removed_and_copied_back(self):
        for name in "golded", "tioga", "aqua":
            with self.subTest(name):
                source, point, _ = self.mount_sample(name)
                before = walk(point)
                self.shell("rm -r ./*; cp -r .relicfs/original/* .", cwd=point)
                # The original has no history, and so no link to one that cp could bring back.
                del before["@history"]
                self.assertEqual(walk(point), before)
                self.assertEqual(self.complaints(point), [])
                # AqUa's keys have no positions, so cp may bring them in another order.
                if name != "aqua":
                    self.assertEqual(source.read_bytes(), (SAMPLES / EDITABLE[name][0]).read_bytes())

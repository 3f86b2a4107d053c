"""Sources on Samba, NFS and FAT. `scripts/test guest` runs these where tests/guest/servers has set them up."""

import errno
import os
import re
import threading
import zlib
from pathlib import Path

from harness import SAMPLES, Case
from places import Anywhere

PLACES = Path("/tmp/places")


class Samba(Anywhere, Case):
    place = PLACES / "smb"
    warning = "SMB share"

    def test_a_save_waits_for_a_program_that_has_the_source_open(self):
        for side in 1, 2:
            paths = self.put("golded")
            point, old = self.mount(paths[1]), paths[0].read_bytes()
            with open(paths[side], "rb"):
                text = self.edit(point, "golded", "patient")
                self.assertIn("open on the share", self.sync(point, status=1).stderr)
                self.assertEqual(paths[0].read_bytes(), old)
            self.wait_until(lambda: "failure" not in self.status(point), 60)
            self.unmount(point)
            self.assertEqual(self.shown(paths[0], "golded"), text)

    def test_a_save_waits_for_the_name_of_a_leftover_that_another_client_still_has_open(self):
        """A client closes the files of a killed daemon up to five seconds late, and a name is taken until then."""
        for name, leftover in ("zigzag", "planets/.relicfs-journal"), ("golded", ".toolbar.gadgets.relicfs-new"):
            with self.subTest(leftover):
                server, first, second = self.put(name)
                with open(first.parent / leftover, "xb") as held:
                    point = self.mount(second)
                    closer = threading.Timer(2, held.close)
                    closer.start()
                    text = self.edit(point, name, "soon")
                    self.sync(point)
                    closer.join()
                self.assertNotIn("cannot save", self.log(point))
                self.unmount(point)
                self.assertEqual(self.shown(server, name), text)
                self.assertFalse((server.parent / leftover).exists())

    def test_a_dimension_that_recovery_has_removed_is_gone_though_the_share_still_lists_it(self):
        server, first, second = self.put("zigzag")
        body = b"relicfs journal 1\nappend\n- 6:d.half 4:half\n"
        (first / ".relicfs-journal").write_bytes(body + b"end %08x\n" % zlib.crc32(body))
        with open(first / "d.half", "xb"):
            point = self.mount(second)
            os.listdir(second)
            self.assertNotIn("d.half", self.relicfs("cat", second).stdout)
            for word in "one", "two":
                os.listdir(second)
                text = self.edit(point, "zigzag", word)
                self.sync(point)
            self.assertIn("d.half", os.listdir(second))
        self.unmount(point)
        self.assertEqual(self.shown(server, "zigzag"), text)
        self.wait_until(lambda: set(os.listdir(server)) == set(os.listdir(SAMPLES / "planets")))


class Nfs(Anywhere, Case):
    place = PLACES / "nfs"

    def test_a_writer_on_the_server_and_one_on_a_client_exclude_each_other(self):
        server, first, _ = self.put("golded")
        for one, other in (server, first), (first, server):
            point = self.mount(one)
            self.assertIn("already mounted", self.relicfs(other, status=1).stderr)
            self.unmount(point)


class NfsWithoutLocks(Case):
    place = PLACES / "nfs-nolock"
    locks = False
    warning = "keeps its locks to itself"
    put, shown, edit = Anywhere.put, Anywhere.shown, Anywhere.edit
    test_two_writers = Anywhere.test_of_two_writers_one_is_refused_or_gets_a_conflict_copy
    test_the_warning = Anywhere.test_the_mount_says_which_guarantee_it_cannot_give


class Fat(Anywhere, Case):
    place = PLACES / "fat"
    warning = "FAT"

    def test_a_dimension_whose_name_the_disk_cannot_hold_is_refused_and_saving_goes_on(self):
        source = self.put("zigzag")[1]
        point = self.mount(source)
        os.symlink("../3", point / "cells/2/d.Fine+")
        for name, cause in ("d.etc.", "would change"), ("d.why?", "does not allow"), ("d.fine", "that name"), ("D.moons", "that name"):
            self.assertFails(errno.EBADMSG, os.symlink, "../5", point / f"cells/4/{name}+")
            self.assertRegex(self.log(point).splitlines()[-1], f"{re.escape(name)}.* cannot name a dimension: .*{cause}")
        text = self.edit(point, "zigzag", "later")
        self.unmount(point)
        self.assertEqual(self.shown(source, "zigzag"), text)
        self.assertEqual(set(os.listdir(source)), {*os.listdir(SAMPLES / "planets"), "d.Fine"})

    def test_pack_does_not_lose_a_final_dot_either(self):
        self.relicfs("unpack", SAMPLES / "planets", "tree")
        self.shell("ln -s ../3 tree/cells/2/d.etc.+; ln -s ../2 tree/cells/3/d.etc.-")
        packed = PLACES / "fat/first/packed"
        self.assertIn("would change that name", self.relicfs("pack", "zigzag", "tree", packed, status=1).stderr)
        self.assertFalse(packed.exists())

"""Sources on Samba, NFS, FAT, sshfs and bindfs. `scripts/test guest` runs these where tests/guest/servers has set them up."""

import ctypes
import errno
import os
import random
import re
import signal
import struct
import tempfile
import threading
from pathlib import Path

from harness import EDITABLE, SAMPLES, Case, files_of

PLACES = Path("/tmp/places")
MODIFY, MOVED_FROM, MOVED_TO, CREATE, DELETE = 0x2, 0x40, 0x80, 0x100, 0x200


class Steps:
    """All that happens to the names in a folder, as the server's own kernel sees it."""

    def __init__(self, folder):
        libc = ctypes.CDLL(None)
        self.events = open(libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC), "rb", buffering=0)
        assert libc.inotify_add_watch(self.events.fileno(), bytes(folder), MODIFY | MOVED_FROM | MOVED_TO | CREATE | DELETE) >= 0

    def take(self):
        with self.events:
            rest, steps = self.events.read(1 << 20) or b"", []
        while rest:
            _, what, _, length = struct.unpack_from("iIII", rest)
            steps.append((what, rest[16:16 + length].rstrip(b"\0").decode()))
            rest = rest[16 + length:]
        return steps


class Anywhere:
    """What must hold in every place."""

    place = ""
    # Whether a second writer on another client is refused, and what the mount says at the start.
    locks = True
    warning = None

    def put(self, name):
        """A format's sample in this place. Returns its path for the server, the first client and the second."""
        folder = Path(tempfile.mkdtemp(dir=PLACES / self.place / "first"))
        sample = EDITABLE[name][0]
        self.run_program("cp", "-r", SAMPLES / sample.split("/")[0], folder)
        return [(PLACES / self.place / side).resolve() / folder.name / sample for side in ("server", "first", "second")]

    def shown(self, source, name):
        return self.stored(source, EDITABLE[name][1])

    def edit(self, point, name, word):
        """The first words stay, so that a name made from them does."""
        file = point / EDITABLE[name][1]
        text = f"{file.read_text()[:30].rstrip()} {word}\n"
        file.write_text(text)
        return text

    def test_at_no_step_of_a_save_is_a_file_absent_or_half_written(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                server, first, second = self.put(name)
                before = set(files_of(server))
                folder = server if server.is_dir() else server.parent
                own = set(os.listdir(folder))
                point = self.mount(first)
                steps = Steps(folder)
                self.shell(f"for word in one two; do sed -i \"\\$s/\\$/ $word/\" {point / path}; relicfs sync {point}; done")
                text = (point / path).read_text()
                self.assertEqual(self.unmount(point).stderr, "")
                journal, touched = False, 0
                for what, file in steps.take():
                    journal = what == MODIFY if file.endswith(".relicfs-journal") else journal
                    if file in own:
                        self.assertTrue(what == MOVED_TO or (what == MODIFY and journal and name == "zigzag"), (what, file))
                        touched += 1
                self.assertGreaterEqual(touched, 2)
                self.assertIn("one two", text)
                self.assertEqual(self.shown(second, name), text)
                self.wait_until(lambda: set(files_of(server)) == before)

    def test_after_a_kill_the_source_is_whole_and_holds_every_synced_edit(self):
        chance = random.Random(1)
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                server, first, second = self.put(name)
                before, point = set(files_of(server)), self.mount(first)
                start, synced, written = (point / path).read_text()[:30].rstrip(), 0, 0
                for source in second, first:
                    daemon = self.daemon_of(point)
                    killer = threading.Timer(chance.uniform(0, 0.2), os.kill, (daemon, signal.SIGKILL))
                    try:
                        while True:
                            written += 1
                            with open(point / path, "w") as writer:
                                writer.write(f"{start} edit{written} {'x' * chance.randrange(300)} edit{written}\n")
                                writer.flush()
                                os.fsync(writer.fileno())
                                synced = written
                            if killer.ident is None:
                                killer.start()
                    except OSError:
                        killer.join()
                    self.wait_for_end(daemon)
                    self.relicfs(source, point)
                    one, other = map(int, re.findall(r"edit(\d+)", (point / path).read_text()))
                    self.assertTrue(0 < synced <= one == other <= written, (synced, one, other))
                self.unmount(point)
                self.relicfs("check", server)
                self.wait_until(lambda: set(files_of(server)) == before)

    def test_clients_that_take_turns_build_on_each_other(self):
        for name in EDITABLE:
            with self.subTest(name):
                server, first, second = self.put(name)
                text = self.shown(second, name)
                for source, word in (first, "one"), (second, "two"), (first, "three"):
                    point = self.mount(source)
                    self.assertEqual((point / EDITABLE[name][1]).read_text(), text)
                    text = self.edit(point, name, word)
                    self.unmount(point)
                self.assertEqual(self.shown(server, name), text)

    def test_of_two_writers_one_is_refused_or_gets_a_conflict_copy(self):
        removable = {"golded": "001-1351.int", "tioga": "002-Tides/format", "zigzag": "cells/4/d.1+",
                     "xpat": "regions/SHIP/002.txt", "aqua": "open.bool"}
        for name, path in removable.items():
            with self.subTest(name):
                server, first, second = self.put(name)
                point = self.mount(first)
                if self.locks:
                    self.assertIn("already mounted", self.relicfs(second, status=1).stderr)
                    self.unmount(point)
                    continue
                # It is stopped with an edit unsaved, so that it cannot reload.
                late = self.mount(second)
                daemon = self.daemon_of(late)
                (late / path).unlink()
                os.kill(daemon, signal.SIGSTOP)
                try:
                    text = self.edit(point, name, "first")
                    self.unmount(point)
                finally:
                    os.kill(daemon, signal.SIGCONT)
                copy = self.unmount(late, status=1).stderr.split("our version is in ")[1].strip()
                self.assertEqual(self.shown(server, name), text)
                self.assertNotIn(text, self.relicfs("dump", copy).stdout.replace("\t", "\n"))

    def test_the_mount_says_which_guarantee_it_cannot_give(self):
        said = self.relicfs(self.put("golded")[1]).stderr
        self.assertRegex(said, f"^relicfs: [^\n]*{self.warning}[^\n]*\n$" if self.warning else "^$")
        self.unmount("toolbar.gadgets.d")

    def test_a_large_text_that_is_read_on_demand_is_replaced_like_any_other(self):
        server, first, _ = self.put("xpat")
        with open(first.with_suffix(".sgm"), "a") as text:
            text.write("ballast\n" * 20000)
        reader, point = self.mount(first, "ro"), self.mount(first)
        steps = Steps(server.parent)
        text = self.edit(point, "xpat", "again")
        self.sync(point)
        self.assertEqual([what for what, file in steps.take() if file == "lighthouse.sgm"], [MOVED_TO])
        self.assertEqual((point / ".relicfs/original/text").read_text().count("ballast"), 20000)
        self.sync(reader)
        self.assertEqual((reader / EDITABLE["xpat"][1]).read_text(), text)
        self.unmount(point)
        self.unmount(reader)


class Samba(Anywhere, Case):
    place = "smb"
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

    def test_a_writer_on_the_server_and_one_on_a_client_exclude_each_other(self):
        server, first, _ = self.put("golded")
        for one, other in (server, first), (first, server):
            point = self.mount(one)
            self.assertIn("already mounted", self.relicfs(other, status=1).stderr)
            self.unmount(point)


class Nfs(Anywhere, Case):
    place = "nfs"
    test_a_writer_on_the_server_and_one_on_a_client_exclude_each_other = \
        Samba.test_a_writer_on_the_server_and_one_on_a_client_exclude_each_other


class NfsWithoutLocks(Anywhere, Case):
    place = "nfs-nolock"
    locks = False
    warning = "keeps its locks to itself"


class Sshfs(Anywhere, Case):
    place = "sshfs"
    locks = False
    warning = "keeps its locks to itself"


class Bindfs(Sshfs):
    place = "bindfs"


class Fat(Anywhere, Case):
    place = "fat"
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

"""What must hold wherever a source lives. test_stacked.py and tests/guest/test_shares.py give the places."""

import ctypes
import os
import random
import re
import signal
import struct
import tempfile
from pathlib import Path

from harness import EDITABLE, REMOVABLE, SAMPLES, files_of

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
    """For a Case whose `place` is a folder that holds `server`, and its two clients `first` and `second`."""

    # Whether a second writer on another client is refused, and what the mount says at the start.
    locks = True
    warning = None

    def put(self, name):
        """A format's sample in this place. Returns its path for the server, the first client and the second."""
        folder = Path(tempfile.mkdtemp(dir=self.place / "first"))
        sample = EDITABLE[name][0]
        self.run_program("cp", "-r", SAMPLES / sample.split("/")[0], folder)
        return [(self.place / side).resolve() / folder.name / sample for side in ("server", "first", "second")]

    def shown(self, source, name):
        return self.stored(source, EDITABLE[name][1])

    def edit(self, point, name, word):
        """The first words stay, so that a name made from them does."""
        file = point / EDITABLE[name][1]
        text = f"{file.read_text()[:30].rstrip()} {word}\n"
        file.write_text(text)
        return text

    def test_a_version_is_restored_with_and_without_a_mount(self):
        for name in EDITABLE:
            with self.subTest(name):
                server, first, _ = self.put(name)
                before = self.shown(server, name)
                point = self.mount(first)
                edited = self.edit(point, name, "once")
                self.relicfs("restore", first)
                self.assertEqual([(point / EDITABLE[name][1]).read_text(), self.shown(server, name)], [before] * 2)
                self.unmount(point)
                self.relicfs("restore", first)
                self.assertEqual(self.shown(server, name), edited)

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
                self.assertEqual(self.complaints(point), [])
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
                for source in (second, first) if name == "zigzag" else (first,):
                    synced, written = self.write_until_killed(point, point / path, chance, 0.2)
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
                for source, word in (first, "one"), (second, "two"):
                    point = self.mount(source)
                    self.assertEqual((point / EDITABLE[name][1]).read_text(), text)
                    text = self.edit(point, name, word)
                    self.unmount(point)
                self.assertEqual(self.shown(server, name), text)

    def test_of_two_writers_one_is_refused_or_gets_a_conflict_copy(self):
        for name, path in REMOVABLE.items():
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
                    text = self.edit(point, name, "forestalled")
                    self.unmount(point)
                finally:
                    os.kill(daemon, signal.SIGCONT)
                copy = self.unmount(late, status=1).stderr.split("our version is in ")[1].strip()
                self.assertEqual(self.shown(server, name), text)
                self.assertEqual(["forestalled" in self.relicfs("cat", file).stdout for file in (server, copy)], [True, False])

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

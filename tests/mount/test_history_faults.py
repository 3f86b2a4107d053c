"""The history beside other writers, kills, a full disk and damage. The workspace's tests fail every single call."""

import concurrent.futures
import random
import re
import shutil
import sqlite3

from harness import WHOLE_TEXT, needs_root
from versions import WORDS, HistoryCase


class Writers(HistoryCase):
    timeout = 300

    def test_mounts_that_save_at_once_lose_no_version(self):
        mounts = [self.mount_sample(name, "sync") for name in WORDS]

        def save(mount):
            _, _, file = mount
            for number in range(40):
                file.write_text(f"High water is at noon edit{number}\n")

        with concurrent.futures.ThreadPoolExecutor(len(mounts)) as pool:
            list(pool.map(save, mounts))
        for source, point, _ in mounts:
            self.assertNotIn("cannot", self.log(point))
            self.assertEqual(self.origins(source), ["found"] + ["tree"] * 40)
            texts = [(folder / WHOLE_TEXT).read_text() for folder in sorted((point / ".relicfs/history").iterdir())]
            self.assertEqual([re.findall(r"edit(\d+)", text) for text in texts[1:]], [[str(number)] for number in range(40)])

    def test_every_synced_edit_is_a_version_after_a_kill(self):
        chance = random.Random(2)
        for name in "tioga", "xpat":
            source, point, file = self.mount_sample(name)
            for _ in range(6):
                synced, _ = self.write_until_killed(point, file, chance, 0.08)
                self.relicfs(source, point)
            file.write_text("High water is at noon at last\n")
            self.sync(point)
            texts = [(folder / WHOLE_TEXT).read_text() for folder in sorted((point / ".relicfs/history").iterdir())]
            self.assertLessEqual(set(range(1, synced + 1)), {int(number) for number in re.findall(r"edit(\d+)", "".join(texts))})
            self.assertEqual(set(self.origins(source)), {"found", "tree"})


class Trouble(HistoryCase):
    def setUp(self):
        super().setUp()
        self.source = self.copy_sample("tioga")
        self.first = self.source.read_bytes()

    def test_a_damaged_history_stops_nothing_and_is_left_alone(self):
        self.edit(self.source, "s/ferry/boat0/")
        whole = self.database.read_bytes()
        with sqlite3.connect(self.database) as database:
            database.execute("PRAGMA user_version = 2")
        database.close()
        damages = [(self.database.read_bytes(), "a later release"), (b"junk" * 999, "is damaged"), (whole[:9000], "is damaged"),
                   (whole[:4096] + random.Random(1).randbytes(len(whole) - 4096), "is damaged")]
        for number, (damaged, cause) in enumerate(damages):
            self.database.write_bytes(damaged)
            point = self.mount(self.source)
            self.sed(point, f"s/boat{number}/boat{number + 1}/")
            self.assertRegex(self.log(point), f"cannot keep a version of .*{cause}")
            self.unmount(point)
            for command in "log", "diff", "restore", "forget":
                self.assertIn(cause, self.relicfs(command, self.source, status=1).stderr)
            self.assertIn(f"boat{number + 1}", self.text(self.source))
            self.assertEqual(self.database.read_bytes(), damaged)

    def test_a_damaged_version_is_refused_and_later_ones_do_not_rest_on_it(self):
        self.edit(self.source, "s/ferry/boat/")
        with sqlite3.connect(self.database) as database:
            database.execute("UPDATE contents SET data = CAST(replace(data, 'oa', 'oo') || 'x' AS BLOB) WHERE id = 1")
        database.close()
        self.assertIn("version 1 are wrong", self.relicfs("restore", self.source, "1", status=1).stderr)
        self.edit(self.source, "s/boat/ship/")
        self.assertIn("ship", self.text(self.source, 3))

    def test_a_history_that_is_removed_under_a_mount_begins_anew(self):
        point = self.mount(self.source)
        self.sed(point, "s/ferry/boat/")
        shutil.rmtree(self.state)
        self.sed(point, "s/boat/ship/")
        self.assertEqual(["boat" in self.text(self.source, 1), "ship" in self.text(self.source, 2)], [True, True])

    @needs_root
    def test_on_a_full_disk_saves_go_ahead_and_versions_can_be_read(self):
        self.state.parent.mkdir()
        self.run_program("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", self.state.parent)
        self.addCleanup(self.run_program, "umount", "-l", self.state.parent)
        self.edit(self.source, "s/ferry/boat/")
        self.shell(f"cat /dev/zero > {self.state}/filler", status=1)
        self.relicfs("restore", self.source, "1")
        self.assertEqual(self.source.read_bytes(), self.first)
        self.assertRegex(self.edit(self.source, "s/ferry/ship/").stderr, "cannot keep a version of .*No space left")
        self.assertEqual(["ship" in self.text(self.source), "boat" in self.text(self.source, 2)], [True, True])
        self.assertIn("could not be kept first", self.relicfs("restore", self.source, "1", status=1).stderr)
        (self.state / "filler").unlink()
        self.relicfs("restore", self.source, "1")
        self.assertEqual(self.origins(self.source), ["found", "text", "outside", "restore"])

"""Versions: log, restore, forget, at= and .relicfs/history."""

import datetime
import errno
import os
import random
import re
import shutil
import sqlite3
import sys
import time

from harness import CORPUS, EDITABLE, REMOVABLE, ROOT, SAMPLES, WHOLE_TEXT, needs_root, needs_shared, walk
from versions import WORDS, HistoryCase, bytes_of

sys.path.append(str(ROOT / "tests" / "bench"))
import make_zigzag  # noqa: E402


class Series(HistoryCase):
    """Seeded edits through the tree, the text and `edit`, over several mounts."""

    timeout = 300

    def state_of(self, name, source):
        if name != "zigzag":
            return bytes_of(source)
        return {line for line in self.relicfs("dump", source).stdout.splitlines() if re.match(r"cells/[^\t]*(?<!version[-+])\t", line)}

    def test_every_version_restores_exactly(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                self.run_series(name, self.copy_sample(name), path, random.Random(name))

    def run_series(self, name, source, path, chance):
        path = path.replace("001-High-water-is-at-noon", "001*").replace("002-707", "*-707")
        word = {**WORDS, "tioga": "Lights", "zigzag": "Pluto"}[name]
        states = {self.versions(source)[-1]["number"] if name == "zigzag" else 1: self.state_of(name, source)}

        def note():
            number = self.versions(source)[-1]["number"]
            self.assertNotIn(number, states)
            states[number] = self.state_of(name, source)

        for turn in range(3):
            point = self.mount(source)
            for step in range(4):
                mark = f"w{chance.randrange(10 ** chance.randrange(4, 9))}"
                if (turn, step) == (1, 1):
                    os.remove(point / REMOVABLE[name])
                elif chance.random() < 0.5:
                    self.run_program("sed", "-i", f"1s/$/ {mark}/", next(point.glob(path)))
                else:
                    self.run_program("sed", "-i", f"s/{word}/{word} {mark}/", point / WHOLE_TEXT)
                self.sync(point)
                note()
            self.unmount(point)
            self.edit(source, f"s/{word}/{word} e{turn}/")
            note()
        point = None
        for turn, number in enumerate(chance.sample(sorted(states), len(states))):
            point = self.mount(source) if turn == len(states) // 2 else point
            self.relicfs("restore", source, number)
            self.assertEqual(self.state_of(name, source), states[number], number)
            if point:
                self.assertEqual((point / WHOLE_TEXT).read_text(), self.text(source, number))
        self.unmount(point)

    @needs_shared
    def test_real_files_come_back(self):
        folder = self.gather([*sorted(CORPUS.glob("tioga-programs/*.mesa"))[:12], *CORPUS.glob("tioga-cedar-g/*.tioga")], "cedar")
        before = walk(folder)
        moment = datetime.datetime.now().astimezone().isoformat()
        point = self.mount(folder, "view=text")
        self.shell("sed -i '0~7d; s/the/teh/' *", cwd=point)
        self.sync(point)
        self.assertTrue(all(content != before[path] for path, content in walk(folder).items()))
        self.relicfs("restore", point, moment)
        self.assertEqual(walk(folder), before)
        self.assertEqual((point / "harbour.tioga").read_text(), self.text(CORPUS / "tioga-cedar-g/harbour.tioga"))


class Commands(HistoryCase):
    def setUp(self):
        super().setUp()
        self.source = self.copy_sample("tioga")
        self.first = self.source.read_bytes()

    def test_the_log_says_how_each_version_came_about(self):
        self.assertEqual(self.versions(self.source), [])
        self.assertFalse(self.state.exists())
        self.edit(self.source, "s/ferry/boat/; $a More")
        self.edit(self.source, "s/head/body/", "003*/format")
        self.source.write_bytes((SAMPLES / "Tides.mesa").read_bytes())
        self.assertIn("has changed since version 3", self.relicfs("log", self.source).stderr)
        self.edit(self.source, "1d")
        self.relicfs("restore", self.source, "2")
        found = [(v["number"], v["origin"], v["restored"], v["added"], v["removed"]) for v in self.versions(self.source)]
        self.assertEqual(found, [(1, "found", None, 11, 0), (2, "text", None, 2, 1), (3, "tree", None, 0, 0),
                                 (4, "outside", None, 8, 12), (5, "text", None, 0, 1), (6, "restore", 2, 12, 7)])
        self.assertRegex(self.relicfs("log", self.source).stdout.splitlines()[-1], r"^6  \d{4}-\d\d-\d\d [\d:]{8}  restore of 2 +\+12 -7$")
        for version in self.versions(self.source):
            self.assertEqual(self.text(self.source, version["date"]), self.text(self.source, version["number"]))

    def test_restore_takes_back_the_last_change_and_itself(self):
        self.edit(self.source, "3,5d")
        edited = self.source.read_bytes()
        for wanted in self.first, edited, self.first:
            self.relicfs("restore", self.source)
            self.assertEqual(self.source.read_bytes(), wanted)
        self.assertIn("already", self.relicfs("restore", self.source, "1").stdout)
        self.assertEqual(len(self.versions(self.source)), 5)

    def test_a_source_that_is_gone_comes_back_with_its_mode_and_date(self):
        for name, word in WORDS.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                source.chmod(0o664)
                self.edit(source, f"s/{word}/Other/")
                files, stamps = bytes_of(source), {path: path.stat() for path in source.parent.iterdir()}
                shutil.rmtree(source.parent)
                self.assertIn("Other", self.text(source, 2))
                self.relicfs("restore", source, umask=0o077)
                self.assertEqual(bytes_of(source), files)
                for path, was in stamps.items():
                    self.assertEqual((path.stat().st_mode, path.stat().st_mtime_ns), (was.st_mode, was.st_mtime_ns))

    def test_damaged_bytes_are_kept_first(self):
        for name, word in WORDS.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                self.edit(source, f"s/{word}/Other/")
                good = bytes_of(source)
                source.write_bytes(source.read_bytes()[:-9] if name != "xpat" else b"<DB><junk")
                bad = bytes_of(source)
                self.relicfs("restore", source)
                self.assertEqual(bytes_of(source), good)
                self.assertEqual(self.origins(source), ["found", "text", "outside", "restore"])
                self.relicfs("restore", source, "3")
                self.assertEqual(bytes_of(source), bad)

    def test_dates_as_people_type_them(self):
        os.utime(self.source, (1e9, 1e9))
        self.edit(self.source, "s/ferry/boat/")
        self.env["TZ"] = "XST-2"
        for typed in ("2001-09-09", "2001-09-09 03:46:40", "2001-09-09T01:46:40Z", "2001-09-08 20:47 -05:00", "10 minutes ago",
                      "yesterday", "9 Sep 2001", "Sun Sep  9 03:46:40 XST 2001", "@1000000000", "an hour ago"):
            self.assertIn("ferry", self.text(self.source, typed), typed)
        for typed in "now", "today", "2037-01-01", "2":
            self.assertIn("boat", self.text(self.source, typed), typed)
        for typed, status, cause in (("2001-09-09 03:46:39", 1, "its first, number 1, is of 2001-09-09 03:46:40"), ("3", 1, "are 1 to 2"),
                                     ("2026-02-30", 2, "nor a date"), ("soon", 2, "nor a date")):
            self.assertIn(cause, self.relicfs("restore", self.source, typed, status=status).stderr)
        self.relicfs("restore", self.source, "10", "minutes", "ago")
        self.assertEqual(self.source.read_bytes(), self.first)

    def test_a_folder_goes_back_to_a_date(self):
        folder = self.copy(SAMPLES, "archive")
        sources = [folder / sample for sample, _ in EDITABLE.values()]
        self.edit(folder / "harbour.tioga", "s/ferry/boat/")
        before, texts = walk(folder), [self.text(source) for source in sources]
        moment = datetime.datetime.now().astimezone().isoformat()
        time.sleep(0.01)
        for source in sources:
            self.edit(source, "s/Hafen\\|Lights\\|Pluto\\|Marigold\\|Friday/Other/")
        os.remove(folder / "observatory.sd")
        self.assertEqual({version["source"] for version in self.versions(folder)}, set(map(str, sources)))
        self.relicfs("restore", folder, status=2)
        self.assertEqual(self.relicfs("restore", folder, moment).stdout.count("restored"), len(sources))
        self.assertEqual([self.text(source) for source in sources], texts)
        self.assertEqual({path for path, content in walk(folder).items() if content != before[path]}, {"planets/CONTENT"})

    def test_restoring_a_space_appends_a_timestamp(self):
        space = self.copy_sample("zigzag")
        before, numbers = walk(space), [version["number"] for version in self.versions(space)]
        self.assertEqual(self.text(space, self.versions(space)[1]["date"]), self.text(space, numbers[1]))
        self.relicfs("restore", space, numbers[0])
        self.assertEqual([version["number"] for version in self.versions(space)], [*numbers, numbers[-1] + 1])
        self.assertTrue(all(content.startswith(before[path]) for path, content in walk(space).items()))
        self.assertEqual(self.relicfs("diff", space, numbers[0]).stdout, "")
        self.relicfs("restore", space)
        self.assertEqual(self.relicfs("diff", space, SAMPLES / "planets").stdout, "")
        self.assertIn("holds its versions itself", self.relicfs("forget", space, status=1).stderr)

    def test_restoring_keeps_what_an_abandoned_save_left(self):
        space = self.copy_sample("zigzag")
        make_zigzag.append_run(space, "d.2", 5, [make_zigzag.record(b"d+", 2)])
        before = self.text(space)
        self.relicfs("restore", space)
        self.assertEqual((self.text(space, 5), self.relicfs("diff", space, 4).stdout), (before, ""))
        self.relicfs("restore", space)
        self.assertEqual(self.text(space), before)

    def test_forget_frees_what_it_forgets(self):
        other = self.copy_sample("aqua")
        self.edit(other, "s/Friday/Sunday/")
        chance = random.Random(1)
        secret = "\n".join(chance.randbytes(40).hex() for _ in range(5000))
        point = self.mount(self.source)
        for text in f"{secret}\n", "Two\n", "Three\n", "Four\n":
            (point / WHOLE_TEXT).write_text(text)
            self.sync(point)
        self.assertEqual(len(os.listdir(point / ".relicfs/history")), 5)

        def size():
            return sum(path.stat().st_size for path in self.database.parent.iterdir())

        self.assertGreater(size(), 200_000)
        fourth = self.versions(self.source)[3]["date"]
        self.assertEqual(self.relicfs("forget", self.source, "--before", fourth).stdout, "forgot 3 versions\n")
        self.assertLess(size(), 100_000)
        self.assertEqual([self.text(self.source, number) for number in (4, 5)], ["Three\n", "Four\n"])
        self.assertEqual([name[:3] for name in os.listdir(point / ".relicfs/history")], ["004", "005"])
        self.relicfs("forget", self.source.parent)
        self.assertEqual((self.versions(self.source), len(self.versions(other))), ([], 2))
        self.assertNotIn(b"harbour", b"".join(path.read_bytes() for path in self.database.parent.iterdir()))
        self.sed(point, "s/Four/Five/")
        self.assertEqual(self.origins(self.source), ["found", "text"])

    def test_nohistory_keeps_none_and_the_rest_is_private(self):
        self.edit(self.source, "s/ferry/boat/", "-o", "nohistory")
        self.assertFalse(self.database.parent.exists())
        point = self.mount(self.source)
        self.sed(point, "s/boat/ship/")
        self.assertEqual({path.stat().st_mode & 0o077 for path in (self.database.parent, *self.database.parent.iterdir())}, {0})
        self.assertEqual(os.listdir(self.source.parent), [self.source.name])

    def test_a_large_source_is_told_that_it_has_none(self):
        source = self.copy_sample("xpat")
        with source.with_suffix(".sgm").open("ab") as text:
            text.write(b"filler\n" * (10 << 20))
        self.assertIn("larger than 64 MiB", self.edit(source, "s/3 March/2 March/", "regions/DATE/001.txt").stderr)
        self.assertIn("larger than 64 MiB", self.relicfs("log", source).stderr)
        self.assertIn("2 March", self.stored(source, "regions/DATE/001.txt"))

    def test_the_sample_of_format_1_opens(self):
        self.database.parent.mkdir(parents=True)
        shutil.copyfile(ROOT / "tests/mount/samples/history-1.db", self.database)
        with sqlite3.connect(self.database) as database:
            for number, path in database.execute("SELECT id, path FROM sources").fetchall():
                moved = bytes(self.dir / "moved") + path.split(b"sample")[-1]
                database.execute("UPDATE sources SET path = ? WHERE id = ?", (moved, number))
        database.close()
        tioga, xpat = self.dir / "moved/harbour.tioga", self.dir / "moved/lighthouse/lighthouse.dd"
        self.assertEqual(self.origins(tioga), ["found", "text", "tree", "outside", "text", "restore"])
        self.assertEqual(["boat" in self.text(tioga, number) for number in range(1, 7)], [False, True, True, False, False, True])
        self.assertIn("Primrose of Leith", self.text(xpat, 2))
        for source, sample in (tioga, SAMPLES / "harbour.tioga"), (xpat, SAMPLES / "lighthouse/lighthouse.dd"):
            self.relicfs("restore", source, "1")
            self.assertEqual(self.relicfs("dump", source).stdout, self.relicfs("dump", sample).stdout)
        self.assertEqual(tioga.read_bytes(), self.first)


class WhileMounted(HistoryCase):
    def test_the_commands_take_paths_in_a_mount_and_the_mount_follows(self):
        for name, word in {**WORDS, "zigzag": "Pluto"}.items():
            with self.subTest(name):
                source, point, file = self.mount_sample(name, "fsname=other" if name == "aqua" else None)
                reader = self.mount(source, "ro")
                before = file.read_text()
                for path in point, file, point / WHOLE_TEXT, source:
                    file.write_text(before[:25] + " changed\n")
                    self.assertIn("changed", self.relicfs("diff", path).stdout)
                    self.assertEqual(self.versions(path)[-1]["source"], str(source))
                    self.relicfs("restore", path)
                    self.assertEqual([file.read_text(), (reader / EDITABLE[name][1]).read_text()], [before] * 2)
                self.assertNotIn("another program", self.log(point))
                self.sed(point, f"s/{word}/Other/")
                self.assertIn("Other", self.text(source))

    def test_a_mount_on_top_of_its_sources_and_of_the_state_folder(self):
        folder = self.gather([SAMPLES / "harbour.tioga", SAMPLES / "Tides.mesa"], "cedar")
        self.require_fuse()
        for is_covered in False, True:
            self.env["XDG_STATE_HOME"] = str((folder if is_covered else self.dir) / "state")
            self.relicfs(folder, folder, "-o", "view=text")
            self.sed(folder, "s/ferry/boat/", "harbour.tioga")
            if not is_covered:
                self.assertIn("boat", self.relicfs("diff", folder / "harbour.tioga").stdout)
                self.relicfs("restore", folder / "harbour.tioga")
                self.assertIn("ferry", (folder / "harbour.tioga").read_text())
            self.unmount(folder)
        self.assertEqual(self.origins(folder / "harbour.tioga"), ["found", "text"])

    def test_a_source_that_is_gone_returns_to_its_mounted_folder(self):
        folder = self.gather([SAMPLES / "harbour.tioga"], "cedar")
        point = self.mount(folder, "view=text")
        self.sed(point, "s/ferry/boat/", "harbour.tioga")
        os.remove(folder / "harbour.tioga")
        self.sync(point)
        self.assertEqual(os.listdir(point), [])
        self.relicfs("restore", point / "harbour.tioga")
        self.assertIn("boat", (point / "harbour.tioga").read_text())

    def test_the_history_folder_shows_each_version_read_only(self):
        for name, word in {**WORDS, "zigzag": "Pluto"}.items():
            for options in None, "labels":
                with self.subTest((name, options)):
                    source, point, _ = self.mount_sample(name, options)
                    history = point / ("@history" if options else ".relicfs/history")
                    self.assertEqual(len(os.listdir(history)), len(self.versions(source)))
                    for number in range(5):
                        self.sed(point, f"s/{word}/{word} {number}/")
                    names, versions = os.listdir(history), self.versions(source)
                    self.assertEqual(names, [f"{v['number']:03}-{v['date'][:19].replace(':', '-')}Z" for v in versions])
                    for folder in names if name != "zigzag" else []:
                        self.assertEqual((history / folder / WHOLE_TEXT).read_text(), self.text(source, folder))
                        self.assertFails(errno.EACCES, (history / folder / "new").write_text, "")
                        self.assertFails(errno.EACCES, (history / folder / WHOLE_TEXT).write_text, "x")
                    self.assertEqual(self.run_program("find", f"{history}/", point / ".relicfs/original", "-xtype", "l").stdout, "")
                    self.assertIn(f"{word} 3 2 1 0", self.run_program("grep", "-rh", word, f"{history / names[-2]}/").stdout)

    def test_at_mounts_a_version_read_only(self):
        for name, word in WORDS.items():
            with self.subTest(name):
                source, point, _ = self.mount_sample(name)
                before = walk(point)
                self.sed(point, f"s/{word}/Other/")
                past = self.mount(source, "at=1")
                self.assertEqual((walk(past), walk(past / ".relicfs/original")), (before, before))
                self.assertFails(errno.EROFS, (past / WHOLE_TEXT).write_text, "x")
                self.assertIn(word, (self.mount(source, "at=1,view=text") / source.name).read_text())
                source.write_bytes(b"junk")
                self.relicfs("check", source, "-o", "at=2")

    def test_a_mount_that_only_reads_never_opens_the_history(self):
        source = self.copy_sample("tioga")
        self.edit(source, "s/ferry/boat/")
        for options in "labels", "ro,labels":
            point = self.mount(source, options)

            def has_opened():
                return "history" in self.run_program("ls", "-l", f"/proc/{self.daemon_of(point)}/fd").stdout

            self.shell("ls -lR . .relicfs; stat -L @history; grep -r boat .; cat @document.txt", cwd=point)
            self.sync(point)
            self.assertFalse(has_opened())
            os.listdir(point / "@history")
            self.assertTrue(has_opened())
            self.unmount(point)

    @needs_root
    def test_guests_cannot_read_the_history(self):
        self.dir.chmod(0o755)
        source, point, file = self.mount_sample("tioga", "allow_other")
        self.sed(point, "s/ferry/boat/")
        past = self.mount(source, "allow_other,at=1")
        found = self.run_program("grep", "-rhs", "ferry\\|boat", file, point / ".relicfs/history", past, status=None, user=65534).stdout
        self.assertEqual(re.findall("ferry|boat", found), ["boat"])

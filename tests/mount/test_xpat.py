"""XPAT through a mount, on our own sample and on generated databases."""

import os
import re
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

from harness import PROGRAM, ROOT, SAMPLES, Case, walk

sys.path.append(str(ROOT / "tests" / "bench"))
import make_xpat  # noqa: E402


def regions(point):
    """The text of each region's file, by its path below regions/."""
    return {path: data for path, data in walk(point / "regions").items() if path.endswith(".txt")}


class XpatCase(Case):
    def start(self, source):
        """Mounts in the foreground, and returns the daemon and the mount point."""
        point = self.dir / "foreground"
        point.mkdir(exist_ok=True)
        daemon = subprocess.Popen([PROGRAM, "mount", "-f", source, point], env=self.env, stderr=subprocess.DEVNULL)
        self.addCleanup(daemon.wait)
        self.addCleanup(daemon.kill)
        self.wait_until(lambda: os.path.ismount(point))
        return daemon, point


class Sample(XpatCase):
    def setUp(self):
        super().setUp()
        (self.dir / "above").mkdir()
        self.folder = self.copy(SAMPLES / "lighthouse", "above/db")
        self.source = self.folder / "lighthouse.dd"
        self.text = self.folder / "lighthouse.sgm"

    def remount(self, point):
        self.unmount(point)
        return self.mount(self.source)

    def test_the_examples_of_the_manual(self):
        point = self.mount(self.source)
        self.shell("""sed -i 's/ten past/half past/' regions/P/001.txt
                      mkdir regions/cat
                      grep -bow cat text | awk -F: '{ print $1, $1 + 2 }' > regions/cat/ranges""", cwd=point)
        point = self.remount(point)
        self.assertEqual(self.shell("cat structure/003*/*-P/*-SHIP/text", cwd=point).stdout, "<SHIP>Étoile du Nord</SHIP>\n")
        self.assertEqual(self.shell("cat regions/cat/*.txt", cwd=point).stdout, "cat\ncat\n")
        self.assertIn(b"half past six", self.text.read_bytes())
        self.assertNotIn(f"<ModDate>{int(self.text.stat().st_mtime)}<", self.source.read_text().split("</Text>")[0])

    def test_check_gives_a_command_to_rebuild_that_can_be_pasted(self):
        (self.dir / "bin").mkdir()
        (self.dir / "bin/xpatbld").write_text('#!/bin/sh\nprintf "%s|" "$PWD" "$@"\n')
        (self.dir / "bin/xpatbld").chmod(0o755)
        self.relicfs("unpack", self.source, "tree")
        for folder, name in [("plain", "a.dd"), ("it's $(false)", "R&D *.dd"), ("two\nlines \udce9", "-x.dd")]:
            with self.subTest(name):
                source = self.dir / folder / name
                source.parent.mkdir()
                self.assertEqual(self.relicfs("pack", "xpat", "tree", source).stderr, "")
                self.assertNotIn("xpatbld", self.relicfs("check", source).stdout)
                dictionary, point = source.read_bytes(), self.mount(source)
                self.shell("sed -i s/Fog/Mist/ text", cwd=point)
                self.unmount(point)
                self.assertEqual(source.read_bytes(), dictionary)
                command = re.search("must be rebuilt: (.*)", self.relicfs("check", source).stdout)[1]
                self.assertEqual(self.shell(f"PATH={self.dir}/bin:$PATH; {command}").stdout,
                                 f"{source.parent}|-D|{'./' * name.startswith('-')}{name}|")
                self.shell("sed -i s/Mist/Haze/ text; grep -q Haze regions/P/003.txt", cwd=self.mount(source))

    def test_the_sample_has_the_index_that_a_new_dictionary_gets(self):
        self.relicfs("new", "xpat", "lighthouse.dd")
        sample, new = (re.sub(r"<ModDate>\d+", "", path.read_text().split("<Regions>")[0].split("</Text>")[1])
                       for path in (self.source, self.dir / "lighthouse.dd"))
        self.assertIn("<Index>", sample)
        self.assertEqual(sample, new)

    def test_saving_everything_unchanged_writes_nothing(self):
        stamps = {path: path.stat() for path in self.folder.iterdir()}
        point = self.mount(self.source)
        self.shell("find . -type f | xargs sed -i s/absent/x/; mv regions/P/002.txt regions/P/002.txt~; "
                   "cp regions/P/002.txt~ regions/P/002.txt; rm regions/P/002.txt~", cwd=point)
        self.unmount(point)
        self.assertEqual({path: path.stat().st_mtime_ns for path in self.folder.iterdir()},
                         {path: stamp.st_mtime_ns for path, stamp in stamps.items()})

    def test_each_way_to_save_is_the_same_edit(self):
        expected = regions(self.mount(self.source, "ro"))
        expected = {path: data.replace(b"at dusk", b"at the end of the day") for path, data in expected.items()}
        new = "sed 's/at dusk/at the end of the day/' $f > $HOME/new"
        for way in ["cat $HOME/new > $f", "cp $HOME/new $f.tmp; mv $f.tmp $f", "rm $f; cp $HOME/new $f",
                    "mv $f $f~; cp $HOME/new $f; rm $f~"]:
            for path in ["text", "regions/P/002.txt", "structure/001-ENTRY/003-P/text"]:
                with self.subTest(way=way, path=path):
                    self.shell(f"cp {SAMPLES}/lighthouse/* {self.folder}")
                    point = self.mount(self.source)
                    self.shell(f"f={path}; {new}; {way}", cwd=point)
                    self.assertEqual(regions(point), expected)
                    self.unmount(point)

    def test_a_refused_file_gives_way_to_a_folder_that_came_up_under_its_name(self):
        before = walk(self.folder)
        point = self.mount(self.source)
        ranges, entry = point / "regions/P/ranges", point / "structure/001-ENTRY/002-P"
        shown, text = ranges.read_bytes(), (entry / "text").read_bytes()
        ranges.write_text("")
        self.wait_until(lambda: not entry.exists())
        entry.write_text("a note\n")
        ranges.write_bytes(shown)
        with self.assertRaises(IsADirectoryError), entry.open("a") as note:
            note.write("and more\n")
        self.wait_until(entry.is_dir)
        self.assertEqual((entry / "text").read_bytes(), text)
        self.unmount(point, status=1)
        self.assertIn(b"a note\nand more\n", self.kept())
        self.assertEqual(walk(self.folder), before)

    def test_a_bad_range_is_refused_at_once_with_its_line(self):
        point = self.mount(self.source)
        before = walk(point)
        for line, cause in [("30 20", "reversed"), ("5 99999", "past the end"), ("junk", "not a number")]:
            self.shell(f"echo {line} >> regions/SHIP/ranges", cwd=point, status=1)
            self.assertRegex(self.log(point), f"line 3: .*{cause}")
        self.shell("echo words > regions/SHIP/009.txt", cwd=point, status=1)
        self.assertEqual((point / "regions/SHIP/ranges").read_bytes(), before["regions/SHIP/ranges"])
        self.unmount(point, status=1)
        self.assertEqual(walk(self.folder), walk(SAMPLES / "lighthouse"))

    def test_deleting_an_entry_takes_its_regions_and_says_so(self):
        point = self.mount(self.source)
        before = regions(point)
        walk(point / "structure")
        self.shell("sed -i '/4 March/,/<.ENTRY>/d' text", cwd=point)
        gone = ["ENTRY/002.txt", "DATE/002.txt", "P/003.txt"]
        self.assertEqual(regions(point), {path: data for path, data in before.items() if path not in gone})
        self.assertEqual(sorted(os.listdir(point / "structure")), ["001-ENTRY", "003-ENTRY"])
        self.assertRegex(self.log(point), "regions/ENTRY/002.txt.*wholly deleted")
        self.assertIn("word index must be rebuilt", self.log(point))

    def test_a_copy_of_a_set_with_gaps_leaves_the_text_alone(self):
        point = self.mount(self.source)
        self.shell("cat regions/DATE/ranges; rm regions/DATE/001.txt regions/P/002.txt; "
                   "cp -r regions/DATE regions/D2; cp -r regions/P regions/P2; "
                   "diff -r regions/DATE regions/D2; diff -r regions/P regions/P2", cwd=point)
        self.sync(point)
        self.assertEqual(self.text.read_bytes(), (SAMPLES / "lighthouse/lighthouse.sgm").read_bytes())
        self.shell("sed -i s/Fog/Mist/ regions/P2/003.txt; grep -q Mist regions/P/003.txt", cwd=point)
        self.unmount(point)

    def test_a_symlink_does_not_lead_writes_out_of_the_folder_above(self):
        outside = self.text.rename(self.dir / "outside.sgm")
        self.text.symlink_to(outside)
        point = self.mount(self.source)
        self.shell("echo more >> text", cwd=point, status=1)
        self.assertRegex(self.log(point), "read-only: .*outside.sgm is outside")
        self.unmount(point)
        point = self.mount(self.source, f"text={outside}")
        self.shell("echo more >> text", cwd=point)
        self.unmount(point)
        self.assertTrue(outside.read_bytes().endswith(b"more\n") and self.text.is_symlink())

    def test_a_new_database_is_filled_by_copying(self):
        self.relicfs("new", "xpat", "fresh.dd")
        old, new = self.mount(self.source, "ro"), self.mount(self.dir / "fresh.dd")
        self.shell(f"cat {old}/text > {new}/text; cp -r {old}/regions/* {new}/regions")
        self.unmount(new)
        self.assertEqual(walk(self.mount(self.dir / "fresh.dd")), walk(old))

    def test_pack_refuses_a_region_that_was_edited_by_itself(self):
        self.relicfs("unpack", self.source, "tree")
        self.shell("sed -i s/Fog/Mist/ tree/regions/P/003.txt")
        self.assertIn("regions/P/003.txt", self.relicfs("pack", "xpat", "tree", "out.dd", status=1).stderr)
        self.assertEqual(list(self.dir.glob("out*")), [])

    def test_copying_the_original_back_restores_every_byte(self):
        point = self.mount(self.source)
        before = regions(point)
        self.shell("sed -i '1i A preface.' text; sed -i 's/Mari/SS Mari/' regions/SHIP/001.txt; cp -r .relicfs/original/{regions,text} .",
                   cwd=point)
        self.assertEqual(regions(point), before)
        self.unmount(point)
        for name in "lighthouse.rgn", "lighthouse.sgm":
            self.assertEqual((self.folder / name).read_bytes(), (SAMPLES / "lighthouse" / name).read_bytes())

    def test_in_a_folder_one_document_owns_each_file(self):
        point = self.mount(self.folder)
        self.shell("echo 0 1 > lighthouse.rgn/regions/lighthouse/ranges", cwd=point, status=1)
        self.shell("grep -rl Marigold lighthouse.dd | xargs sed -i 's/Marigold\\>/Marigoldx/'", cwd=point)
        self.unmount(point)
        self.assertEqual(regions(self.mount(self.source, "ro"))["SHIP/001.txt"], b"<SHIP>Marigoldx</SHIP>\n")


class Generated(XpatCase):
    def test_a_kill_leaves_the_three_files_in_step(self):
        source = self.dir / "book.dd"
        make_xpat.book(source, 200)
        for turn in range(6):
            daemon, point = self.start(source)
            edits = "while sed -i 's/<P>/<P>more /' regions/P/001.txt && rm $(ls regions/NAME/*.txt | tail -1); do :; done"
            with subprocess.Popen(["bash", "-c", edits], cwd=point, stderr=subprocess.DEVNULL):
                self.wait_until(lambda: b"<P>more " in source.with_suffix(".sgm").read_bytes())
                time.sleep(0.02 + 0.013 * turn)
                daemon.send_signal(signal.SIGKILL)
            daemon.wait()
            self._free_mounts()
            again = self.mount(source)
            for path, data in regions(again).items():
                name = path.split("/")[0].encode()
                self.assertTrue(data.startswith(b"<%s>" % name) and data.endswith(b"</%s>\n" % name), path)
            self.unmount(again)
        self.assertIn(b"<P>more ", source.with_suffix(".sgm").read_bytes())

    def test_a_text_too_large_for_a_draft_is_read_on_demand_and_edited_by_region(self):
        source, text, size, count = self.dir / "big.dd", self.dir / "big.txt", 160 << 20, 1_000_000
        with text.open("wb") as file:
            file.write(b"first words")
            file.seek(size - 4)
            file.write(b"last")
        starts = range(100, 100 * count - 100, 100)
        make_xpat.index(source, text, {"R": [0, 10, *(p for s in starts for p in (s, s + 50)), size - 4, size - 1]})
        daemon, point = self.start(source)
        self.assertEqual((point / "text").stat().st_size, size)
        self.shell("sed -i 's/first/the very first/' regions/R/0000001.txt", cwd=point)
        self.sync(point)
        self.assertEqual((point / "regions/R/1000000.txt").read_bytes(), b"last\n")
        status = Path(f"/proc/{daemon.pid}/status").read_text()
        if b"san.so" not in Path(f"/proc/{daemon.pid}/maps").read_bytes():
            self.assertLess(int(re.search(r"VmHWM:\s*(\d+)", status)[1]), 100 << 10)
        self.unmount(point)
        self.assertEqual(text.stat().st_size, size + 9)
        self.assertEqual(struct.unpack("<2I", source.with_suffix(".rgn").read_bytes()[-8:]), (size + 5, size + 8))

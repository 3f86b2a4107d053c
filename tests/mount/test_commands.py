"""The command line, and the commands that need no mount."""

import json
import os
import pty
import subprocess

import inputs
from harness import EDITABLE, PROGRAM, SAMPLES, Case, files_of, mount_points, walk


class Usage(Case):
    def test_help_and_version(self):
        self.assertIn("relicfs unpack SOURCE DIR", self.relicfs("--help").stdout)
        self.assertRegex(self.relicfs("--version").stdout, r"^relicfs \d+\.\d+\.\d+\n$")

    def test_wrong_usage_is_status_2(self):
        sample = SAMPLES / "harbour.tioga"
        for words in [(), ("sync",), ("cat",), ("new", "word", "x"), (sample, "-o", "fast"), (sample, "-o", "format=word"),
                      (sample, "-o", "at=soon"), (sample, "-o", "output"), (sample, "a", "b"), (sample, "--fast"),
                      ("dump", sample, "-o", "backup"), (sample, "-o", f"output={sample}")]:
            with self.subTest(words):
                self.assertEqual(self.relicfs(*words, status=2).stdout, "")

    def test_each_failure_is_one_line_and_status_1(self):
        sample = SAMPLES / "harbour.tioga"
        os.mkfifo(self.dir / "pipe")
        for words, cause in [(("no\033[1msuch",), "cannot mount no\\x1B[1msuch: No such file"), ((sample, "nowhere"), "does not exist"),
                             ((sample, "-o", "at=2"), "no history"), (("cat", sample, "00*/text"), "matches both"),
                             (("ls", sample), "nor is it a command"), (("pipe",), "neither a file nor a folder"),
                             (("sync", "."), "not mounted"), (("unmount", "."), "not mounted"),
                             (("cat", sample, "nothing"), "has no file nothing"), (("cat", sample, "props"), "is a folder"),
                             (("dump", sample, "-o", "format=golded"), "OOP"), (("new", "tioga", "pipe"), "exists")]:
            with self.subTest(words):
                self.assertRegex(self.relicfs(*words, status=1).stderr, r"^relicfs: cannot [^\n]*\n$")
                self.assertIn(cause, self.relicfs(*words, status=1).stderr)
        self.assertEqual(os.listdir(self.dir), ["pipe"])

    def test_a_source_that_is_piped_in_is_called_a_pipe(self):
        for command in "mount /dev/stdin", "dump <(cat)", "check /dev/stdin", "unpack /dev/stdin out":
            with self.subTest(command):
                result = self.shell(f"true | {PROGRAM} {command}", status=1)
                self.assertRegex(result.stderr, r"^relicfs: cannot [^\n]*it is a pipe[^\n]*save it to a file first\n$")
        self.assertEqual(os.listdir(self.dir), [])


class Mounting(Case):
    def setUp(self):
        super().setUp()
        self.require_fuse()

    def test_without_a_mount_point_one_is_made_and_removed(self):
        self.copy(SAMPLES / "harbour.tioga", "a b,c.tioga")
        self.assertEqual(self.relicfs("a b,c.tioga").stdout, "./a b,c.tioga.d\n")
        self.assertIn(str(self.dir / "a b,c.tioga.d"), mount_points())
        self.unmount("a b,c.tioga.d/")
        self.assertEqual(os.listdir(self.dir), ["a b,c.tioga"])

    def test_mounting_again_at_once_and_with_closed_streams(self):
        self.copy(SAMPLES / "harbour.tioga")
        self.shell("""for round in 1 2 3 4 5 6 7 8; do
            relicfs harbour.tioga <&- 2>&-; echo $round > harbour.tioga.d/text; rm -f harbour.tioga.d/comment
            fusermount3 -u harbour.tioga.d
        done""")
        self.assertEqual(self.stored("harbour.tioga", "text"), "8\n")

    def test_the_source_may_lie_inside_the_mount_point(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                self.relicfs(source.name, ".", cwd=source.parent)
                (source.parent / path).write_text("inside\n")
                self.sync(source.parent)
                self.assertTrue(walk(source.parent / ".relicfs" / "original"))
                self.unmount(source.parent)
                self.assertEqual(self.stored(source, path), "inside\n")

    def test_backup_keeps_the_source_as_it_was(self):
        for name in "golded", "zigzag":
            source, point, file = self.mount_sample(name, "backup")
            backup, old = source.with_name(source.name + "~"), file.read_text()
            self.assertFalse(backup.exists())
            file.write_text("one\n")
            file.write_text("two\n")
            self.unmount(point)
            self.assertEqual([self.stored(where, EDITABLE[name][1]) for where in (backup, source)], [old, "two\n"])

    def test_output_leaves_the_source_alone(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                before = files_of(source)
                point = self.mount(source, f"output=out-{name}")
                for text in "one\n", "two\n":
                    (point / path).write_text(text)
                self.unmount(point)
                output = self.dir / f"out-{name}" / (source.name if name == "xpat" else "")
                self.assertEqual((self.stored(output, path), files_of(source)), ("two\n", before))

    def test_in_the_foreground_it_logs_and_ends_with_the_mount(self):
        source = self.copy(SAMPLES / "toolbar.gadgets")
        with subprocess.Popen([PROGRAM, "-f", source], cwd=self.dir,
                              env=self.env, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as daemon:
            point = self.dir / daemon.stdout.readline().strip()
            self.shell("echo junk > 001-1351.int", cwd=point, status=1)
            self.run_program("fusermount3", "-u", point)
            self.assertIn("relicfs: refused 001-1351.int", daemon.communicate()[1])
        self.assertEqual(daemon.returncode, 1)

    def test_the_usual_options_are_taken(self):
        _, point = self.mount_copy("harbour.tioga",
                                   "defaults,noauto,nofail,user,x-systemd.automount,noexec,noatime,uid=7,umask=077,max_read=65536")
        self.assertEqual(((point / "text").stat().st_uid, (point / "text").stat().st_mode & 0o777), (7, 0o600))
        self.assertIn("noexec", self.run_program("findmnt", "-no", "OPTIONS", point).stdout)

    def test_a_new_source_of_each_format_mounts(self):
        for name in EDITABLE:
            with self.subTest(name):
                self.relicfs("new", name, f"new-{name}")
                self.assertIn(f": {name},", self.relicfs("check", f"new-{name}").stdout)
                self.assertEqual(self.status(self.mount(self.dir / f"new-{name}"))["format"], name)


class Reading(Case):
    def awkward(self):
        """A source with every byte in a value, in a block and in a key."""
        tree = self.dir / "tree"
        tree.mkdir()
        (tree / "%1B[2J%FF.txt").write_bytes(bytes(range(1, 128)) + "\x9b\u202e".encode())
        (tree / "block.bin").write_bytes(bytes(range(256)) + bytes(12))
        (tree / "arrow.txt").write_text("-> here\n")
        self.relicfs("pack", "aqua", tree, "awkward")
        return self.dir / "awkward"

    def on_terminal(self, *words, on_output=lambda: None):
        ours, theirs = pty.openpty()
        with subprocess.Popen([PROGRAM, *words], stdout=theirs, stderr=theirs, env=self.env), open(ours, "rb", buffering=0) as screen:
            os.close(theirs)
            output = b""
            try:
                while part := screen.read(65536):
                    output += part
                    on_output()
            except OSError:
                pass
        return output.decode()

    def test_cat_and_dump_show_the_tree_of_the_mount(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source, point, file = self.mount_sample(name, "ro")
                self.assertEqual(self.stored(source, path), file.read_text())
                dumped = {entry["path"]: entry["text"].encode() if "text" in entry else
                          bytes.fromhex(entry["hex"]) if "hex" in entry else entry.get("target")
                          for entry in json.loads(self.relicfs("dump", "--json", source).stdout)}
                self.assertEqual(dumped, walk(point))

    def test_dump_gives_a_line_for_each_file(self):
        self.assertEqual(self.relicfs("dump", SAMPLES / "toolbar.gadgets").stdout.splitlines()[2:5],
                         ["001-1351.int\t1", "002-707.txt\tGrüße aus dem Hafen", "003-570.bin\t\\x00\\x01\\x02\\xFF\\c"])
        self.assertIn("outline.txt\t-> .relicfs/outline.txt\n", self.relicfs("dump", SAMPLES / "harbour.tioga").stdout)

    def test_control_characters_never_reach_a_terminal(self):
        source = self.awkward()
        for words in ("dump", source), ("dump", "--json", source), ("cat", source, "%1B[2J%FF.txt"), ("cat", source, "block.bin"):
            self.assertNotRegex(self.on_terminal(*words), "[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202e]|\r[^\n]")
        self.assertEqual(len(json.loads(self.relicfs("dump", "--json", source).stdout)), 3)
        self.assertIn("arrow.txt\t\\x2D> here\n", self.relicfs("dump", source).stdout)
        self.assertIn("\x1b", self.stored(source, "%1B[2J%FF.txt"))

    def test_dump_serves_as_gits_textconv(self):
        source, point = self.mount_copy("toolbar.gadgets")
        self.shell("git init -q; git add toolbar.gadgets; echo '*.gadgets diff=relicfs' > .gitattributes; "
                   "git config diff.relicfs.textconv 'relicfs dump'")
        (point / "001-1351.int").write_text("2")
        self.unmount(point)
        self.assertIn("\n-001-1351.int\t1\n+001-1351.int\t2\n", self.run_program("git", "diff").stdout)

    def test_check_takes_folders_and_sums_up(self):
        folder = self.copy(SAMPLES, "archive")
        before = json.loads(self.relicfs("check", "--json", folder).stdout)["summary"]
        (folder / os.fsdecode(b"cut\xff\n")).write_bytes((folder / "toolbar.gadgets").read_bytes()[:-3])
        (folder / "other").write_text("other\n")
        result = self.relicfs("check", folder, status=1)
        self.assertRegex(result.stderr, r"^relicfs: cannot read .*cut\\xFF\\n: .*cut short\)\n$")
        self.assertRegex(result.stdout, r"harbour.tioga: tioga, 11 nodes, 2 comments, 3 levels; would be rewritten byte for byte\n")
        self.assertTrue(result.stdout.splitlines()[-1].startswith(f"checked {before['sources'] + 1} sources"))
        report = json.loads(self.relicfs("check", "--json", folder, status=1).stdout)
        self.assertEqual({source["format"] for source in report["sources"]}, set(EDITABLE))
        self.assertEqual(report["summary"], {**before, "sources": before["sources"] + 1, "damaged": 1, "skipped": before["skipped"] + 1})

    def test_long_work_shows_progress_on_a_terminal_and_only_there(self):
        source = self.copy(SAMPLES / "harbour.tioga")
        # check waits two seconds for another program's lock.

        def locked(script):
            holder = subprocess.Popen(["flock", source, "sh", "-c", f"echo; {script}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            holder.stdout.readline()
            return holder
        with locked("cat") as holder:
            self.assertIn("\rchecking: 0 of 1", self.on_terminal("check", source, on_output=holder.stdin.close))
        with locked("sleep 1"):
            self.assertEqual(self.relicfs("check", source).stderr, "")


class Packing(Case):
    timeout = 400

    def assertRoundTrip(self, name, source):
        with self.repacked(name, source) as (first, packed, second):
            self.assertEqual(walk(second), walk(first))
            return packed.read_bytes()

    def test_the_samples_survive_unpack_and_pack(self):
        for name in "golded", "tioga", "xpat", "aqua":
            with self.subTest(name):
                self.assertRoundTrip(name, SAMPLES / EDITABLE[name][0])

    def test_the_golded_and_tioga_corpus_survives(self):
        for source in inputs.golded_presets(self.dir):
            with self.subTest(source):
                self.assertEqual(self.assertRoundTrip("golded", source), source.read_bytes())
        for source in inputs.tioga_documents(self.dir):
            with self.subTest(source):
                self.assertRoundTrip("tioga", source)

    def test_unpack_overwrites_nothing(self):
        (self.dir / "tree").mkdir()
        (self.dir / "tree" / "name").symlink_to("../victim")
        self.assertIn("not an empty folder", self.relicfs("unpack", SAMPLES / "toolbar.gadgets", "tree", status=1).stderr)
        self.assertEqual(walk(self.dir), {"tree": None, "tree/name": "../victim"})

    def test_pack_names_what_does_not_fit_and_writes_nothing(self):
        for name, (sample, path) in EDITABLE.items():
            with self.subTest(name):
                self.relicfs("unpack", SAMPLES / sample, name)
                stray = os.path.join(os.path.dirname(path), "stray")
                (self.dir / name / stray).write_text("x\n")
                before = os.listdir(self.dir)
                self.assertIn(stray, self.relicfs("pack", name, name, "packed", status=1).stderr)
                self.assertEqual(os.listdir(self.dir), before)

    def test_pack_takes_edits_in_the_order_of_their_numbers(self):
        self.relicfs("unpack", SAMPLES / "harbour.tioga", "tree")
        self.shell("mkdir 10 9; echo ten > 10/text; echo nine > 9/text; rm -r 00[23]*", cwd=self.dir / "tree")
        self.relicfs("pack", "tioga", "tree", "packed")
        self.assertTrue(self.stored("packed", "outline.txt").endswith("no Xerox text.\nnine\nten\n"))

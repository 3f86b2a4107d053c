"""A folder of files as one mount."""

import errno
import os
import shutil

import inputs
from harness import CORPUS, EDITABLE, SAMPLES, Case, reference, walk, without_history


class Archive(Case):
    def setUp(self):
        super().setUp()
        self.folder = self.dir / "archive"
        self.folder.mkdir()
        self.copy(SAMPLES, "archive/deep")
        (self.folder / "notes").write_text("the ferry\n")
        (self.folder / "shortcut").symlink_to("deep/harbour.tioga")
        (self.folder / "cut.tioga").write_bytes((SAMPLES / "harbour.tioga").read_bytes()[:-20])

    def test_every_format_shows_as_it_does_alone_and_saves_to_its_own_file(self):
        point = self.mount(self.folder)
        for sample, path in EDITABLE.values():
            self.assertEqual(walk(point / "deep" / sample), walk(self.mount(self.folder / "deep" / sample, "ro")))
            (point / "deep" / sample / path).write_text("edited\n")
        self.unmount(point)
        self.assertEqual([self.stored(self.folder / "deep" / sample, path) for sample, path in EDITABLE.values()],
                         ["edited\n"] * len(EDITABLE))

    def test_other_and_damaged_files_show_through_read_only(self):
        point = self.mount(self.folder)
        self.assertEqual(os.listdir(point), ["cut.tioga", "deep", "notes", "shortcut"])
        self.assertEqual(os.readlink(point / "shortcut"), "deep/harbour.tioga")
        for name in "notes", "cut.tioga":
            self.assertEqual((point / name).read_bytes(), (self.folder / name).read_bytes())
            self.assertFails(errno.EACCES, (point / name).write_text, "x")
            self.assertFails(errno.EACCES, (point / name).unlink)
        self.assertRegex(self.log(point), r"cannot read .*cut.tioga: .*cut short")

    def test_a_document_cannot_be_removed_renamed_or_mixed_with_another(self):
        before = without_history(walk(self.mount(self.folder, "ro")))
        deep = self.mount(self.folder) / "deep"
        for sample, _ in EDITABLE.values():
            tree = walk(deep / sample)
            self.run_program("rm", "-r", deep / sample, status=1)
            self.assertEqual(without_history(walk(deep / sample)), without_history(tree), sample)
        self.assertRaises(OSError, os.rename, deep / "harbour.tioga", deep / "other.tioga")
        self.assertFails(errno.EXDEV, os.rename, deep / "harbour.tioga" / "003-Lights", deep / "Tides.mesa" / "009")
        self.sync(deep)
        self.assertEqual(without_history(walk(self.mount(self.folder, "ro"))), before)

    def test_with_outline_a_tioga_file_is_its_text(self):
        point = self.mount(self.folder, "outline")
        self.assertEqual((point / "shortcut").read_text(), self.stored(SAMPLES / "harbour.tioga", "outline.txt"))
        self.assertTrue((point / "deep" / "toolbar.gadgets").is_dir())
        self.assertFails(errno.EPERM, os.rename, point / "deep" / "harbour.tioga", point / "deep" / "other.tioga")
        self.shell("! sed -i s/ferry/boat/ notes", cwd=point)
        (point / "deep" / "harbour.tioga").unlink()
        self.wait_until((point / "deep" / "harbour.tioga").exists)
        self.assertEqual(self.unmount(point).stdout, "")

    def test_one_tioga_file_with_outline_is_a_folder_of_that_file(self):
        self.assertEqual(os.listdir(self.mount(self.folder / "deep" / "harbour.tioga", "outline")), ["harbour.tioga"])

    def test_changes_from_outside_come_through(self):
        point = self.mount(self.folder, "ro,outline")
        walk(point)
        (self.folder / "notes").write_text("the other ferry\n")
        (self.folder / "shortcut").unlink()
        shutil.copyfile(SAMPLES / "Tides.mesa", self.folder / "deep" / "harbour.tioga")
        shutil.copyfile(SAMPLES / "harbour.tioga", self.folder / "cut.tioga")
        shutil.copyfile(SAMPLES / "harbour.tioga", self.folder / "new.tioga")
        (self.folder / "deep" / "toolbar.gadgets").write_bytes(b"OOP\0")
        wanted = walk(self.mount(self.folder, "ro,outline"))

        def same():
            try:
                return walk(point) == wanted
            except OSError:
                return False
        self.wait_until(same)

    def test_the_mount_point_may_be_the_folder_or_inside_it(self):
        for point in self.folder, self.folder / "deep" / "view":
            point.mkdir(exist_ok=True)
            self.relicfs(self.folder, point, "-o", "outline")
            self.assertIn("Tides", walk(point)["deep/harbour.tioga"].decode())
            self.unmount(point)

    def test_a_document_that_another_mount_writes_is_refused(self):
        self.mount(self.folder / "deep" / "toolbar.gadgets")
        point = self.mount(self.folder)
        self.assertFails(errno.EBUSY, (point / "deep" / "toolbar.gadgets" / "name").write_text, "x\n")
        self.assertIn("already mounted", self.log(point))
        self.shell("if echo x > deep/toolbar.gadgets/name; then exit 1; fi; echo x > deep/harbour.tioga/text", cwd=point)
        self.assertIn("already mounted", self.relicfs(self.folder / "deep" / "harbour.tioga", status=1).stderr)

    def test_backups_are_not_shown_and_so_not_edited(self):
        point = self.mount(self.folder, "outline,backup")
        for word in "boat", "ship":
            self.shell(f"sed -i s/the.f*.*leaves/the.{word}.leaves/ deep/harbour.tioga*; relicfs sync .", cwd=point)
        self.assertEqual((self.folder / "deep" / "harbour.tioga~").read_bytes(), (SAMPLES / "harbour.tioga").read_bytes())

    def test_a_document_whose_own_name_ends_in_a_tilde_is_no_backup(self):
        shutil.copyfile(SAMPLES / "harbour.tioga", self.folder / "Foo.mesa.~1~")
        self.assertIn("ferry", (self.mount(self.folder, "outline,backup") / "Foo.mesa.~1~").read_text())

    def test_more_documents_can_be_edited_than_files_can_be_open(self):
        self.require_fuse()
        for number in range(500):
            shutil.copyfile(SAMPLES / "harbour.tioga", self.folder / f"{number}.tioga")
        self.shell("prlimit --nofile=400:400 relicfs archive -o outline")
        self.shell("printf '%s\\n' [0-9]* | xargs -n 50 sh -c 'sed -i s/ferry/boat/ \"$@\"; relicfs sync .' -", cwd=self.dir / "archive.d")
        self.unmount("archive.d")
        self.assertEqual(sum(b"boat" in path.read_bytes() for path in self.folder.glob("[0-9]*")), 500)


class WholeCorpus(Case):
    timeout = 400

    def count_in_sources(self, folder, word, with_props):
        """By the reference readers. XPAT's regions overlap, and ZigZag's history keeps old words."""
        tioga, golded = reference("tioga"), reference("golded")
        count = 0
        for path in [*folder.glob("tioga/*.tioga"), *folder.glob("generated/tioga/*")]:
            count += sum(node.text.count(word) + sum(value.count(word) for _, value in node.props if with_props)
                         for node, _ in tioga.walk(tioga.parse(path.read_bytes())))
        for path in [*folder.glob("golded/[ce]*/*"), *folder.glob("generated/golded/*")]:
            count += sum((node.name or b"").count(word) + (node.value.count(word) if node.kind == 2 else 0)
                         for node, _ in golded.walk(golded.parse(path.read_bytes()).root))
        return count

    def test_grep_and_sed_change_each_hit_once(self):
        for options in None, "outline":
            with self.subTest(options):
                folder = self.copy(CORPUS, f"corpus-{options}") if CORPUS.is_dir() else self.dir / f"corpus-{options}"
                inputs.tioga_documents(folder)
                inputs.golded_presets(folder)
                before = self.count_in_sources(folder, b"Compile", not options)
                self.assertGreater(before, 100)
                point = self.mount(folder, options)
                self.shell("grep -rlZ --exclude='*.bin' Compile . | xargs -0 sed -i s/Compile/CompileQ/g", cwd=point)
                self.assertEqual(self.unmount(point).stderr, "")
                self.assertEqual([self.count_in_sources(folder, word, not options) for word in (b"CompileQ", b"CompileQQ")], [before, 0])

"""GoldED files through a mount."""

import csv
import errno
import os
import re

import inputs
from harness import CORPUS, Case, needs_shared, reference, walk


class Corpus(Case):
    def rows(self):
        with open(CORPUS / "golded" / "expected.tsv", newline="") as table:
            return list(csv.DictReader(table, delimiter="\t"))

    @needs_shared
    def test_each_file_shows_what_is_expected_and_is_rewritten_as_it_is(self):
        rows = [row for row in self.rows() if row["status"] == "ok"]
        self.assertGreater(len(rows), 20)
        for row in rows:
            with self.subTest(row["file"]):
                source = self.copy(CORPUS / "golded" / row["file"], "preset")
                point = self.mount(source)
                tree = walk(point)
                objects = [path for path in tree if re.match(r"\d{3}-", os.path.basename(path))]
                values = [os.path.splitext(path)[1] for path, content in tree.items() if content is not None]
                seen = {"root_id": int(tree["id"]), "objects": len(objects) + 1, "numbers": values.count(".int"),
                        "strings": values.count(".txt"), "blobs": values.count(".bin"),
                        "named": sum(os.path.basename(path) == "name" for path in tree),
                        "max_depth": max(path.count("/") + 1 for path in objects)}
                self.assertEqual(seen, {key: int(row[key]) for key in seen})
                self.assertSameAsReference(point, reference("golded").parse(source.read_bytes()).root)
                (point / "id").write_text("0\n")
                (point / "id").write_bytes(tree["id"])
                self.unmount(point)
                self.assertEqual(source.read_bytes(), (CORPUS / "golded" / row["file"]).read_bytes())

    def test_each_file_shows_what_the_reference_reads(self):
        point = self.mount(self.gather(presets := inputs.golded_presets(self.dir)[:25], "presets"), "ro")
        for preset in presets:
            with self.subTest(preset.name):
                self.assertSameAsReference(point / preset.name, reference("golded").parse(preset.read_bytes()).root)

    def assertSameAsReference(self, path, node):
        def shown(text):
            return text.decode("latin-1").encode() + b"\n" if text else b""
        if path.is_dir():
            self.assertEqual((path / "name").read_bytes() if (path / "name").exists() else None,
                             None if node.name is None else shown(node.name))
        if isinstance(node.value, list):
            entries = sorted(path.glob("[0-9]*"))
            self.assertEqual([int(re.match(r"\d+-(\d+)", entry.name)[1]) for entry in entries], [n.id for n in node.value])
            for entry, child in zip(entries, node.value):
                self.assertSameAsReference(entry, child)
        else:
            file = next(path.glob("value.*")) if path.is_dir() else path
            expected = b"%d\n" % node.value if node.kind == 1 else shown(node.value) if node.kind == 2 else node.value
            self.assertEqual((file.suffix, file.read_bytes()), ({1: ".int", 2: ".txt", 4: ".bin"}[node.kind], expected))

    @needs_shared
    def test_the_damaged_file_is_refused_with_offset_and_cause(self):
        self.require_fuse()
        result = self.relicfs(CORPUS / "golded" / "damaged" / "ace.dictionary", status=1)
        self.assertRegex(result.stderr, r"^relicfs: cannot mount .*ace.dictionary: data block at byte 91 declares 2524 "
                                        r"bytes, but 41 remain \(the file is cut short\)\n$")
        self.assertFalse((self.dir / "ace.dictionary.d").exists())

    def test_the_reference_reads_what_was_edited(self):
        for original in "toolbar.gadgets", *inputs.from_corpus("golded/cubic/ace.gadgets"):
            source, point = self.mount_copy(original)
            self.shell("mkdir 0.5-710; echo Größe > 0.5-710/name; echo -1 > 0.5-710/1-711.int; cp -r 0.5-710 900-712", cwd=point)
            self.unmount(point)
            first, *_, last = reference("golded").parse(source.read_bytes()).root.value
            self.assertEqual((first.id, first.name, first.value[0].value), (710, b"Gr\xf6\xdfe", 0xFFFFFFFF))
            self.assertEqual((last.id, last.name, last.value), (712, first.name, first.value))


class Editing(Case):
    def setUp(self):
        super().setUp()
        self.source, self.point = self.mount_copy("toolbar.gadgets")
        self.original = self.source.read_bytes()

    def after(self, script):
        """The tree of the next mount."""
        self.shell(script, cwd=self.point)
        self.unmount(self.point)
        return walk(self.mount(self.source, "ro"))

    def test_a_value_changes_only_its_own_bytes(self):
        self.after("echo 0x01020304 > 001-1351.int")
        self.assertEqual(self.source.read_bytes(), self.original.replace(b"\x0d\x47\0\0\0\1", b"\x0d\x47\1\2\3\4"))

    def test_junk_fails_where_the_shell_sees_it(self):
        result = self.shell("echo junk > 001-1351.int", cwd=self.point, status=1)
        self.assertIn("Bad message", result.stderr)
        self.assertEqual((self.point / "001-1351.int").read_text(), "1\n")
        self.assertIn('refused 001-1351.int: "junk" is not a number from -2147483648 to 4294967295; kept your text in',
                      self.log(self.point))
        self.assertIn("001-1351.int", self.unmount(self.point, status=1).stderr)
        self.assertEqual((self.kept(), self.source.read_bytes()), ([b"junk\n"], self.original))

    def test_a_refusal_that_was_put_right_is_listed_but_no_failure(self):
        self.shell("if echo junk > 001-1351.int; then exit 1; fi; echo 2 > 001-1351.int", cwd=self.point)
        self.assertIn("junk", self.unmount(self.point).stderr)

    def test_a_new_file_that_was_refused_can_be_mended(self):
        self.shell("if echo junk > 6-9.int; then exit 1; fi; echo 5 >> 6-9.int", cwd=self.point)
        self.unmount(self.point)
        self.assertEqual(self.stored(self.source, "006-9.int"), "5\n")

    def test_renaming_changes_position_id_and_type(self):
        tree = self.after("mv 001-1351.int 2.5-9.txt; mv 003-570.bin 004-1365/0-570.bin")
        self.assertEqual((tree["001-707.txt"], tree["002-9.txt"], tree["003-1365/001-570.bin"]),
                         ("Grüße aus dem Hafen\n".encode(), b"1\n", b"\0\1\2\xff"))

    def test_a_text_that_is_no_number_does_not_become_one(self):
        self.assertFails(errno.EBADMSG, os.rename, self.point / "002-707.txt", self.point / "002-707.int")
        self.assertTrue((self.point / "002-707.txt").exists())

    def test_an_id_out_of_range_or_a_child_of_a_value_is_refused_at_once(self):
        self.assertFails(errno.EBADMSG, os.rename, self.point / "002-707.txt", self.point / "002-9999.txt")
        self.assertIn("from 0 to 2047", self.log(self.point))
        for path in "006-9999.int", "004-1365/001-700-Save/002-710/001-711-SAVE-ALL/001-5.int", "004-1365/value.int":
            self.assertIn("Bad message", self.shell(f"echo 4 > {path}", cwd=self.point, status=1).stderr)

    def test_a_value_file_makes_an_empty_list_a_value(self):
        self.assertFails(errno.EBADMSG, (self.point / "004-1365" / "value.int").write_text, "1\n")
        tree = self.after("rm 004-1365/value.int; echo 7 > 005-1371/value.int")
        self.assertEqual(tree["005-1371.int"], b"7\n")

    def test_names_hold_still_until_the_next_mount(self):
        self.shell("rm 002-707.txt; echo Keep > 004-1365/001-700-Save/name; mkdir 3.5-1-mine", cwd=self.point)
        self.assertEqual(os.listdir(self.point), ["id", "name", "001-1351.int", "003-570.bin", "3.5-1-mine", "004-1365", "005-1371"])
        self.assertIn("001-700-Save", os.listdir(self.point / "004-1365"))
        self.assertIn("004-1365/001-700-Keep", self.after("true"))

    def test_one_ordered_entry_does_not_replace_another(self):
        folder = self.point / "004-1365"
        self.assertFails(errno.EEXIST, os.rename, folder / "001-700-Save" / "001-708.txt", self.point / "002-707.txt")
        self.assertFails(errno.EEXIST, os.rename, folder, self.point / "005-1371")

    def test_copying_moving_and_removing_a_folder(self):
        before = walk(self.point / "004-1365")
        self.after("cp -r 004-1365 005-1371/1-1365; mv 005-1371 0-1371; rm -r 004-1365")
        again = self.mount(self.source, "ro")
        self.assertEqual(walk(again / "001-1371" / "001-1365"), before)
        self.assertEqual(len(list(again.glob("0*"))), 4)

    def test_a_folder_that_fits_no_pattern_is_refused(self):
        for name in ("notes", "006-2048", "006-1.int"):
            self.assertFails(errno.EPERM, os.mkdir, self.point / name)
        self.assertFails(errno.EPERM, os.rename, self.point / "005-1371", self.point / "old")
        self.assertFails(errno.ENOTEMPTY, os.rmdir, self.point / "004-1365")
        self.assertIn("004-710", self.log(self.point))

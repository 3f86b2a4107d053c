"""Texts and tables as other programs save them: the clean result, or a refusal that names the cause."""

from harness import EDITABLE, Case

TABLE = ".relicfs/tables/d.1/d.2/7.tsv"
AWKWARD = ["-5", " =1+1", "\u00a0@home", 'say "so"', '"quoted', "back\\slash", "tab\there", "two\nlines", "a, b; c", "é ←"]


class Tables(Case):
    def mount_awkward(self):
        point = self.mount_sample("zigzag")[1]
        for cell, text in zip([8, 9, 10, 16, 17, 18, 19, 25, 26, 27], AWKWARD):
            (point / "cells" / str(cell) / "text").write_text(text + "\n")
        return point

    def through(self, command, name):
        point = self.mount_awkward()
        before = (point / ".relicfs/document.txt").read_text()
        self.assertIn("tab\\there", (point / name).read_text())
        (self.dir / "in.tsv").write_bytes((point / name).read_bytes())
        self.shell(f"{command} && sed s/Saturn/Kronos/ out.tsv > edited && cp edited {point / name}", cwd=self.dir)
        self.assertEqual((point / ".relicfs/document.txt").read_text(), before.replace("Saturn", "Kronos"))
        self.unmount(point)

    def test_only_the_edit_is_saved_after_miller_csvkit_or_gnumeric(self):
        for command in ["mlr --tsv -N cat in.tsv > out.tsv", "csvformat -t -T in.tsv > out.tsv", "csvformat -t -T -U 1 in.tsv > out.tsv",
                        "ssconvert in.tsv t.xlsx 2> /dev/null && "
                        "ssconvert -T Gnumeric_stf:stf_assistant -O $'separator=\"\\t\"' t.xlsx out.tsv 2> /dev/null"]:
            for name in TABLE, ".relicfs/document.txt":
                with self.subTest(command, name=name):
                    self.through(command, name)

    def test_headings_that_miller_has_changed_are_refused(self):
        point = self.mount_awkward()
        for first in "two\\nlines\tb\tc", "a\tsame\tsame":
            rest = (point / TABLE).read_text().split("\n", 1)[1]
            (point / TABLE).write_text(f"{first}\n{rest}")
            self.shell(f"mlr --tsv cat {point / TABLE} > out; if cp out {point / TABLE}; then exit 1; fi", cwd=self.dir)
            self.assertIn("run it with -N", self.log(point).splitlines()[-1])
            self.assertEqual((point / TABLE).read_text(), f"{first}\n{rest}")

    def test_their_commas_are_refused(self):
        point = self.mount_copy("planets")[1]
        for name in TABLE, ".relicfs/document.txt":
            before = (point / name).read_text()
            for command in "mlr --itsv --ocsv cat", "csvformat -t", "csvformat -t -U 1 -D ';'", "expand":
                with self.subTest(command, name=name):
                    self.shell(f"{command} < {point / name} > out; if cp out {point / name}; then exit 1; fi", cwd=self.dir)
                    self.assertIn("with tabs", self.log(point).splitlines()[-1])
                    self.assertEqual((point / name).read_text(), before)


class Encodings(Case):
    def test_every_format_refuses_a_mixture_and_utf16_without_its_mark(self):
        for name in EDITABLE:
            point = self.mount_sample(name)[1]
            file = point / ".relicfs/document.txt"
            text = file.read_text()
            for saved, cause in [(text.encode("utf-16-le"), "UTF-16 without its mark"),
                                 (text.encode("utf-16-be"), "UTF-16 without its mark"),
                                 (b"\xe9" + (text + "é\n").encode(), "byte 0xE9 is not UTF-8")]:
                with self.subTest(name, cause=cause):
                    self.assertRaises(OSError, file.write_bytes, saved)
                    self.assertIn(cause, self.log(point))
                    self.assertEqual(file.read_text(), text)

"""Values as people and their editors save them, and input that is absurd."""

import errno
import os
import struct
import unicodedata

from harness import EDITABLE, PROGRAM, Case, without_sanitizers

TEXT = "Über café\nzwei"
FORMS = {
    "CRLF": (TEXT + "\n").replace("\n", "\r\n").encode(),
    "a UTF-8 mark": (TEXT + "\n").encode("utf-8-sig"),
    "UTF-16, low byte first": b"\xff\xfe" + (TEXT + "\r\n").encode("utf-16-le"),
    "UTF-16, high byte first": b"\xfe\xff" + (TEXT + "\n").encode("utf-16-be"),
    "Latin-1": (TEXT + "\n").encode("latin-1"),
    "no final newline": TEXT.encode(),
}


class Forms(Case):
    def save(self, file, content):
        """A byte at a time, so that no start of it may be refused either."""
        with open(file, "wb", buffering=0) as writer:
            for byte in content:
                writer.write(bytes([byte]))

    def test_each_form_of_a_text_means_the_clean_text(self):
        for name in EDITABLE:
            _, _, file = self.mount_sample(name)
            decomposed = {"decomposed": unicodedata.normalize("NFD", TEXT).encode()} if name in ("golded", "tioga") else {}
            for form, content in {**FORMS, **decomposed}.items():
                with self.subTest((name, form)):
                    file.write_text("other\n")
                    self.save(file, content)
                    self.assertEqual(file.read_bytes(), (TEXT + "\n").encode())

    def test_windows_1252_is_stored_or_refused_by_its_right_name(self):
        for name in "tioga", "zigzag", "xpat", "aqua":
            with self.subTest(name):
                file = self.mount_sample(name)[2]
                self.save(file, b"it\x92s caf\xe9\x85\r\n")
                self.assertEqual(file.read_text(), "it’s café…\n")
        _, point, file = self.mount_sample("golded")
        self.shell(rf"printf 'it\x92s' > {file}", status=1)
        self.assertIn('U+2019 "’" at line 1, column 3 is not in ISO 8859-1', self.log(point))

    def test_a_control_code_that_the_old_value_held_stays(self):
        self.shell(r"""mkdir -p x/regions/A; printf 'it\x92s' > x/text; echo 0 3 > x/regions/A/ranges; relicfs pack xpat x x.dd""")
        golded, xpat = self.mount_sample("golded")[2], self.mount(self.dir / "x.dd")
        golded.write_text("it\x92s")
        for file in golded, xpat / "regions/A/001.txt", xpat / "text":
            with self.subTest(file.name):
                file.write_bytes(b"that\x92s \xe9t\xe9\n")
                self.assertEqual(file.read_text(), "that\x92s été\n")
                self.assertFails(errno.EBADMSG, file.write_bytes, b"\x93quoted\x94\n")

    def test_carriage_returns_stay_where_the_old_value_held_one(self):
        _, _, file = self.mount_sample("golded")
        for content in b"a\rb\n", b"a\r\nb\r\n":
            file.write_bytes(content)
            self.assertEqual(file.read_bytes(), content)

    def test_numbers(self):
        number = self.mount_sample("golded")[1] / "001-1351.int"
        for content in b"42", b" 42 \n\n", b"\n\t+42\r\n", b"042\n", b"0x2A\n", b"0X2a", b"\xef\xbb\xbf42\n", "42\r\n".encode("utf-16"):
            with self.subTest(content):
                number.write_text("0")
                self.save(number, content)
                self.assertEqual(number.read_text(), "42\n")
        for content in b"4 2\n", b"1,000\n", b"4294967296\n", b"-2147483649\n", b"0x\n", b"\n", b"1e3\n":
            self.assertFails(errno.EBADMSG, number.write_bytes, content)

    def test_tables(self):
        looks = self.mount_sample("tioga")[2].parent / "looks"
        self.save(looks, b"\r\n 5\t9  ib \r\n\r\n0 03 z")
        self.assertEqual(looks.read_text(), "0 3 z\n5 9 bi\n")

    def test_what_is_ambiguous_or_missing_is_refused_by_name_and_position(self):
        _, point, file = self.mount_sample("golded")
        for content, cause in [("ok\n5 €\n".encode(), 'U+20AC "€" at line 2, column 3 is not in ISO 8859-1'),
                               (b"\xc3\xa9\n\xe9 \n", "byte 0xE9 in line 2"), (b"\xff\xfea", "odd number"),
                               ("ok".encode("utf-16-le"), "character 2 is U+0000")]:
            self.assertFails(errno.EBADMSG, file.write_bytes, content)
            self.assertIn(cause, self.log(point).splitlines()[-1])


def tioga_container(control):
    def size(number):
        return struct.pack(">HH", number & 0xFFFF, number >> 16)
    return b"\0\0" + size(6) + b"\x9d\xca" + size(20 + len(control)) + control + b"\x85\x97" + size(0) + size(0) + size(26 + len(control))


def aqua_stream(value):
    root = b"{\0\0\0\x21I\0\0\0\1I\0\0\0\1" + value + b"\x81\0\0\0\x22a~\0\0}"
    return b"AqUa SimpleData\n002\n   \n" + struct.pack(">I", 28 + len(root)) + root


@without_sanitizers
class Limits(Case):
    """Everything here runs in 1 GiB of address space."""

    def limited(self, *words, **more):
        return self.run_program("prlimit", "--as=1073741824", PROGRAM, *words, **more)

    def test_absurd_sources_are_refused_by_the_limit_or_the_count(self):
        million = range(1_000_000)
        nested_arrays = b"".join(b"(" + struct.pack(">II", 99 + i, 1) for i in million) + b"N" + b")" * len(million)
        for content, cause in [(b"OOP\0" + b"\x18\0\0\0\0\1" * len(million) + b"\x18\0\0\0\0\0", "limit of 500 levels"),
                               (b"OOP\0\x18\0\xff\xff\xff\xff", "4294967295 objects"),
                               (b"OOP\0\x20\0\xff\xff\xff\xff", "4294967295 bytes"),
                               (tioga_container(b"\2" * len(million)), "limit of 500 levels"),
                               (tioga_container(b"\x4a\x9a\xff\xff\xff\x7f"), "ends inside a record"),
                               (tioga_container(b"\x4a" + b"\x96\1\0" * len(million)), "limit of 1000 properties"),
                               (aqua_stream(nested_arrays), "limit"), (aqua_stream(b"(\0\0\0\x63\xff\xff\xff\xff"), "4294967295"),
                               (b"<DB>" + b"<Text>" * len(million), "limit|deep")]:
            with self.subTest(content[:40]):
                (self.dir / "absurd").write_bytes(content)
                self.assertRegex(self.limited("check", "absurd", status=1).stderr, cause)

    def test_a_nextfreeid_of_two_to_the_31st(self):
        source = self.copy_sample("zigzag")
        with open(source / "CONTENT", "ab") as content:
            content.write(b"t" + struct.pack(">ii", 99, 25) + b"s\0\x0anextfreeid\0\x0a2147483648")
        self.assertRegex(self.limited("check", source, status=1).stderr, "nextfreeid.*limit|limit.*nextfreeid")

    def limited_mount(self, name):
        self.require_fuse()
        point = self.dir / name
        point.mkdir()
        self.limited(self.copy_sample(name), point)
        return point, point / EDITABLE[name][1]

    def test_a_draft_has_a_limit(self):
        for name in EDITABLE:
            point, file = self.limited_mount(name)
            before = file.read_bytes()
            self.assertIn("too large", self.run_program("truncate", "-s", "1T", file, status=1).stderr)
            self.shell(f"! echo x | dd of={file} bs=1 seek=1T conv=notrunc")
            self.assertEqual(self.log(point).count("limit of 128 MiB"), 2)
            self.assertEqual(file.read_bytes(), before)

    def test_scratch_memory_has_a_limit_and_comes_back(self):
        point, file = self.limited_mount("golded")
        self.shell("truncate -s 128M a b c", cwd=point)
        self.assertFails(errno.ENOSPC, (point / "d").write_text, "more")
        self.assertIn("limit of 384 MiB", self.log(point))
        self.assertFails(errno.ENOSPC, os.rename, point / "d", file)
        self.shell(f"rm a b c d; echo fine > {file}", cwd=point)

    def test_folders_have_a_limit_of_depth(self):
        point, _ = self.limited_mount("tioga")
        deepest = point.joinpath(*["9"] * 500)
        self.run_program("mkdir", "-p", deepest)
        self.assertFails(errno.EBADMSG, os.mkdir, deepest / "1")
        self.assertFails(errno.EBADMSG, os.rename, point / "9", point / "002-Tides" / "9")
        self.assertEqual(self.log(point).count("limit is 500 levels"), 2)
        source = self.status(point)["source"]
        self.unmount(point)
        self.assertIn("500 levels", self.relicfs("check", source).stdout)

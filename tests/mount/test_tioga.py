"""Tioga documents through a mount, as folders."""

import csv
import errno
import functools
import hashlib
import os
import re

import inputs
from harness import CORPUS, EDITABLE, REFERENCE, ROOT, SAMPLES, Case, needs_shared, reference, walk

PARAGRAPH = os.path.dirname(EDITABLE["tioga"][1])


def nodes_below(folder, depth=0):
    yield folder, depth
    for child in sorted(folder.glob("[0-9]*")):
        yield from nodes_below(child, depth + 1)


def looks_by_character(node):
    return [letters for letters, length in node.runs or [("", len(node.text))] for _ in range(length)]


@functools.cache
def further_characters():
    """The signs and the kanji, by the private-use character that the reference reader has for each."""
    rows = (line.split("\t") for line in (REFERENCE / "tioga-characters.tsv").read_text().splitlines())
    known = {0xF0000 + int(row[1], 16): chr(int(row[2], 16)) for row in rows if row[0] == "none"}
    for row in range(0x30, 0x74):
        for cell in range(0x21, 0x7F):
            if len(kanji := bytes([row | 128, cell | 128]).decode("euc_jp", "ignore")) == 1:
                known[0xF0000 + (row << 8 | cell)] = kanji
    return known


@functools.cache
def private_spellings():
    return {ord(character): code for code, character in further_characters().items()}


class Corpus(Case):
    timeout = 400

    @needs_shared
    def test_what_cedar_g_saved_shows_as_its_original_and_is_saved_in_cedars_grammar(self):
        tioga = reference("tioga")

        def nodes(path):
            """cedar-g keeps only ASCII as it is, and does not mark an empty comment."""
            return [(depth, node.format, node.comment and node.text != b"", re.sub(rb"[^ -^`-~]", b"", node.text))
                    for node, depth in tioga.walk(tioga.parse(path.read_bytes())) if depth]
        for original in CORPUS / "tioga/DelverDoc.tioga", CORPUS / "tioga/HashTableDoc.tioga", SAMPLES / "harbour.tioga":
            with self.subTest(original.name):
                source, point = self.mount_copy(CORPUS / "tioga-cedar-g" / original.name)
                self.assertIn("cedar-g", self.relicfs("check", source).stdout)
                (point / "format").write_text("root\n")
                self.unmount(point)
                self.assertEqual(nodes(source), nodes(original))
                self.assertEqual(tioga.serialize(tioga.parse(source.read_bytes())), source.read_bytes())

    @needs_shared
    def test_each_file_shows_what_is_expected(self):
        tioga = reference("tioga")
        with open(CORPUS / "tioga" / "expected.tsv", newline="") as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        self.assertGreater(len(rows), 100)
        for row in rows:
            with self.subTest(row["file"]):
                source = CORPUS / "tioga" / row["file"]
                root = tioga.parse(source.read_bytes())
                point = self.mount(source, "ro")
                folders = list(nodes_below(point))
                digest, comments = hashlib.sha256(), 0
                for (folder, _), (node, _) in zip(folders, tioga.walk(root)):
                    files = set(os.listdir(folder))
                    text = (folder / "text").read_bytes().decode().removesuffix("\n").translate(private_spellings())
                    digest.update(tioga.encode_text(text, tioga.newline(root))[0])
                    comments += "comment" in files
                    self.assertSameNode(folder, files, text, node, tioga.newline(root))
                self.assertEqual([len(folders), max(depth for _, depth in folders), comments, digest.hexdigest()],
                                 [int(row["nodes"]), int(row["max_depth"]), int(row["comment_nodes"]), row["text_sha256"]])
                self.unmount(point)

    def test_each_node_shows_what_the_reference_reads(self):
        tioga = reference("tioga")
        for source in SAMPLES / "harbour.tioga", SAMPLES / "Tides.mesa", *(inputs.tioga_document(self.dir, name) for name in "ABCD"):
            root = tioga.parse(source.read_bytes())
            for (folder, depth), (node, wanted) in zip(nodes_below(self.mount(source, "ro")), tioga.walk(root), strict=True):
                files, text = set(os.listdir(folder)), (folder / "text").read_bytes().decode().removesuffix("\n")
                self.assertEqual((depth, "comment" in files), (wanted, node.comment))
                self.assertSameNode(folder, files, text.translate(private_spellings()), node, tioga.newline(root))

    def assertSameNode(self, folder, files, text, node, newline):
        self.assertEqual(text, reference("tioga").decode_text(node, newline))
        self.assertEqual((folder / "format").read_bytes()[:-1] if "format" in files else b"", node.format)
        looks = [""] * len(text)
        for line in (folder / "looks").read_text().splitlines() if "looks" in files else []:
            first, last, letters = line.split()
            looks[int(first):int(last) + 1] = [letters] * (int(last) + 1 - int(first))
        self.assertEqual(looks, looks_by_character(node))
        shown = os.listdir(folder / "props") if "props" in files else []
        props = [(name, value) for name, value in node.props if name != b"CharSets"]
        self.assertEqual([name[:-4].encode() for name in shown], [name for name, _ in props])
        for name, (_, value) in zip(shown, props):
            content = (folder / "props" / name).read_bytes()
            if name.endswith(".txt"):
                content = reference("tioga").encode_text(content.decode().removesuffix("\n"), newline)[0]
            self.assertEqual(content, value)

    @needs_shared
    def test_each_file_is_rewritten_as_it_is_but_one(self):
        result = self.relicfs("check", *sorted((CORPUS / "tioga").glob("*.tioga")))
        self.assertRegex(result.stdout, r"Untitled-1.tioga: .*valid, but would change")
        self.assertIn("checked 110 sources: 109 byte for byte, 1 would change", result.stdout)

    def test_every_xerox_code_shows_as_the_reference_says_and_comes_back(self):
        tioga = reference("tioga")
        self.assertEqual(len(further_characters()), 310 + 6349)
        for newline in b"\n", b"\r":
            sets = b"".join(b"\x82\x00" + bytes([number]) for number in range(256))
            node = tioga.Node(props=[(b"CharSets", sets)], text=bytes(range(256)) * 256)
            source = self.dir / f"all-{newline.hex()}.tioga"
            source.write_bytes(tioga.serialize(tioga.Node(props=[(b"NewlineDelimiter", newline)], children=[node])))
            point = self.mount(source)
            self.assertEqual(next(point.glob("001*/text")).read_bytes().decode(),
                             tioga.decode_text(node, newline).translate(further_characters()) + "\n")
            self.shell("mkdir 2; cat 001*/text > 2/text", cwd=point)
            self.unmount(point)
            self.assertEqual(tioga.parse(source.read_bytes()).children, [node, node])

    def test_a_copy_of_every_node_is_the_same_to_the_reference(self):
        tioga = reference("tioga")
        real = inputs.from_corpus("tioga/HoboLimits.tioga", "tioga/IIFC10.tioga", "tioga/GGHelp.tioga")
        for original in "harbour.tioga", inputs.tioga_document(self.dir), *real:
            source, point = self.mount_copy(original)
            before = tioga.parse(source.read_bytes()).children
            self.shell("mkdir 900; cp -r 0* 900/", cwd=point)
            self.assertEqual(self.unmount(point).stderr, "")
            *kept, copy = tioga.parse(source.read_bytes()).children
            self.assertEqual(kept, before)

            def summary(nodes):
                return [(n.format, n.comment, n.text, sorted(n.props), looks_by_character(n), summary(n.children)) for n in nodes]
            self.assertEqual(summary(copy.children), summary(before))

    def test_character_properties_follow_their_characters(self):
        tioga = reference("tioga")
        marked = b"\x04\x00" + b"\x03\x01\x01k\x01v" + b"\x06\x00"
        source = self.dir / "marked.tioga"
        source.write_bytes(tioga.serialize(tioga.Node(children=[tioga.Node(props=[(b"CharProps", marked)], text=b"one two three")])))
        point = self.mount(source)
        next(point.glob("001*/text")).write_text("α, one two 3\n")
        self.unmount(point)
        self.assertEqual(tioga.parse(source.read_bytes()).children[0].props,
                         [(b"CharSets", b"\x01\x26\x0b\x00"), (b"CharProps", b"\x07\x00\x03\x01\x01k\x01v\x02\x00")])

    def test_no_converted_or_cut_container_is_taken_for_something_else(self):
        conversions = {"to-crlf": lambda b: b.replace(b"\n", b"\r\n"), "cr-to-crlf": lambda b: b.replace(b"\r", b"\r\n"),
                       "no-cr": lambda b: b.replace(b"\r", b""), "cut": lambda b: b[:-15],
                       "cut-in-comments": lambda b: b[:len(reference("tioga").split(b)[0]) + 7]}
        (self.dir / "harmed").mkdir()
        for source in inputs.tioga_documents(self.dir):
            whole = source.read_bytes()
            for name, convert in conversions.items() if reference("tioga").split(whole) else ():
                if convert(whole) != whole:
                    (self.dir / "harmed" / f"{name}-{source.name}").write_bytes(convert(whole))
        count = len(os.listdir(self.dir / "harmed"))
        self.assertEqual(self.relicfs("check", "harmed", status=1).stdout, f"checked {count} sources: {count} damaged or unreadable\n")


class Editing(Case):
    def setUp(self):
        super().setUp()
        self.source, self.point = self.mount_copy("harbour.tioga")
        self.node = self.point / PARAGRAPH

    def after(self, script, cwd=None, complaint="^$"):
        self.shell(script, cwd=cwd or self.point)
        self.assertRegex(self.unmount(self.point).stderr, complaint)
        return walk(self.mount(self.source, "ro"))

    def test_optional_files_are_set_by_creating_and_cleared_by_removing(self):
        tree = self.after("rm looks format props/Mark.txt; touch comment; printf '\\0\\1' > props/a%2Fb.bin", self.node)
        self.assertEqual({path[len(PARAGRAPH):]: content for path, content in tree.items() if path.startswith(PARAGRAPH + "/")},
                         {"/text": b"High water is at noon, and the ferry leaves an hour later.\n", "/comment": b"",
                          "/props": None, "/props/a%2Fb.bin": b"\0\1"})

    def test_emptying_an_optional_file_removes_it(self):
        self.shell(": > looks; : > format", cwd=self.node)
        self.wait_until(lambda: os.listdir(self.node) == ["text", "props"])

    def test_removing_text_only_hides_it(self):
        before = self.source.read_bytes()
        (self.node / "text").unlink()
        self.assertNotIn("text", os.listdir(self.node))
        self.unmount(self.point)
        self.assertEqual(self.source.read_bytes(), before)

    def test_a_new_folder_lists_nothing_and_looks_wait_for_the_text(self):
        self.shell("mkdir 2.5; test -z \"$(ls -A 2.5)\"; echo '4 6 b' > 2.5/looks; echo 'one two' > 2.5/text", cwd=self.point)
        self.assertEqual(self.after("true")["003-one-two/looks"], b"4 6 b\n")

    def test_copying_moving_and_removing_a_node(self):
        tides = walk(self.point / "002-Tides")
        self.after("cp -r 002-Tides 003-Lights/0; mv 003-Lights 0; rm -r 002-Tides")
        again = self.mount(self.source, "ro")
        self.assertEqual([path.name for path in sorted(again.glob("0*"))], ["001-Lights", "002-Harbour-Notes"])
        self.assertEqual(walk(again / "001-Lights" / "001-Tides"), tides)

    def test_what_cannot_be_held_fails_at_the_write(self):
        for script, cause in [("echo 'a ☃' > text", 'U+2603 "☃" at line 1, column 3'), ("echo '0 99 b' > looks", "line 1"),
                              ("echo '0 1 B' > looks", "letters"), ("echo yes > comment", "empty file"),
                              ("echo x > props/Format.txt", "Format"), ("echo x > props/CharSets.bin", "follows from")]:
            with self.subTest(script):
                self.assertIn("Bad message", self.shell(script, cwd=self.node, status=1).stderr)
                self.assertIn(cause, self.log(self.point).splitlines()[-1])
        self.unmount(self.point, status=1)
        self.assertEqual(self.source.read_bytes(), (SAMPLES / "harbour.tioga").read_bytes())

    def test_the_original_is_there_to_copy_back_from(self):
        before = walk(self.point)
        self.shell(f"sed -i s/ferry/boat/ {PARAGRAPH}/text; rm -r 003*; ! diff -r .relicfs/original .", cwd=self.point)
        self.assertEqual(walk(self.point / ".relicfs" / "original"), before)
        self.assertFails(errno.EACCES, (self.point / ".relicfs" / "original" / "text").write_text, "x")
        self.after(f"cp -r .relicfs/original/003* .; cp .relicfs/original/{PARAGRAPH}/text {PARAGRAPH}; diff -r .relicfs/original .")
        self.assertEqual(self.source.read_bytes(), (SAMPLES / "harbour.tioga").read_bytes())

    def test_the_manuals_way_to_read_a_property_with_placeholders(self):
        tree = self.after(r"printf 'Open[\1name\2]' > props/StartOfExpansion.bin")
        self.assertEqual(tree["props/StartOfExpansion.bin"], b"Open[\1name\2]")
        recipe = re.search(r"^    (tr .*)", (ROOT / "man/relicfs-tioga.5.md").read_text(), re.MULTILINE)[1]
        self.assertEqual(self.shell(recipe, cwd=self.mount(self.source, "ro")).stdout, "Open[<name>]")

    def test_touch_sets_a_comment_whose_text_was_refused(self):
        self.assertIn(PARAGRAPH + "/comment", self.after("if echo yes > comment; then exit 1; fi; touch comment", self.node, "refused"))

    def test_a_restore_may_bring_the_looks_before_the_text(self):
        self.after(f"sed -i 's/^High/Very high/' {PARAGRAPH}/text; rsync -rlI .relicfs/original/ ./")
        self.assertEqual(self.source.read_bytes(), (SAMPLES / "harbour.tioga").read_bytes())

    def test_the_line_end_changes_the_file_and_not_the_texts(self):
        self.shell("printf 'a\\nb' > props/Note.txt", cwd=self.point)
        before = walk(self.point)
        self.assertEqual(self.after("printf '\\r' > props/NewlineDelimiter.bin"), {**before, "props/NewlineDelimiter.bin": b"\r"})
        self.assertIn(b"the mole,\rand is strongest at springs.\r", self.source.read_bytes())

    def test_everything_can_be_removed_and_copied_back(self):
        before = walk(self.point)
        self.assertEqual(self.after("rm -r *; cp -r .relicfs/original/* ."), before)


class BareText(Case):
    def test_it_stays_bare_until_it_needs_a_container(self):
        source = self.dir / "notes.mesa"
        source.write_bytes(b"one\r\ttwo \xd3")
        point = self.mount(source)
        self.assertEqual((point / "outline.txt").read_text(), "one\n\ttwo ©")
        (point / "outline.txt").write_text("one\n\ttwo\n\t\t\t← three\n")
        self.assertEqual(source.read_bytes(), b"one\r\ttwo\r\t\t\t\xac three\r")
        self.shell("echo code > $(echo 001*)/format", cwd=point)
        self.unmount(point)
        self.assertNotIn("bare", self.relicfs("check", source).stdout)
        self.assertEqual(self.stored(source, "001-one-two-three/text"), "one\n\ttwo\n\t\t\t← three\n\n")

    def test_a_version_after_the_name_does_not_hide_it(self):
        self.shell("mkdir archive; cd archive; printf 'a \\254 1' | tee 'Foo.mesa!3' > Foo.mesa.~1~")
        self.assertEqual(walk(self.mount(self.dir / "archive", "outline")), dict.fromkeys(["Foo.mesa!3", "Foo.mesa.~1~"], "a ← 1".encode()))

    def test_other_names_need_forcing(self):
        source = self.dir / "notes.txt"
        source.write_text("words\n")
        self.assertIn("none of the formats", self.relicfs("check", source, status=1).stderr)
        self.assertEqual((self.mount(source, "format=tioga") / "outline.txt").read_text(), "words\n")

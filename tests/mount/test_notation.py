"""The texts of GoldED and AqUa through a mount. The reference readers judge what random edits of them save."""

import errno
import json
import random
import re
import struct

import inputs
import test_aqua_corpus as aqua
from harness import WHOLE_TEXT, Case, reference

OBJECT = re.compile(r'(\d+)(?: [a-z-]+)?(?: ("(?:[^"\\]|\\.)*"))?(?::| = (.*))')


def level(line):
    return len(line) - len(line.lstrip("\t"))


def branch_end(lines, first):
    return next((i for i in range(first + 1, len(lines)) if level(lines[i]) <= level(lines[first])), len(lines))


def edited(text, chance):
    """Removes, copies or moves a branch, or changes a number."""
    lines = text.split("\n")[:-1]
    if len(lines) < 2:
        return text
    first = chance.randrange(1, len(lines))
    end = branch_end(lines, first)
    branch, choice = lines[first:end], chance.choice(["remove", "copy", "move", "move", "change"])
    if choice == "change":
        lines[first] = re.sub(r" \d+$", f" {chance.randrange(1, 1000)}", lines[first])
    if choice in ("remove", "move"):
        del lines[first:end]
    if choice in ("copy", "move") and lines:
        at = chance.randrange(len(lines))
        lines[at:at] = ["\t" * level(lines[at]) + line[level(branch[0]):] for line in branch]
    return "".join(line + "\n" for line in lines)


def preset_of(text):
    """The bytes that a GoldED text stands for, by a second parser and the reference writer."""
    golded = reference("golded")
    lines = text.split("\n")[:-1]

    def string(quoted):
        return json.loads(quoted).encode("latin-1")

    def record(row):
        group, _, word = row.partition(" ")
        if group == "bytes":
            return bytes.fromhex(word)
        return struct.pack(">HH", len(string(word)), int(group)) + string(word) + b"\0" * (2 - len(string(word)) % 2)

    def node(at):
        number, name, value = OBJECT.fullmatch(lines[at].lstrip("\t")).groups()
        below = range(at + 1, branch_end(lines, at))
        if value is None:
            kind, value = golded.LIST, [node(i) for i in below if level(lines[i]) == level(lines[at]) + 1]
        elif value in ("bytes", "words"):
            kind, value = golded.DATA, b"".join((bytes.fromhex if value == "bytes" else record)(lines[i].strip()) for i in below)
        else:
            kind, value = (golded.STRING, string(value)) if value[0] == '"' else (golded.NUMBER, int(value, 0))
        return golded.Node(int(number), kind, value, name and string(name))

    return golded.serialize(golded.Document(node(0)))


def without_labels(text):
    return re.sub(r" &[\w-]+|:$", "", text, flags=re.M)


class Corpus(Case):
    def saves(self, original, chance):
        """Saves random edits of a file's text. Yields the source, the mount and each text that was taken."""
        source = self.copy(original, f"{original.parent.name}-{original.name}")
        point = self.mount(source)
        (point / WHOLE_TEXT).write_bytes((point / WHOLE_TEXT).read_bytes().replace(b"\n", b"\r\n"))
        self.sync(point)
        self.assertEqual(source.read_bytes(), original.read_bytes())
        for _ in range(4):
            before, stored = (point / WHOLE_TEXT).read_text(), source.read_bytes()
            text = edited(before, chance)
            try:
                (point / WHOLE_TEXT).write_text(text)
            except OSError as refusal:
                self.assertEqual(refusal.errno, errno.EBADMSG)
                self.sync(point, status=None)
                self.assertEqual(((point / WHOLE_TEXT).read_text(), source.read_bytes()), (before, stored))
                continue
            self.sync(point, status=None)
            yield source, point, text
        self.unmount(point, status=None)

    def test_presets(self):
        chance, taken = random.Random(14), 0
        for original in inputs.golded_presets(self.dir):
            with self.subTest(original):
                self.assertEqual(preset_of(self.relicfs("cat", original, WHOLE_TEXT).stdout), original.read_bytes())
                for source, point, text in self.saves(original, chance):
                    self.assertEqual((point / WHOLE_TEXT).read_text(), text)
                    self.assertEqual(source.read_bytes(), preset_of(text))
                    taken += 1
        self.assertGreater(taken, 30)

    def test_graphs(self):
        chance, taken = random.Random(14), 0
        for original in aqua.valid_files() + inputs.aqua_graphs(self.dir):
            with self.subTest(original):
                for source, point, text in self.saves(original, chance):
                    self.assertEqual(without_labels((point / WHOLE_TEXT).read_text()), without_labels(text))
                    if text.count("\n") < 300 or taken % 4 == 0:
                        self.assertEqual(aqua.text_of(aqua.Shown().value(point, [])), aqua.text_of(aqua.Stored().file(source)))
                    taken += 1
        self.assertGreater(taken, 30)


class Samples(Case):
    def test_the_text_and_the_tree_follow_each_other(self):
        for name, old, new in (("golded", "aus dem Hafen", "vom Meer"), ("aqua", "a warm coat", "tea")):
            with self.subTest(name):
                source, point, value = self.mount_sample(name)
                original = source.read_bytes()
                self.assertIn(old, value.read_text())
                self.run_program("sed", "-i", f"s/{old}/{new}/", point / WHOLE_TEXT)
                self.assertIn(new, value.read_text())
                self.assertIn(new, (point / WHOLE_TEXT).read_text())
                value.write_text(value.read_text().replace(new, old))
                self.assertIn(old, (point / WHOLE_TEXT).read_text())
                self.unmount(point)
                self.assertEqual(source.read_bytes(), original)

    def test_a_bad_line_that_is_appended_fails_where_the_shell_sees_it(self):
        for name, line in (("golded", "\t1351 = twelve"), ("aqua", "count.int = twelve")):
            with self.subTest(name):
                source, point, _ = self.mount_sample(name)
                original, text = source.read_bytes(), (point / WHOLE_TEXT).read_text()
                self.shell(f"echo '{line}' >> {point / WHOLE_TEXT}", status=1)
                self.assertIn(f"line {text.count(chr(10)) + 1}: ", self.log(point))
                self.unmount(point, status=1)
                self.assertEqual(source.read_bytes(), original)

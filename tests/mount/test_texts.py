"""Tioga's and XPAT's texts through a mount: with every editor, and over the corpus as the reference reads it."""

import collections
import functools
import random
import re

import inputs
import test_editors
from harness import REFERENCE, WHOLE_TEXT, Case, files_of, reference
from test_editors import SAVERS, STYLED
from test_tioga import further_characters, looks_by_character


class Editors(test_editors.Saving):
    def tioga(self, **where):
        source = self.assertAllAgree("tioga", STYLED, **where)
        self.assertEqual(files_of(source), files_of(self.save_with(SAVERS["cp"], "tioga", STYLED)))

    def xpat(self, **where):
        words = {"a": "noon", "A": "dusk", "b": "five", "B": "eleven"}

        def dump(source):
            return self.relicfs("dump", source).stdout
        source = self.assertAllAgree("xpat", words, content=dump, **where)
        self.assertEqual(dump(source), dump(self.save_with(SAVERS["cp"], "xpat", words)))

    def test_tioga_in_the_control_folder(self):
        self.tioga(path=WHOLE_TEXT, without=())

    def test_tioga_as_the_file_itself(self):
        self.tioga(path="harbour.tioga", options="view=text", without=())

    def test_xpat_in_the_control_folder(self):
        self.xpat(path=WHOLE_TEXT)

    def test_xpat_as_the_file_itself(self):
        self.xpat(path="lighthouse.dd", options="view=text")


@functools.cache
def symbols():
    rows = (line.split("\t") for line in (REFERENCE / "tioga-characters.tsv").read_text().splitlines())
    return {(row[0], int(row[1], 16)): chr(int(row[2], 16)) for row in rows if row[0] in ("m", "g")}


def own_lines(node, name):
    tioga = reference("tioga")
    text = tioga.decode_text(node, b"\n").replace("␍", "\n")
    is_code = not node.comment and (name.endswith(".mesa") or node.format.startswith(b"code"))
    if not is_code and any("m" in letters or "g" in letters for letters, _ in node.runs or []):
        fonts = ("m" if "m" in letters else "g" if "g" in letters else "" for letters in looks_by_character(node))
        text = "".join(shown if charset else symbols().get((font, byte), shown)
                       for shown, font, byte, charset in zip(text, fonts, node.text, tioga.char_sets(node)))
    return (text if text.isascii() else text.translate(further_characters())).split("\n")


def lines_of(root, name):
    """Each line of the text, worked out from the reference's tree, with its node."""
    return [(line and "\t" * (depth - 1) + ("-- " if node.comment and not line.startswith("--") else "") + line, node)
            for node, depth in reference("tioga").walk(root) if depth for line in own_lines(node, name)]


def hidden(node):
    return node.format, tuple(node.props), node.comment, node.text, tuple(node.runs or ())


def tabs_of(line):
    return re.match("\t*", line).group()


class Corpus(Case):
    timeout = 400

    def edit_all(self, originals, edit):
        """Saves `edit(lines)` as each file's text. Gives the old lines, the saved ones and the new ones."""
        tioga, saves = reference("tioga"), []
        archive = self.dir / "archive"
        archive.mkdir()
        for path in originals:
            (archive / f"{path.parent.name}-{path.name}").write_bytes(path.read_bytes())
        point = self.mount(archive, "view=text")
        for path in sorted(archive.iterdir()):
            try:
                root = tioga.parse(path.read_bytes())
            except tioga.TiogaError:
                continue
            old, file = lines_of(root, path.name), point / path.name
            text = "\n".join(line for line, _ in old) + ("" if root.plain else "\n")
            self.assertTrue(file.read_bytes().decode() == text, path.name)
            file.write_bytes(text.encode())
            saves.append((path, path.read_bytes(), old, root.plain))
        self.sync(point)
        self.assertGreater(len(saves), 0.95 * len(originals))
        wanted = {}
        for path, original, old, _ in saves:
            self.assertTrue(path.read_bytes() == original, path.name)
            wanted[path] = edit(old, random.Random(path.name))
            (point / path.name).write_bytes("".join(line + "\n" for line in wanted[path]).encode())
        self.unmount(point)
        for path, _, old, was_bare in saves:
            root = tioga.parse(path.read_bytes())
            new = lines_of(root, path.name)
            self.assertTrue([line for line, _ in new] == wanted[path] + [""] * root.plain, path.name)
            if not was_bare:
                yield path.name, old, new

    def test_the_three_laws(self):
        def edit(old, chance):
            lines = [line for line, _ in old]
            for _ in range(6):
                at, to = chance.randrange(len(lines)), chance.randrange(len(lines))
                line = lines[at] if lines[at].isascii() else "plain"
                lines[at:at + 1] = chance.choice([[line + " more"], ["\t" + line], [line.removeprefix("\t")], [line, "", "new ≤"],
                                                  line.split(" ", 1), [tabs_of(line) + "-- " + line.lstrip("\t")],
                                                  [line.replace("-- ", "", 1)]])
                if chance.random() < 0.3 and lines[at].isascii():
                    lines.insert(to, lines.pop(at))
            return lines

        def single(lines):
            uses = collections.Counter(line.lstrip("\t") for line, _ in lines)
            return {line: node for line, node in lines if line and uses[line.lstrip("\t")] == 1}
        for name, old, new in self.edit_all(inputs.tioga_documents(self.dir) + inputs.tioga_programs(self.dir), edit):
            before, after = single(old), single(new)
            for line in before.keys() & after.keys():
                one, other = before[line], after[line]
                self.assertEqual(one.format, other.format, (name, line))
                if one.text == other.text and one.comment == other.comment:
                    self.assertEqual(hidden(one), hidden(other), (name, line))

    def test_added_lines_leave_every_other_node_alone(self):
        def edit(old, chance):
            """Adds a line before every fifth, indented like that or the next that is not blank."""
            lines, tabs = [], ""
            for number, (line, _) in reversed(list(enumerate(old))):
                lines.append(line)
                tabs = tabs_of(line) if line else tabs
                if chance.random() < 0.2:
                    lines.append(tabs + chance.choice([f"added{number} ← 1;", f"-- added{number} as a remark"]))
            return lines[::-1]
        count = 0
        for name, old, new in self.edit_all(inputs.tioga_programs(self.dir), edit):
            kept = [(at, node) for at, (line, node) in enumerate(new) if not re.search(r"added\d", line)]
            self.assertEqual(len(kept), len(old))
            places = collections.defaultdict(list)
            for (_, node), (at, _) in zip(old, kept):
                places[id(node)].append(at)
            for (line, before), (_, after) in zip(old, kept):
                own = places[id(before)]
                if own[-1] - own[0] == len(own) - 1:
                    self.assertEqual(hidden(after), hidden(before), (name, line))
                else:
                    self.assertEqual((after.format, after.comment), (before.format, before.comment), (name, line))
            for line, node in new:
                count += line.endswith(" ← 1;")
                self.assertFalse(node.comment and line and not line.lstrip("\t").startswith("--"), (name, line))
        self.assertGreater(count, 1000)

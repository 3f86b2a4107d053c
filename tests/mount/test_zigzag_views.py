"""A space as one text, as tables and as parameter lists: through mounts, a spreadsheet and the reference reader."""

import errno
import os
import random
import re
import shutil
import unittest
from urllib.parse import unquote

import inputs
from harness import CORPUS, ROOT, SAMPLES, WHOLE_TEXT, Case, needs_shared, reference, walk
from test_zigzag_corpus import SPACES

TABLE = ".relicfs/tables/d.1/d.2/1.tsv"


def field_of(text):
    """A text as the reference reader holds it, spelt for a table."""
    text = text.translate({9: r"\t", 10: r"\n", 13: r"\r", 92: r"\\"})
    return re.sub("[\ud800-\udfff]", lambda match: chr(ord(match[0]) + 0xF0000), re.sub('^(?=[-=+@"])', r"\\", text))


def rows_of(path):
    return [line.split("\t") for line in path.read_bytes().decode().split("\n")[:-1]]


def save_rows(path, rows, line_end="\n"):
    path.write_bytes("".join("\t".join(row) + line_end for row in rows).encode())


def rank_from(space, dimension, first):
    cells = [first]
    while (cell := space.pos.get(dimension, {}).get(cells[-1])) not in (None, first):
        cells.append(cell)
    return cells


def rows_from(space, starts):
    return [[field_of(space.shown(cell)) for cell in rank_from(space, "d.1", start)] for start in starts]


def parameters_from(space, start, seen):
    for cell in rank_from(space, "d.2", start):
        if cell in seen:
            return
        seen.add(cell)
        yield cell
        yield from parameters_from(space, space.head("d.3", cell), seen)


def facts_of_rows(rows):
    return {(row[0], unquote(name)): field for row in rows[1:] for name, field in zip(rows[0][1:], row[1:]) if field}


def facts_of_space(space):
    columns = {**space.pos, "text": {cell: field_of(text) for cell, text in space.text.items()}, "span": space.spans}
    return {(cell, name): field for name, column in columns.items() for cell, field in column.items() if field}


class Mounted(Case):
    def test_every_view_follows_every_other_and_the_tree(self):
        _, top = self.mount_copy("planets")
        views = [top / WHOLE_TEXT, top / TABLE, top / ".relicfs/parameters/1.tsv", top / "cells/4/text"]
        old = (top / "cells/4/text").read_text().strip()
        for number, path in enumerate([views[3], views[0], views[1]]):
            self.assertEqual([old in view.read_text() for view in views], [True] * 4)
            self.run_program("sed", "-i", f"s/{old}/planet {number}/", path)
            old = f"planet {number}"
        self.assertEqual([old in view.read_text() for view in views], [True] * 4)
        self.assertEqual(sorted(os.listdir(top / ".relicfs")), ["log", "original", "outlines", "status"])
        self.unmount(top)

    def test_an_export_copied_onto_a_new_cell_builds_a_grid(self):
        self.relicfs("new", "zigzag", "space")
        top = self.mount(self.dir / "space")
        folder = top / ".relicfs/tables/d.1/d.2"
        self.assertEqual((os.listdir(folder), (folder / "grid.tsv").exists()), ([], False))
        (self.dir / "export").write_bytes('a\t"b c"\r\nd\té\r\n'.encode("utf-16"))
        self.shell(f"mkdir {top}/cells/grid; cp export {folder}/grid.tsv; echo x > {folder}/.grid.tsv.swp")
        self.assertEqual(sorted(os.listdir(folder)), [".grid.tsv.swp", "grid.tsv"])
        self.assertEqual((top / ".relicfs/tables/d.2/d.1/grid.tsv").read_text(), "a\td\nb c\té\n")
        self.unmount(top)

    def test_the_past_is_read_only(self):
        source, top = self.mount_copy("planets")
        then = self.mount(source, "at=2")
        for path in WHOLE_TEXT, TABLE, ".relicfs/parameters/1.tsv":
            # The two list other dimensions without links.
            meaning = facts_of_rows if path == WHOLE_TEXT else list
            self.assertEqual(meaning(rows_of(top / "versions/2/space" / path)), meaning(rows_of(then / path)))
            self.assertNotEqual((top / path).read_bytes(), (then / path).read_bytes())
            self.assertFails(errno.EACCES, (top / "versions/2/space" / path).write_text, "x")
            self.assertFails(errno.EROFS, (then / path).write_text, "x")
        self.assertFails(errno.EACCES, (top / ".relicfs/parameters/1.tsv").write_text, "x")

    def test_a_shell_hears_of_a_bad_row(self):
        source, top = self.mount_copy("planets")
        self.shell(f"printf '1\\tagain\\n' >> {top / WHOLE_TEXT}", status=1)
        self.assertIn('"1" is the id of another row', self.log(top))
        self.unmount(top, status=1)
        self.assertEqual(walk(source), walk(SAMPLES / "planets"))

    @unittest.skipUnless(shutil.which("ssconvert"), "Gnumeric is not installed")
    def test_a_trip_through_a_spreadsheet_changes_nothing(self):
        source, top = self.mount_copy("planets")
        with (top / TABLE).open("a") as table:
            table.write('\\=1+1\t\\-\t\\+1\t\\@x\t\\"q"\ta "b", c; d\n\ntwo\\nlines\\t\\\\\t\té\t42\n')
        self.assertEqual(self.shell(f"grep -lx -e =1+1 -e - {top}/cells/*/text | wc -l").stdout, "2\n")
        self.sync(top)
        before = walk(source)
        for path in TABLE, WHOLE_TEXT:
            self.shell(f"""cp {top / path} in.tsv; ssconvert in.tsv sheet.xlsx
                ssconvert -T Gnumeric_stf:stf_assistant -O $'separator="\\t"' sheet.xlsx out.tsv
                if cmp -s in.tsv out.tsv; then exit 3; fi; cp out.tsv {top / path}""")
        self.unmount(top)
        self.assertEqual(walk(source), before)


class Corpus(Case):
    maxDiff = 4000

    def test_the_views_show_what_the_reference_reads_and_are_saved_without_a_change(self):
        for space in SPACES + inputs.zigzag_spaces(self.dir):
            with self.subTest(space=space.name):
                source, top = self.mount_copy(space)
                loaded = reference("zigzag").load(space)
                self.assertEqual(facts_of_rows(rows_of(top / WHOLE_TEXT)), facts_of_space(loaded))
                corners = {cell for cell in loaded.pos.get("d.1", {}) if cell in loaded.pos.get("d.2", {})
                           and all(cell not in loaded.neg[name] for name in ("d.1", "d.2"))}
                folder = (top / TABLE).parent
                self.assertEqual(set(os.listdir(folder)), {f"{cell}.tsv" for cell in corners})
                for cell in {*corners, *loaded.cells()[::7]}:
                    rows = rows_of(folder / f"{cell}.tsv")
                    self.assertEqual(rows, rows_from(loaded, rank_from(loaded, "d.2", cell)))
                    save_rows(folder / f"{cell}.tsv", rows, "\r\n")
                    firsts = {}
                    for start in parameters_from(loaded, cell, set()):
                        firsts.setdefault(loaded.shown(start), start)
                    firsts.pop("", None)
                    self.assertEqual(rows_of(top / f".relicfs/parameters/{cell}.tsv"), rows_from(loaded, firsts.values()))
                save_rows(top / WHOLE_TEXT, rows_of(top / WHOLE_TEXT), "\r\n")
                self.unmount(top)
                self.assertEqual(walk(source), walk(space))

    def test_random_edits_are_saved_as_they_read_in_one_timestamp(self):
        for seed, space in enumerate(SPACES + inputs.zigzag_spaces(self.dir)):
            with self.subTest(space=space.name):
                chance = random.Random(seed)
                source, top = self.mount_copy(space)
                header, *rows = rows_of(top / WHOLE_TEXT)
                plain = [row for row in rows if header[-1] != "span" or not row[-1]]
                for row in chance.choices(plain, k=5):
                    row[1] = field_of(chance.choice(["=1", "a\tb", "", "😀\\"]))
                rows.append(["90000", "new", *[""] * (len(header) - 2)])
                for column in chance.choices([n for n, name in enumerate(header) if name.startswith("d.") and name != "d.masterdim"], k=5):
                    one, other = chance.sample(rows, 2)
                    one[column], other[column] = other[column], one[column]
                save_rows(top / WHOLE_TEXT, [header, *rows])
                self.assertEqual(rows_of(top / WHOLE_TEXT), [header, *rows])
                self.sync(top)
                saved = reference("zigzag").load(source)
                self.assertEqual(facts_of_space(saved), facts_of_rows([header, *rows]))
                self.assertEqual(saved.timestamps[:-1], reference("zigzag").load(space).timestamps)

                table = rows_of(top / TABLE)
                table.insert(chance.randint(1, len(table)), ["new row", "\\-"])
                table.append(["last"])
                save_rows(top / TABLE, table)
                self.unmount(top)
                last = reference("zigzag").load(source)
                self.assertEqual(rows_from(last, rank_from(last, "d.2", "1")), table)
                self.assertEqual(last.timestamps[:-1], saved.timestamps)
                self.assertEqual({cell: last.text[cell] for cell in saved.text}, saved.text)

    @needs_shared
    def test_the_manuals_command_prints_the_key_bindings(self):
        command, = re.findall(r"^    (relicfs cat default .*)", (ROOT / "man/relicfs-zigzag.5.md").read_text(), re.MULTILINE)
        rows = [line.split("\t") for line in self.shell(command, cwd=CORPUS / "zigzag").stdout.splitlines()]
        self.assertEqual({row[0]: row[1] for row in rows if row[0] in ("i", "l")}, {"i": "CRSR Y-", "l": "CRSR X+"})

"""`-o labels` and `relicfs open`: names that say what they hold."""

import errno
import os
import re
import shlex

from harness import CORPUS, EDITABLE, PROGRAM, SAMPLES, Case, files_of, needs_shared, reference, walk, without_history
from labelled import WithLabels
from terminal import in_terminal

RANK = "dimensions/d.2/1-The-solar-system"
SYNTAX = """550 "C":
\t559:
\t\t560 = 0x0000FF
\t560 = 0x8040FF
\t561 = 0x1000000
\t570 = words
\t\t0 "else"
\t\t2 "gr\u00fcn"
\t\tbytes 00 00 00 00
\t570 "named" = words
\t570 = bytes
\t\t01 02 03
"""


def names(folder):
    return os.listdir(folder)


class Labelled(WithLabels, Case):
    def open(self, name):
        self.source, self.point, _ = self.mount_sample(name)
        return self.point

    def do(self, script, **more):
        return self.shell(script, cwd=self.point, **more)


class Names(Labelled):
    def test_each_format_says_what_it_holds(self):
        for name, paths in {
                "golded": ["004-1365-buttons/001-700-action-Save/001-708-help.txt"],
                "tioga": ["002-Tides/text"],
                "zigzag": ["cells/5-Mars/d.moons+", f"{RANK}/002-Mercury", "@tables/d.1/d.2/7-Saturn.tsv"],
                "xpat": ["regions/DATE/002-4-March.txt", "regions/SHIP/002-Etoile-du-Nord.txt", "structure/002-ENTRY-4-March-Fog/text"],
                "aqua": ["nights.list/001-Saturn/remark.txt", "filters.list/002-green.atom"]}.items():
            point = self.open(name)
            self.assertEqual([path for path in paths if not (point / path).exists()], [])
            self.assertLessEqual({"@document.txt", "@document.html", *(["@tables"] if name == "zigzag" else [])}, set(names(point)))
            self.assertEqual((point / "@document.txt").read_text(), self.relicfs("cat", self.source).stdout)
            self.assertEqual("@tables" in names(point), name == "zigzag")

    def test_without_the_option_nothing_is_new(self):
        for sample, _ in EDITABLE.values():
            point = Case.mount(self, SAMPLES / sample, "ro")
            self.assertEqual([name for name in names(point) if name.startswith("@d")], [])
            self.assertFalse(os.path.lexists(point / "@document.txt"))

    def test_grep_reports_the_same_hits_and_no_link_dangles(self):
        for name in EDITABLE:
            point, plain = self.open(name), Case.mount(self, self.source, "ro")
            self.assertEqual(*(sorted(self.run_program("grep", "-rah", "", top).stdout.splitlines()) for top in (point, plain)))
            self.assertEqual(self.do("find . .relicfs -xtype l").stdout, "")

    def test_an_entry_has_one_name(self):
        for name, paths in {"golded": ["004-1365", "004-1365-x", "004-1365-buttons/001-700-Save"],
                            "zigzag": ["cells/5", "cells/5-Ares", "dimensions/d.2/1", f"{RANK}/002", "versions/4", "versions/004"],
                            "xpat": ["regions/DATE/002.txt", "structure/002-ENTRY"], "aqua": ["nights.list/001"]}.items():
            point = self.open(name)
            self.assertEqual([path for path in paths if os.path.lexists(point / path)], [])

    def test_a_new_name_cannot_differ_by_its_label_alone(self):
        point = self.open("zigzag")
        self.assertFails(errno.EEXIST, os.mkdir, point / "cells/5-Ares")
        self.assertFails(errno.EEXIST, os.symlink, "../../../cells/38", point / RANK / "002")
        self.assertFails(errno.EEXIST, os.rename, point / RANK / "003-Venus", point / RANK / "002-Venus")
        point = self.open("golded")
        self.do("cd 004*/001*; echo x > 001-708.txt", status=1)
        self.assertIn("is called 001-708-help.txt", self.log(point))
        self.unmount(point, status=None)
        self.assertEqual(self.source.read_bytes(), (SAMPLES / "toolbar.gadgets").read_bytes())

    def test_labels_hold_still_until_the_next_mount(self):
        for name, script, later in (("zigzag", "echo Ares > cells/5-Mars/text", f"{RANK}/005-Ares"),
                                    ("zigzag", f"ln -sfn ../../../cells/38 {RANK}/003-Venus", f"{RANK}/003-Moon"),
                                    ("xpat", "sed -i 's/4 March/9 May/' text", "structure/002-ENTRY-9-May-Fog"),
                                    ("aqua", "sed -i s/Saturn/Titan/ @document.txt", "nights.list/001-Titan")):
            with self.subTest(script):
                point = self.open(name)
                before = {path for path in without_history(walk(point)) if not re.search(r"d\.2[-+]$", path)}
                self.do(script)
                self.assertLessEqual(before, set(walk(point)))
                self.assertEqual(self.do("find . -xtype l").stdout, "")
                self.unmount(point)
                self.assertTrue((self.mount(self.source) / later).exists())

    def test_labels_are_safe_in_a_shell_whatever_the_text(self):
        texts = ["$(rm -rf ~) `x` 'a' \"b\"", "../../etc/passwd", "-rf *", "Gr\u00fc\u00dfe, \u0141\u00f3d\u017a", "\u65e5\u672c\u8a9e",
                 "a.int", "x" * 500, "\x1b[31m\\tred", "don\u2019t"]
        self.relicfs("pack", "zigzag", "-", "odd", input="id\ttext\n" + "".join(f"{i}\t{text}\n" for i, text in enumerate(texts, 1)))
        listed = names(self.mount(self.dir / "odd") / "cells")[:len(texts)]
        self.assertEqual(listed, ["1-rm-rf-x-a-b", "2-etc-passwd", "3-rf", "4-Grusse-Lodz", "5", "6-a-int",
                                  "7-" + "x" * 24, "8-31m-red", "9-dont"])

    def test_each_document_of_a_folder_has_its_links(self):
        point = self.mount(self.copy(SAMPLES))
        self.assertEqual([name for name in names(point) if name.startswith("@")], [])
        self.assertEqual((point / "planets/cells/5-Mars/d.moons+/text").read_text(), "Phobos\n")
        self.assertIn("ferry", (point / "harbour.tioga/@document.txt").read_text())
        self.assertEqual(self.run_program("find", point, "-xtype", "l").stdout, "")

    def test_a_database_without_its_text_has_no_links_to_it(self):
        source = self.copy_sample("xpat")
        source.with_suffix(".sgm").unlink()
        self.assertEqual(names(self.mount(source)), ["@history", "regions", "structure"])


class ZigZag(Labelled):
    def setUp(self):
        super().setUp()
        self.open("zigzag")

    def test_links_name_their_targets(self):
        for link, target in {"cells/5-Mars/d.moons+": "../39-Phobos", "home": "cells/1-The-solar-system",
                             "cells/46-Mars/text": "../5-Mars/text",
                             f"{RANK}/002-Mercury": "../../../cells/2-Mercury",
                             f"{RANK}/outline.txt": "../../../.relicfs/outlines/d.2/1-The-solar-system/outline.txt"}.items():
            self.assertEqual(os.readlink(self.point / link), target)

    def test_a_label_in_a_target_is_ignored(self):
        for target in "../10", "../10-Pluto", "../10-anything", f"{self.point}/cells/10", "../../dimensions/d.2/1/010":
            self.do(f"ln -s {target} cells/2-Mercury/d.3+")
            self.assertEqual(os.readlink(self.point / "cells/2-Mercury/d.3+"), "../10-Pluto")
            self.assertEqual(os.readlink(self.point / "cells/10-Pluto/d.3-"), "../2-Mercury")
            self.do("rm cells/2-Mercury/d.3+")

    def test_a_label_in_a_new_name_is_ignored(self):
        self.do(f"""mkdir cells/77-Vulcan cells/probe; echo Hot > cells/77-Vulcan/text; ln -s ../../../cells/77 {RANK}/1.5-first
                    mkdir cells/60-Blank; echo Sixty > cells/60-Blank/text; mv {RANK}/003-Venus {RANK}/4.5""")
        self.assertEqual(names(self.point / RANK)[1:6], ["001-The-solar-system", "1.5-first", "002-Mercury", "004-Earth", "4.5"])
        self.assertEqual(os.readlink(self.point / "home/d.2+"), "../77-Vulcan")
        self.assertEqual(self.complaints(self.point), [])
        self.assertEqual([self.stored(self.source, path) for path in ("cells/77/text", "cells/60/text", "dimensions/d.2/1/002/id")],
                         ["Hot\n", "Sixty\n", "77\n"])

    def test_a_new_label_is_no_edit_and_links_follow_it(self):
        files = files_of(self.source)
        walk(self.point)
        self.do("mv cells/5-Mars cells/5-red-planet")
        self.assertEqual(os.readlink(self.point / "cells/39-Phobos/d.moons-"), "../5-red-planet")
        self.assertEqual(self.do("find . -xtype l").stdout, "")
        self.unmount(self.point)
        self.assertEqual(files_of(self.source), files)

    def test_versions_sort_in_their_order_and_have_their_dates(self):
        for turn in range(9):
            self.do(f"echo {turn} > cells/5-Mars/text; relicfs sync .")
        listed = names(self.point / "versions")
        self.assertEqual((listed, len(listed)), (sorted(listed), 12))
        for name in listed:
            self.assertEqual(name[4:], (self.point / "versions" / name / "time").read_text()[:19].replace(":", "-") + "Z")

    def test_only_one_link_through_time_is_listed(self):
        cell, = self.point.glob("cells/19-*")
        self.assertEqual([name for name in names(cell) if "version" in name], ["d.content-version-"])
        self.assertEqual((cell / "d.content-version-/text").read_text(), "ninth planet\n")
        for turn in range(3):
            self.assertTrue((cell / "d.version-/text").exists() and (cell / "d.cell-version-/d.version+/text").exists())
            self.do(f"echo {turn} > {cell}/text; relicfs sync .")
        self.assertEqual((cell / "d.version-/text").read_text(), "1\n")

    def test_a_deleted_cell_keeps_its_label_in_the_past(self):
        self.do("rm -r cells/4-Earth")
        self.unmount(self.point)
        self.point = self.mount(self.source)
        self.do("mkdir cells/4; cp versions/004*/space/cells/4-Earth/text cells/4")
        self.assertEqual((self.point / "cells/4/text").read_text(), "Earth\n")

    def test_a_cell_can_be_copied_to_a_new_id(self):
        self.do("mkdir cells/90-Copy; cp cells/5-Mars/text cells/90-Copy; ln -b -s ../90 cells/5-Mars/d.3+")
        self.assertEqual((self.point / "cells/5-Mars/d.3+/text").read_text(), "Mars\n")


class Xpat(Labelled):
    def test_a_set_can_be_copied_with_labels_that_are_out_of_date(self):
        point = self.open("xpat")
        self.do("""sed -i 's/4 March/9 May/' regions/DATE/002-4-March.txt; cp -r regions/DATE regions/DAY
                   diff -r regions/DATE regions/DAY""")
        self.assertEqual(self.complaints(point), [])
        self.assertEqual(self.stored(self.source, "regions/DAY/002.txt"), "<DATE>9 May</DATE>\n")

    def test_a_region_that_comes_back_shows_in_a_folder_that_has_risen(self):
        point = self.open("xpat")
        self.do("""ls -R structure; cp regions/SHIP/001* ../keep; : > regions/SHIP/001-Marigold.txt; rm regions/ENTRY/001*; ls -R structure
                   cat ../keep > regions/SHIP/001-Marigold.txt""")
        self.assertEqual(names(point / "structure/001.003-P-The-Marigold-passed"), ["text", "001-SHIP-Marigold"])

    def test_tags_and_entities_are_left_out(self):
        (self.dir / "tree/regions/A-B").mkdir(parents=True)
        text = f'<a {"x=1 " * 80}><!-- note --><b>Caf&eacute;</b>&amp;&gt.1 < 2 3</a><a></a>'
        (self.dir / "tree/text").write_text(text)
        (self.dir / "tree/regions/A-B/ranges").write_text(f"0 {len(text) - 8}\n{len(text) - 7} {len(text) - 1}\n")
        self.relicfs("pack", "xpat", "tree", "a.dd")
        point = self.mount(self.dir / "a.dd")
        self.assertEqual(names(point / "regions/A-B"), ["001-Cafe-1-2.txt", "002.txt", "ranges"])
        self.assertEqual(os.readlink(point / "structure/001-A-B-Cafe-1-2/text"), "../../regions/A-B/001-Cafe-1-2.txt")


class GoldEd(Labelled):
    def setUp(self):
        super().setUp()
        self.source = self.dir / "c.syntax"
        self.relicfs("pack", "golded", "-", self.source, input=SYNTAX)
        self.point = self.mount(self.source)
        self.words = self.point / "004-570-keywords.words"
        self.colour = self.point / "002-560-text-colour.rgb"

    def saved(self):
        self.sync(self.point)
        return self.source.read_bytes()

    def test_only_what_fits_is_respelt(self):
        self.assertEqual([name for name in names(self.point) if name[0] == "0"],
                         ["001-559-style", self.colour.name, "003-561-background-colour.int", self.words.name,
                          "005-570-keywords-named", "006-570-keywords.bin"])
        self.assertEqual(names(self.point / "005-570-keywords-named"), ["name", "value.words"])
        self.assertEqual((self.point / "001-559-style/001-560-text-colour.rgb").read_text(), "#FF0000\n")
        self.assertEqual(self.words.read_text(), '0 "else"\n2 "gr\u00fcn"\nbytes 00 00 00 00\n')

    def test_a_colour_is_stored_blue_first(self):
        for typed, shown, stored in (("#102030", "#102030", "302010"), (" #aBc\r\n", "#AABBCC", "ccbbaa")):
            self.colour.write_text(typed)
            self.assertEqual(self.colour.read_text(), shown + "\n")
            self.assertIn(bytes.fromhex("00" + stored), self.saved())
        for junk in "255", "0x0000FF", "#12345", "#1234567", "red", "#-12345", "# 123456":
            self.do(f"echo {shlex.quote(junk)} > {self.colour.name}", status=1)
        self.assertEqual(self.colour.read_text(), "#AABBCC\n")
        self.assertIn("is not a colour such as", self.log(self.point))

    def test_a_word_can_be_appended(self):
        self.do(f"""echo '1 "auto"' >> {self.words.name}; echo '0 "new"' > 9-570.words""")
        self.assertEqual(self.words.read_text(), '0 "else"\n2 "gr\u00fcn"\n1 "auto"\nbytes 00 00 00 00\n')
        self.assertIn(b"\0\4\0\1auto\0\0\0\0\0\0", self.saved())
        self.assertIn(b"\0\3\0\0new\0\0\0\0\0", self.saved())
        self.assertIn('was sorted, and is no longer: "auto" follows', self.log(self.point))
        reference("golded").parse(self.saved())
        self.do(f"echo junk >> {self.words.name}", status=1)
        self.assertIn("line 5", self.log(self.point))

    def test_renaming_converts_and_keeps_the_value(self):
        before = self.saved()
        for file, suffix, content in ((self.colour, ".int", b"8405247\n"), (self.point / "005-570-keywords-named/value.words", ".bin", b""),
                                      (self.words, ".bin", b"\0\4\0\0else\0\0\0\4\0\2gr\xfcn\0\0\0\0\0\0")):
            text = file.read_text()
            other = file.rename(file.with_suffix(suffix))
            self.assertEqual((other.read_bytes(), file.exists(), self.saved()), (content, False, before))
            self.assertEqual(other.rename(file).read_text(), text)
        for name, suffix in ("003-561-background-colour.int", ".rgb"), ("006-570-keywords.bin", ".words"):
            self.assertFails(errno.EBADMSG, os.rename, self.point / name, (self.point / name).with_suffix(suffix))
        self.assertEqual(self.saved(), before)

    def test_to_another_type_the_text_goes(self):
        self.assertEqual(self.colour.rename(self.colour.with_suffix(".txt")).read_text(), "#FF4080\n")
        self.assertIn(b"#FF4080\0", self.saved())
        self.colour.with_suffix(".txt").rename(self.colour)
        self.assertIn(b"\0\x80\x40\xff", self.saved())

    def test_an_edit_of_the_whole_text_shows(self):
        walk(self.point)
        self.do("sed -i 's/0x8040FF/0x2000000/; s/else/elif/; s/^\t559/\t556/' @document.txt")
        self.assertEqual((self.colour.read_text(), self.words.read_text()[:8]), ("33554432\n", '0 "elif"'))
        self.assertIn("001-556-pen-style", names(self.point))

    def test_pack_names_the_file_that_is_wrong(self):
        self.relicfs("unpack", self.source, "tree", "-o", "labels")
        self.relicfs("pack", "golded", "tree", "again")
        self.assertEqual((self.dir / "again").read_bytes(), self.source.read_bytes())
        (self.dir / "tree" / self.colour.name).write_text("red\n")
        self.assertRegex(self.relicfs("pack", "golded", "tree", "bad", status=1).stderr, r"text-colour\.rgb: \"red\" is not a colour")


class Commands(Case):
    def assertPacksAlike(self, name, source):
        """A labelled tree makes the source that the plain one makes."""
        with self.roomy_folder() as folder:
            for way, options in ("plain", []), ("labelled", ["-o", "labels"]):
                os.mkdir(f"{folder}/{way}")
                self.relicfs("unpack", source, f"{folder}/{way}/tree", *options)
                self.relicfs("pack", name, f"{folder}/{way}/tree", f"{folder}/{way}/{source.name}")
            self.assertEqual(self.run_program("find", f"{folder}/labelled/tree", "-xtype", "l").stdout, "")
            self.assertEqual(*([line for line in self.relicfs("dump", f"{folder}/{way}/{source.name}").stdout.splitlines()
                                if "/time\t" not in line] for way in ("plain", "labelled")))

    def test_pack_takes_a_labelled_tree(self):
        for name, (sample, _) in EDITABLE.items():
            with self.subTest(name):
                self.assertPacksAlike(name, SAMPLES / sample)

    @needs_shared
    def test_pack_takes_those_of_real_files(self):
        for name, pattern in ("golded", "golded/cubic/**/*.syntax"), ("zigzag", "zigzag/features"), ("aqua", "aqua/modules/*.celmod"):
            sources = sorted(CORPUS.glob(pattern))[:3]
            self.assertTrue(sources)
            for source in sources:
                with self.subTest(source.name):
                    self.assertPacksAlike(name, source)

    def test_pack_takes_a_labelled_mount(self):
        for name, (sample, text) in EDITABLE.items():
            self.relicfs("pack", name, self.mount(SAMPLES / sample, "ro,labels"), f"{name}.dd")
            self.assertEqual(self.stored(f"{name}.dd", text), self.stored(SAMPLES / sample, text))

    def test_a_cell_with_a_number_in_its_name_is_new_unless_the_tree_has_labels(self):
        self.shell("mkdir -p tree/cells/{1,50-Io}; echo Io > tree/cells/50-Io/text; ln -s ../50-Io tree/cells/1/d.1+")
        for options, cell in ([], "2\n"), (["-o", "labels"], "50\n"):
            self.relicfs("pack", "zigzag", "tree", f"space{len(options)}", *options)
            self.assertEqual(self.stored(f"space{len(options)}", "home/d.1+/id"), cell)
        self.shell("mkdir tree/cells/50-Europa")
        self.assertIn("the same id", self.relicfs("pack", "zigzag", "tree", "twice", "-o", "labels", status=1).stderr)

    def test_every_command_that_reads_a_tree_takes_the_option(self):
        source = self.copy(SAMPLES / "planets")
        self.assertIn("cells/5-Mars/d.moons+\t-> ../39-Phobos\n", self.relicfs("dump", source, "-o", "labels").stdout)
        self.assertEqual(self.relicfs("cat", source, "cells/*-Phobos/text", "-o", "labels").stdout, "Phobos\n")
        self.assertEqual(self.relicfs("check", source, "-o", "labels").stdout, self.relicfs("check", source).stdout)
        self.shell("VISUAL='sed -i s/Mars/Ares/' relicfs edit planets cells/5-Mars/text -o labels")
        self.assertEqual(self.stored(source, "cells/5/text"), "Ares\n")


class Open(Case):
    def setUp(self):
        super().setUp()
        self.require_fuse()

    def test_it_is_mount_with_labels(self):
        self.copy(SAMPLES / "planets")
        result = self.relicfs("open", "planets", "-o", "ro")
        self.assertEqual((result.stdout, result.stderr), ("./planets.d\n", ""))
        self.assertFails(errno.EROFS, (self.dir / "planets.d/cells/5-Mars/text").write_text, "x")
        self.assertRegex(self.relicfs("open", "missing", status=1).stderr, r"^relicfs: cannot open missing: .*\n$")
        self.relicfs("open", status=2)

    def screen(self, *words):
        command = shlex.join(["env", f"XDG_STATE_HOME={self.state.parent}", str(PROGRAM), "open", *words])
        with in_terminal(self, f"cd {self.dir}; {command}") as terminal:
            terminal.press(then="ended")
            return terminal.tmux("capture-pane", "-p", "-J").stdout

    def test_on_a_terminal_it_says_what_to_try_and_all_of_that_works(self):
        self.copy(SAMPLES / "planets", "my planets")
        screen = self.screen("my planets")
        self.assertRegex(screen, r"^my planets is a ZigZag space: 50 cells, ")
        commands = re.findall(r"(?m)^  (.*?) +# ", screen)
        self.assertEqual(len(commands), 5)
        for command in commands:
            self.shell(command.replace("xdg-open", "cat").replace("less", "cat").replace("WORD", "mars"))
        self.assertFalse((self.dir / "my planets.d").exists())

    def test_it_counts_the_documents_of_a_folder_and_leaves_failures_to_the_mount(self):
        self.gather([SAMPLES / name for name in ("harbour.tioga", "Tides.mesa", "toolbar.gadgets")], "archive")
        self.assertIn("archive is a folder with 3 documents: 1 golded, 2 tioga.\n", self.screen("archive"))
        (self.dir / "cut").write_bytes((SAMPLES / "toolbar.gadgets").read_bytes()[:40])
        self.assertRegex(self.screen("cut"), r"^relicfs: cannot mount cut: .*\nended 1\s*$")

    def test_a_source_called_open_goes_on_mounting(self):
        self.copy(SAMPLES / "toolbar.gadgets", "open")
        self.copy(SAMPLES / "harbour.tioga")
        (self.dir / "m").mkdir()
        for words, point, name in ((["open"], "open.d", "004-1365"), (["open", "m", "-o", "ro"], "m", "004-1365"),
                                   (["open", "open"], "open.d", "004-1365-buttons"), (["open", "open", "m"], "m", "004-1365-buttons"),
                                   (["open", "harbour.tioga"], "harbour.tioga.d", "@document.txt")):
            self.relicfs(*words)
            self.assertIn(name, names(self.dir / point))
            self.unmount(self.dir / point)

    def test_a_file_called_open_that_is_no_source_is_not_in_the_way(self):
        (self.dir / "open").write_text("notes\n")
        self.copy(SAMPLES / "planets")
        self.assertEqual(self.relicfs("open", "planets").stdout, "./planets.d\n")

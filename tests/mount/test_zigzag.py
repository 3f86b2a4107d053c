"""ZigZag's operations, editors and recipes, with real commands in a mount of the sample."""

import os
import re
import sys

from harness import ROOT, SAMPLES, Case, walk

sys.path.append(str(ROOT / "tests" / "bench"))
import make_zigzag  # noqa: E402

PLANETS = "Mercury Venus Earth Mars Jupiter Saturn Uranus Neptune Pluto".split()
VIM = "vim -N -u NONE -i NONE -es -c 'set backupskip= backupcopy={copy}' -c '{edit}' -c wq {path}"


class SampleCase(Case):
    def setUp(self):
        super().setUp()
        self.source = self.copy(SAMPLES / "planets")
        self.top = self.mount(self.source)

    def sh(self, script, **more):
        return self.shell(script, cwd=self.top, **more).stdout

    def lines(self, path):
        return (self.top / path).read_text().splitlines()

    def names(self, path):
        return sorted(os.listdir(self.top / path))

    def one_save(self, script):
        """Runs one operation, which must add one timestamp and change no byte that the files had."""
        self.sync(self.top)
        versions, files = len(self.names("versions")), walk(self.source)
        self.sh(script)
        self.sync(self.top)
        self.assertEqual(len(self.names("versions")), versions + 1, script)
        for name, old in files.items():
            self.assertTrue((self.source / name).read_bytes().startswith(old), name)

    def refused(self, script, cause):
        self.sync(self.top)
        files = walk(self.source)
        self.assertNotEqual(self.shell(script, cwd=self.top, status=None).returncode, 0, script)
        self.sync(self.top, status=None)
        self.assertIn(cause, self.log(self.top))
        self.assertEqual(walk(self.source), files)

    def remount(self):
        self.unmount(self.top)
        self.top = self.mount(self.source)


class Operations(SampleCase):
    def test_new_cell(self):
        self.one_save("mkdir cells/moon")
        self.assertEqual(self.names("cells/moon"), [])
        self.one_save("echo Luna > cells/moon/text")
        self.assertEqual(self.lines("cells/moon/id"), ["51"])
        self.remount()
        self.assertEqual(self.lines("cells/51/text"), ["Luna"])

    def test_connect_and_break(self):
        self.assertEqual(self.names("dimensions/d.moons"), ["4", "5"])
        self.one_save("ln -sfn ../41 cells/4/d.moons+")
        self.assertEqual(self.sh("readlink cells/41/d.moons-"), "../4\n")
        self.assertNotIn("d.moons-", self.names("cells/38"))
        self.assertEqual(self.lines("dimensions/d.moons/4/outline.txt"), ["Earth", "spring"])
        self.one_save("rm cells/4/d.moons+")
        self.assertNotIn("d.moons-", self.names("cells/41"))
        self.assertEqual(self.names("dimensions/d.moons"), ["5"])

    def test_a_new_dimension_is_registered(self):
        self.one_save("ln -s ../3 'cells/4/twin of+'")
        self.remount()
        self.assertIn("twin of", self.lines("dimensions/d.masterdim/1/outline.txt"))
        self.assertEqual(self.lines("dimensions/twin of/4/outline.txt"), ["Earth", "Venus"])

    def test_refusals_write_nothing(self):
        self.refused("ln -sfn ../5 cells/2/d.2+", "cells/5/d.2- already leads to 4")
        self.refused("ln -s ../5 cells/2/CONTENT+", "cannot name a dimension")
        self.refused("printf %65536s x > cells/2/text", "limit for a cell is 65535")
        self.refused("echo junk > cells/49/span", "not a span")
        self.refused("echo yes > dimensions/d.seasons/44/ring", "must be empty")
        self.refused(r"printf 'a\n\tb\n' | cat > dimensions/d.1/2/outline.txt", "line 2")
        self.refused("rm -r cells/1", "home cell")
        self.assertEqual(self.lines("home/d.2+/text"), ["Mercury"])

    def test_clone(self):
        self.sh("mkdir cells/twin; ln -s ../4 cells/twin/d.clone-")
        self.assertEqual(self.sh("readlink cells/twin/text"), "../4/text\n")
        self.one_save("sed -i s/Earth/Terra/ cells/twin/text")
        self.assertEqual(self.sh("cat cells/4/text cells/twin/text; readlink cells/twin/text"), "Terra\nTerra\n../4/text\n")
        self.assertEqual(self.sh("grep -rl Terra cells"), "cells/4/text\n")

    def test_insert_take_out_and_hop(self):
        self.one_save("ln -s ../../../cells/38 dimensions/d.moons/5/2.5")
        self.assertEqual(self.names("dimensions/d.moons"), ["5"])
        self.one_save("rm dimensions/d.moons/5/001")
        self.one_save("mv dimensions/d.moons/5/003 dimensions/d.moons/5/000")
        self.one_save("ln -sfn ../../../cells/41 dimensions/d.moons/5/002")
        self.assertEqual(self.names("dimensions/d.moons/5"), ["000", "002", "2.5", "outline.txt"])
        self.remount()
        self.assertEqual(self.lines("dimensions/d.moons/40/outline.txt"), ["Deimos", "spring", "Moon"])

    def test_a_new_rank(self):
        self.sh("mkdir dimensions/d.3/giants; ln -s ../../../cells/6 dimensions/d.3/giants/1")
        self.one_save("ln -s ../../../cells/7 dimensions/d.3/giants/2")
        self.assertEqual(self.lines("dimensions/d.3/giants/outline.txt"), ["Jupiter", "Saturn"])

    def test_ring(self):
        self.one_save("touch dimensions/d.moons/5/ring")
        self.assertEqual(self.sh("readlink cells/40/d.moons+"), "../5\n")
        self.one_save("rm dimensions/d.moons/5/ring")
        self.assertNotIn("d.moons+", self.names("cells/40"))

    def test_delete(self):
        self.one_save("rm -r cells/3")
        self.assertFalse((self.top / "cells/3").exists())
        self.assertEqual(self.sh("readlink cells/2/d.2+"), "../4\n")
        self.remount()
        self.assertNotIn("3", self.names("cells"))

    def test_deleting_a_clone_a_cursor_and_a_span(self):
        for cell in 46, 48, 49:
            self.one_save(f"rm -r cells/{cell}")
        self.assertEqual(self.lines("cells/5/text"), ["Mars"])
        self.assertEqual(self.lines("scrolls/text/spans"), ["41 93 50"])

    def test_deleting_a_cell_that_is_its_own_neighbour(self):
        self.sh("ln -s ../3 cells/3/d.3+")
        self.one_save("rm -r cells/3")
        self.assertEqual(self.sh("readlink cells/2/d.2+"), "../4\n")

    def test_deleting_a_clone_that_hides_a_span(self):
        self.sh("ln -s ../49 cells/2/d.clone+")
        self.one_save("rm -r cells/49")
        self.assertEqual(self.lines("cells/2/text"), ["Mercury"])

    def test_removing_and_copying_a_rank(self):
        self.sh("mkdir dimensions/d.4; cp -r dimensions/d.seasons/44 dimensions/d.4/")
        self.one_save("rm -r dimensions/d.seasons/44")
        self.remount()
        self.assertEqual(self.names("dimensions/d.seasons"), [])
        self.assertEqual(self.sh("cat dimensions/d.4/44/{ring,outline.txt}"), "winter\nspring\nsummer\nautumn\n")

    def test_moving_a_cursor_leaves_the_others(self):
        self.sh("mkdir cells/other; ln -s ../4 cells/other/accursed")
        self.one_save("ln -sfn ../9 cells/48/accursed")
        self.assertEqual(self.sh("readlink cells/48/accursed cells/other/accursed"), "../9\n../4\n")

    def test_deleting_the_cell_under_a_cursor_moves_the_cursor(self):
        self.sh("ln -sfn ../3 cells/48/accursed")
        refuge = self.sh("readlink cells/3/d.1- || readlink cells/3/d.1+")
        self.one_save("rm -r cells/3")
        self.assertNotIn("point at no cell", self.log(self.top))
        self.remount()
        self.assertEqual(self.sh("readlink cells/48/accursed"), refuge)

    def test_the_list_of_dimensions_never_becomes_a_ring(self):
        files = walk(self.source)
        self.sh("touch dimensions/d.masterdim/1/ring || true")
        self.wait_until(lambda: "GZigZag hangs" in self.log(self.top))
        self.sh("rm -f dimensions/d.masterdim/1/ring")
        self.refused("echo > dimensions/d.masterdim/1/ring", "GZigZag hangs")
        self.refused("ln -s ../$(cat $(ls -d dimensions/d.masterdim/1/0* | tail -1)/id) cells/1/d.masterdim-", "GZigZag hangs")
        self.assertEqual(walk(self.source), files)

    def test_span(self):
        self.one_save("echo text.0:text.10 > cells/2/span")
        self.assertEqual(self.lines("cells/2/text"), ["Mars is red"])
        self.assertIn("0 10 2", self.lines("scrolls/text/spans"))

    def test_nul_and_an_unpaired_surrogate_survive(self):
        text = "a\0b\U000fd800\U0001f600\n"
        (self.top / "cells/2/text").write_text(text)
        self.remount()
        self.assertIn(b"a\xc0\x80b\xed\xa0\x80\xed\xa0\xbd\xed\xb8\x80", (self.source / "CONTENT").read_bytes())
        self.assertEqual((self.top / "cells/2/text").read_text(), text)


class Editors(SampleCase):
    def test_each_way_to_save_a_text_is_one_save(self):
        ways = ["echo {word} > {path}", "sed -i s/.*/{word}/ {path}", "mv {path} {path}~; echo {word} > {path}; rm {path}~",
                "echo {word} > ../new; install -m 644 ../new {path}"]
        for number, way in enumerate(ways):
            self.one_save(way.format(word=f"word{number}", path="cells/3/text"))
            self.assertEqual(self.lines(f"versions/{5 + number}/changes"), [f"3\ttext\tword{number}"])

    def test_sed_edits_an_outline_whose_head_changes(self):
        self.one_save("cd dimensions/d.2/1; sed -i -e 1d -e 's/Pluto/Pluto, a dwarf/' -e '/Mars/a Ceres' outline.txt")
        self.one_save("cd dimensions/d.2/1; sed -i 1d outline.txt")
        self.assertEqual(self.sh("readlink dimensions/d.2/1/001"), "../../../cells/3\n")
        self.assertEqual(self.sh("cat cells/5/d.2+/text cells/10/text"), "Ceres\nPluto, a dwarf\n")
        self.assertTrue((self.top / "dimensions/d.2/1/outline.txt").is_symlink())

    def test_vim_edits_a_text_and_an_outline(self):
        for copy in "yes", "no", "auto":
            self.one_save(VIM.format(copy=copy, edit="s/$/!/", path="cells/2/text"))
            self.one_save(VIM.format(copy=copy, edit="1m$ | w", path="dimensions/d.2/1/outline.txt"))
        self.unmount(self.top)
        self.top = self.mount(self.source)
        self.assertEqual(self.lines("dimensions/d.2/4/outline.txt"), [*PLANETS[2:], "The solar system", "Mercury!!!", "Venus"])


class History(SampleCase):
    def test_the_new_version_is_there_at_once(self):
        walk(self.top)
        self.assertEqual(self.lines("cells/19/d.version-/text"), ["ninth planet"])
        self.one_save("echo plutoid > cells/19/text")
        for link in "d.version-", "d.cell-version-", "d.content-version-":
            self.assertEqual(self.lines(f"cells/19/{link}/text"), ["dwarf planet"])
        self.assertEqual(self.lines("versions/4/space/cells/19/d.content-version+/text"), ["plutoid"])
        self.assertEqual((self.top / "cells/19").stat().st_mtime, (self.top / "versions/5").stat().st_mtime)

    def test_the_past_is_read_only(self):
        past = self.mount(self.source, "at=3")
        for top in past, self.top / "versions/3/space":
            self.assertEqual((top / "cells/19/text").read_text(), "ninth planet\n")
            for command in "echo x > cells/19/text", "mkdir cells/x", "rm cells/2/d.1+", "rm dimensions/d.2/1/001":
                self.shell(command, cwd=top, status=1)

    def test_the_recipes_of_the_manual(self):
        page = (ROOT / "man" / "relicfs-zigzag.5.md").read_text()
        blocks = re.findall(r"(?:^    .*\n)+", page.split("# RECIPES")[1].split("\n# ")[0], re.MULTILINE)
        rank, table, _, changes, _, _ = (self.sh(block) for block in blocks)
        self.assertEqual(rank.splitlines(), ["The solar system", *PLANETS] * 2)
        self.assertEqual(table.splitlines()[3], "Earth\trocky planet\t365 days")
        self.assertEqual(self.sh("cat dimensions/d.2/probes/00?/{,d.1+/}text"), "Voyager\nGalileo\n1977\n1989\n")
        self.assertEqual(changes, "versions/2/changes:19\ttext\tninth planet\nversions/4/changes:19\ttext\tdwarf planet\n"
                                  "2006-08-24T14:00:00.000Z\n")
        self.assertEqual(self.lines("cells/19/text"), ["ninth planet"])
        self.assertEqual(self.sh("cat dimensions/d.2/1/outline.txt cells/4/d.moons+/text").splitlines(),
                         ["The solar system", *PLANETS, "Moon"])


class Sources(Case):
    def test_a_torn_tail_mounts_read_only(self):
        source = self.copy(SAMPLES / "planets")
        os.truncate(source / "CONTENT", (source / "CONTENT").stat().st_size - 3)
        self.assertIn("cut short", self.relicfs("check", source, status=1).stdout)
        top = self.mount(source)
        self.assertEqual((top / "cells/19/text").read_text(), "ninth planet\n")
        self.shell("echo x > cells/19/text", cwd=top, status=1)

    def test_check_reports_an_abandoned_save_and_one_sided_links(self):
        source = self.copy(SAMPLES / "planets")
        make_zigzag.append_run(source, "d.2", 5, [make_zigzag.record(b"d+", 2)])
        report = self.relicfs("check", source).stdout
        self.assertIn("a save was abandoned", report)
        self.assertIn("one-sided links on d.2: 1", report)

    def test_a_scroll_outside_the_space_is_not_opened(self):
        source = self.copy(SAMPLES / "planets")
        (source / "STRSCR_text").rename(self.dir / "outside")
        (source / "STRSCR_text").symlink_to("../outside")
        top = self.mount(source)
        self.assertEqual((os.listdir(top / "scrolls"), (top / "cells/49/text").read_text()), ([], ""))

    def test_an_absurd_file_is_refused(self):
        for name in "CONTENT", "d.1", "STRSCR_text":
            os.truncate(self.copy(SAMPLES / "planets", f"with-{name}") / name, 2**40)
            result = self.relicfs("check", f"with-{name}", status=1)
            self.assertRegex(result.stdout + result.stderr, f"{name}.* has {2**40} bytes, but the limit")

    def test_a_new_space_can_be_filled(self):
        self.relicfs("new", "zigzag", "fresh")
        top = self.mount(self.dir / "fresh")
        self.shell("mkdir cells/a; echo first > cells/a/text; ln -s ../a home/d.1+", cwd=top)
        self.unmount(top)
        self.assertEqual(self.relicfs("cat", "fresh", "dimensions/d.1/1/outline.txt").stdout, "HOME\nfirst\n")

    def test_a_generated_grid(self):
        make_zigzag.grid(self.dir / "grid", 27, saves=2, side=3)
        top = self.mount(self.dir / "grid")
        self.assertEqual((top / "home/d.2+/d.1+/d.2+/d.3+/text").read_text(), "cell 13\n")
        self.assertEqual(len(os.listdir(top / "dimensions/d.3")), 9)

"""Editing an AqUa file with the shell's tools."""

import os
import re
import shutil

import harness
from harness import SAMPLES
from test_aqua_corpus import Shown, Stored, text_of

SAMPLE = SAMPLES / "observatory.sd"


class Editing(harness.Case):
    def setUp(self):
        super().setUp()
        self.source = self.copy(SAMPLE)
        self.point = self.mount(self.source)

    def do(self, script, **more):
        return self.shell(script, cwd=self.point, **more).stdout

    def saved(self, status=0):
        """The tree of the next mount. The reference reader must load the same."""
        self.unmount(self.point, status=status)
        self.point = self.mount(self.source)
        self.assertEqual(text_of(Stored().file(self.source)), text_of(Shown().value(self.point, [])))
        return harness.walk(self.point)

    def assert_unchanged(self, status=0):
        self.unmount(self.point, status=status)
        self.assertEqual(self.source.read_bytes(), SAMPLE.read_bytes())

    def test_grep_finds_a_shared_value_once(self):
        self.assertEqual(self.do("grep -rl refractor ."), "./telescopes/refractor/kind.atom\n")
        self.assertEqual(self.do("cat nights.list/001/telescope.link/aperture.int"), "150\n")

    def test_sed_changes_one_use_of_an_atom(self):
        self.do("sed -i s/refractor/lens/ telescopes/refractor/kind.atom; sed -i s/Friday/Sunday/ notice.txt")
        tree = self.saved()
        self.assertEqual(tree["telescopes/refractor/kind.atom"], b"lens\n")
        self.assertIn(b"Sunday", tree["notice.txt"])

    def test_each_way_to_save_keeps_ids_slot_order_setters_and_links(self):
        self.do("ln -s notice.txt sign.link")
        self.sync(self.point)
        linked = self.source.read_bytes()
        for name in ("visitors.int", "notice.txt", "filters.list/002.atom", "nights.list/@name"):
            shutil.copyfile(self.point / name, self.dir / "old")
            for save in ("cat > $f", "cat > $f.new; mv $f.new $f", "mv $f $f~; cat > $f; rm $f~", "rm $f; cat > $f"):
                with self.subTest(name=name, save=save):
                    self.do(f"f={name}; echo 5 | {{ {save}; }}")
                    self.sync(self.point)
                    self.assertNotEqual(self.source.read_bytes(), linked)
                    self.do(f"f={name}; {{ {save}; }} < {self.dir}/old")
                    self.sync(self.point)
                    self.assertEqual(self.source.read_bytes(), linked)

    def test_mv_retypes_renames_reorders_and_moves(self):
        self.do("""mv visitors.int guests.float; mv name.atom site/title.txt; mv filters.list/003.atom filters.list/0.atom
                   mv open.bool filters.list/1.5.bool; mv telescopes site/instruments""")
        self.assertEqual(self.do("cat nights.list/001/telescope.link/kind.atom"), "refractor\n")
        tree = self.saved()
        self.assertEqual((tree["guests.float"], tree["@actions"]), (b"1284.0\n", b"guests:\t1\tguests\n"))
        self.assertEqual(tree["site/title.txt"], b"Kestrel Hill Observatory\n")
        self.assertEqual(self.do("cat filters.list/*"), "blue\nred\ntrue\ngreen\n")

    def test_mv_onto_another_cell_is_refused(self):
        with self.assertRaises(FileExistsError):
            os.rename(self.point / "filters.list/001.atom", self.point / "filters.list/002.atom")
        self.assert_unchanged(status=None)

    def test_ln_shares_objects_and_data_items(self):
        self.do("""ln -s ../../telescopes/reflector nights.list/002/telescope.link; ln -s ../site telescopes/site.link
                   ln -s visitors.int guests.link; sed -i s/1284/1300/ guests.link
                   ln -sfn ../../site nights.list/001/telescope.link""")
        tree = self.saved()
        self.assertEqual(tree["nights.list/002/telescope.link"], "../../telescopes/reflector")
        self.assertEqual(tree["nights.list/001/telescope.link"], "../../site")
        self.assertEqual((tree["telescopes/site.link"], tree["guests.link"], tree["visitors.int"]),
                         ("../site", "visitors.int", b"1300\n"))

    def test_cp_copies_a_dictionary_and_a_list(self):
        self.do("""echo 'altitude: 1 altitude' > site/@actions; ln -s altitude.int site/a.link
                   cp -r site annex; cp -r nights.list spring.list; cp -a telescopes spares""")
        self.saved()
        self.do("diff -r site annex; diff -r --no-dereference nights.list spring.list; diff -r telescopes spares")

    def test_rm_of_a_first_use_moves_the_object_to_its_next(self):
        self.do("ls -lR > /dev/null; rm -r telescopes/refractor")
        self.assertEqual(self.do("ls nights.list/001; cat nights.list/001/telescope/aperture.int"),
                         "remark.txt\ntarget.atom\ntelescope\n150\n")
        self.do("echo 160 > nights.list/001/telescope/aperture.int")
        tree = self.saved()
        self.assertEqual(tree["nights.list/001/telescope/aperture.int"], b"160\n")
        self.assertEqual(tree["nights.list/001/telescope/kind.atom"], b"refractor\n")
        self.assertNotIn("telescopes/refractor", tree)

    def test_rm_of_a_folder_spares_what_is_used_elsewhere(self):
        self.do("ln -s ../../telescopes/reflector/ratio.float nights.list/002/ratio.link; rm -r telescopes")
        tree = self.saved()
        self.assertEqual(tree["nights.list/001/telescope/ratio.float"], b"8.0\n")
        self.assertEqual(tree["nights.list/002/ratio.float"], b"4.5\n")

    def test_rm_of_a_folder_that_holds_every_use_and_a_setter(self):
        self.do("""mkdir -p box/a; echo 1 > box/a/n.int; echo 2 > box/v.int; echo 'v: 1 v' > box/@actions
                   ln -s a box/b.link; ln -s a box/c.link; ln -s v.int box/w.link; ln -s ../../site box/a/out.link; rm -r box""")
        self.assert_unchanged()

    def test_rm_of_a_getter_takes_its_setter(self):
        self.do("rm visitors.int; test ! -e @actions")
        self.assertNotIn("@actions", self.saved())
        self.assertNotIn(b"visitors", self.source.read_bytes())

    def test_values_as_people_save_them(self):
        self.do(r"""printf '\xef\xbb\xbf +042 \r\n\r\n' > visitors.int; echo FALSE > open.bool; echo 54,5 > site/latitude.float
                    printf 'caf\xe9\r\n' > name.atom; printf 'a\r\nb\r\n' | iconv -t UTF-16 > notice.txt; touch site/dome.nil""")
        self.saved()
        self.assertEqual(self.do("cat visitors.int open.bool site/latitude.float name.atom notice.txt site/dome.nil"),
                         "42\nfalse\n54.5\ncafé\na\nb\n")

    def test_what_the_original_would_mangle_is_refused_by_its_limit(self):
        refusals = {"echo 268435456 > visitors.int": "268435455", f"echo {'x' * 127} > name.atom": "126",
                    "echo 1,234 > site/latitude.float": "ambiguous", "echo 1 > big.long": "original cannot read",
                    "echo 'name 8' >> @actions": "0 to 7", "mv notice.txt notice.int": "not a number",
                    "ln -s ../visitors.int site/v.link": "own dictionary", "ln -s .. site/top.link": "cycle"}
        for command, limit in refusals.items():
            with self.subTest(command):
                self.do(command, status=1)
                self.wait_until(lambda: limit in self.log(self.point))
        self.assert_unchanged(status=1)


class Sources(harness.Case):
    def test_pack_says_what_the_original_cannot_take(self):
        self.shell(f"mkdir tree; echo {'x' * 126} > tree/long.atom")
        self.assertEqual(self.relicfs("pack", "aqua", "tree", "fine.sd").stderr, "")
        self.shell(f"echo {'x' * 127} > tree/long.atom")
        self.assertEqual(self.relicfs("pack", "aqua", "tree", "odd.sd").stderr,
                         "relicfs: in odd.sd: atoms of 127 bytes, which the original cannot load: 1\n")

    def test_the_manuals_setter_goes_where_a_modules_methods_look(self):
        self.shell("mkdir -p tree/Root m; echo Module > tree/Type.atom; relicfs pack aqua tree tally.celmod")
        self.require_fuse()
        self.relicfs("mount", "tally.celmod", "m")
        page = (harness.ROOT / "man/relicfs-aqua.5.md").read_text()
        self.shell("\n".join(re.findall(r"^    (echo .*timeout.*)", page, re.MULTILINE)))
        self.unmount(self.dir / "m")
        self.assertEqual([self.stored("tally.celmod", f"Root/{name}") for name in ("timeout.int", "@actions")],
                         ["30\n", "timeout:\t1\ttimeout\n"])

    def test_damage_is_refused_with_its_cause(self):
        whole = SAMPLE.read_bytes()
        for cause, data in {"CRC": whole.replace(b"Saturn", b"Saturm"), "cut short": whole[:-9],
                            "line-end conversion": whole.replace(b"\n", b"\r\n")}.items():
            (self.dir / "damaged.tioga").write_bytes(data)
            self.assertIn(cause, self.relicfs("mount", "damaged.tioga", status=1).stderr)

    def test_a_new_file_is_an_empty_dictionary_in_the_cel_layout(self):
        self.relicfs("new", "aqua", "new.sd")
        self.assertEqual((self.dir / "new.sd").read_bytes()[:-4],
                         b"AqUa SimpleData\n002\nc  \n\0\0\0,{\0\0\0!I\0\0\0\0I\0\0\0\0}")

    def test_pack_names_what_does_not_fit(self):
        self.shell("mkdir -p tree/a.list; echo 1 > tree/big.long; echo x > tree/a.list/001.int")
        self.assertIn("a.list/001.int", self.relicfs("pack", "aqua", "tree", "packed.sd", status=1).stderr)
        self.assertFalse((self.dir / "packed.sd").exists())

    def test_mv_carries_a_folder_into_a_nested_stream(self):
        self.shell("mkdir -p tree/inner.stream tree/box; echo 1999-12-27 > tree/box/day.date; relicfs pack aqua tree packed.sd")
        point = self.mount(self.dir / "packed.sd")
        self.shell("mv box inner.stream/", cwd=point)
        self.unmount(point)
        self.assertEqual(self.relicfs("cat", "packed.sd", "inner.stream/box/day.date").stdout,
                         "1999-12-27T00:00:00.000\n")

"""The key `parent` with an action, on which Cel aborts in saving unless it stands in the top folder."""

from harness import WHOLE_TEXT, Case, reference

CAUSE = 'the key "parent" cannot have action'
START = "parent.int action 2 = 1\npp:\n\tacting.int action 2 = 2\nqq:\n\tparent.int = 3\n\tn.int = 4\n"


class NestedParent(Case):
    def setUp(self):
        super().setUp()
        self.source = self.dir / "a.sd"
        self.relicfs("pack", "aqua", "-", self.source, input=START)

    def test_every_way_in_through_a_mount_is_refused(self):
        original = self.source.read_bytes()
        for command in ("echo 'parent 2' > qq/@actions", "echo 'p%61rent 4' > qq/@actions", "cp @actions qq/",
                        "echo 'parent 1 acting' >> pp/@actions", "mv pp/acting.int pp/parent.int", "mv parent.int pp/",
                        f"sed -i s/acting/parent/ {WHOLE_TEXT}", f"sed -i 's/parent.int = 3/parent.int action 1 = 3/' {WHOLE_TEXT}"):
            with self.subTest(command):
                point = self.mount(self.source)
                status, log = self.shell(command, cwd=point, status=None).returncode, self.log(point)
                self.unmount(point, status=None)
                self.assertNotEqual(status, 0)
                self.assertIn(CAUSE, log)
                self.assertEqual(self.source.read_bytes(), original)

    def test_pack_refuses_it_in_a_text_and_in_a_tree(self):
        result = self.relicfs("pack", "aqua", "-", "b.sd", input=START.replace("acting", "parent"), status=1)
        self.assertRegex(result.stderr, f"line 3: .*{CAUSE} 2")
        self.relicfs("unpack", self.source, "tree")
        (self.dir / "tree/qq/@actions").write_text("parent 2\n")
        self.assertRegex(self.relicfs("pack", "aqua", "tree", "b.sd", status=1).stderr, f"qq/@actions: .*{CAUSE} 2")
        self.assertFalse((self.dir / "b.sd").exists())

    def test_a_file_that_came_with_one_is_reported_and_takes_other_edits(self):
        aqua = reference("aqua")
        stream = aqua.parse(self.source.read_bytes())
        slot, = (slot for slot in stream.root[b"qq"].slots if slot.key.data == b"parent")
        slot.action = 2
        self.source.write_bytes(aqua.serialize(stream))
        self.assertIn("aborts when it saves: 1", self.relicfs("check", self.source).stdout)
        point = self.mount(self.source)
        self.shell(f"""sed -i s/3/5/ qq/parent.int; echo 'n: 1 n' >> qq/@actions; mv qq pp/rr
                       sed -i 's/action 2 = 5/action 2 = 6/; s/n.int = 4/n.int = 7/' {WHOLE_TEXT}""", cwd=point)
        self.unmount(point)
        saved = aqua.parse(self.source.read_bytes()).root[b"pp"][b"rr"]
        self.assertEqual({slot.key.data: (slot.action, saved.items[slot.index]) for slot in saved.slots},
                         {b"parent": (2, 6), b"n": (0, 7), b"n:": (1, 7)})

"""Real editors and tools saving a value. Each changes two separate words, and must leave the same source."""

import os
import shlex

from harness import EDITABLE, SAMPLES, Case, files_of, reference, walk
from terminal import in_terminal
from test_tioga import looks_by_character

VIM = "vim -N -u NONE -i NONE --not-a-term -c 'set backupskip= backupcopy={}' -c '%s/{{a}}/{{A}}/|%s/{{b}}/{{B}}/' -c wq {{f}}"
EMACS = ("emacs -Q --batch {f} --eval '(let ((noninteractive nil) (backup-inhibited nil) (case-fold-search nil))"
         " (search-forward \"{a}\") (replace-match \"{A}\" t) (search-forward \"{b}\") (replace-match \"{B}\" t)"
         " (setq buffer-backed-up nil) (save-buffer))'")
DIFF = "{{ diff -u --label a/{f} --label b/{f} {f} {new} || true; }}"

SAVERS = {
    "vim, moving away": VIM.format("no"),
    "vim, as it chooses": VIM.format("auto"),
    "vim, in place": VIM.format("yes"),
    "emacs": EMACS,
    "ed": "printf '%s\\n' ',s/{a}/{A}/' ',s/{b}/{B}/' w q | ed -s {f}",
    "sed": "sed -i 's/{a}/{A}/; s/{b}/{B}/' {f}",
    "sed with a backup": "sed -i.bak 's/{a}/{A}/; s/{b}/{B}/' {f}",
    "perl": "perl -i -pe 's/{a}/{A}/; s/{b}/{B}/' {f}",
    ">": 'echo "$(cat {new})" > {f}',
    "> after a pause": "{{ sleep 2; cat {new}; }} > {f}",
    "> in pieces": "{{ head -c 7 {new}; tail -c +8 {new}; }} > {f}",
    ">>": "{{ cat {new} >> {f}; }} 3> {f}",
    "tee": "tee {f} < {new} > /dev/null",
    "cp": "cp {new} {f}",
    "cp -a": "cp -a {new} {f}",
    "mv from outside": "cp {new} {new}2; mv {new}2 {f}",
    "mv from beside": "cp {new} new; mv new {f}",
    "rm, and later a new file": "rm {f}; sleep 1.2; cat {new} > {f}",
    "install": "install -m 644 {new} {f}",
    "rsync": "rsync -I {new} {f}",
    "rsync in place": "rsync -I --inplace {new} {f}",
    "patch": DIFF + " > {new}.diff; patch -s -p1 < {new}.diff",
    "git apply": DIFF + " > {new}.diff; git apply {new}.diff",
    "gio": "gio save {f} < {new}",
    "gio with a backup": "gio save --backup {f} < {new}",
}
# These take seconds, so they run on one format only.
SLOW = ("> after a pause", "rm, and later a new file")
# The first two refuse any symlink. The third saves, but then complains that the link is back.
NOT_FOR_LINKS = ("patch", "git apply", "rsync in place")


class Saving(Case):
    timeout = 300

    def save_with(self, script, name, words, path=None, options=None):
        """Edits a fresh copy of a sample, and returns the source."""
        source, point, file = self.mount_sample(name, options)
        file = point / path if path else file
        old = file.read_text()
        new = self.dir / "new"
        wanted = old.replace(words["a"], words["A"]).replace(words["b"], words["B"])
        self.assertEqual([old.count(words["a"]), old.count(words["b"])], [1, 1])
        new.write_text(wanted)
        before = set(walk(point))
        if callable(script):
            script(file, words)
        else:
            result = self.shell(script.format(f=shlex.quote(file.name), new=new, **words), cwd=file.parent)
            self.assertNotRegex(result.stdout + result.stderr if "vim" in script else "", r"\b[EW]\d+:|WARNING")
            self.assertEqual("" if "vim" in script or "emacs" in script else result.stderr, "")
        self.assertEqual(file.read_text(), wanted)
        added = {os.path.basename(path) for path in set(walk(point)) - before if not path.startswith("versions")}
        self.assertLessEqual({name for name in added if "version" not in name}, {f"{file.name}~", f"{file.name}.bak"})
        self.assertNotIn("refused", self.log(point))
        self.assertEqual(self.complaints(point), [])
        return source

    def nano(self, file, words):
        """nano needs a terminal."""
        # Only nano may stand in the mount: what the terminal runs afterwards outlives kill-server.
        with in_terminal(self, f"(cd {shlex.quote(str(file.parent))} && nano --locking {file.name})") as terminal:
            terminal.press(then="[ Read")
            for old, new in (words["a"], words["A"]), (words["b"], words["B"]):
                terminal.press("C-\\", old, "Enter", new, "Enter", then="Replace this instance")
                terminal.press("a", then="Replaced 1")
                # A second save is where nano would warn of a file that changed under it.
                terminal.press("C-s", then="[ Wrote")
            terminal.press("C-x", then="ended 0")

    def all_savers(self, without=()):
        return {**{name: script for name, script in SAVERS.items() if name not in without}, "nano": self.nano}

    def assertAllAgree(self, name, words, without=SLOW, content=files_of, **more):
        first = None
        for saver, script in self.all_savers(without).items():
            with self.subTest(saver):
                source = self.save_with(script, name, words, **more)
                first = first or source
                self.assertEqual(content(source), content(first))
        return first


STYLED = {"a": "water", "A": "tide", "b": "leaves", "B": "sails off"}


class Tioga(Saving):
    def test_every_way_of_saving_keeps_the_looks(self):
        source = self.assertAllAgree("tioga", STYLED, without=())
        self.assertEqual(self.stored(source, "002-Tides/001-High-tide-is-at-noon-and/looks"), "0 8 b\n16 19 i\n30 34 z\n")

    def test_the_reference_reads_those_looks(self):
        tioga = reference("tioga")
        source = self.save_with(SAVERS["sed"], "tioga", STYLED)
        before, after = (tioga.parse(path.read_bytes()) for path in (SAMPLES / "harbour.tioga", source))
        node = after.children[1].children[0]
        self.assertEqual("".join(letters or "." for letters in looks_by_character(node)),
                         "b" * len("High tide") + "." * 7 + "iiii" + "." * 10 + "zzzzz" + "." * len(" sails off an hour later."))
        before.children[1].children[0].text, before.children[1].children[0].runs = node.text, node.runs
        self.assertEqual(after, before)


class Outlines(Saving):
    def test_through_the_link(self):
        source = self.assertAllAgree("tioga", STYLED, without=SLOW + NOT_FOR_LINKS, path="outline.txt")
        self.assertEqual(files_of(source), files_of(self.save_with(SAVERS["cp"], "tioga", STYLED)))

    def test_as_the_file_itself(self):
        source = self.assertAllAgree("tioga", STYLED, path="harbour.tioga", options="outline")
        self.assertEqual(files_of(source), files_of(self.save_with(SAVERS["cp"], "tioga", STYLED)))


class SingleFiles(Saving):
    def test_golded(self):
        source = self.assertAllAgree("golded", {"a": "aus", "A": "von", "b": "Hafen", "B": "Meer"})
        self.assertEqual(source.read_bytes(), (SAMPLES / "toolbar.gadgets").read_bytes().replace(b"aus dem Hafen", b"von dem Meer"))

    def test_aqua(self):
        self.assertAllAgree("aqua", {"a": "clear", "A": "all", "b": "warm", "B": "thick"})


class SeveralFiles(Saving):
    def test_xpat(self):
        self.assertAllAgree("xpat", {"a": "noon", "A": "dusk", "b": "five", "B": "eleven"},
                            content=lambda source: self.relicfs("dump", source).stdout)

    def test_zigzag_makes_one_version_of_one_save(self):
        def cells_and_versions(source):
            lines = self.relicfs("dump", source).stdout.splitlines()
            return [line for line in lines if "/time\t" not in line]
        # Two closes with text are two saves, and so are nano's two.
        self.nano = SAVERS["cp"]
        self.assertAllAgree("zigzag", {"a": "Ea", "A": "No", "b": "th", "B": "way"}, without=SLOW + ("> in pieces",),
                            content=cells_and_versions)


class Others(Case):
    def test_appending(self):
        source, point, file = self.mount_sample("golded")
        self.shell(f"echo more >> {file}; printf 'and more' >> {file}")
        self.assertEqual(file.read_text(), "Grüße aus dem Hafen\nmore\nand more\n")
        self.unmount(point)
        self.assertIn(b"Hafen\nmore\nand more\0", source.read_bytes())

    def test_a_value_that_went_by_being_emptied_comes_back_with_its_name(self):
        source, point, file = self.mount_sample("xpat")
        text, before = file.read_text(), walk(point / "regions")
        file.write_text("\n")
        self.assertFalse(file.exists())
        file.write_text(text)
        self.assertEqual(walk(point / "regions"), before)

    def test_looking_or_saving_the_same_text_leaves_the_source_untouched(self):
        for name in EDITABLE:
            with self.subTest(name):
                source, point, file = self.mount_sample(name)

                def stamps():
                    return [(path, path.stat().st_ino, path.stat().st_mtime_ns) for path in sorted(source.parent.rglob("*"))]
                before = stamps()
                self.shell(f"""vim -N -u NONE -i NONE --not-a-term -c q {file}; emacs -Q --batch {file}; echo q | ed -s {file}
                           vim -N -u NONE -i NONE --not-a-term -c 'set backupskip= backupcopy=no' -c wq {file}
                           sed -i '' {file}; touch {file}; chmod 600 {file}; cp {file} copy; mv copy {file}""")
                self.assertEqual(self.unmount(point).stdout, "")
                self.assertEqual(stamps(), before)

    def test_each_way_of_saving_junk_fails_and_keeps_the_old_value(self):
        source, point = self.mount_copy("toolbar.gadgets")
        (self.dir / "junk").write_text("junk\n")
        for script in ["sed -i s/1/junk/ {f}", "cp {junk} {f}", "install {junk} {f}", "rsync {junk} {f}", "gio save {f} < {junk}",
                       "tee {f} < {junk}", "echo 2 >> {f}", "cp {junk} {junk}2; mv {junk}2 {f}", "printf - | cat > {f}",
                       "vim -N -u NONE -i NONE -es -c 'set backupskip= backupcopy=no' -c s/1/junk/ -c w -c 'q!' {f}"]:
            with self.subTest(script):
                result = self.shell(script.format(f="001-1351.int", junk=self.dir / "junk"), cwd=point, status=None)
                self.assertNotEqual(result.returncode, 0)
                self.assertEqual((point / "001-1351.int").read_text(), "1\n")
        self.unmount(point, status=None)
        self.assertEqual(source.read_bytes(), (SAMPLES / "toolbar.gadgets").read_bytes())

    def test_scratch_files_never_reach_the_source_and_are_kept(self):
        source, point = self.mount_copy("toolbar.gadgets")
        self.shell("echo mine > notes; echo swap > .name.swp; ln -s me@here '.#name'; cp name name~; echo old > gone~", cwd=point)
        self.assertEqual((point / "notes").read_text(), "mine\n")
        self.assertRegex(self.unmount(point).stderr, r"(?s)gone~ is not part .*notes is not part of the document; kept in")
        self.assertEqual((self.kept(), source.read_bytes()), ([b"mine\n", b"old\n"], (SAMPLES / "toolbar.gadgets").read_bytes()))

"""A document's text without a mount, and a folder of documents as texts."""

import errno
import os
import shlex

import test_editors
import inputs
from harness import EDITABLE, SAMPLES, Case, needs_root, walk
from terminal import in_terminal

# For each format, a word of its sample's text and another for it.
WORDS = {"golded": ("Hafen", "Meer"), "tioga": ("ferry", "steamer"), "zigzag": ("Earth", "Terra"), "xpat": ("Fog", "Mist"),
         "aqua": ("clear", "all")}


class Commands(Case):
    def test_cat_and_pack_give_the_same_text(self):
        for name, (sample, _) in EDITABLE.items():
            text = self.relicfs("cat", SAMPLES / sample).stdout
            self.assertIn(WORDS[name][0], text)
            self.relicfs("pack", name, "-", f"packed-{name}", input=text)
            self.assertEqual(self.relicfs("cat", f"packed-{name}").stdout, text)

    def test_a_source_can_come_on_standard_input(self):
        for command, wanted in ("cat", "Hafen"), ("dump", "002-707.txt"), ("check", "golded"):
            self.assertIn(wanted, self.shell(f"cat {SAMPLES}/toolbar.gadgets | TMPDIR=$PWD relicfs {command} -").stdout)
        self.assertEqual(os.listdir(self.dir), [])
        self.assertIn("cannot read -: it is in none", self.shell("echo junk | relicfs cat -", status=1).stderr)

    def test_what_has_no_text_says_so(self):
        self.assertIn("folder of files", self.relicfs("cat", SAMPLES, status=1).stderr)
        self.assertIn("no text view", self.relicfs("cat", SAMPLES / "lighthouse/lighthouse.rgn", status=1).stderr)
        self.assertIn("line 2", self.relicfs("pack", "golded", "-", "new", input="1:\n\tjunk\n", status=1).stderr)
        self.assertIn("the views are", self.relicfs("cat", SAMPLES, "-o", "view=pdf", status=2).stderr)

    def test_unpack_writes_each_document_as_its_text(self):
        self.relicfs("unpack", SAMPLES, "plain", "-o", "view=text")
        for sample, _ in EDITABLE.values():
            self.assertEqual((self.dir / "plain" / sample).read_text(), self.relicfs("cat", SAMPLES / sample).stdout)

    def test_each_preset_packs_to_the_same_bytes(self):
        presets = [path for path in inputs.golded_presets(self.dir) if path.read_bytes().startswith(b"OOP\0")]
        self.assertGreater(len(presets), 20)
        for number, preset in enumerate(presets):
            self.shell(f"relicfs cat {shlex.quote(str(preset))} | relicfs pack golded - {number}")
            self.assertEqual((self.dir / str(number)).read_bytes(), preset.read_bytes(), preset)


class Edit(Case):
    def edit(self, editor, *words, **more):
        self.env.update(VISUAL=editor, EDITOR="false", TMPDIR=str(self.dir))
        return self.relicfs("edit", *words, **more)

    def test_it_saves_the_text_or_one_file(self):
        for name, (old, new) in WORDS.items():
            source = self.copy_sample(name)
            wanted = self.relicfs("cat", source).stdout.replace(old, new)
            self.edit(f"sed -i s/{old}/{new}/", source)
            self.assertEqual(self.relicfs("cat", source).stdout, wanted)
            self.edit("echo mine >", source, EDITABLE[name][1].replace("001-High-water-is-at-noon", "001*"))
            self.assertEqual(self.stored(source, EDITABLE[name][1]), "mine\n")

    def test_nothing_is_written_if_nothing_changed_or_the_editor_failed(self):
        source = self.copy_sample("golded")
        before = source.stat()
        self.assertIn("no change", self.edit("touch", source).stderr)
        kept = self.edit("f() { sed -i s/Hafen/Meer/ $1; false; }; f", source, status=1).stderr.split("your text is in ")[1].strip()
        self.assertIn("Meer", open(kept).read())
        self.assertEqual((source.stat().st_ino, source.stat().st_mtime_ns), (before.st_ino, before.st_mtime_ns))

    def test_a_refusal_gives_the_line_and_keeps_the_text(self):
        source = self.copy_sample("golded")
        self.assertRegex(self.edit("sed -i 2s/1$/junk/", source, status=1).stderr, r"^relicfs: refused .*line 2: .*kept in .*\n$")
        self.assertIn(b"junk", self.kept()[0])
        self.assertEqual(source.read_bytes(), (SAMPLES / "toolbar.gadgets").read_bytes())

    def test_it_holds_the_lock_and_overwrites_nobody(self):
        source = self.copy_sample("golded")
        self.assertIn("being edited", self.edit(f"relicfs edit {source} || :", source).stderr)
        result = self.edit(f"sed -i s/Hafen/Osten/ {source}; sed -i s/Hafen/Meer/", source, status=1)
        self.assertIn("Meer", self.relicfs("cat", result.stderr.split("our version is in ")[1].strip()).stdout)
        self.assertIn(b"Osten", source.read_bytes())

    @needs_root
    def test_it_needs_no_fuse(self):
        source = self.copy_sample("tioga")
        self.shell(f"unshare --mount sh -c 'mount -t tmpfs empty /dev; VISUAL=\"sed -i s/ferry/boat/\" relicfs edit {source}'")
        self.assertIn("boat", self.relicfs("cat", source).stdout)

    @needs_root
    def test_a_kill_at_any_step_of_its_save_leaves_the_source_whole(self):
        for name in "tioga", "zigzag", "xpat":
            old, new = WORDS[name]
            before = self.relicfs("cat", SAMPLES / EDITABLE[name][0]).stdout
            texts = set()
            for call in "pwrite64", "fsync", "renameat2", "unlinkat":
                for step in range(1, 100):
                    source = self.copy_sample(name)
                    # Without a place for the original, only the save itself has steps.
                    result = self.shell(f"XDG_STATE_HOME=/dev/null/none TMPDIR=$PWD VISUAL='sed -i s/{old}/{new}/' "
                                        f"strace -o /dev/null -e inject={call}:signal=KILL:when={step} relicfs edit {source}", status=None)
                    texts.add(self.relicfs("cat", source).stdout)
                    if result.returncode == 0:
                        break
            self.assertEqual(texts, {before, before.replace(old, new)})


class Terminal(Case):
    def start(self, script):
        self.press = self.enterContext(in_terminal(self, script)).press

    def assertSavedAtTheSecondTry(self, editor, opened, spoil, mend):
        source = self.copy_sample("golded")
        self.start(f"VISUAL='{editor}' relicfs edit {source}")
        self.press(then=opened)
        self.press(*spoil, then="Edit again?")
        self.press(then="line 2")
        self.press("Enter", then=opened)
        self.press(*mend, then="ended 0")
        self.assertEqual((self.stored(source, "001-1351.int"), self.kept()), ("17\n", []))

    def test_vim(self):
        self.assertSavedAtTheSecondTry("vim -N -u NONE -i NONE", "~\n~", [":2s/$/x/|wq", "Enter"], [":2s/x$/7/|wq", "Enter"])

    def test_nano(self):
        self.assertSavedAtTheSecondTry("nano", "[ Read", ["Down", "End", "x", "C-s", "C-x"], ["Down", "End", "BSpace", "7", "C-s", "C-x"])

    def test_mounting_a_folder_as_folders_says_how_to_search_it(self):
        self.require_fuse()
        self.copy(SAMPLES)
        self.start("relicfs samples")
        self.press(then="mount with -o view=text")
        self.press(then="ended 0")
        self.unmount("samples.d")
        self.assertEqual(self.relicfs("samples").stderr, "")


class Folder(Case):
    def test_each_document_is_its_text_and_can_be_edited(self):
        folder = self.copy(SAMPLES)
        point = self.mount(folder, "view=text")
        for name, (sample, _) in EDITABLE.items():
            old, new = WORDS[name]
            wanted = self.relicfs("cat", SAMPLES / sample).stdout.replace(old, new)
            self.run_program("sed", "-i", f"s/{old}/{new}/", point / sample)
            self.sync(point)
            self.assertEqual((point / sample).read_text(), wanted)
        self.assertTrue((point / "lighthouse/lighthouse.rgn").is_dir())
        self.assertEqual(self.complaints(point), [])
        self.assertIn("Terra", self.relicfs("cat", folder / "planets").stdout)

    def test_a_new_mesa_or_tioga_file_becomes_a_document(self):
        folder = self.copy(SAMPLES)
        point = self.mount(folder, "view=text")
        self.shell("""printf 'x: INT;\\n\\t-- a note\\n' > New.mesa; echo more >> New.mesa; touch Empty.tioga
                      cp Tides.mesa tmp; mv tmp lighthouse/Copy.mesa
                      echo hidden > .Swap.mesa; rm .Swap.mesa; if echo ☃ > Bad.mesa; then exit 1; fi; rm Bad.mesa""", cwd=point)
        self.assertFails(errno.EPERM, os.rename, point / "New.mesa", point / "Newer.mesa")
        self.unmount(point)
        self.assertEqual(set(walk(folder)) - set(walk(SAMPLES)), {"New.mesa", "Empty.tioga", "lighthouse/Copy.mesa"})
        self.assertEqual(self.relicfs("cat", folder / "New.mesa").stdout, "x: INT;\n\t-- a note\nmore\n")
        self.assertEqual(self.stored(folder / "New.mesa", "001*/001*/comment"), "")
        self.assertEqual(self.relicfs("cat", folder / "lighthouse/Copy.mesa").stdout, self.relicfs("cat", SAMPLES / "Tides.mesa").stdout)


class Editors(test_editors.Saving):
    def test_golded(self):
        self.assertAllAgree("golded", {"a": "aus", "A": "von", "b": "Hafen", "B": "Meer"}, path=".relicfs/document.txt",
                            without=(*test_editors.SLOW, "> in pieces"))

    def test_aqua(self):
        self.assertAllAgree("aqua", {"a": "clear", "A": "all", "b": "warm", "B": "thick"}, path="observatory.sd", options="view=text",
                            without=(*test_editors.SLOW, "> in pieces"))

    def test_zigzag(self):
        # A row may end in empty fields.
        self.shell("git config --global apply.whitespace nowarn")
        self.assertAllAgree("zigzag", {"a": "Earth", "A": "Terra", "b": "Phobos", "B": "Fear"}, path="planets", options="view=text",
                            without=(*test_editors.SLOW, "> in pieces"), content=lambda source: self.relicfs("cat", source).stdout)

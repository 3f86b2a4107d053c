"""`relicfs edit` beside signals, editors that do not wait, and other programs."""

import signal
import subprocess
from pathlib import Path

from harness import PROGRAM, SAMPLES, Case
from terminal import in_terminal


class EditCommand(Case):
    def setUp(self):
        super().setUp()
        self.temporary = self.dir / "tmp"
        self.temporary.mkdir()
        self.env["TMPDIR"] = str(self.temporary)

    def edit(self, editor, *words, **more):
        self.env["VISUAL"] = editor
        return self.relicfs("edit", *words, **more)

    def start_editing(self, source, *before):
        """The editor has saved a line when this returns, and ends when its input does."""
        self.env["VISUAL"] = 'f() { echo typed >> "$1"; echo; cat; }; f'
        process = subprocess.Popen([*before, PROGRAM, "edit", source], env=self.env, text=True,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        process.stdout.readline()
        return process

    def test_a_signal_saves_nothing_and_says_where_the_text_is(self):
        source = self.copy_sample("tioga")
        wanted = self.relicfs("cat", source).stdout + "typed\n"
        for count, number in enumerate((signal.SIGHUP, signal.SIGTERM), 1):
            with self.start_editing(source) as process:
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
                places = process.stderr.readline().split("your text is in ")[1].strip().split(", and kept in ")
            self.assertEqual([Path(place).read_text() for place in places], [wanted] * 2)
            self.assertEqual(self.kept(), [wanted.encode()] * count)
            self.assertEqual(source.read_bytes(), (SAMPLES / source.name).read_bytes())

    def test_an_ignored_hangup_and_the_editors_interrupt_end_nothing(self):
        source = self.copy_sample("tioga")
        with self.start_editing(source, "nohup") as process:
            process.send_signal(signal.SIGHUP)
            process.send_signal(signal.SIGINT)
        self.assertEqual(process.returncode, 0)
        self.assertIn("typed", self.relicfs("cat", source).stdout)

    def test_an_interrupt_at_the_question_says_where_the_text_is_kept(self):
        source = self.copy_sample("golded")
        with in_terminal(self, f"trap : INT; VISUAL='sed -i 2s/1$/junk/' relicfs edit {source}") as terminal:
            terminal.press(then="Edit again?")
            terminal.press("C-c", then="ended 130")
            terminal.press(then="relicfs: refused .relicfs/document.txt: line 2")
        self.assertIn(b"junk", self.kept()[0])
        self.assertEqual(list(self.temporary.iterdir()), [])

    def test_only_an_editor_that_returns_at_once_is_told_to_wait(self):
        source = self.copy_sample("tioga")
        self.assertIn("--wait", self.edit("true", source).stderr)
        self.assertEqual(self.edit("sleep 2; true", source).stderr, "relicfs: no change\n")

    def test_advice_is_given_once(self):
        source = self.copy_sample("xpat")
        self.assertEqual(self.edit("sed -i s/March/April/", source).stderr.count("xpatbld -D"), 1)
        said = self.edit("sed -i s/April/May/", source, "-o", "output=copy").stderr
        self.assertEqual((said.count("xpatbld -D"), said.count(f"cd {self.dir}/copy ")), (1, 1))

    def test_the_suffix_fits_the_text(self):
        folder = self.copy(SAMPLES)
        for words, name in ((["planets"], "planets.tsv"), (["Tides.mesa"], "Tides.mesa"), (["harbour.tioga"], "harbour.tioga.txt"),
                            (["toolbar.gadgets"], "toolbar.gadgets.txt"), (["toolbar.gadgets", "001*"], "001-1351.int"),
                            (["planets", ".relicfs/document.txt"], "planets.tsv"), ([".", "planets/.relicfs/document.txt"], "planets.tsv"),
                            ([".", "planets", "-o", "view=text"], "planets.tsv")):
            self.assertEqual(self.edit("basename", *words, cwd=folder).stdout, name + "\n")

    def test_another_programs_change_of_other_lines_is_merged(self):
        for path in [], ["002-707.txt"]:
            source = self.copy_sample("golded")
            self.edit("echo 7777 >", source, "001*", "-o", "output=theirs")
            self.edit(f"mv theirs {source}; sed -i s/Hafen/Meer/", source, *path)
            self.assertEqual([self.stored(source, name) for name in ("001*", "002*")], ["7777\n", "Grüße aus dem Meer\n"])
            self.assertEqual(list(source.parent.iterdir()), [source])

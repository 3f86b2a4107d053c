"""A draft is a difference from what its writer opened: it is merged with edits made meanwhile, or refused and kept."""

import concurrent.futures
import errno
import mmap
import os
import subprocess

from harness import EDITABLE, WHOLE_TEXT, Case

# For each format: a value and its new text, and a change of another line of the whole text.
APART = {"tioga": ("002-Tides/text", "Currents", "ferry", "steamer"),
         "zigzag": ("cells/4/text", "Terra", "Phobos", "Fear"),
         "golded": ("001-1351.int", "7777", "Hafen", "Meeresarm"),
         "aqua": ("visitors.int", "7777", "Friday", "Saturday"),
         "xpat": ("regions/DATE/002.txt", "<DATE>9 May</DATE>", "stair rope", "ladder")}


def rewrite(descriptor, text):
    os.pwrite(descriptor, text.encode(), 0)
    os.ftruncate(descriptor, len(text.encode()))


class Merging(Case):
    def open(self, path, flags):
        """A descriptor that is closed at the end, unless `self.close` has been called. Running a program closes a copy
        of it, which makes its draft count."""
        descriptor = os.open(path, flags)
        self.descriptors.add(descriptor)
        return descriptor

    def close(self, descriptor):
        self.descriptors.remove(descriptor)
        os.close(descriptor)

    def setUp(self):
        super().setUp()
        self.descriptors = set()
        self.addCleanup(lambda: [self.close(descriptor) for descriptor in list(self.descriptors)])

    def mount_lines(self, count=5, options=None):
        """A Tioga document of numbered lines. Returns its source, its mount and its text."""
        source = self.dir / f"lines{len(list(self.dir.glob('lines*')))}.tioga"
        self.relicfs("pack", "tioga", "-", source, input="".join(f"line {number}\n" for number in range(1, count + 1)))
        point = self.mount(source, options)
        return source, point, point / (source.name if options else WHOLE_TEXT)

    def edit_line(self, point, number, text):
        (next(point.glob(f"*{number}-line-{number}")) / "text").write_text(text + "\n")

    def assertSaved(self, source, point, *lines):
        self.assertEqual(self.complaints(point), [])
        self.assertEqual(self.relicfs("cat", source).stdout.splitlines(), list(lines))

    def paused_filter(self, file, script):
        """Starts `perl -i`, which has read the first line when this returns, and goes on when its input is closed."""
        process = subprocess.Popen(["perl", "-i", "-pe", f'if ($. == 1) {{ print STDERR "\\n"; <STDIN> }} {script}', file],
                                   stdin=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.kill)
        process.stderr.readline()
        return process


class Writers(Merging):
    def test_every_way_of_writing_keeps_an_edit_made_through_the_tree(self):
        for name, (path, value, old, new) in APART.items():
            for flags in os.O_RDWR, os.O_WRONLY | os.O_TRUNC:
                for writes_first in False, True:
                    with self.subTest((name, flags, writes_first)):
                        source, point, _ = self.mount_sample(name)
                        before = (point / WHOLE_TEXT).read_text()
                        self.assertEqual(before.count(old), 1)
                        writer = self.open(point / WHOLE_TEXT, flags)
                        if writes_first:
                            rewrite(writer, before.replace(old, new))
                        (point / path).write_text(value + "\n")
                        theirs = (point / WHOLE_TEXT).read_text()
                        self.assertIn(value, theirs)
                        if not writes_first:
                            rewrite(writer, before.replace(old, new))
                        self.close(writer)
                        self.assertEqual((point / WHOLE_TEXT).read_text(), theirs.replace(old, new))
                        self.assertEqual(self.complaints(point), [])
                        self.assertEqual(self.relicfs("cat", source).stdout, theirs.replace(old, new))

    def test_the_same_line_is_refused_and_kept(self):
        for name, (path, value, _, _) in APART.items():
            with self.subTest(name):
                source, point, _ = self.mount_sample(name)
                writer = self.open(point / path, os.O_WRONLY | os.O_TRUNC)
                os.write(writer, b"8888\n")
                other = point / WHOLE_TEXT
                old = (point / ".relicfs/original" / path).read_text().strip()
                changed = other.read_text().replace(*(("= 1\n", "= 7777\n") if name == "golded" else (old, value)), 1)
                other.write_text(changed)
                self.assertFails(errno.EBADMSG, self.close, writer)
                self.assertRegex(self.unmount(point, status=1).stderr, "line 1: another edit has changed it .* kept in")
                self.assertEqual(self.relicfs("cat", source).stdout, changed)
                self.assertIn(b"8888\n", self.kept())

    def test_a_write_in_place_lands_where_its_writer_saw_it(self):
        source, point, text = self.mount_lines()
        writer = self.open(text, os.O_RDWR)
        with mmap.mmap(writer, 0) as mapping:
            mapping[14:18] = b"LINE"
            self.edit_line(point, 1, "a much longer first line")
        os.pwrite(writer, b"Line", 28)
        self.close(writer)
        self.assertSaved(source, point, "a much longer first line", "line 2", "LINE 3", "line 4", "Line 5")

    def test_a_writer_that_reads_again_or_goes_to_the_end_goes_by_the_new_text(self):
        source, point, text = self.mount_lines(3)
        writer = self.open(text, os.O_RDWR)
        self.edit_line(point, 1, "a longer first line")
        self.assertEqual(text.read_bytes()[:8], os.pread(writer, 8, 0))
        os.pwrite(writer, b"LONGER", 2)
        os.fsync(writer)
        self.edit_line(point, 2, "and a longer second")
        os.lseek(writer, 0, os.SEEK_END)
        os.write(writer, b"last\n")
        self.close(writer)
        self.assertSaved(source, point, "a LONGER first line", "and a longer second", "line 3", "last")

    def test_a_writer_that_has_read_both_texts_is_refused(self):
        _, point, text = self.mount_lines()
        writer = self.open(text, os.O_RDWR)
        os.pwrite(writer, b"LINE", 14)
        self.edit_line(point, 1, "a longer first line")
        os.pread(writer, 100, 0)
        self.assertFails(errno.EBADMSG, os.pwrite, writer, b"X", 20)
        self.assertFails(errno.EBADMSG, self.close, writer)
        self.assertEqual(text.read_text(), "a longer first line\nline 2\nline 3\nline 4\nline 5\n")

    def test_each_close_of_one_descriptor_adds_only_what_is_new(self):
        source, point, text = self.mount_lines(3)
        writer = self.open(text, os.O_WRONLY | os.O_APPEND)
        for number in 1, 2, 3:
            os.write(writer, b"tick\n")
            os.fsync(writer) if number % 2 else os.close(os.dup(writer))
            self.edit_line(point, number, f"edit {number}")
            self.shell(f"echo tick >> {text}")
        self.close(writer)
        self.assertSaved(source, point, "edit 1", "edit 2", "edit 3", *["tick"] * 6)

    def test_a_refusal_takes_back_no_close_that_another_edit_followed(self):
        source, point, text = self.mount_lines(3)
        writer = self.open(text, os.O_RDWR)
        rewrite(writer, "line 1\nline 2\nmine\n")
        os.fsync(writer)
        self.edit_line(point, 1, "theirs")
        rewrite(writer, "mine too\nline 2\nmine\n")
        self.assertFails(errno.EBADMSG, os.fsync, writer)
        rewrite(writer, "line 1\nmine too\nmine\n")
        self.close(writer)
        self.assertSaved(source, point, "theirs", "mine too", "mine")

    def test_two_writers_at_once(self):
        for flags in os.O_RDWR, os.O_WRONLY | os.O_TRUNC:
            for order in 1, -1:
                with self.subTest((flags, order)):
                    source, point, text = self.mount_lines(3)
                    writers = [self.open(text, flags) for _ in range(2)]
                    rewrite(writers[0], "the first writer\nline 2\nline 3\n")
                    rewrite(writers[1], "line 1\r\nline 2\r\nsecond\r\n")
                    for writer in writers[::order]:
                        self.close(writer)
                    self.assertSaved(source, point, "the first writer", "line 2", "second")

    def test_a_program_may_open_its_redirected_output_again(self):
        source, point, text = self.mount_lines(3)
        self.shell(f"sh -c 'echo one > /dev/stdout; echo two >> /dev/stdout' > {text}")
        self.assertSaved(source, point, "one", "two")

    def test_a_writer_outlasts_the_replacement_of_its_file(self):
        vim = "vim -N -u NONE -i NONE --not-a-term -c 'set backupskip= backupcopy=no' -c 1s/line/new/ -c wq"
        read = "t=$(sed 1s/line/new/ $f)"
        for replace in "sed -i 1s/line/new/ $f", f"{vim} $f", f'{read}; rm $f; echo "$t" > $f', f'{read}; echo "$t" > $f':
            for options in None, "view=text":
                with self.subTest((replace, options)):
                    source, point, text = self.mount_lines(2, options)
                    writer = self.open(text, os.O_WRONLY | os.O_APPEND)
                    os.write(writer, b"before\n")
                    self.shell(f"f={text}; {replace}")
                    os.write(writer, b"after\n")
                    self.close(writer)
                    self.assertSaved(source, point, "new 1", "line 2", "before", "after")

    def test_an_append_that_another_writer_has_read_and_saved_is_made_once(self):
        for renames in False, True:
            source, point, text = self.mount_lines(2)
            writer = self.open(text, os.O_WRONLY | os.O_APPEND)
            os.write(writer, b"added\n")
            target = point / "new" if renames else text
            target.write_text(text.read_text().replace("line 1", "theirs"))
            os.rename(target, text)
            self.close(writer)
            self.assertSaved(source, point, "theirs", "line 2", "added")

    def test_a_large_text_that_another_program_replaces_is_refused_and_kept(self):
        source, point, text = self.mount_lines(120_000)
        self.relicfs("pack", "tioga", "-", "theirs", input="theirs\n")
        writer = self.open(text, os.O_WRONLY | os.O_TRUNC)
        os.rename(self.dir / "theirs", source)
        self.wait_until(lambda: text.read_text() == "theirs\n")
        os.write(writer, b"mine\n")
        self.assertFails(errno.EBADMSG, self.close, writer)
        self.assertEqual((text.read_text(), self.kept()), ("theirs\n", [b"mine\n"]))

    def test_a_large_text(self):
        for flags in os.O_RDWR, os.O_WRONLY | os.O_TRUNC:
            source, point, text = self.mount_lines(120_000)
            before = text.read_text()
            self.assertGreater(len(before), 1 << 20)
            writer = self.open(text, flags)
            self.shell(f"sed -i 1s/line/theirs/ {point}/outline.txt")
            rewrite(writer, before.replace("line 70000\n", "mine\n"))
            self.close(writer)
            self.assertSaved(source, point, *before.replace("line 70000\n", "mine\n").replace("line", "theirs", 1).splitlines())

    def test_another_programs_change_of_the_source(self):
        for options in None, "view=text":
            source, point, text = self.mount_lines(3, options)
            self.relicfs("pack", "tioga", "-", "theirs", input="theirs\nline 2\nline 3\n")
            writer = self.open(text, os.O_WRONLY | os.O_TRUNC)
            os.write(writer, b"line 1\nline 2\nmine\n")
            os.rename(self.dir / "theirs", source)
            self.wait_until(lambda: text.read_text().startswith("theirs"))
            self.close(writer)
            self.assertSaved(source, point, "theirs", "line 2", "mine")

    def test_outlines_tables_and_values_of_several_lines(self):
        for name, path, old, new, other, value in (
                ("tioga", "outline.txt", "ferry", "boat", "002-Tides/text", "Currents"),
                ("zigzag", "dimensions/d.2/1/outline.txt", "Venus", "Hesperus", "cells/4/text", "Terra"),
                ("zigzag", ".relicfs/tables/d.1/d.2/1.tsv", "Venus", "Hesperus", "cells/4/text", "Terra"),
                ("xpat", "text", *APART["xpat"][2:], *APART["xpat"][:2])):
            with self.subTest(path):
                _, point, _ = self.mount_sample(name)
                before = (point / path).read_text()
                writer = self.open(point / path, os.O_WRONLY | os.O_TRUNC)
                (point / other).write_text(value + "\n")
                os.write(writer, before.replace(old, new).encode())
                self.close(writer)
                self.assertEqual([word in (point / path).read_text() for word in (new, value)], [True, True])
        source, point, file = self.mount_sample("golded")
        file.write_text("one\ntwo\n")
        writer = self.open(file, os.O_RDWR)
        self.run_program("sed", "-i", "s/one/first/", point / WHOLE_TEXT)
        rewrite(writer, "one\nsecond\n")
        self.close(writer)
        self.unmount(point)
        self.assertEqual(self.stored(source, EDITABLE["golded"][1]), "first\nsecond\n")


class Filters(Merging):
    def test_a_filter_goes_on_reading_the_text_that_it_opened(self):
        for count in 3, 5000, 120_000:
            with self.subTest(count):
                source, point, text = self.mount_lines(count)
                wanted = text.read_text().replace("line 3\n", "mine\n").replace("line 1\n", "a longer first line\n")
                perl = self.paused_filter(text, "s/^line 3$/mine/")
                self.run_program("sed", "-i", "1s/.*/a longer first line/", point / "outline.txt")
                self.assertIn("a longer", text.read_text())
                self.assertEqual(perl.communicate()[1], b"")
                self.assertSaved(source, point, *wanted.splitlines())

    def test_two_filters_at_once(self):
        for script, last in ("s/line 3/mine/", "mine"), ("s/absent//", "line 3"):
            source, point, text = self.mount_lines(3, "view=text")
            perl = self.paused_filter(text, script)
            self.run_program("sed", "-i", "s/line 1/theirs/", text)
            self.assertEqual(perl.communicate()[1], b"")
            self.assertSaved(source, point, "theirs", "line 2", last)

    def test_a_filter_that_changes_the_same_line_is_refused_and_kept(self):
        _, point, text = self.mount_lines(2)
        perl = self.paused_filter(text, "s/line 2/mine/")
        self.edit_line(point, 2, "theirs")
        self.assertIn(b"Bad message", perl.communicate()[1])
        self.assertEqual((text.read_text(), self.kept()), ("line 1\ntheirs\n", [b"line 1\nmine\n"]))

    def test_a_redirected_filter_is_merged_and_a_backup_is_put_back(self):
        source, point, text = self.mount_lines(2)
        self.shell(f"sed s/2/two/ {text} > new; echo one > 001*/text; mv new {text}", cwd=point)
        self.assertEqual(text.read_text(), "one\nline two\n")
        self.shell(f"cp {text} old; echo slip > 001*/text; mv old {text}", cwd=point)
        self.assertSaved(source, point, "one", "line two")

    def test_no_edit_that_succeeded_is_lost_in_a_race(self):
        source, point, text = self.mount_lines(4)
        first = next(point.glob("001*")) / "text"
        scripts = [f'sed -i "/^line {line}/s/$/ $n/" {file}' for line, file in enumerate((first, text, text, point / "outline.txt"), 1)]

        def repeat(script):
            return [str(number) for number in range(40) if self.shell(f"n={number}; {script}", status=None).returncode == 0]
        with concurrent.futures.ThreadPoolExecutor(len(scripts) + 1) as pool:
            *marks, appended = pool.map(repeat, [*scripts, f"echo $n | cat >> {text}"])
        self.unmount(point, status=None)
        self.assertTrue(all(marks) and appended)
        wanted = [" ".join(["line", str(line), *saved]) for line, saved in enumerate(marks, 1)]
        self.assertEqual(self.relicfs("cat", source).stdout.splitlines(), wanted + appended)

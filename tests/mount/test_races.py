"""Readers beside writers, for a bounded time: no hang and no stale read."""

import concurrent.futures
import os
import random
import subprocess
import time

from harness import EDITABLE, Case, walk

SECONDS = 2


class Races(Case):
    def side_by_side(self, *steps):
        """Repeats each step in a thread of its own, and gives each its round's number."""
        deadline = time.monotonic() + SECONDS

        def repeat(step):
            rounds = 0
            while time.monotonic() < deadline or not rounds:
                rounds += 1
                step(rounds)
        with concurrent.futures.ThreadPoolExecutor(len(steps)) as pool:
            for future in [pool.submit(repeat, step) for step in steps]:
                future.result()

    def grep(self, point):
        return lambda _: subprocess.run(["grep", "-r", "-c", "e", point], capture_output=True, check=False, timeout=60)

    def test_a_writer_reads_its_own_edit_in_every_view(self):
        views = {"tioga": "outline.txt", "zigzag": "dimensions/d.2/1/outline.txt", "xpat": "text"}
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source, point, file = self.mount_sample(name)
                view = point / views.get(name, path)

                def write(round_):
                    text = f"round{round_}{'x' * (round_ % 7)}"
                    if round_ % 2:
                        file.write_text(text + "\n")
                    else:
                        (file.parent / "tmp").write_text(text + "\n")
                        os.rename(file.parent / "tmp", file)
                    self.assertEqual(file.read_text(), text + "\n")
                    self.assertIn(text, view.read_text())
                self.side_by_side(write, self.grep(point), self.grep(point), lambda _: view.read_bytes(), lambda _: self.sync(point))
                self.sync(point)
                self.assertEqual(walk(point).get(path), file.read_bytes())
                self.assertIn(file.read_text().strip(), self.relicfs("dump", source).stdout)
                self.unmount(point)

    def test_renames_removals_and_outline_saves_beside_readers(self):
        source, point = self.mount_copy("harbour.tioga")

        def move(round_):
            os.rename(point / f"003-Lights/{round_}", point / f"003-Lights/{round_ + 1}")
            self.assertEqual((point / f"003-Lights/{round_ + 1}/text").read_text(), "North pier\n")

        def copy_and_remove(_):
            self.shell("cp -r 002-Tides 9; diff -r 002-Tides 9; rm -r 9; test ! -e 9", cwd=point)
        os.rename(point / "003-Lights/001-North-pier", point / "003-Lights/1")
        self.side_by_side(move, copy_and_remove, self.grep(point), self.grep(point))

        def through_outline(round_):
            self.shell(f"sed -i '1i line{round_}' outline.txt; "
                       f"grep -q line{round_} 0*/text; sed -i 1d outline.txt; ! grep -qs line 0*/text", cwd=point)
        self.side_by_side(through_outline, self.grep(point), self.grep(point))
        outline = (point / "outline.txt").read_text()
        self.assertEqual(self.unmount(point).stderr, "")
        self.assertEqual(self.stored(source, "outline.txt"), outline)

    def values(self, folder, count, text):
        """A GoldED file of strings in one list."""
        source = self.dir / folder
        strings = b"".join(b"\x10\1%s %d\0" % (text, i) for i in range(count))
        source.with_suffix(".new").write_bytes(b"OOP\0\x18\0" + count.to_bytes(4, "big") + strings)
        source.with_suffix(".new").rename(source)
        return source

    def test_pages_given_at_open_are_never_older_than_an_edit(self):
        point = self.mount(self.values("writable", 50, b"0"))
        files, latest = sorted(point.glob("0*")), [0] * 50

        def write(round_):
            (point / "tmp").write_text(f"{round_} {'x' * (round_ % 50)}\n")
            os.rename(point / "tmp", files[round_ % 50])
            latest[round_ % 50] = round_

        def read(_):
            index = random.randrange(50)
            least = latest[index]
            self.assertGreaterEqual(int(files[index].read_text().split()[0]), least)
        self.side_by_side(write, read, read, self.grep(point))

    def test_pages_given_ahead_beside_other_readers_and_reloads(self):
        source = self.values("fixed", 2000, b"0")
        point = self.mount(source, "ro")
        names = sorted(path.name for path in point.glob("[0-9]*"))

        def read(round_):
            for index in random.sample(range(2000), 50) if round_ % 2 else range(1999, 1900, -1):
                self.assertRegex((point / names[index]).read_bytes(), rb"^\d")

        def replace(round_):
            text = b"%d%s" % (round_, b"x" * (round_ % 3 * 5))
            self.values("fixed", 2000, text)
            self.wait_until(lambda: (point / names[0]).read_bytes() == text + b" 0\n")
            self.sync(point)
            self.assertEqual([(point / name).read_bytes() for name in names], [b"%s %d\n" % (text, i) for i in range(2000)])
        self.side_by_side(replace, read, read, self.grep(point), self.grep(point))

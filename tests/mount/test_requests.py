"""How many requests the kernel has to make. Unlike times, these bounds hold on any machine."""

import collections
import re
import struct
import subprocess

from harness import PROGRAM, Case

FOLDERS, FILES = 10, 200
VALUES = FOLDERS * FILES
# Linux 6.1 asks for a listing a page at a time, which holds over 20 of these entries, and then once more for its end.
LISTINGS = VALUES / 20 + 2 * FOLDERS


class Requests(Case):
    def start(self, options):
        self.require_fuse()
        folder = b"\x18\1" + struct.pack(">I", FILES) + b"\x10\2some words\0" * FILES
        (self.dir / "source").write_bytes(b"OOP\0\x18\0" + struct.pack(">I", FOLDERS) + folder * FOLDERS)
        self.trace = self.dir / "trace"
        with open(self.trace, "w") as trace:
            daemon = subprocess.Popen([PROGRAM, "source", "-o", f"debug,{options}"], cwd=self.dir, env=self.env,
                                      stdout=subprocess.PIPE, stderr=trace)
        self.addCleanup(daemon.communicate)
        self.addCleanup(daemon.terminate)
        self.point = self.dir / daemon.stdout.readline().decode().strip()

    def count(self, script):
        start = self.trace.stat().st_size
        self.shell(script, cwd=self.point)
        self.sync(self.point)
        return collections.Counter(re.findall(r"opcode: (\w+)", self.trace.read_text()[start:]))

    def test_read_only_asks_for_nothing_twice(self):
        self.start("ro")
        self.assertLess(self.count("find . -size +1k").total(), LISTINGS)
        first = self.count("grep -r words .")
        self.assertEqual(first["OPEN"] + first["FLUSH"] + first["RELEASE"], 2)
        self.assertLess(first.total() - first["READ"], 10)
        self.assertLess(self.count("grep -r words .; find . -size +1k").total(), 10)

    def test_read_only_gives_the_neighbours_of_a_file_ahead(self):
        self.start("ro")
        self.count("find .; cat */001*")
        # Each sync waits in line behind one more batch of pages.
        for _ in range(10):
            self.sync(self.point)
        self.assertLess(self.count("grep -r words .")["READ"], FOLDERS)

    def test_writable_asks_only_to_open_and_release(self):
        self.start("rw")
        self.assertLess(self.count("find . -size +1k").total(), LISTINGS)
        for _ in "first", "second":
            requests = self.count("grep -r words .")
            self.assertEqual(requests["OPEN"], VALUES + 1)
            self.assertLess(requests.total(), 2 * VALUES + FOLDERS + 10)
            self.assertLess(self.count("find . -size +1k").total(), 10)

    def test_a_search_asks_only_once_for_each_ignore_file(self):
        self.start("rw")
        probe = "for folder in 0*; do test ! -e $folder/.gitignore; done"
        self.count(probe)
        self.assertEqual(self.count(probe)["LOOKUP"], 0)
        self.shell("echo x > 001-1/.gitignore; mv 001-1/.gitignore 002-1/; grep -q x 002-1/.gitignore; test ! -e 001-1/.gitignore",
                   cwd=self.point)

    def test_sed_makes_a_fixed_number_for_each_file(self):
        self.start("rw")
        self.assertLess(self.count("sed -i s/some/more/ */*.txt").total(), 14.1 * VALUES)

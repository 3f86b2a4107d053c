"""What every test of a real mount needs: a scratch folder, the program, and mounts that always go away."""

import contextlib
import errno
import importlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("RELICFS", ROOT / "build" / "relicfs"))
SAMPLES = ROOT / "tests" / "samples"
REFERENCE = ROOT / "tests" / "reference"
# Real files, most of which cannot be redistributed.
CORPUS = ROOT.parent / "shared" / "corpus"
# How many times as long as usual a test may take.
PATIENCE = int(os.environ.get("RELICFS_PATIENCE", 5 if os.environ.get("RELICFS_SANITIZED") else 1))

needs_shared = unittest.skipUnless(CORPUS.is_dir(), "the corpus is not here")
needs_root = unittest.skipUnless(os.geteuid() == 0, "only root can set this up")
without_sanitizers = unittest.skipIf(os.environ.get("RELICFS_SANITIZED"),
                                     "a build with sanitizers is neither limited in memory nor installed")

# For each format, a sample and a text in it that can be edited.
EDITABLE = {name: (sample, text) for name, sample, text in
            (row.split("\t") for row in (ROOT / "tests" / "formats.tsv").read_text().splitlines() if not row.startswith("#"))}
# For each format, an entry of that sample that can be removed.
REMOVABLE = {"golded": "001-1351.int", "tioga": "002-Tides/format", "zigzag": "cells/4/d.1+",
             "xpat": "regions/SHIP/002.txt", "aqua": "open.bool"}
WHOLE_TEXT = ".relicfs/document.txt"


def reference(name):
    """The independent reader and writer of a format."""
    sys.dont_write_bytecode = True
    if str(REFERENCE.parent) not in sys.path:
        sys.path.append(str(REFERENCE.parent))
    return importlib.import_module(f"reference.{name}")


def walk(top):
    """Every listed path below `top`: a file's bytes, a link's target as a string, None for a folder."""
    tree, todo = {}, [""]
    while todo:
        folder = todo.pop()
        for entry in os.scandir(os.path.join(top, folder)):
            path = os.path.join(folder, entry.name)
            if entry.is_symlink():
                tree[path] = os.readlink(entry)
            elif entry.is_dir():
                tree[path] = None
                todo.append(path)
            else:
                tree[path] = Path(entry).read_bytes()
    return tree


def without_history(tree):
    """A ZigZag space gains versions with each save, even if a slow run's saves cancel out."""
    return {path: content for path, content in tree.items() if "version" not in path}


def files_of(source):
    """The bytes of a source and of all that lies beside it."""
    return walk(source.parent)


def write_journal(path, entries):
    """Writes what a save that was cut off leaves behind, without the product's writer."""
    body = b"relicfs journal 1\n" + entries
    path.write_bytes(body + b"end %08x\n" % zlib.crc32(body))


def mount_points():
    """The relicfs mounts of this machine."""
    rows = (line.split() for line in Path("/proc/self/mounts").read_bytes().splitlines())
    return [os.fsdecode(row[1].decode("unicode_escape").encode("latin-1")) for row in rows if row[2] == b"fuse.relicfs"]


class Case(unittest.TestCase):
    """A test with a folder of its own, `self.dir`. It fails after `timeout` seconds."""

    timeout = 120

    def setUp(self):
        self.dir = Path(tempfile.mkdtemp(prefix="relicfs-")).resolve()
        self.state = self.dir / "state" / "relicfs"
        self.env = {**os.environ, "XDG_STATE_HOME": str(self.state.parent), "HOME": str(self.dir), "LC_ALL": "C.UTF-8",
                    "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        self.addCleanup(self._clean_up)
        signal.signal(signal.SIGALRM, self._time_out)
        self.timeout *= PATIENCE
        signal.alarm(self.timeout)

    def _time_out(self, *_):
        self._free_mounts()
        raise TimeoutError(f"the test took more than {self.timeout} seconds")

    def _free_mounts(self):
        for point in reversed(mount_points()):
            if point.startswith(f"{self.dir}/"):
                command = ["umount", "-f", "-l"] if os.geteuid() == 0 else ["fusermount3", "-u", "-z"]
                subprocess.run([*command, point], capture_output=True, check=False, timeout=20)

    def _clean_up(self):
        signal.alarm(0)
        self._free_mounts()
        subprocess.run(["chmod", "-R", "u+rwX", self.dir], capture_output=True, check=False)
        shutil.rmtree(self.dir, ignore_errors=True)

    def run_program(self, *command, status=0, cwd=None, **more):
        """Runs a command, checks its exit status unless that is None, and returns the result with text output."""
        more.setdefault("stdin", None if "input" in more else subprocess.DEVNULL)
        result = subprocess.run([str(word) for word in command], cwd=cwd or self.dir, env=self.env, check=False,
                                capture_output=True, errors="surrogateescape", timeout=self.timeout, **more)
        if status is not None:
            self.assertEqual(result.returncode, status, f"{command}\n{result.stdout[-2000:]}{result.stderr[-4000:]}")
        return result

    def relicfs(self, *words, **more):
        return self.run_program(PROGRAM, *words, **more)

    def shell(self, script, **more):
        """Runs a bash script that stops at its first failure."""
        return self.run_program("bash", "-e", "-o", "pipefail", "-c", script, **more)

    def copy(self, original, name=None):
        """A writable copy of a file or folder, in the test's folder."""
        target = self.dir / (name or Path(original).name)
        self.run_program("cp", "-r", "--no-preserve=mode", original, target)
        return target

    def gather(self, sources, name):
        """A new folder with a writable copy of each file."""
        (self.dir / name).mkdir(parents=True)
        for source in sources:
            with open(self.dir / name / source.name, "xb") as copy:
                copy.write(source.read_bytes())
        return self.dir / name

    def roomy_folder(self):
        """A folder for thousands of real files, which take ten times as long on a disk as in memory."""
        has_room = os.access("/dev/shm", os.W_OK) and shutil.disk_usage("/dev/shm").free > 2 << 30
        return tempfile.TemporaryDirectory(prefix="relicfs-", dir="/dev/shm" if has_room else self.dir)

    @contextlib.contextmanager
    def repacked(self, name, source):
        """Unpacks a source, packs that and unpacks the result. Gives the first tree, the new source and its tree."""
        with self.roomy_folder() as folder:
            first, packed, second = (Path(folder) / step for step in ("first", source.name, "second"))
            self.relicfs("unpack", source, first)
            self.relicfs("pack", name, first, packed)
            self.relicfs("unpack", packed, second)
            yield first, packed, second

    def require_fuse(self):
        if not os.access("/dev/fuse", os.R_OK | os.W_OK) and not os.environ.get("CI"):
            self.skipTest("/dev/fuse cannot be opened")

    def mount(self, source, options=None):
        """Mounts on a new folder and returns it."""
        self.require_fuse()
        point = Path(tempfile.mkdtemp(prefix="mount-", dir=self.dir))
        self.relicfs("mount", source, point, *(["-o", options] if options else []))
        return point

    def sync(self, point, status=0):
        return self.relicfs("sync", point, status=status)

    def unmount(self, point, status=0):
        return self.relicfs("unmount", point, status=status)

    def complaints(self, point):
        """What unmount says on standard error, apart from the advice that follows any edit of an XPAT text."""
        return [line for line in self.unmount(point).stderr.splitlines() if "index must be rebuilt" not in line]

    def log(self, point):
        return (point / ".relicfs" / "log").read_text()

    def wait_until(self, condition, seconds=15):
        """Polls until `condition()` holds."""
        deadline = time.monotonic() + seconds * PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline, "the condition never came to hold")
            time.sleep(0.01)

    def mount_copy(self, original, options=None):
        """Mounts a copy of a sample, or of any other source. Returns the copy and the mount point."""
        source = self.copy(SAMPLES / original)
        return source, self.mount(source, options)

    def mount_sample(self, name, options=None):
        """Mounts a copy of a format's sample. Returns the source, the mount point and a text that can be edited."""
        source = self.copy_sample(name)
        point = self.mount(source, options)
        return source, point, point / EDITABLE[name][1]

    def copy_sample(self, name):
        first, *rest = Path(EDITABLE[name][0]).parts
        folder = Path(tempfile.mkdtemp(dir=self.dir))
        return self.copy(SAMPLES / first, folder / first).joinpath(*rest)

    def stored(self, source, path):
        """A file of the tree, read from the source on disk. A Tioga node is found whatever its hint has become."""
        return self.relicfs("cat", source, path.replace("001-High-water-is-at-noon/", "001*/")).stdout

    def peek(self, source, path):
        """The same from a copy, so that it need not wait to see whether the daemon is ending."""
        with tempfile.TemporaryDirectory(dir=self.dir) as folder:
            copy = Path(folder) / source.name
            shutil.copyfile(source, copy)
            return self.stored(copy, path)

    def status(self, point):
        return dict(line.split(": ", 1) for line in (point / ".relicfs" / "status").read_text().splitlines())

    def daemon_of(self, point):
        return int(self.status(point)["process"])

    def wait_for_end(self, process, seconds=60):
        def ended():
            try:
                return Path(f"/proc/{process}/stat").read_text().rsplit(") ", 1)[1][0] == "Z" and \
                    len(os.listdir(f"/proc/{process}/task")) == 1
            except (FileNotFoundError, ProcessLookupError):
                return True
        self.wait_until(ended, seconds)

    def write_until_killed(self, point, file, chance, longest):
        """Saves and syncs texts that hold "editN" twice, with N going up, and kills the daemon within `longest` seconds of the
        first. Returns the N of the last text that was synced and of the last that was begun."""
        # The first words stay, so that a name made from them does.
        old = file.read_text()
        start, synced = old.split(" edit")[0][:30].rstrip(), int(old.rpartition(" edit")[2]) if " edit" in old else 0
        daemon, first, begun = self.daemon_of(point), synced + 1, synced
        killer = threading.Timer(chance.uniform(0, longest), os.kill, (daemon, signal.SIGKILL))
        try:
            while True:
                begun += 1
                with open(file, "w") as writer:
                    writer.write(f"{start} edit{begun} {'x' * chance.randrange(300)} edit{begun}\n")
                    writer.flush()
                    os.fsync(writer.fileno())
                    synced = begun
                if begun == first:
                    killer.start()
        except OSError as error:
            if begun == first:
                self.fail(f"the first save failed: {error}\n{self.log(point)}")
        killer.join()
        self.wait_for_end(daemon)
        return synced, begun

    def kept(self):
        """The bytes of every file that has been kept for the user, logs aside."""
        return sorted(path.read_bytes() for path in self.state.glob("kept/*/*/**/*") if path.is_file())

    def assertFails(self, code, action, *arguments):
        with self.assertRaises(OSError) as caught:
            action(*arguments)
        self.assertEqual(errno.errorcode[caught.exception.errno], errno.errorcode[code])

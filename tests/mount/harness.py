"""What every test of a real mount needs: a scratch folder, the program, and mounts that always go away."""

import importlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("RELICFS", ROOT / "build" / "relicfs"))
SAMPLES = ROOT / "tests" / "samples"
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"

needs_shared = unittest.skipUnless(CORPUS.is_dir(), "the corpus and the reference readers are not here")


def reference(name):
    """The independent reader of a format. Only for tests marked `needs_shared`."""
    sys.dont_write_bytecode = True
    if str(SHARED) not in sys.path:
        sys.path.append(str(SHARED))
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

    def mount(self, source, options=None):
        """Mounts on a new folder and returns it."""
        if not os.access("/dev/fuse", os.R_OK | os.W_OK) and not os.environ.get("CI"):
            self.skipTest("/dev/fuse cannot be opened")
        point = Path(tempfile.mkdtemp(prefix="mount-", dir=self.dir))
        self.relicfs("mount", source, point, *(["-o", options] if options else []))
        return point

    def sync(self, point, status=0):
        return self.relicfs("sync", point, status=status)

    def unmount(self, point, status=0):
        return self.relicfs("unmount", point, status=status)

    def log(self, point):
        return (point / ".relicfs" / "log").read_text()

    def wait_until(self, condition, seconds=15):
        """Polls until `condition()` holds."""
        deadline = time.monotonic() + seconds
        while not condition():
            self.assertLess(time.monotonic(), deadline, "the condition never came to hold")
            time.sleep(0.01)

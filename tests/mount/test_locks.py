"""Other programs' locks and leases on a source, and the options that ask for every edit to be saved at once."""

import fcntl
import os
import signal
import subprocess
import sys

from harness import EDITABLE, REMOVABLE, SAMPLES, WHOLE_TEXT, Case, files_of

LEASE = """
import fcntl, os, signal, sys
file = os.open(sys.argv[1], os.O_RDONLY)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
print(flush=True)
signal.sigwait([signal.SIGIO])
"""


class Locks(Case):
    timeout = 60

    def hold(self, path, lock, *how):
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        self.addCleanup(os.close, descriptor)
        lock(descriptor, *how)
        return descriptor

    def test_under_anothers_flock_a_source_is_read_and_not_written(self):
        self.require_fuse()
        self.env["VISUAL"] = "false"
        for name, kind in ("tioga", fcntl.LOCK_EX), ("zigzag", fcntl.LOCK_SH):
            source = self.copy_sample(name)
            wanted = self.relicfs("cat", source).stdout
            self.hold(source, fcntl.flock, kind)
            self.assertEqual(self.relicfs("cat", source).stdout, wanted)
            for command in "edit", "mount":
                self.assertIn("another program has locked it", self.relicfs(command, source, status=1).stderr)

    def test_a_lock_on_the_whole_file_is_not_taken_for_a_daemons_mark(self):
        source = self.copy_sample("golded")
        fcntl.lockf(self.hold(source, fcntl.flock, fcntl.LOCK_EX), fcntl.LOCK_SH)
        self.assertIn("another program has locked it", self.relicfs("edit", source, status=1).stderr)

    def test_in_a_mounted_folder_only_the_locked_document_is_refused(self):
        folder = self.copy(SAMPLES)
        point = self.mount(folder, "view=text")
        holder = self.hold(folder / "harbour.tioga", fcntl.flock, fcntl.LOCK_SH)
        self.assertIn("busy", self.shell("echo mine > harbour.tioga", cwd=point, status=1).stderr)
        self.assertEqual(self.kept(), [b"mine\n"])
        (point / "Tides.mesa").write_text("other\n")
        fcntl.flock(holder, fcntl.LOCK_UN)
        (point / "harbour.tioga").write_text("mine\n")
        self.unmount(point)
        self.assertEqual(self.relicfs("cat", folder / "harbour.tioga").stdout, "mine\n")

    def test_a_save_waits_for_anothers_write_lock_on_any_of_its_files(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source = self.copy_sample(name)
                locked = source / "CONTENT" if source.is_dir() else next(source.parent.glob("*.sgm"), source)
                before = files_of(source)
                # Closing any descriptor of a file would give up this process's lock on it.
                holder = self.hold(locked, fcntl.lockf, fcntl.LOCK_EX)
                stamp = locked.stat()
                point = self.mount(source)
                (point / path).write_text("mine\n")
                self.assertIn(f"another program has locked {locked} for writing", self.sync(point, status=1).stderr)
                self.assertEqual((locked.stat().st_ino, locked.stat().st_size), (stamp.st_ino, stamp.st_size))
                fcntl.lockf(holder, fcntl.LOCK_UN)
                self.assertEqual(self.complaints(point), [])
                self.assertNotEqual(files_of(source), before)
                self.assertEqual(self.stored(source, path), "mine\n")

    def test_a_lease_is_waited_out(self):
        source = self.copy_sample("tioga")
        wanted = self.relicfs("cat", source).stdout
        for read in lambda: self.relicfs("cat", source).stdout, lambda: (self.mount(source.parent) / source.name / WHOLE_TEXT).read_text():
            with subprocess.Popen([sys.executable, "-c", LEASE, source], stdout=subprocess.PIPE) as holder:
                try:
                    self.assertEqual(holder.stdout.readline(), b"\n")
                    self.assertEqual(read(), wanted)
                finally:
                    holder.send_signal(signal.SIGIO)


class Synchronous(Case):
    def test_a_removal_is_saved_when_it_returns(self):
        for name, path in REMOVABLE.items():
            for option in "sync", "dirsync":
                with self.subTest((name, option)):
                    source, point, _ = self.mount_sample(name, option)
                    before = files_of(source)
                    (point / path).unlink()
                    self.assertNotEqual(files_of(source), before)
                    self.assertEqual(self.status(point)["unsaved edits"], "0")

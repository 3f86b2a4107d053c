"""When the source is written, and what happens when it cannot be."""

import errno
import os
import signal
import stat

from harness import EDITABLE, SAMPLES, Case, files_of, mount_points, needs_root, walk, without_history


class When(Case):
    def test_an_edit_is_in_the_source_when_close_returns(self):
        source, _, file = self.mount_sample("golded")
        file.write_text("at once\n")
        self.assertIn(b"at once\0", source.read_bytes())

    def test_a_removal_is_saved_by_itself(self):
        source, _, file = self.mount_sample("golded")
        file.unlink()
        self.wait_until(lambda: b"Hafen" not in source.read_bytes())

    def test_everything_that_ends_or_syncs_a_mount_saves(self):
        def send(number):
            return lambda point: os.kill(self.daemon_of(point), number)
        ends = {"TERM": send(signal.SIGTERM), "INT": send(signal.SIGINT), "HUP": send(signal.SIGHUP), "unmount": self.unmount,
                "fusermount3": lambda point: self.run_program("fusermount3", "-u", point)}
        syncs = {"sync": self.sync, "fsync": lambda point: self.run_program("sync", point / "name"),
                 "fsync of a folder": lambda point: self.run_program("sync", point)}
        for how, act in {**ends, **syncs}.items():
            with self.subTest(how):
                source, point, file = self.mount_sample("golded")
                daemon = self.daemon_of(point)
                file.unlink()
                act(point)
                if how in ends:
                    self.wait_for_end(daemon)
                    self.assertNotIn(str(point), mount_points())
                self.assertNotIn(b"Hafen", source.read_bytes())

    def test_a_command_waits_for_the_last_save(self):
        source, point, _ = self.mount_sample("golded")
        for _ in range(5):
            (point / "006-9.int").write_text("9")
            self.shell(f"rm {point}/006-9.int; fusermount3 -u {point}; relicfs cat {source} 006-9.int", status=1)
            self.relicfs(source, point)
            (point / "006-9.int").write_text("9")
            self.shell(f"rm {point}/006-9.int; fusermount3 -u {point}; relicfs {source} {point}")
            self.assertFalse((point / "006-9.int").exists())

    def test_a_draft_that_a_signal_cuts_off_is_kept_and_not_applied(self):
        source, point, file = self.mount_sample("golded")
        daemon = self.daemon_of(point)
        descriptor = os.open(file, os.O_WRONLY | os.O_TRUNC | os.O_CLOEXEC)
        os.write(descriptor, b"half")
        os.kill(daemon, signal.SIGTERM)
        self.wait_for_end(daemon)
        self.assertRaises(OSError, os.close, descriptor)
        self.assertEqual((self.kept(), source.read_bytes()), ([b"half"], (SAMPLES / "toolbar.gadgets").read_bytes()))

    def test_mode_attributes_and_symlinks_are_kept(self):
        source = self.copy_sample("golded")
        source.chmod(0o640)
        os.setxattr(source, "user.origin", b"disk 3")
        if os.geteuid() == 0:
            os.chown(source, 12, 34)
        before = source.stat()
        (self.dir / "link").symlink_to(source)
        (self.mount("link") / "name").write_text("new\n")
        after = source.stat()
        self.assertNotEqual(after.st_ino, before.st_ino)
        self.assertEqual((stat.S_IMODE(after.st_mode), after.st_uid, after.st_gid, os.getxattr(source, "user.origin")),
                         (0o640, before.st_uid, before.st_gid, b"disk 3"))
        self.assertEqual((os.readlink(self.dir / "link"), os.listdir(source.parent)), (str(source), [source.name]))

    def test_the_original_outlives_rm_rf(self):
        for name in EDITABLE:
            with self.subTest(name):
                source, point, file = self.mount_sample(name)
                before = self.relicfs("dump", source).stdout
                file.write_text("edited\n")
                self.run_program("rm", "-rf", point, status=1)
                kept = self.unmount(point).stdout.removeprefix("the original is kept in ").strip()
                self.relicfs("check", source)
                self.assertEqual(self.relicfs("dump", f"{kept}/{source.name}" + (f"/{source.name}" if name == "xpat" else "")).stdout,
                                 before)

    def test_rm_r_of_a_folder_that_holds_something_permanent_is_taken_back(self):
        source, point, _ = self.mount_sample("zigzag")
        before = walk(point)
        self.run_program("rm", "-r", point / "cells", status=1)
        self.unmount(point)
        self.assertEqual(without_history(walk(self.mount(source, "ro"))), without_history(before))


@needs_root
class Failing(Case):
    def small_disk(self, name):
        """A sample on a file system of its own. Returns the disk and the source."""
        disk = self.dir / f"disk-{name}"
        disk.mkdir()
        self.run_program("mount", "-t", "tmpfs", "-o", "size=256k", "small", disk)
        self.addCleanup(self.run_program, "umount", "-l", disk)
        first, *rest = EDITABLE[name][0].split("/")
        (disk / "files").mkdir()
        return disk, self.copy(SAMPLES / first, disk / "files" / first).joinpath(*rest)

    def assertResumes(self, spoil, mend, cause):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                disk, source = self.small_disk(name)
                point, before = self.mount(source), files_of(source)
                spoil(disk)
                (point / path).write_text("patient\n")
                self.assertIn(cause, self.sync(point, status=1).stderr)
                self.run_program("sync", point / path, status=1)
                self.assertEqual(((point / path).read_text(), files_of(source)), ("patient\n", before))
                self.assertIn(cause, self.status(point)["failure"])
                mend(disk)
                self.wait_until(lambda: "failure" not in self.status(point))
                self.unmount(point)
                self.assertEqual(self.stored(source, path), "patient\n")

    def fill(self, disk):
        self.shell(f"! cat /dev/zero > {disk}/filler")

    def test_a_full_disk(self):
        self.assertResumes(self.fill, lambda disk: (disk / "filler").unlink(), os.strerror(errno.ENOSPC))

    def test_a_disk_that_turns_read_only(self):
        self.assertResumes(lambda disk: self.run_program("mount", "-o", "remount,ro", disk),
                           lambda disk: self.run_program("mount", "-o", "remount,rw", disk), "not writable")

    def test_an_unsaved_document_is_kept_whole_when_the_daemon_must_end(self):
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                disk, source = self.small_disk(name)
                point = self.mount(source)
                self.fill(disk)
                (point / path).write_text("rescued\n")
                copy = self.unmount(point, status=1).stderr.split("the whole document is kept in ")[1].strip()
                self.assertTrue(copy.startswith(str(self.state)))
                self.assertEqual(self.stored(copy, path), "rescued\n")

    def test_a_signal_keeps_it_too_and_the_log_says_where(self):
        disk, source = self.small_disk("golded")
        point = self.mount(source)
        self.fill(disk)
        (point / "name").write_text("rescued\n")
        daemon = self.daemon_of(point)
        os.kill(daemon, signal.SIGTERM)
        self.wait_for_end(daemon)
        copy = next(self.state.glob("kept/*/log")).read_text().split(" in ")[-1].strip()
        self.assertEqual(self.stored(copy, "name"), "rescued\n")

    def test_a_source_that_cannot_be_written_mounts_read_only_and_says_so(self):
        disk, source = self.small_disk("golded")
        self.run_program("mount", "-o", "remount,ro", disk)
        self.assertRegex(self.relicfs(source).stderr, r"is read-only: .* is not writable")
        self.assertFails(errno.EROFS, (self.dir / "toolbar.gadgets.d" / "name").write_text, "x")


@needs_root
class Bound(Case):
    def test_a_file_that_is_a_mount_point_is_saved_in_place_and_the_mount_says_so(self):
        self.require_fuse()
        for name in set(EDITABLE) - {"zigzag"}:
            with self.subTest(name):
                host, inside = self.copy_sample(name), self.copy_sample(name)
                for file in os.listdir(host.parent):
                    self.run_program("mount", "--bind", host.parent / file, inside.parent / file)
                    self.addCleanup(self.run_program, "umount", "-l", inside.parent / file)
                result = self.relicfs(inside)
                self.assertIn("saves overwrite it in place", result.stderr)
                point = self.dir / result.stdout.strip()
                for text in "a much longer text " * 300 + "\n", "short\n":
                    (point / EDITABLE[name][1]).write_text(text)
                    self.sync(point)
                self.assertIn("already mounted", self.relicfs(host, self.dir, status=1).stderr)
                self.unmount(point)
                self.assertEqual(self.stored(host, EDITABLE[name][1]), "short\n")
                self.assertEqual(sorted(os.listdir(inside.parent)), sorted(os.listdir(host.parent)))

"""Nothing waits for ever: mounts that reach each other, kills at bad moments, and unmounts in odd company."""

import os
import signal
import subprocess
import time
from pathlib import Path

from harness import EDITABLE, PROGRAM, SAMPLES, Case, mount_points, needs_root


class Circles(Case):
    timeout = 60

    def setUp(self):
        super().setUp()
        self.require_fuse()
        self.copy(SAMPLES / "harbour.tioga")
        self.shell("mkdir a b")

    def assertEnds(self, folder):
        hits = self.shell(f"grep -rl ferry {folder}").stdout.splitlines()
        self.assertEqual([hit.split("/")[:2] for hit in hits], [[folder, "harbour.tioga"]])

    def test_two_mounts_of_the_folder_that_holds_both(self):
        self.shell("relicfs . a -o ro; relicfs . b -o ro,outline")
        self.assertEnds("a")
        self.assertEnds("b")

    @needs_root
    def test_a_mount_that_reaches_itself_through_another(self):
        for again in "mount --bind a b", "bindfs a b", "bindfs . b", "mount -t overlay -o lowerdir=$PWD/a:/usr/share/misc x b":
            with self.subTest(again):
                self.shell(f"relicfs . a -o ro; {again}")
                try:
                    self.assertEnds("a")
                finally:
                    self.shell("umount -f -l b; umount -f -l a")

    @needs_root
    def test_a_mount_that_cannot_wait_for_us_is_still_entered(self):
        with self.roomy_folder() as other:
            if other.startswith(str(self.dir)):
                self.skipTest("there is no folder elsewhere")
            Path(other, "notes").write_text("elsewhere\n")
            self.shell(f"relicfs . a -o ro; bindfs {other} b")
            self.addCleanup(self.run_program, "umount", "-l", "b")
            self.assertEqual((self.dir / "a/b/notes").read_text(), "elsewhere\n")

    def test_a_source_inside_another_mount_can_be_mounted(self):
        self.shell("relicfs . a -o ro; echo words > bare; relicfs a/bare b -o format=tioga")
        self.assertEqual((self.dir / "b/outline.txt").read_text(), "words\n")


@needs_root
class Kills(Case):
    def test_a_kill_during_a_slow_save_ends_the_daemon(self):
        self.shell("truncate -s 16M image; mkfs.ext4 -q image; mkdir disk; mount -o loop image disk")
        self.addCleanup(self.run_program, "umount", "-l", "disk")
        # Each of these holds the lock of cells/4 while it waits for the disk.
        for holder in "ln -s ../2 cells/4/d.new+", "rm cells/2/d.1+; sync cells/4":
            self.shell("rm -rf disk/planets")
            point = self.mount(self.copy(SAMPLES / "planets", "disk/planets"))
            daemon = self.daemon_of(point)
            self.shell("ls -l cells/* > /dev/null", cwd=point)
            self.run_program("fsfreeze", "-f", "disk")
            try:
                clients = []
                # The removal takes a link from cells/4 too, and the kernel has to be told of that name.
                for script in holder, "rm cells/3/d.2+", "ls cells/4/absent":
                    clients.append(subprocess.Popen(["bash", "-c", script], cwd=point, stdout=subprocess.DEVNULL,
                                                    stderr=subprocess.DEVNULL))
                    time.sleep(0.2)
                os.kill(daemon, signal.SIGKILL)
            finally:
                self.run_program("fsfreeze", "-u", "disk")
            self.wait_for_end(daemon, 10)
            for client in clients:
                client.wait(10)
            self.unmount(point)

    def test_a_kill_during_a_search_ends_the_daemon(self):
        source = self.dir / "source"
        source.write_bytes(b"OOP\0\x18\0\0\0\0\x28" + (b"\x18\1\0\0\0\xc8" + b"\x10\2some words\0" * 200) * 40)
        for round_ in range(25):
            point = self.mount(source, "ro")
            daemon = self.daemon_of(point)
            readers = [subprocess.Popen(["grep", "-rs", "nothing", point]) for _ in range(3)]
            time.sleep(0.01 + round_ / 1000)
            os.kill(daemon, signal.SIGKILL)
            self.wait_for_end(daemon, 10)
            for reader in readers:
                reader.wait(10)
            self.unmount(point)


class Company(Case):
    timeout = 20

    @needs_root
    def test_unmount_saves_and_returns_while_a_bind_mount_holds_the_tree(self):
        source, point, file = self.mount_sample("golded")
        daemon = self.daemon_of(point)
        self.shell(f"mkdir bound; mount --bind {point} bound")
        file.unlink()
        self.assertRegex(self.unmount(point).stderr, "everything is saved.*also mounted elsewhere")
        self.assertNotIn(b"Hafen", source.read_bytes())
        self.assertEqual(self.unmount("bound").stderr, "")
        self.wait_for_end(daemon)

    @needs_root
    def test_unmount_does_not_wait_for_a_stranger_with_the_daemons_number(self):
        self.require_fuse()
        source = self.copy_sample("golded")
        with subprocess.Popen(["unshare", "--pid", "--fork", PROGRAM, "-f", source], cwd=self.dir, env=self.env,
                              stdout=subprocess.PIPE) as outer:
            point = self.dir / outer.stdout.readline().decode().strip()
            self.assertEqual(self.daemon_of(point), 1)
            (point / EDITABLE["golded"][1]).unlink()
            self.assertEqual(self.unmount(point).stderr, "")
        self.assertNotIn(b"Hafen", source.read_bytes())

    def test_under_nohup_a_hangup_does_not_end_the_mount(self):
        self.require_fuse()
        source = self.copy_sample("golded")
        with subprocess.Popen(["nohup", PROGRAM, "-f", source], cwd=self.dir, env=self.env, stdout=subprocess.PIPE,
                              stdin=subprocess.DEVNULL) as daemon:
            point = self.dir / daemon.stdout.readline().decode().strip()
            daemon.send_signal(signal.SIGHUP)
            self.assertRaises(subprocess.TimeoutExpired, daemon.wait, 0.5)
            self.assertIn(str(point), mount_points())
            self.unmount(point)

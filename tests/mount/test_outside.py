"""Other programs, other mounts and other users."""

import os
import shutil
import signal
import subprocess

from harness import EDITABLE, PROGRAM, REMOVABLE, SAMPLES, Case, files_of, mount_points, needs_root, walk, without_history


class Changes(Case):
    def edited_copy(self, name, text):
        source, point, file = self.mount_sample(name)
        file.write_text(text)
        self.unmount(point)
        return source

    def overwrite(self, source, other, *flags):
        self.run_program("cp", "-r", *flags, "-T", other.parent, source.parent)

    def test_with_nothing_unsaved_the_mount_reloads(self):
        for name in EDITABLE:
            other = self.edited_copy(name, "theirs\n")
            for options, flags in (None, ()), ("ro", ("--remove-destination",)):
                with self.subTest((name, options)):
                    source, point, file = self.mount_sample(name, options)
                    old = file.read_text()
                    walk(point)
                    self.overwrite(source, other, *flags)
                    # A Tioga name follows the text.
                    wanted = walk(self.mount(other, "ro"))
                    self.wait_until(lambda: "now shows" in self.log(point) and self.shows(point, wanted))
                    self.assertEqual((point / ".relicfs" / "original" / EDITABLE[name][1]).read_text(), old)

    def shows(self, point, tree):
        try:
            return walk(point) == tree
        except OSError:
            return False

    def test_a_change_under_the_old_size_and_date_is_seen(self):
        source, point, file = self.mount_sample("golded")
        before = source.stat()
        source.write_bytes(source.read_bytes().replace(b"Hafen", b"Osten"))
        os.utime(source, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.wait_until(lambda: "Osten" in file.read_text())

    def test_chmod_is_no_change(self):
        source, point, file = self.mount_sample("golded")
        file.unlink()
        source.chmod(0o600)
        self.sync(point)
        self.assertEqual(os.listdir(source.parent), [source.name])

    def test_with_unsaved_edits_our_version_goes_beside_theirs(self):
        # A removal is the edit that stays unsaved for a while.
        for name, path in REMOVABLE.items():
            with self.subTest(name):
                other = self.edited_copy(name, "theirs\n")
                theirs = files_of(other)
                undisturbed, point, _ = self.mount_sample(name)
                (point / path).unlink()
                self.unmount(point)
                source, point, _ = self.mount_sample(name)
                (point / path).unlink()
                for relative, content in theirs.items():
                    if content is not None:
                        (source.parent / relative).unlink()
                        (source.parent / relative).write_bytes(content)
                copy = self.sync(point, status=1).stderr.split("our version is in ")[1].strip()
                self.assertIn(copy, self.log(point))
                self.wait_until(lambda: os.path.lexists(point / path))
                self.assertIn(copy, self.unmount(point, status=1).stderr)
                self.assertEqual(*(without_history(walk(self.mount(version, "ro"))) for version in (copy, undisturbed)))
                self.assertLessEqual(theirs.items(), files_of(source).items())

    def test_a_source_that_is_cut_short_or_deleted_stays_on_show_and_is_never_overwritten(self):
        for name, (_, path) in EDITABLE.items():
            for harm in "cut", "deleted":
                with self.subTest((name, harm)):
                    source, point, file = self.mount_sample(name)
                    victim = source / "CONTENT" if source.is_dir() else source
                    victim.unlink() if harm == "deleted" else os.truncate(victim, victim.stat().st_size - 5 if name == "tioga" else 10)
                    left = files_of(source)
                    self.wait_until(lambda: "cannot read" in self.log(point))
                    file.write_text("ours\n")
                    copy = self.unmount(point, status=1).stderr.split("our version is in ")[1].strip()
                    self.assertEqual(self.stored(copy, path), "ours\n")
                    self.assertLessEqual(left.items(), files_of(source).items())

    def test_a_source_that_was_only_away_gets_the_edits_when_it_is_back(self):
        source, point, file = self.mount_sample("golded")
        source.rename(self.dir / "away")
        file.write_text("ours\n")
        self.sync(point, status=1)
        (self.dir / "away").rename(source)
        self.wait_until(lambda: b"ours\0" in source.read_bytes())


class Mounts(Case):
    def test_one_writer_at_a_time_by_any_path(self):
        for name in "golded", "zigzag":
            source, point, file = self.mount_sample(name)
            file.write_text("saved once\n")
            twin = self.dir / f"twin-{name}"
            twin.symlink_to(source) if source.is_dir() else os.link(source, twin)
            self.assertIn("already mounted", self.relicfs(twin, status=1).stderr)
            reader = self.mount(source, "ro") / EDITABLE[name][1]
            self.assertEqual(reader.read_text(), "saved once\n")
            file.write_text("saved twice\n")
            self.wait_until(lambda: reader.read_text() == "saved twice\n")
            self.assertIn("already mounted", self.relicfs(SAMPLES / "harbour.tioga", point, "-o", "ro", status=1).stderr)

    def test_a_hard_link_keeps_the_old_content_and_the_mount_says_so(self):
        source = self.copy(SAMPLES / "toolbar.gadgets")
        os.link(source, self.dir / "twin")
        self.require_fuse()
        self.assertIn("hard link", self.relicfs(source).stderr)
        (self.dir / "toolbar.gadgets.d" / "name").write_text("new\n")
        self.assertEqual([self.peek(path, "name") for path in (source, self.dir / "twin")], ["new\n", "toolbar.gadgets\n"])

    def test_a_busy_mount_stays_and_is_saved(self):
        source, point, file = self.mount_sample("golded")
        with open(point / "name"):
            file.unlink()
            self.assertIn("busy", self.unmount(point, status=1).stderr)
            self.assertNotIn(b"Hafen", source.read_bytes())
        self.assertIn("cd out of it", self.shell("relicfs unmount .; :", cwd=point, status=1).stderr)
        self.unmount(point)

    def test_unmount_waits_a_moment_for_a_program_that_is_ending(self):
        source, point, file = self.mount_sample("golded")
        file.unlink()
        # It leaves only once unmount has saved the removal, and so finds the mount busy at the first try.
        script = f"while grep -qa Hafen {source}; do sleep 0.01; done; sleep 0.1; echo junk > 001-1351.int"
        with subprocess.Popen(["bash", "-c", script], cwd=point, stderr=subprocess.DEVNULL):
            self.assertIn("refused 001-1351.int", self.unmount(point, status=1).stderr)
        self.assertNotIn(str(point), mount_points())

    def test_after_a_lazy_unmount_an_open_file_is_still_saved(self):
        for text in "late\n", "":
            source, point, file = self.mount_sample("golded")
            daemon = self.daemon_of(point)
            with open(file, "w") as writer:
                self.run_program("fusermount3", "-u", "-z", point)
                writer.write(text)
            self.wait_for_end(daemon)
            self.assertEqual(self.stored(source, file.name), text)

    def test_a_dead_mount_point_is_cleared(self):
        source, point, _ = self.mount_sample("golded")
        for command in ("mount", source, point), ("unmount", point):
            daemon = self.daemon_of(point)
            os.kill(daemon, signal.SIGKILL)
            self.wait_for_end(daemon)
            self.assertIn("daemon has ended", self.sync(point, status=1).stderr)
            self.assertIn("cleared", self.relicfs(*command).stderr)
            self.assertEqual(mount_points().count(str(point)), command[0] == "mount")


@needs_root
class Users(Case):
    """Two ordinary users, in a mount namespace whose /dev/fuse has the mode that udev gives it."""

    def as_users(self, script, set_up=""):
        self.require_fuse()
        self.dir.chmod(0o755)
        shutil.copy(PROGRAM, self.dir / "relicfs")
        self.copy(SAMPLES, "home")
        return self.run_program("unshare", "--mount", "bash", "-e", "-c", f"""
            mkdir devices; mount -t tmpfs devices devices; mknod -m 666 devices/fuse c 10 229; mount --bind devices/fuse /dev/fuse
            chown -R nobody:nogroup home; cd home; export PATH={self.dir}:/usr/bin:/bin HOME=$PWD; unset XDG_STATE_HOME
            owner() {{ setpriv --reuid=nobody --regid=nogroup --clear-groups bash -e -c "$*"; }}
            other() {{ setpriv --reuid=daemon --regid=daemon --clear-groups bash -e -c "$*"; }}
            never() {{ if "$@"; then echo "allowed: $*" >&2; exit 1; fi; }}
            trap 'cd /; for point in {self.dir}/home/*.d; do umount -l $point 2>/dev/null || true; done' EXIT
            {set_up}
            {script}""")

    def test_an_ordinary_user_mounts_edits_and_unmounts(self):
        for name, (sample, path) in EDITABLE.items():
            with self.subTest(name):
                self.shell("rm -rf home devices")
                self.as_users(f"owner 'point=$(relicfs {sample}); echo mine > $point/{path}; relicfs sync $point; "
                              f"relicfs unmount $point; test ! -e $point'")
                self.assertIn("mine", self.relicfs("dump", self.dir / "home" / sample).stdout)

    def test_a_source_of_another_owner_or_group_is_saved_and_stays_theirs(self):
        for owner in "nobody:root", "daemon:daemon":
            self.shell("rm -rf home devices")
            for_each = "; ".join(f"point=$(relicfs {sample}); for text in a much-longer-text mine; "
                                 f"do echo $text > $point/{path}; relicfs sync $point; done; "
                                 f"diff -q $point/{path} $point/.relicfs/original/{path} && exit 1; relicfs unmount $point"
                                 for sample, path in EDITABLE.values())
            self.as_users(f"owner '{for_each}'", set_up=f"chown -R {owner} *; chmod -R a+w *")
            for sample, path in EDITABLE.values():
                source = self.dir / "home" / sample
                self.assertEqual((self.stored(source, path), f"{source.owner()}:{source.group()}"), ("mine\n", owner))

    def test_another_user_gets_at_nothing(self):
        result = self.as_users("""
            owner 'relicfs toolbar.gadgets; cd toolbar.gadgets.d; echo new > name; echo secret > 001-1351.int || true'
            for command in 'ls' 'cat toolbar.gadgets.d/name; :' 'cat toolbar.gadgets.d/.relicfs/log; :' \
                           'relicfs sync' 'relicfs unmount' 'fusermount3 -u'; do
              never other "$command toolbar.gadgets.d"
            done
            kept=$(find .local/state -type f); test $(grep -vc /history/ <<< "$kept") = 2
            for file in $kept; do never other cat $file; owner cat $file > /dev/null; done
            owner cat toolbar.gadgets.d/name""")
        self.assertTrue(result.stdout.endswith("new\n"))
        self.assertIn("cannot sync toolbar.gadgets.d: it is another user's mount", result.stderr)

    def test_allow_other_lets_them_read_but_not_write_or_unmount(self):
        self.as_users("""
            owner relicfs toolbar.gadgets -o allow_other
            other cat toolbar.gadgets.d/name
            never other 'echo x > toolbar.gadgets.d/name'
            never other relicfs unmount toolbar.gadgets.d
            owner relicfs unmount toolbar.gadgets.d""",
                      set_up="echo user_allow_other > ../fuse.conf; mount --bind ../fuse.conf /etc/fuse.conf")

    def test_a_busy_mount_is_reported_although_the_caller_ignores_sigchld(self):
        result = self.as_users("""
            owner relicfs toolbar.gadgets
            never owner 'exec 3< toolbar.gadgets.d/name; env --ignore-signal=CHLD relicfs unmount toolbar.gadgets.d'
            owner env --ignore-signal=CHLD relicfs unmount toolbar.gadgets.d""")
        self.assertIn("busy", result.stderr)

    def test_root_can_save_and_unmount_a_users_mount(self):
        self.as_users("""
            owner 'relicfs toolbar.gadgets; rm toolbar.gadgets.d/002-707.txt'
            relicfs unmount toolbar.gadgets.d
            never grep -qa Hafen toolbar.gadgets; test ! -e toolbar.gadgets.d""")

    def test_a_source_or_its_folder_turning_read_only(self):
        result = self.as_users("""
            owner relicfs toolbar.gadgets
            for path in toolbar.gadgets .; do
              owner "chmod u-w $path; echo with $path > toolbar.gadgets.d/name"
              never owner relicfs sync toolbar.gadgets.d
              owner "chmod u+w $path; relicfs sync toolbar.gadgets.d; grep -qa 'with $path' toolbar.gadgets"
            done
            owner 'relicfs unmount toolbar.gadgets.d; chmod u-w harbour.tioga; relicfs harbour.tioga'
            never owner 'echo x > harbour.tioga.d/text'""")
        self.assertRegex(result.stderr, r"(?s)toolbar.gadgets is not writable.*the folder .* is not writable.*harbour.tioga is read-only")

    def test_without_fuse_the_message_says_what_to_do(self):
        result = self.as_users("""
            mount --bind /dev/null /usr/bin/fusermount3; never owner relicfs harbour.tioga
            chmod 600 /dev/fuse; never owner relicfs harbour.tioga
            mount -t tmpfs empty /dev; never relicfs harbour.tioga
            relicfs cat harbour.tioga 002-Tides/text; test ! -e harbour.tioga.d""")
        self.assertRegex(result.stderr, r"install the package fuse3.*\n.*may not open /dev/fuse.*\n.*modprobe fuse")
        self.assertEqual(result.stdout, "Tides\n")

"""What programs expect of any file system."""

import ctypes
import errno
import mmap
import os
import stat

from harness import EDITABLE, Case, walk


def rename_with(flags, old, new):
    if ctypes.CDLL(None, use_errno=True).renameat2(-100, bytes(old), -100, bytes(new), flags):
        raise OSError(ctypes.get_errno(), "renameat2")


class Posix(Case):
    def setUp(self):
        super().setUp()
        self.source, self.point, self.file = self.mount_sample("golded")

    def test_sizes_blocks_and_link_counts_are_exact_in_every_format(self):
        for name in EDITABLE:
            _, point, file = self.mount_sample(name)
            for _ in "before", "after":
                tree, inodes = {"": None, **walk(point)}, set()
                for path, content in tree.items():
                    status = os.lstat(point / path)
                    inodes.add(status.st_ino)
                    if content is None:
                        folders = [other for other in tree if other and tree[other] is None and os.path.dirname(other) == path]
                        self.assertEqual(status.st_nlink, 2 + len(folders), path)
                    else:
                        size = len(os.fsencode(content))
                        self.assertEqual((status.st_size, status.st_blocks, status.st_nlink), (size, (size + 511) // 512, 1), path)
                self.assertEqual(len(inodes), len(tree))
                file.write_text("x" * 600)

    def test_statfs_and_the_mount_table(self):
        status = os.statvfs(self.point)
        self.assertEqual((status.f_namemax, status.f_blocks - status.f_bfree), (255, 1))
        self.assertEqual(self.run_program("findmnt", "-no", "SOURCE,FSTYPE", self.point).stdout.split(), [str(self.source), "fuse.relicfs"])

    def test_the_control_folder_is_reached_by_name_only(self):
        self.assertNotIn(".relicfs", os.listdir(self.point))
        self.assertEqual(os.listdir(self.point / ".relicfs"), ["status", "log", "original"])
        self.assertEqual((self.status(self.point)["format"], self.status(self.point)["last save"]), ("golded", "none"))
        self.file.unlink()
        self.assertEqual(self.status(self.point)["unsaved edits"], "1")
        self.wait_until(lambda: self.status(self.point)["unsaved edits"] == "0")
        self.assertNotEqual(self.status(self.point)["last save"], "none")
        self.assertFails(errno.EPERM, os.unlink, self.point / ".relicfs" / "log")

    def test_a_listing_survives_removals_and_additions(self):
        folder = self.point / "005-1371"
        names = [f"{number:04}-1.int" for number in range(1, 3001)]
        for name in names:
            (folder / name).write_text("1")
        self.assertEqual(os.listdir(folder), names)
        seen = []
        for entry in os.scandir(folder):
            seen.append(entry.name)
            if len(seen) % 2:
                os.unlink(entry)
            if len(seen) % 500 == 0:
                (folder / f"0.{len(seen)}-2.int").write_text("2")
                os.listdir(folder)
        self.assertEqual([name for name in seen if name.endswith("-1.int")], names)

    def test_rename_flags(self):
        (self.point / "new").write_text("new\n")
        self.assertFails(errno.EEXIST, rename_with, 1, self.point / "new", self.file)
        self.assertFails(errno.EINVAL, rename_with, 2, self.point / "new", self.file)
        rename_with(1, self.point / "new", self.point / "9-9.txt")
        self.assertEqual(self.peek(self.source, "006-9.txt"), "new\n")

    def test_mappings_read_and_write(self):
        with open(self.file, "r+b") as file:
            mapping = mmap.mmap(file.fileno(), 0)
        self.assertEqual(mapping[-6:], b"Hafen\n")
        mapping[-6:-1] = b"Osten"
        mapping.close()
        self.sync(self.point)
        self.assertIn(b"dem Osten\0", self.source.read_bytes())

    def test_open_files_outlive_their_names(self):
        for lose in os.unlink, lambda path: self.shell(f"echo other > {path}.new; mv {path}.new {path}"):
            self.file.write_text("first\n")
            with open(self.file, "r+") as file:
                lose(self.file)
                self.assertEqual((file.read(), os.fstat(file.fileno()).st_nlink), ("first\n", 0))
                file.write("lost\n")
        self.unmount(self.point)
        self.assertEqual(self.stored(self.source, self.file.name), "other\n")

    def test_a_write_after_a_rename_reaches_the_new_name(self):
        with open(self.point / "draft", "w", buffering=1) as file:
            file.write("one\n")
            os.rename(self.point / "draft", self.file)
            file.write("two\n")
        self.unmount(self.point)
        self.assertEqual(self.stored(self.source, self.file.name), "one\ntwo\n")

    def test_a_value_shows_in_its_own_form_as_soon_as_it_is_closed(self):
        number = self.point / "001-1351.int"
        for typed, shown in [("0x10", "16\n"), ("+7\n", "7\n"), ("08\n", "8\n"), ("0x9F", "159\n")] * 25:
            with open(number, "w+") as file:
                file.write(typed)
                file.seek(0)
                self.assertEqual((file.read(), os.fstat(file.fileno()).st_size), (typed, len(typed)))
            self.assertEqual((number.stat().st_size, number.read_text()), (len(shown), shown))

    def test_truncate_without_opening(self):
        os.truncate(self.file, 2)
        self.assertEqual(self.file.read_text(), "Gr\n")
        self.assertFails(errno.EBADMSG, os.truncate, self.point / "001-1351.int", 0)
        self.assertEqual((self.point / "001-1351.int").read_text(), "1\n")

    def test_dates_and_modes(self):
        self.assertEqual(self.file.stat().st_mtime_ns, self.source.stat().st_mtime_ns)
        other = (self.point / "name").stat().st_mtime_ns
        self.shell(f"umask 077; echo new > tmp; mv tmp {self.file.name}", cwd=self.point)
        self.assertGreater(self.file.stat().st_mtime_ns, other)
        self.assertEqual(((self.point / "name").stat().st_mtime_ns, stat.S_IMODE(self.file.stat().st_mode)), (other, 0o644))
        os.utime(self.file, (5, 5))
        self.assertEqual(self.file.stat().st_mtime, 5)

    def test_what_the_formats_have_no_place_for(self):
        self.assertFails(errno.ENAMETOOLONG, (self.point / ("n" * 256)).write_text, "")
        self.assertFails(errno.EPERM, os.link, self.file, self.point / "twin")
        self.assertFails(errno.EPERM, os.mkfifo, self.point / "pipe")
        self.assertFails(errno.EOPNOTSUPP, os.setxattr, self.file, "user.note", b"x")

    def test_a_read_only_mount(self):
        point = self.mount(self.source, "ro")
        self.assertFails(errno.EROFS, (point / "name").write_text, "x")
        self.assertEqual(walk(point), walk(self.point))
        self.sync(point)

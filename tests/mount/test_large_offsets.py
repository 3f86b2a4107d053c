"""Sizes, offsets and positions past 32 bits, which a 32-bit build must not cut. The files are sparse."""

import errno
import os

from harness import SAMPLES, Case

FAR = 1 << 32


class LargeOffsets(Case):
    def test_a_folder_shows_the_end_of_a_large_file(self):
        (self.dir / "folder").mkdir()
        with open(self.dir / "folder/large", "wb") as file:
            file.write(b"start")
            file.seek(FAR)
            file.write(b"end")
        with open(self.mount(self.dir / "folder") / "large", "rb", buffering=0) as file:
            self.assertEqual(os.fstat(file.fileno()).st_size, FAR + 3)
            self.assertEqual(os.pread(file.fileno(), 5, FAR), b"end")

    def test_a_source_is_not_taken_for_its_start(self):
        for name in "toolbar.gadgets", "observatory.sd":
            source = self.copy(SAMPLES / name)
            os.truncate(source, FAR + source.stat().st_size)
            self.assertRegex(self.relicfs("cat", source, status=1).stderr, "limit|at most|too large|enough memory")

    def test_a_far_write_does_not_land_at_the_start(self):
        source, point, text = self.mount_sample("golded")
        with open(text, "r+b", buffering=0) as file:
            self.assertFails(errno.EFBIG, os.ftruncate, file.fileno(), FAR + 2)
            self.assertFails(errno.EFBIG, os.pwrite, file.fileno(), b"x", FAR + 1)
            try:
                file.close()
            except OSError as error:
                self.assertEqual(error.errno, errno.EFBIG)
        self.unmount(point, status=None)
        self.assertEqual(source.read_bytes(), (SAMPLES / source.name).read_bytes())

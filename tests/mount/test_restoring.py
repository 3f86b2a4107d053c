"""Putting back what was there changes nothing, whichever program does it and however long it takes."""

import errno
import os
import tempfile
import time

from harness import EDITABLE, Case, files_of, walk, without_history

# Each makes a copy of the mount in $c, and later restores it from inside the mount.
RESTORERS = {
    "tar": ("tar -cf $c .", "tar -xf $c"),
    "busybox tar": ("busybox tar -cf $c .", "busybox tar -xf $c"),
    "busybox tar, sorted": ("tar --sort=name -cf $c .", "busybox tar -xf $c"),
    "bsdtar": ("bsdtar -cf $c .", "bsdtar -xf $c"),
    "unzip": ("zip -qry $c.zip .", "unzip -qo $c.zip"),
    "cpio": ("find . | cpio --quiet -o -H newc > $c", "cpio --quiet -idmu < $c"),
    "cp": ("cp -a . $c", "cp -a $c/. ."),
    "cp, removing first": ("cp -a . $c", "cp -a --remove-destination $c/. ."),
    "rsync": ("rsync -a . $c", "rsync -aI $c/ ."),
    "git": ("git init -q --bare $c; git --git-dir=$c --work-tree=. add -A",
            "git --git-dir=$c --work-tree=. read-tree $(git --git-dir=$c write-tree); git --git-dir=$c --work-tree=. checkout-index -af"),
}
# Feeds an archive with two long pauses.
SLOWLY = "{ head -c 6000 $c; sleep 1.2; head -c 46000 $c | tail -c +6001; sleep 1.2; tail -c +46001 $c; } | "


class Restoring(Case):
    timeout = 300

    def assertRestores(self, name, copy, restore):
        source, point, _ = self.mount_sample(name)
        files, tree = files_of(source), walk(point)
        # cp goes by inode numbers, which on tmpfs keep the order of the mount.
        with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
            result = self.shell(f"c={folder}/copy; {copy}; {restore}", cwd=point)
        self.assertEqual(result.stderr, "")
        self.sync(point)
        self.assertEqual(walk(point), tree)
        self.assertEqual(self.unmount(point).stderr, "")
        self.assertEqual(files_of(source), files)

    def test_an_unchanged_copy_leaves_every_byte(self):
        for name in EDITABLE:
            for tool, (copy, restore) in RESTORERS.items():
                with self.subTest((name, tool)):
                    self.assertRestores(name, copy, restore)

    def test_a_copy_that_begins_with_read_only_files_changes_nothing(self):
        source, point, _ = self.mount_sample("zigzag")
        files = files_of(source)
        result = self.shell("cp -a . ../copy; cp -a --remove-destination ../copy/{versions,cells} .", cwd=point, status=1)
        self.assertEqual([line for line in result.stderr.splitlines() if "versions" not in line], [])
        self.unmount(point)
        self.assertEqual(files_of(source), files)

    def test_one_link_by_itself(self):
        links = {"zigzag": ["cells/46/text", "dimensions/d.2/1/outline.txt", "cells/3/d.2+", "dimensions/d.2/1/003"],
                 "xpat": ["structure/001-ENTRY/text"], "tioga": ["outline.txt"]}
        for name, paths in links.items():
            for path in paths:
                for tool in "tar", "busybox tar", "unzip":
                    with self.subTest((path, tool)):
                        copy, restore = RESTORERS[tool]
                        self.assertRestores(name, copy.removesuffix(".") + path, restore)


class Pauses(Restoring):
    test_one_link_by_itself = test_a_copy_that_begins_with_read_only_files_changes_nothing = None

    def test_an_unchanged_copy_leaves_every_byte(self):
        for name, tool in ("zigzag", "tar"), ("zigzag", "busybox tar"), ("xpat", "tar"):
            with self.subTest((name, tool)):
                self.assertRestores(name, RESTORERS[tool][0], f"{SLOWLY}{tool} -xf -")


class Links(Case):
    def test_touching_the_place_of_a_link_changes_nothing(self):
        source, point, _ = self.mount_sample("xpat")
        files = files_of(source)
        self.shell("rm structure/001-ENTRY/text; touch structure/001-ENTRY/text; ls -lR", cwd=point)
        self.assertEqual((self.unmount(point).stderr, files_of(source)), ("", files))

    def test_a_link_that_is_put_back_undoes_whatever_stood_in_its_place(self):
        for name, path in (("xpat", "structure/001-ENTRY/text"), ("zigzag", "cells/46/text"), ("zigzag", "cells/3/d.2+"),
                           ("tioga", "outline.txt")):
            with self.subTest(path):
                source, point, _ = self.mount_sample(name)
                before = without_history(walk(point))
                self.shell(f"t=$(readlink {path}); rm {path}; echo parked > {path}; relicfs sync .; rm -f {path} || :; ln -sn $t {path}",
                           cwd=point)
                if name == "xpat":
                    self.assertIn(b"parked\n", self.kept())
                self.unmount(point)
                self.assertEqual(without_history(walk(self.mount(source, "ro"))), before)

    def test_a_link_is_back_as_soon_as_a_file_has_replaced_it(self):
        _, point, _ = self.mount_sample("zigzag")
        link = point / "cells/46/text"
        for round_ in range(300):
            self.assertEqual(os.readlink(link), "../5/text")
            link.with_name("tmp").write_text(f"{round_}\n")
            link.with_name("tmp").rename(link)

    def test_sed_can_delete_a_region_through_its_link(self):
        _, point, _ = self.mount_sample("xpat")
        self.assertEqual(self.shell("sed -i d structure/001-ENTRY/text", cwd=point).stderr, "")
        self.assertFalse((point / "regions/ENTRY/001.txt").exists())
        self.assertNotIn("refused", self.unmount(point).stderr)

    def test_git_takes_back_an_edit_that_has_moved_derived_links(self):
        for command in "stash -q", "reset -q --hard":
            _, point, _ = self.mount_sample("zigzag")
            before = without_history(walk(point))
            self.shell(f"""export GIT_DIR={point}.git GIT_WORK_TREE=.; git init -q; git config user.name x; git config user.email x@x
                git add -A; git commit -qm first; echo plutoid > cells/19/text; ln -s ../3 cells/2/d.3+; git add cells/*/d.3?
                relicfs sync .; git {command}""", cwd=point)
            self.sync(point)
            self.assertEqual(*({path: content for path, content in without_history(tree).items() if path.startswith("cells/")}
                               for tree in (walk(point), before)))

    def test_busybox_tar_restores_an_older_copy_of_a_space(self):
        _, point, _ = self.mount_sample("zigzag")
        before = without_history(walk(point))
        self.shell("""busybox tar -cf ../copy .; echo plutoid > cells/19/text; rm cells/4/d.moons+; ln -sfn ../38 cells/2/d.1+
                      relicfs sync .; busybox tar -xf ../copy""", cwd=point)
        self.sync(point)
        self.assertEqual(without_history(walk(point)), before)


class Emptying(Case):
    timeout = 300

    def writable_files(self, point):
        """By path, with the views. An empty file has nothing to refill."""
        paths = [path for path, content in walk(point).items()
                 if isinstance(content, bytes) and content and (point / path).stat().st_mode & 0o200]
        return {path: (point / path).read_bytes() for path in paths}

    def assertUnharmed(self, name, act):
        source, point, _ = self.mount_sample(name)
        files, tree = files_of(source), without_history(walk(point))
        act(point)
        self.assertEqual(without_history(walk(point)), tree)
        self.unmount(point, status=None)
        if name == "zigzag":
            self.assertEqual(without_history(walk(self.mount(source, "ro"))), tree)
        else:
            self.assertEqual(files_of(source), files)

    def test_each_file_in_turn(self):
        def refill(point, path, text, way):
            if way == "browser":
                part = point / f"{path}.part"
                part.write_bytes(text)
                part.rename(point / path)
            else:
                (point / path).write_bytes(text)
        for name in EDITABLE:
            for way in "at once", "after a save", "browser":
                def act(point):
                    views = {"tioga": ["outline.txt"], "zigzag": ["dimensions/d.2/1/outline.txt", "cells/46/text"]}.get(name, [])
                    for path, text in {**self.writable_files(point),
                                       **{path: (point / path).read_bytes() for path in [*views, ".relicfs/document.txt"]}}.items():
                        (point / path).write_bytes(b"")
                        if way != "at once":
                            os.fsync(folder := os.open(point, os.O_RDONLY))
                            os.close(folder)
                        refill(point, path, text, way)
                with self.subTest((name, way)):
                    self.assertUnharmed(name, act)

    def test_all_files_and_then_after_a_pause_all_again(self):
        for name in EDITABLE:
            for order in list, sorted:
                def act(point):
                    texts = self.writable_files(point)
                    for path in order(texts):
                        (point / path).write_bytes(b"")
                    time.sleep(1.1 if order is sorted else 0)
                    for path in order(texts):
                        (point / path).write_bytes(texts[path])
                with self.subTest((name, order)):
                    self.assertUnharmed(name, act)

    def test_the_next_text_is_a_difference_from_the_old_although_other_edits_came_between(self):
        _, point, _ = self.mount_sample("xpat")
        self.shell("""cp regions/P/001.txt ../keep; : > regions/P/001.txt; sed -i s/Fog/Mist/ regions/P/003.txt
                      sed 's/ten past/half past/' ../keep > regions/P/001.txt""", cwd=point)
        self.assertRegex((point / "text").read_text(), r"(?s)half past.*Mist")
        self.assertEqual((point / "regions/SHIP/001.txt").read_text(), "<SHIP>Marigold</SHIP>\n")

    def test_new_looks_are_not_shifted_by_an_edit_since_the_old_were_emptied(self):
        _, _, file = self.mount_sample("tioga")
        self.shell(": > looks; sed -i 's/^/Now, /' text; echo 0 2 i > looks", cwd=file.parent)
        self.assertEqual((file.parent / "looks").read_text(), "0 2 i\n")


class Calls(Case):
    def test_fallocate(self):
        _, _, file = self.mount_sample("golded")
        with open(file, "wb", buffering=0) as writer:
            os.posix_fallocate(writer.fileno(), 0, 6)
            self.assertEqual(file.stat().st_size, 6)
            self.assertFails(errno.EFBIG, os.posix_fallocate, writer.fileno(), 0, 1 << 40)
            writer.write(b"short\n")
        self.shell(f"fallocate --keep-size -l 100 {file}")
        self.assertEqual(file.read_text(), "short\n")

    def test_a_folder_whose_name_the_format_refuses_is_not_permitted(self):
        _, point, _ = self.mount_sample("zigzag")
        self.assertFails(errno.EPERM, os.mkdir, point / "cells/007")
        self.assertFails(errno.EPERM, os.mkdir, point / "dimensions/CONTENT")

    def test_touch_hears_of_a_file_that_can_never_be(self):
        _, point, _ = self.mount_sample("zigzag")
        self.run_program("touch", point / "dimensions/d.masterdim/1/ring", status=1)

"""What other users of the machine can get at through a mount, or plant beside a source."""

import os
import shutil
import struct
import zlib

from harness import EDITABLE, SAMPLES, Case, needs_root, write_journal

NOBODY, DAEMON = 65534, 1


@needs_root
class Guests(Case):
    def setUp(self):
        super().setUp()
        self.dir.chmod(0o755)

    def reads(self, path, user=NOBODY, groups=()):
        """What `grep -r` finds there for that user."""
        return self.run_program("grep", "-rs", "", path, status=None, user=user, group=user, extra_groups=groups).stdout

    def test_allow_root_lets_nobody_else_in(self):
        for options in "ro,allow_root", "allow_root", "ro,allow_root,umask=0":
            _, point, file = self.mount_sample("golded", options)
            self.assertIn("Hafen", self.reads(point, user=0))
            self.assertEqual(self.reads(point) + self.reads(file), "")

    def test_allow_other_gives_what_the_source_gives_and_follows_chmod(self):
        for name, (_, path) in EDITABLE.items():
            for options in "ro,allow_other", "allow_other":
                with self.subTest((name, options)):
                    source, point, file = self.mount_sample(name, options)
                    part = {"zigzag": source / "d.moons", "xpat": source.with_suffix(".sgm")}.get(name, source)
                    self.assertNotEqual(self.reads(file), "")
                    part.chmod(0o600)
                    self.sync(point)
                    self.assertEqual(self.reads(point) + self.reads(file) + self.reads(point / ".relicfs/original" / path), "")
                    self.unmount(point)

    def test_the_sources_group_is_kept_and_an_access_list_is_not_mistaken_for_it(self):
        source = self.copy_sample("golded")
        os.chown(source, 0, 40)
        source.chmod(0o640)
        point = self.mount(source, "ro,allow_other")
        self.assertEqual([bool(self.reads(point, groups=groups)) for groups in ([40], [0], [])], [True, False, False])
        lines = (1, 6, -1), (2, 4, DAEMON), (4, 0, -1), (0x10, 4, -1), (0x20, 0, -1)
        os.setxattr(source, "system.posix_acl_access", struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *line) for line in lines))
        self.assertEqual(self.reads(self.mount(source, "ro,allow_other"), groups=[40]), "")

    def test_uid_gid_and_umask_can_give_more(self):
        source = self.copy_sample("golded")
        source.chmod(0o640)
        for options in f"uid={NOBODY}", f"gid={NOBODY}", "umask=022":
            point = self.mount(source, f"ro,allow_other,{options}")
            self.assertEqual([bool(self.reads(point, user)) for user in (NOBODY, DAEMON)], [True, "umask" in options])

    def test_a_folder_keeps_each_of_its_private_files_private(self):
        folder = self.dir / "archive"
        (folder / "closed").mkdir(parents=True)
        for name in "open", "private", "closed/inner":
            (folder / name).write_text(f"{name} note\n")
            shutil.copyfile(SAMPLES / "harbour.tioga", folder / f"{name}.tioga")
        self.shell("chmod -R a+rX archive; chmod go= archive/private* archive/closed")
        for options in "ro", "outline":
            point = self.mount(folder, f"allow_other,{options}")
            self.reads(point, user=0)
            if options == "outline":
                self.shell("sed -i.bak s/ferry/boat/ private.tioga", cwd=point)
            found = {line.split(":")[0].removeprefix(f"{point}/").split("/")[0] for line in self.reads(point).splitlines()}
            self.assertEqual(found, {"open", "open.tioga"})
            self.assertEqual(self.reads(point / "closed/inner") + self.reads(point / ".relicfs/log"), "")


class Journals(Case):
    def plant(self, source, victim, how=b"in place", text=b"planted\n"):
        """Writes the journal of a save that is to put `text` in `victim`, a path from the source's folder."""
        journal, target = source.with_name(f".{source.name}.relicfs-journal"), source.parent / victim
        name = victim.encode()
        write_journal(journal, b"replace\n%d %d:%s %d:%s\n" % (target.stat().st_size, len(name), name, len(how), how))
        tag = "" if victim == source.name else f".{zlib.crc32(journal.name.encode()):08x}"
        staged = target.with_name(f".{target.name}{tag}.relicfs-new")
        staged.write_bytes(text)
        return journal, staged

    def assertRefused(self, source, victim, cause):
        self.require_fuse()
        before = victim.read_bytes()
        self.assertRegex(self.relicfs(source, status=1).stderr, f"journal is not to be trusted: .*{cause}")
        self.assertEqual(victim.read_bytes(), before)

    def test_a_journal_cannot_name_a_file_that_is_no_part_of_the_source(self):
        for name in "tioga", "xpat":
            for victim in "../notes", "notes":
                for how in b"in place", b"%08x" % zlib.crc32(b"private\n"):
                    source = self.copy_sample(name)
                    (source.parent / victim).write_text("private\n")
                    self.plant(source, victim, how)
                    self.assertRefused(source, source.parent / victim, "no file of this source")

    def test_recovery_follows_no_link(self):
        (self.dir / "notes").write_text("private\n")
        source = self.copy_sample("xpat")
        (source.parent / "way").symlink_to(self.dir)
        self.plant(source, "way/notes")
        self.assertRefused(source, self.dir / "notes", "behind a link")
        for link in os.symlink, os.link:
            source = self.copy_sample("golded")
            _, staged = self.plant(source, source.name)
            staged.unlink()
            link(self.dir / "notes", staged)
            self.assertRefused(source, source, "is a link")

    @needs_root
    def test_a_journal_counts_only_if_its_maker_could_write_the_source(self):
        new = (SAMPLES / "toolbar.gadgets").read_bytes().replace(b"Hafen", b"Osten")
        for planted in (0,), (1,), (0, 1):
            source = self.copy_sample("golded")
            files = self.plant(source, source.name, text=new)
            for index in planted:
                os.chown(files[index], NOBODY, NOBODY)
            self.assertRefused(source, source, f"user {NOBODY} made")
            self.relicfs("dump", source, status=1)
            os.chown(source, 0, NOBODY)
            source.chmod(0o664)
            self.unmount(self.mount(source))
            self.assertEqual((source.read_bytes(), os.listdir(source.parent)), (new, [source.name]))

    def test_a_file_that_a_save_was_about_to_create_is_found(self):
        source = self.copy_sample("xpat")
        regions = source.with_suffix(".rgn")
        before, content = self.relicfs("dump", source).stdout, regions.read_bytes()
        journal, _ = self.plant(source, regions.name, text=content)
        regions.unlink()
        write_journal(journal, b"replace\n- 14:lighthouse.rgn 0:\n")
        self.assertEqual(self.relicfs("dump", source).stdout, before)
        self.unmount(self.mount(source))
        self.assertEqual(regions.read_bytes(), content)

    def test_a_source_that_a_share_lost_in_a_save_is_pointed_to(self):
        source = self.copy_sample("golded")
        _, staged = self.plant(source, source.name)
        source.unlink()
        self.assertIn(f"rename {staged}", self.relicfs(source, status=1).stderr)

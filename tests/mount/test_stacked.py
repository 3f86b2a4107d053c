"""Sources on other FUSE file systems, which move an open file aside before they replace it."""

from harness import EDITABLE, Case, needs_root, write_journal
from places import Anywhere


@needs_root
class Bindfs(Anywhere, Case):
    locks = False
    warning = "keeps its locks to itself"
    command = "bindfs server {}"

    def setUp(self):
        super().setUp()
        self.require_fuse()
        self.place = self.dir / "place"
        self.shell("mkdir -p place/{server,first,second}; "
                   "printf '#!/bin/sh\\nexec /usr/lib/openssh/sftp-server\\n' > place/ssh; chmod +x place/ssh")
        for client in "first", "second":
            self.shell(self.command.format(client) + " < /dev/null &> log", cwd=self.place)
            self.addCleanup(self.run_program, "umount", "-l", self.place / client)

    def test_a_cut_off_save_is_judged_by_the_server_and_not_by_the_cache(self):
        server, _, second = self.put("zigzag")
        text, whole = self.shown(server, "zigzag"), (server / "CONTENT").read_bytes()
        (server / "CONTENT").write_bytes(whole[:16])
        self.shell(f"umount second; {self.command.format('second')} -o attr_timeout=600 < /dev/null &> log", cwd=self.place)
        self.assertEqual((second / "CONTENT").stat().st_size, 16)
        (server / "CONTENT").write_bytes(whole + b"ha")
        write_journal(server / ".relicfs-journal", b"append\n%d 7:CONTENT 4:half\n" % len(whole))
        point = self.mount(second)
        self.assertEqual((point / EDITABLE["zigzag"][1]).read_text(), text)
        self.unmount(point)
        self.assertEqual((server / "CONTENT").read_bytes(), whole)


class Sshfs(Bindfs):
    # It talks to its server through a pipe.
    command = "sshfs -o ssh_command=$PWD/ssh here:$PWD/server {}"

"""Sources on other FUSE file systems, which move an open file aside before they replace it."""

from harness import Case, needs_root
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
        self.shell("mkdir -p place/{server,first,second}; printf '#!/bin/sh\\nexec /usr/lib/openssh/sftp-server\\n' > place/ssh; chmod +x place/ssh")
        for client in "first", "second":
            self.shell(self.command.format(client) + " < /dev/null &> log", cwd=self.place)
            self.addCleanup(self.run_program, "umount", "-l", self.place / client)


class Sshfs(Bindfs):
    # It talks to its server through a pipe.
    command = "sshfs -o ssh_command=$PWD/ssh here:$PWD/server {}"

"""kill -9 at random moments of a mount that is being edited."""

import os
import random
import re
import signal
import threading

from harness import EDITABLE, Case, files_of


class Kills(Case):
    timeout = 300

    def test_the_source_is_whole_and_holds_every_synced_edit(self):
        chance = random.Random(1)
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source, point, file = self.mount_sample(name)
                names = set(files_of(source))
                # The first words stay, so that a name made from them does.
                start, synced, written = file.read_text()[:30].rstrip(), 0, 0
                for _ in range(12):
                    daemon = self.daemon_of(point)
                    killer = threading.Timer(chance.uniform(0, 0.08), os.kill, (daemon, signal.SIGKILL))
                    try:
                        while True:
                            written += 1
                            with open(file, "w") as writer:
                                writer.write(f"{start} edit{written} {'x' * chance.randrange(300)} edit{written}\n")
                                writer.flush()
                                os.fsync(writer.fileno())
                                synced = written
                            if killer.ident is None:
                                killer.start()
                    except OSError:
                        killer.join()
                    self.wait_for_end(daemon)
                    left = files_of(source)
                    self.relicfs("check", source)
                    shown = self.stored(source, path)
                    self.assertEqual(files_of(source), left)
                    self.relicfs(source, point)
                    self.assertEqual(file.read_text(), shown)
                    first, second = map(int, re.findall(r"edit(\d+)", shown))
                    self.assertTrue(0 < synced <= first == second <= written, (synced, shown))
                self.unmount(point)
                self.assertEqual(set(files_of(source)), names)

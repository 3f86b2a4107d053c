"""kill -9 at random moments of a mount that is being edited."""

import random
import re

from harness import EDITABLE, Case, files_of


class Kills(Case):
    timeout = 300

    def test_the_source_is_whole_and_holds_every_synced_edit(self):
        chance = random.Random(1)
        for name, (_, path) in EDITABLE.items():
            with self.subTest(name):
                source, point, file = self.mount_sample(name)
                names = set(files_of(source))
                for _ in range(12):
                    synced, written = self.write_until_killed(point, file, chance, 0.08)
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

"""What the tests of the history share."""

import json
from pathlib import Path

from harness import EDITABLE, WHOLE_TEXT, Case

# The formats whose versions the history holds, each with a word of its sample's text.
WORDS = {"golded": "Hafen", "tioga": "ferry", "xpat": "Marigold", "aqua": "Friday"}
assert set(WORDS) | {"zigzag"} == set(EDITABLE)


def bytes_of(source):
    """Every file of a source that has a folder to itself."""
    return {path.name: path.read_bytes() for path in source.parent.iterdir() if not path.name.startswith(".")}


class HistoryCase(Case):
    @property
    def database(self):
        return self.state / "history" / "history.db"

    def versions(self, source):
        return json.loads(self.relicfs("log", "--json", source).stdout)

    def origins(self, source):
        return [version["origin"] for version in self.versions(source)]

    def edit(self, source, script, *more, **options):
        """Runs a script of sed over the whole text, or over the file that follows."""
        return self.run_program("env", f"VISUAL=sed -i '{script}'", "relicfs", "edit", source, *more, **options)

    def text(self, source, version=None):
        return self.relicfs("cat", source, *(["-o", f"at={version}"] if version else [])).stdout

    def sed(self, point, script, path=WHOLE_TEXT):
        """Edits in a mount, and waits until that is saved."""
        self.run_program("sed", "-i", script, Path(point) / path)
        self.sync(point)

"""Lets a test that was written for plain names run in mounts with labels."""

import os
import re

from harness import EDITABLE

SUFFIX = r"\.(?:txt|int|atom|tsv|list|link)$"


def labelled(point, path):
    """The path in a labelled mount of what a plain one has at `path`."""
    for name in path.split("/"):
        if not os.path.lexists(point / name):
            stem = re.sub(SUFFIX, "", name)
            name, = (other for other in os.listdir(point) if other.startswith(f"{stem}-") and other.endswith(name[len(stem):]))
        point /= name
    return point


class WithLabels:
    """Goes before Case among a test's bases."""

    def mount(self, source, options=None):
        return super().mount(source, f"labels,{options or ''}")

    def mount_sample(self, name, options=None):
        source, point, _ = super().mount_sample(name, options)
        return source, point, labelled(point, EDITABLE[name][1])

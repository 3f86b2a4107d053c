"""A second reader and writer for each format, to judge what relicfs reads and writes.

Each follows src/formats/NAME/FORMAT.md and uses only Python's standard library. They must stay independent: a fault
that is copied from relicfs, or mended here to agree with it, can no longer be found.
"""

"""Generates XPAT databases. Each function writes a dictionary, with its text and region file beside it."""

import random
import re
import sys
from array import array
from collections.abc import Iterable, Mapping
from pathlib import Path

Sets = Mapping[str, Iterable[int]]

_WORDS = "harbour lamp tide north ledger salt keeper gale rope chart ferry signal quay dawn net bell".split()
_ENTRY = """
    <Region>
      <Name>{name}</Name>
      <Desc>{description}</Desc>
      <File>
        <SysName>{file}</SysName>
        <ModDate>{date}</ModDate>
        <Offset>{offset}</Offset>
      </File>
      <Count>{count}</Count>
      <Type>pairs</Type>
    </Region>
"""
_DICTIONARY = """<DB>

  <Text>
    <Files>
      <File>
        <SysName>{text}</SysName>
        <ModDate>{date}</ModDate>
        <Offset>0</Offset>
      </File>
    </Files>
  </Text>

  <Indices>
  </Indices>

  <Regions>
{entries}  </Regions>
</DB>
"""


def _little_endian(words: Iterable[int]) -> bytes:
    packed = array("I", words)
    if sys.byteorder == "big":
        packed.byteswap()
    return packed.tobytes()


def index(dictionary: Path, text: Path, sets: Sets) -> None:
    """Writes the dictionary and the region file for an existing text. A set is its pointers in a row."""
    regions, date = dictionary.with_suffix(".rgn"), int(text.stat().st_mtime)
    entries, offset = "", 0
    with regions.open("wb") as file:
        file.write(_little_endian([1, 0x01020304, 1, 0, 0, 50300, 0, 0x0A0D0A00]).ljust(512, b"\0"))
        for name, pointers in sets.items():
            size = file.write(_little_endian(pointers))
            entries += _ENTRY.format(name=name, description=f"Each {name} element, with its tags.", file=regions.name,
                                     date=date, offset=offset, count=size // 4)
            offset += size
    dictionary.write_text(_DICTIONARY.format(text=text.name, date=date, entries=entries))


def tagged(dictionary: Path, text: bytes) -> None:
    """A database of a tagged text, with a set for each tag."""
    sets: dict[str, list[int]] = {}
    unclosed: list[int] = []
    for tag in re.finditer(rb"<(/?)(\w+)>", text):
        pointers = sets.setdefault(tag[2].decode(), [])
        if tag[1]:
            pointers[unclosed.pop()] = tag.end() - 1
        else:
            pointers += [tag.start(), 0]
            unclosed.append(len(pointers) - 1)
    dictionary.with_suffix(".sgm").write_bytes(text)
    index(dictionary, dictionary.with_suffix(".sgm"), sets)


def book(dictionary: Path, paragraphs: int) -> None:
    """Chapters of a heading and 25 paragraphs; every fifth paragraph holds a name. Three levels of regions."""
    choose, parts = random.Random(1).choices, []
    for first in range(0, paragraphs, 25):
        parts.append(f"<CHAPTER><HEAD>Chapter {first // 25 + 1}</HEAD>\n")
        for number in range(first, min(first + 25, paragraphs)):
            name = f" <NAME>keeper {number}</NAME>" if number % 5 == 0 else ""
            parts.append(f"<P>{' '.join(choose(_WORDS, k=6))}{name}.</P>\n")
        parts.append("</CHAPTER>\n")
    tagged(dictionary, "".join(parts).encode())


def lines(dictionary: Path, regions: int, line_length: int = 40) -> None:
    """One set, LINE, with a region for each line of the text. 1,000,000 lines of 1,074 bytes make 1 GiB."""
    text = dictionary.with_suffix(".txt")
    filler = (" ".join(_WORDS) + " ").encode() * (line_length // 64 + 1)
    with text.open("wb") as file:
        for number in range(regions):
            file.write((b"line %d " % number + filler)[: line_length - 1] + b"\n")
    starts = range(0, regions * line_length, line_length)
    index(dictionary, text, {"LINE": (pointer for start in starts for pointer in (start, start + line_length - 2))})

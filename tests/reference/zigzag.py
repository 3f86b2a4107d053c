"""Reference reader and appending writer for GZigZag spaces; see src/formats/zigzag/FORMAT.md.

Invalid bytes, and values that the format cannot hold, raise ValueError.
"""
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

DIMENSION, CONTENT = 42, 43
HOME = "1"
SCROLL_SIGNATURE = b"\xef\xbb\xbf  ZZSS-0\n"
BOOKKEEPING = ("nextfreeid", "savetime", "spaceid")
HEADER = {kind: b"GZZ0" + struct.pack(">iii", 0, kind, 0) for kind in (DIMENSION, CONTENT)}
Links = dict[str, dict[str, str]]  # dimension -> cell -> neighbour


def _join_pairs(units: str) -> str:
    return units.encode("utf-16-be", "surrogatepass").decode("utf-16-be", "surrogatepass")


def _split_pairs(text: str) -> str:
    raw = text.encode("utf-16-be", "surrogatepass")
    return "".join(map(chr, struct.unpack(f">{len(raw) // 2}H", raw)))


def _pack(text: str) -> bytes:
    units = text if text.isascii() else _split_pairs(text)
    raw = units.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80")
    if len(raw) > 0xFFFF:
        raise ValueError(f"string takes {len(raw)} bytes; the limit is 65535")
    return struct.pack(">H", len(raw)) + raw


def _unpack(run: bytes, at: int) -> tuple[str, int]:
    end = at + 2 + int.from_bytes(run[at:at + 2], "big")
    raw = run[at + 2:end]
    if end > len(run) or max(raw, default=0) >= 0xF0:
        raise ValueError("string crosses the end of its run or holds four-byte UTF-8")
    if raw.isascii():
        return raw.decode("ascii"), end
    return _join_pairs(raw.replace(b"\xc0\x80", b"\0").decode("utf-8", "surrogatepass")), end


def runs(path: Path, kind: int, upto: int | None = None) -> Iterator[tuple[int, bytes]]:
    """Yield (timestamp, payload) in file order, stopping at the first run later than `upto`."""
    data, at = path.read_bytes(), 16
    if data[:at] != HEADER[kind]:
        raise ValueError(f"{path.name}: wrong header")
    while at < len(data):
        if at + 9 > len(data) or data[at:at + 1] != b"t":
            raise ValueError(f"{path.name}: no run header at offset {at}")
        stamp, size = struct.unpack_from(">ii", data, at + 1)
        if upto is not None and stamp > upto:
            return
        if not 0 <= size <= len(data) - at - 9:
            raise ValueError(f"{path.name}: incomplete run at offset {at}")
        yield stamp, data[at + 9:at + 9 + size]
        at += 9 + size


def records(run: bytes, kind: int) -> Iterator[tuple[bytes, str, str]]:
    """Yield (tag, cell, argument); the argument of a disconnect is empty."""
    at, tags = 0, (b"s", b"S") if kind == CONTENT else (b"c", b"d+", b"d-")
    while at < len(run):
        tag = run[at:at + (2 if run[at:at + 1] == b"d" else 1)]
        if tag not in tags:
            raise ValueError(f"unknown record {tag!r}")
        cell, at = _unpack(run, at + len(tag))
        argument, at = _unpack(run, at) if len(tag) == 1 else ("", at)
        yield tag, cell, argument


def read_scroll(path: Path) -> str:
    """A scroll as a string with one element per UTF-16 unit, so that spans index it."""
    data = path.read_bytes()
    if data.startswith(SCROLL_SIGNATURE):
        return _split_pairs(data[len(SCROLL_SIGNATURE):].decode("utf-8", "surrogatepass"))
    return _split_pairs(data[:len(data) & ~1].decode("utf-16-be", "surrogatepass"))


@dataclass
class Space:
    timestamps: list[int] = field(default_factory=list)  # of the whole CONTENT stream
    meta: dict[str, str] = field(default_factory=dict)  # the BOOKKEEPING keys
    text: dict[str, str] = field(default_factory=dict)  # own text, spans resolved
    spans: dict[str, str] = field(default_factory=dict)
    pos: Links = field(default_factory=dict)
    neg: Links = field(default_factory=dict)

    def cells(self) -> list[str]:
        """Every allotted id, then any other id that has content or a link."""
        allotted = [str(n) for n in range(1, int(self.meta.get("nextfreeid", "2")))]
        named = set(self.text).union(*self.pos.values(), *self.neg.values())
        return allotted + sorted(named.difference(allotted), key=lambda c: (len(c), c))

    def head(self, dim: str, cell: str) -> str:
        """The negative end of the cell's rank; on a ring, the greatest id as a string."""
        neg, seen = self.neg.get(dim, {}), {cell}
        while cell in neg:
            cell = neg[cell]
            if cell in seen:
                return max(seen)
            seen.add(cell)
        return cell

    def shown(self, cell: str) -> str:
        """The text a user sees: that of the head of the cell's d.clone rank."""
        return self.text.get(self.head("d.clone", cell), "")


def load(directory: str | Path, timestamp: int | None = None) -> Space:
    """Replay a space up to and including `timestamp`, or every run of every stream."""
    root, space = Path(directory), Space()
    space.timestamps = [stamp for stamp, _ in runs(root / "CONTENT", CONTENT)]
    for _, run in runs(root / "CONTENT", CONTENT, timestamp):
        for tag, cell, value in records(run, CONTENT):
            (space.meta if cell in BOOKKEEPING else space.text)[cell] = value
            space.spans.pop(cell, None)
            if tag == b"S":
                space.spans[cell] = value
    scrolls: dict[str, str] = {}
    for path in sorted(p for p in root.iterdir() if p.is_file() and p.name != "CONTENT"):
        if path.name.startswith("STRSCR_"):
            scrolls[path.name.removeprefix("STRSCR_")] = read_scroll(path)
            continue
        with path.open("rb") as stream:
            if stream.read(4) != b"GZZ0":
                continue
        pos, neg = space.pos.setdefault(path.name, {}), space.neg.setdefault(path.name, {})
        for _, run in runs(path, DIMENSION, timestamp):
            for tag, cell, other in records(run, DIMENSION):
                if tag == b"c":
                    pos[cell], neg[other] = other, cell
                else:
                    (pos if tag == b"d+" else neg).pop(cell, None)
    for cell, span in space.spans.items():
        match = re.fullmatch(r"([^.:]+)\.(\d+):\1\.(-?\d+)", span)
        if not match or match[1] not in scrolls:
            raise ValueError(f"cell {cell}: span {span!r} names no scroll of this space")
        scroll, start, end = scrolls[match[1]], int(match[2]), int(match[3]) + 1
        if not start <= end <= len(scroll):
            raise ValueError(f"cell {cell}: span {span!r} lies outside its scroll")
        space.text[cell] = _join_pairs(scroll[start:end])
    return space


class Writer:
    """Appends saves to a space, which is created if the directory holds none."""

    def __init__(self, directory: str | Path) -> None:
        self.root = Path(directory)
        self.root.mkdir(parents=True, exist_ok=True)
        fresh = not (self.root / "CONTENT").exists()
        space = Space() if fresh else load(self.root)
        self.pos, self.neg = space.pos, space.neg
        self._stamp = space.timestamps[-1] if space.timestamps else 1
        self._next_id = 1 + max(int(c) for c in space.cells() if c.isdecimal())
        self._texts = {HOME: "HOME"} if fresh else {}
        self._touched: dict[str, dict[tuple[bytes, str], None]] = {}
        self._listed, self._last_listed = set[str](), HOME
        master = self.pos.get("d.masterdim", {})
        for _ in master:
            self._last_listed = master.get(self._last_listed, self._last_listed)
            self._listed.add(space.shown(self._last_listed))

    def new_cell(self, text: str = "") -> str:
        cell, self._next_id = str(self._next_id), self._next_id + 1
        self.set_text(cell, text)
        return cell

    def set_text(self, cell: str, text: str) -> None:
        """Store on this very cell; pass the head of a d.clone rank to change what clones show."""
        _pack(text)  # refuses text that is too long before anything is written
        self._texts[cell] = text

    def disconnect(self, dim: str, cell: str) -> None:
        """Break the link on the cell's positive side."""
        if (other := self.pos.get(dim, {}).pop(cell, None)) is not None:
            self.neg[dim].pop(other, None)
            self._touched.setdefault(dim, {}).update({(b"d+", cell): None, (b"d-", other): None})

    def connect(self, dim: str, cell: str, other: str) -> None:
        """Make `other` the positive neighbour of `cell`, breaking the links in the way."""
        if re.search(r"[:/\0]|^STRSCR_|^(CONTENT|d\.cellcreation|\.{0,2})$", dim):
            raise ValueError(f"{dim!r} cannot name a stored dimension")
        for name in ("d.masterdim", dim):
            if name not in self._listed:
                self._listed.add(name)
                last, self._last_listed = self._last_listed, self.new_cell(name)
                self.connect("d.masterdim", last, self._last_listed)
        pos, neg = self.pos.setdefault(dim, {}), self.neg.setdefault(dim, {})
        self.disconnect(dim, cell)
        if other in neg:
            self.disconnect(dim, neg[other])
        pos[cell], neg[other] = other, cell
        self._touched.setdefault(dim, {})[b"d+", cell] = None

    def commit(self, savetime_ms: int) -> int:
        """Write one save, dimensions first and CONTENT last; return its timestamp."""
        self._stamp += 1
        for dim, sides in self._touched.items():
            pos, neg, out = self.pos[dim], self.neg[dim], []
            for tag, cell in sides:
                if tag == b"d+" and cell in pos:
                    out.append(b"c" + _pack(cell) + _pack(pos[cell]))
                elif tag == b"d+" or cell not in neg:
                    out.append(tag + _pack(cell))
            self._append(dim, DIMENSION, b"".join(out))
        self._texts.update(nextfreeid=str(self._next_id), savetime=str(savetime_ms))
        self._append("CONTENT", CONTENT, b"".join(b"s" + _pack(c) + _pack(t) for c, t in self._texts.items()))
        self._touched, self._texts = {}, {}
        return self._stamp

    def _append(self, name: str, kind: int, run: bytes) -> None:
        with (self.root / name).open("ab") as stream:
            header = b"" if stream.tell() else HEADER[kind]
            stream.write(header + b"t" + struct.pack(">ii", self._stamp, len(run)) + run)


def generate(directory: str | Path, cells: int, timestamps: int, side: int = 100) -> None:
    """Write a grid of `cells` cells on d.1, d.2 and d.3, below home, in `timestamps` saves."""
    if Path(directory, "CONTENT").exists():
        raise FileExistsError(f"{directory} already holds a space")
    writer, grid = Writer(directory), list[str]()
    for save in range(1, timestamps + 1):
        for n in range(len(grid), cells * save // timestamps):
            grid.append(writer.new_cell(f"cell {n}"))
            steps = (("d.1", 1, n % side), ("d.2", side, n // side % side), ("d.3", side**2, n // side**2))
            for dim, back, coordinate in steps:
                if coordinate:
                    writer.connect(dim, grid[n - back], grid[n])
            if n == 0:
                writer.connect("d.2", HOME, grid[0])
        writer.set_text(HOME, f"save {save}")
        writer.commit(1_000_000_000_000 + 1000 * save)


def state(space: Space) -> dict[str, object]:
    """A state in the shape the corpus uses for its expected values."""
    cells = space.cells()
    heads = {c: space.head("d.clone", c) for c in cells}
    return {"text": {c: space.shown(c) for c in cells},
            "spans": {c: space.spans[h] for c, h in heads.items() if h in space.spans},
            "pos": {d: links for d, links in space.pos.items() if links},
            "neg": {d: links for d, links in space.neg.items() if links}}

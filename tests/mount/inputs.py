"""Sources for the tests that need only a second reader: the samples, generated files, and the corpus if it is here.

The second writers make the generated files, the same in every run. Each public function writes them below `folder`,
and returns their paths after the sample's and before those of the corpus. A test must copy what it edits.
"""

import random
import re
import struct

from harness import CORPUS, SAMPLES, reference

WORDS = ("the tide runs past north pier and every keeper logs wind fog ferry lamp buoy harbour at noon before dusk "
         "Compile chart rope anchor gull signal mole light ebb spring sail crew cargo watch bell stone").split()


def from_corpus(*patterns):
    """What the patterns match in the corpus, or nothing if there is none. There, each must match something."""
    found = [sorted(CORPUS.glob(pattern)) for pattern in patterns]
    assert all(found) or not CORPUS.is_dir(), f"the corpus lacks one of {patterns}"
    return [path for paths in found for path in paths]


def _words(chance, least, most):
    return " ".join(chance.choices(WORDS, k=chance.randint(least, most)))


def _written(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def _tioga_node(chance, newline, formats):
    tioga = reference("tioga")
    text = f"{_words(chance, 1, 9)} {chance.randrange(10000)}" + chance.choice([""] * 8 + [" ← café", " α ≤ β"])
    if chance.random() < 0.05:
        text += "\n" + _words(chance, 2, 6)
    data, sets = tioga.encode_text(text, newline)
    node = tioga.Node(format=chance.choice(formats), comment=chance.random() < 0.12, text=data)
    if chance.random() < 0.5:
        first = data.index(b" ")
        node.runs = [(chance.choice(["b", "i", "bz", "k"]), first), ("", len(data) - first)]
    if chance.random() < 0.1:
        node.props.append(chance.choice([(b"Mark", b"insideHeader"), (b"Postfix", b"12 pt size"), (b"Data", chance.randbytes(40) + b"\0")]))
    if sets:
        node.props.append((b"CharSets", sets))
    return node


def _tioga_file(path, nodes, formats):
    tioga, chance = reference("tioga"), random.Random(path.name)
    newline = chance.choice([b"\n", b"\n", b"\r"])
    way = [tioga.Node(props=[(b"NewlineDelimiter", newline)])]
    for _ in range(nodes):
        del way[max(1, min(6, len(way) - chance.choice([0, 1, 1, 1, 2, 3]))):]
        way.append(_tioga_node(chance, newline, formats))
        way[-2].children.append(way[-1])
    return _written(path, tioga.serialize(way[0]))


def tioga_document(folder, name="Almanac", nodes=80):
    """One generated document, with formats, looks, comments, properties and characters of several sets."""
    return _tioga_file(folder / "generated/tioga" / f"{name}.tioga", nodes, [b"", b"head", b"body", b"body", b"item"])


def tioga_documents(folder):
    made = [tioga_document(folder, f"Log{number}", 2 + number % 30) for number in range(70)]
    return [SAMPLES / "harbour.tioga", *made, *from_corpus("tioga/*.tioga")]


def tioga_programs(folder):
    made = [_tioga_file(folder / "generated/tioga-programs" / f"Part{number}.mesa", 20 * number + 5, [b"", b"code", b"unit"])
            for number in range(35)]
    return [SAMPLES / "Tides.mesa", *made, *from_corpus("tioga-programs/*.mesa")]


def _golded_object(chance, depth):
    golded = reference("golded")
    kind = chance.choice([golded.NUMBER, golded.STRING, golded.DATA] + [golded.LIST] * max(0, 4 - depth)) if depth else golded.LIST
    if kind == golded.LIST:
        value = [_golded_object(chance, depth + 1) for _ in range(chance.randint(0 if depth else 2, 5))]
    else:
        value = {golded.NUMBER: chance.choice([0, 1, 65535, chance.randrange(2**32)]),
                 golded.DATA: chance.randbytes(16 * chance.randrange(3)),
                 golded.STRING: _words(chance, 0, 4).encode() + chance.choice([b"", b" Gr\xf6\xdfe"])}[kind]
    name = chance.choice([None, None, None, b"", b'dir:a/b "c"', _words(chance, 1, 3).encode()])
    return golded.Node(chance.choice([700, 710, 711, 1201, chance.randrange(800, 2048)]), kind, value, name)


def golded_presets(folder):
    golded = reference("golded")
    made = [_written(folder / "generated/golded" / f"preset{number}.gadgets",
                     golded.serialize(golded.Document(_golded_object(random.Random(number), 0)))) for number in range(24)]
    return [SAMPLES / "toolbar.gadgets", *made, *from_corpus("golded/[ce]*/*")]


class _Graph:
    """Makes up AqUa values as Cel lays them out: equal atoms are one object, and blocks are padded."""

    def __init__(self, chance):
        self.aqua, self.chance, self.atoms, self.finished = reference("aqua"), chance, {}, []

    def atom(self, text):
        return self.atoms.setdefault(text, self.aqua.Atom(text.encode()))

    def record(self, values):
        return self.aqua.Dict(list(values.values()), [self.aqua.Slot(self.atom(key), 0, index) for index, key in enumerate(values)])

    def dictionary(self, depth):
        keys = self.chance.sample(WORDS, self.chance.randint(1 if depth else 6, 7))
        node = self.record({key: self.value(depth + 1) for key in keys})
        if self.chance.random() < 0.3:
            node.slots.append(self.aqua.Slot(self.atom(keys[0] + ":"), 1, 0))
        return node

    def string(self, _):
        text = _words(self.chance, 1, 8).encode()
        block = text + bytes((12 - len(text)) % 16)
        return self.record({"size": len(text), "_string": self.aqua.Blob(block), "capacity": len(block)})

    def real(self, _):
        return self.record({"_float": self.aqua.Blob(struct.pack("<d4x", self.chance.randrange(1000) / 8))})

    def sequence(self, depth):
        cells = [self.value(depth + 1) for _ in range(self.chance.randrange(6))]
        return self.record({"_array": self.aqua.Array(cells + [None] * (11 - len(cells))), "size": len(cells),
                            "_capacity": 8, "name": None})

    def value(self, depth):
        if self.chance.random() < 0.4:
            return self.chance.choice([None, True, False, self.chance.randrange(-999, 10**8), self.atom(self.chance.choice(WORDS))])
        if self.finished and self.chance.random() < 0.1:
            return self.chance.choice(self.finished)
        made = self.chance.choice([self.string, self.real] + [self.dictionary, self.sequence] * (depth < 3))(depth)
        self.finished.append(made)
        return made


def aqua_graphs(folder):
    """Only the sample and the generated files, since the corpus also has invalid ones."""
    aqua, made = reference("aqua"), []
    for number in range(14):
        root = _Graph(random.Random(number)).dictionary(0)
        aqua.assign_ids(root)
        made.append(_written(folder / "generated/aqua" / f"graph{number}.sd", aqua.serialize(aqua.Stream(root))))
    return [SAMPLES / "observatory.sd", *made]


def xpat_database(folder, order):
    """One generated dictionary in that byte order, `<` or `>`. Each ENT holds some PAR, and each of those some CMD."""
    xpat, chance = reference("xpat"), random.Random(order)

    def paragraph():
        return "<PAR>" + "".join(f"{_words(chance, 2, 7)} the <CMD>{_words(chance, 1, 2)}</CMD> "
                                 for _ in range(chance.randint(1, 3))) + "</PAR>\n"

    text = "".join(f"<ENT>{number}\n{''.join(paragraph() for _ in range(chance.randint(1, 3)))}</ENT>\n" for number in range(30)).encode()
    pointers, entries = [], ""
    for name in "ENT", "PAR", "CMD":
        found = [end for match in re.finditer(f"(?s)<{name}>.*?</{name}>".encode(), text) for end in (match.start(), match.end() - 1)]
        entries += (f"<Region><Name>{name}</Name><Desc></Desc><File><SysName>book.rgn</SysName><ModDate>0</ModDate>"
                    f"<Offset>{4 * len(pointers)}</Offset></File><Count>{len(found)}</Count><Type>pairs</Type></Region>\n")
        pointers += found
    place = folder / "generated" / {"<": "xpat-little", ">": "xpat-big"}[order]
    _written(place / "book.sgm", text)
    _written(place / "book.rgn", xpat.serialize(xpat.PointerFile(order, pointers=pointers)))
    return _written(place / "book.dd", ("<DB><Text><Files><File><SysName>book.sgm</SysName><ModDate>0</ModDate><Offset>0</Offset>"
                                        f"</File></Files></Text>\n<Regions>\n{entries}</Regions></DB>\n").encode())


def zigzag_spaces(folder):
    """Only the sample and the generated spaces: a grid, and one whose links were made and broken over several saves."""
    zigzag, chance = reference("zigzag"), random.Random(1)
    grid, tangle = folder / "generated/zigzag/grid", folder / "generated/zigzag/tangle"
    zigzag.generate(grid, 40, 3, side=4)
    zigzag.generate(tangle, 9, 1, side=3)
    writer = zigzag.Writer(tangle)
    cells = [writer.new_cell(_words(chance, 0, 3) + chance.choice(["", "", "\té😀", "\nmore"])) for _ in range(25)]
    for save in range(4):
        for _ in range(15):
            writer.connect(chance.choice(["d.1", "d.2", "d.other"]), *chance.sample(cells, 2))
        writer.disconnect("d.1", chance.choice(cells))
        writer.set_text(chance.choice(cells), f"=save {save}")
        writer.commit(2 * 10**12 + save)
    return [SAMPLES / "planets", grid, tangle]

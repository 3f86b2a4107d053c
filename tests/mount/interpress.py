"""Assembles Interpress masters from words, and Tioga documents that hold them."""

import re
import struct
from fractions import Fraction

from harness import reference

NAMES = ("SETXY 10 SETXREL 12 LINETOX 14 LINETOY 15 IGET 18 ISET 19 FGET 20 FSET 21 SHOW 22 LINETO 23 MASKSTROKE 24 MOVETO 25 "
         "{ 106 } 107 CORRECT 110 MAKESIMPLECO 114 DOSAVESIMPLEBODY 120 FINDFONT 147 MODIFYFONT 148 SETFONT 151 SETCORRECTMEASURE 154 "
         "TRANSLATE 162 ROTATE 163 SCALE 164 CONCAT 165 CONCATT 168 DO 231 MAKEVEC 283 CURVETO 402 ARCTO 403 CONICTO 404 MASKFILL 409 "
         "MASKRECTANGLE 410 MAKEOUTLINEODD 416 MAKEOUTLINE 417 CLIPRECTANGLE 419 FINDCOLORMODELOPERATOR 422 SETGRAY 424 "
         "MAKESAMPLEDBLACK 426 SETSAMPLEDCOLOR 429 MASKSTROKECLOSED 440 MASKVECTOR 441 MASKDASHEDSTROKE 442 MAKEPIXELARRAY 450 "
         "MASKPIXEL 452 UNKNOWN 999").split()
OPERATORS = dict(zip(NAMES[::2], map(int, NAMES[1::2])))
# From here on the unit is the bp.
IN_POINTS = "254/720000 SCALE CONCATT "


def _sequence(kind, data):
    return bytes([0xE0 | kind]) + len(data).to_bytes(3, "big") + data


def _token(word):
    if word in OPERATORS:
        return struct.pack(">H", 0xA000 | OPERATORS[word])
    if word[0] in "«/":
        return _sequence(1, word[1:-1].encode("latin-1")) if word[0] == "«" else _sequence(5, word[1:].replace("·", " ").encode())
    if word[:2] in ("v:", "b:"):
        return _sequence(8, b"\1" + bytes.fromhex(word[2:])) if word[0] == "v" else _sequence(9, b"\0\1\0\0" + bytes.fromhex(word[2:]))
    number = Fraction(word)
    if number.denominator == 1 and -4000 <= number < 28000:
        return struct.pack(">H", int(number) + 4000)
    return _sequence(4, struct.pack(">ii", number.numerator, number.denominator))


def master(program):
    """Words are operators, numbers, «strings», /identifiers, and samples (v:) or packed bits (b:) in hexadecimal."""
    words = re.findall(r"«[^»]*»|\S+", f"{{ }} {{ {IN_POINTS}{program} }}")
    return b"Interpress/Xerox/3.0 \xa0\x66" + b"".join(map(_token, words)) + b"\xa0\x67"


def font(name, size):
    return f"/Xerox /XC1-2-2 /{name} 3 MAKEVEC FINDFONT {size} SCALE MODIFYFONT 0 FSET 0 SETFONT "


def colour(red, green, blue):
    return f"{red} {green} {blue} 3 MAKEVEC 255 1 MAKEVEC /Xerox /RGBLinear 2 MAKEVEC FINDCOLORMODELOPERATOR DO DO 13 ISET "


def node(text, format="", children=(), comment=False, **properties):
    values = [(name.encode(), value if isinstance(value, bytes) else value.encode()) for name, value in properties.items()]
    return reference("tioga").Node(format=format.encode(), props=values, text=text.encode("latin-1"), comment=comment,
                                   children=list(children))


def figure(program, width=100, height=100):
    return node("[Artwork node; type 'Artwork on' to command tool]", "artworkFigure", Artwork="Interpress",
                Bounds=f"0 mm xmin 0 mm ymin {width} bp xmax {height} bp ymax",
                Interpress=program if isinstance(program, bytes) else master(program))


def write_document(path, *nodes, **properties):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(reference("tioga").serialize(node("", children=nodes, comment=True, NewlineDelimiter="\n", **properties)))
    return path

"""AqUa files through a mount, judged by the corpus's expected values and by the reference reader."""

import json
import os
import random
import re
import shlex
import struct
from pathlib import Path
from urllib.parse import unquote_to_bytes

import harness
import inputs
from harness import CORPUS, needs_shared

SUFFIX = re.compile(r"(.*?)(\.(?:nil|bool|int|long|float|date|atom|txt|bin|link|list|array|stream))?", re.S)


def files(pattern):
    return sorted(path for path in (CORPUS / "aqua").glob(pattern) if path.suffix in (".sd", ".celmod"))


def valid_files():
    return [path for path in files("*/*") if path.parent.name != "invalid"]


def characters(data):
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def key_of(stem):
    return "" if stem == "%" else unquote_to_bytes(os.fsencode(stem)).decode("latin-1")


class Form:
    """Gives a graph the form of the corpus's expected values. Keys go in byte order, and a first visit defines."""

    def __init__(self):
        self.paths = {}

    def once(self, identity, path, describe):
        if identity in self.paths:
            return {"$ref": self.paths[identity]}
        self.paths[identity] = path
        return describe()

    @staticmethod
    def slots(slots, describe):
        """`slots` are each a key, an action and something that tells the data item."""
        result, firsts = {}, {}
        for key, action, item in sorted(slots, key=lambda slot: slot[0]):
            if item in firsts:
                result[key] = {"$action": action, "$item_of": firsts[item]}
                continue
            firsts[item] = key
            result[key] = {"$action": action, "$value": describe(key, item)} if action else describe(key, item)
        return result

    @staticmethod
    def named(cells, name):
        return cells if name is None else {"$list": cells, "$name": name}


class Shown(Form):
    """The graph that a mount shows."""

    def value(self, file, path):
        file = file.resolve(strict=True)
        return self.once(file, path, lambda: self.folder(file, path) if file.is_dir() else self.leaf(file))

    @staticmethod
    def leaf(file):
        data = file.read_bytes()
        if file.suffix == ".bin":
            return {"$blob": data.hex()}
        assert data == b"" or data.endswith(b"\n"), file
        text = data[:-1].decode()
        return {".nil": lambda: text or None, ".bool": lambda: {"true": True, "false": False}[text],
                ".int": lambda: int(text), ".long": lambda: {"$long": text}, ".float": lambda: {"$float": text},
                ".date": lambda: {"$datetime": re.sub(r"\D", "", text)}, ".txt": lambda: {"$string": text},
                ".atom": lambda: text}[file.suffix]()

    def folder(self, folder, path):
        names = [name for name in os.listdir(folder) if not name.startswith("@")]
        if folder.suffix not in (".list", ".array"):
            keys = self.keys(folder, names, path)
            return {"$stream": keys} if folder.suffix == ".stream" else keys
        positions = [float(re.match(r"\d+(\.\d+)?", name)[0]) for name in names]
        assert positions == sorted(positions), names
        cells = [self.value(folder / name, [*path, index]) for index, name in enumerate(names)]
        name = (folder / "@name").read_text()[:-1] if (folder / "@name").exists() else None
        return {"$cells": cells} if folder.suffix == ".array" else self.named(cells, name)

    def keys(self, folder, names, path):
        items = {}
        for name in names:
            home = (folder / name).resolve()
            is_object = home.is_dir() or home.suffix in (".txt", ".float", ".bin")
            items[key_of(SUFFIX.fullmatch(name)[1])] = folder / name if is_object else home
        actions = {}
        for line in (folder / "@actions").read_text().splitlines() if (folder / "@actions").exists() else []:
            key, action, *getter = line.split("\t")
            actions[key_of(key)] = int(action)
            items[key_of(key)] = items[key_of(getter[0] if getter else key)]
        slots = [(key, actions.get(key, 0), item) for key, item in items.items()]
        return self.slots(slots, lambda key, item: self.value(item, [*path, key]))


class Stored(Form):
    """The graph that the reference reader loads. It also checks what the original would need."""

    def __init__(self):
        super().__init__()
        self.aqua = harness.reference("aqua")

    def file(self, source):
        root = self.aqua.parse(source.read_bytes()).root
        return self.once(id(root), [], lambda: self.keys(root, []))

    def value(self, value, path):
        aqua = self.aqua
        match value:
            case aqua.Forward():
                return self.value(value.target, path)
            case aqua.Atom():
                return characters(value.data)
            case aqua.Text():
                return {"$string": characters(value.data)}
            case aqua.Long():
                return {"$long": str(value.value)}
            case aqua.DateTime():
                return {"$datetime": value.digits.decode()}
            case aqua.Stream():
                return self.once(id(value.root), path, lambda: {"$stream": self.keys(value.root, path)})
            case aqua.Blob():
                return self.once(id(value), path, lambda: {"$blob": value.data.hex()})
            case aqua.Array():
                return self.once(id(value), path, lambda: {"$cells": self.cells(value.items, path)})
            case aqua.Dict():
                return self.once(id(value), path, lambda: self.record(value, path))
        return value

    def cells(self, items, path):
        return [self.value(item, [*path, index]) for index, item in enumerate(items)]

    def record(self, node, path):
        keys = {slot.key.data for slot in node.slots}
        if b"_string" in keys:
            assert node[b"size"] <= node[b"capacity"] <= len(node[b"_string"].data), path
            return {"$string": characters(node[b"_string"].data[:node[b"size"]])}
        if b"_array" in keys:
            assert node[b"size"] < node[b"_capacity"] <= len(node[b"_array"].items), path
            return self.named(self.cells(node[b"_array"].items[:node[b"size"]], path), self.value(node[b"name"], path))
        if b"_float" in keys:
            return {"$float": repr(struct.unpack("<d", node[b"_float"].data[:8])[0])}
        return {"$string": ""} if keys == {b"size", b"capacity"} else self.keys(node, path)

    def keys(self, node, path):
        slots = [(slot.key.data.decode("latin-1"), slot.action, slot.index) for slot in node.slots]
        return self.slots(slots, lambda key, index: self.value(node.items[index], [*path, key]))


def as_a_mount_shows(expected):
    """The tree does not tell the kinds of string apart, and shows text that is UTF-8 as that."""
    if isinstance(expected, str):
        return characters(expected.encode("latin-1"))
    if isinstance(expected, list):
        return [as_a_mount_shows(cell) for cell in expected]
    if not isinstance(expected, dict) or "$ref" in expected:
        return expected
    if expected == {"capacity": 0, "size": 0}:
        return {"$string": ""}
    return {re.sub(r"^\$text[24]$", "$string", key): as_a_mount_shows(value) for key, value in expected.items()}


def text_of(form):
    """As text, where `true` differs from `1`."""
    return json.dumps(form, sort_keys=True, indent=1)


class Corpus(harness.Case):
    maxDiff = 4000

    @needs_shared
    def test_every_file_shows_its_expected_values_and_is_not_written(self):
        self.assertGreaterEqual(len(valid_files()), 30)
        for original in valid_files():
            with self.subTest(original.name):
                source = self.copy(original)
                before = source.stat()
                point = self.mount(source)
                shown = Shown().value(point, [])
                self.unmount(point)
                expected = as_a_mount_shows(json.loads(original.with_suffix(".json").read_text())["root"])
                if isinstance(expected, list):
                    shown = shown["_array"]["$cells"][:shown["size"]]
                self.assertEqual(text_of(shown), text_of(expected))
                self.assertEqual((source.stat().st_ino, source.stat().st_mtime_ns), (before.st_ino, before.st_mtime_ns))

    def test_every_file_is_rewritten_byte_for_byte(self):
        for original in inputs.aqua_graphs(self.dir) + valid_files():
            with self.subTest(original.name):
                source = self.copy(original)
                point = self.mount(source)
                value = point / ("passing.int" if original.stem != "wide255" else min(os.listdir(point)))
                old = value.read_bytes() if value.exists() else None
                value.write_text("12345\n")
                self.sync(point)
                self.assertNotEqual(source.read_bytes(), original.read_bytes())
                if old is None:
                    value.unlink()
                else:
                    value.write_bytes(old)
                self.unmount(point)
                self.assertEqual(source.read_bytes(), original.read_bytes())

    @needs_shared
    def test_invalid_files_are_refused_with_the_cause(self):
        causes = {"removed_slot.sd": "slots, but ends after", "root_integer.sd": "not a dictionary",
                  "slots300.sd": "dictionary"}
        self.assertEqual({path.name for path in files("invalid/*")}, set(causes))
        for name, cause in causes.items():
            self.assertIn(cause, self.relicfs("mount", CORPUS / "aqua/invalid" / name, status=1).stderr)

    def test_unpack_pack_unpack_gives_the_same_tree(self):
        for original in inputs.aqua_graphs(self.dir) + valid_files():
            with self.subTest(original.name), self.repacked("aqua", original) as (first, packed, second):
                self.assertEqual(harness.walk(second), harness.walk(first))
                aqua = harness.reference("aqua")
                layout = aqua.parse(packed.read_bytes()).layout
                self.assertEqual(layout.value, "published" if original.stem == "published_types" else "cel")

    def test_the_reference_loads_what_the_mount_shows_after_random_edits(self):
        names = ["data/config.sd", "data/shared.sd", "data/slots.sd", "data/arrays.sd", "data/logbook.sd",
                 "cycles/ring.sd", "modules/hello.celmod", "inferred/published_types.sd", "inferred/pairs.sd",
                 "inferred/crc_md5.sd"]
        for seed, original in enumerate(inputs.from_corpus(*(f"aqua/{name}" for name in names)) + inputs.aqua_graphs(self.dir)[:4]):
            name = f"{original.parent.name}/{original.name}"
            with self.subTest(name):
                source = self.copy(original)
                point = self.mount(source)
                editor = Editor(point, random.Random(seed))
                for _ in range(4):
                    for _ in range(12):
                        result = self.shell(command := editor.command(), cwd=point, status=None)
                        if result.returncode != 0:
                            self.assertRegex(command, "^(ln|mv) ", result.stderr)
                            self.assertIn("would make a cycle", self.log(point).splitlines()[-1], command)
                    self.sync(point)
                    self.assertEqual(text_of(Stored().file(source)), text_of(Shown().value(point, [])))
                self.unmount(point)
                self.assertTrue(name.startswith("cycles") or "cycles" not in self.relicfs("check", source).stdout)


class Editor:
    """Makes up shell commands that must succeed, unless they would make a cycle."""

    TEXTS = {".int": ["7", "-268435456", "0x10"], ".atom": ["red", "port", "two words"],
             ".txt": ["", "été", "long " * 9],
             ".float": ["0,5", "-inf", "1e300"], ".bool": ["TRUE", "no"], ".nil": [""], ".bin": ["raw"]}

    def __init__(self, point, chooser):
        self.point, self.random, self.count = point, chooser, 0

    def new_name(self, folder, suffix):
        self.count += 1
        ordered = Path(folder).suffix in (".list", ".array")
        return os.path.join(folder, f"{self.random.randrange(5)}.{self.count:03}1{suffix}"
                            if ordered else f"key {self.count}{suffix}")

    def command(self):
        tree = {f"./{path}": held for path, held in harness.walk(self.point).items()
                if ".stream" not in path and "@" not in path}
        pick, quote = self.random.choice, shlex.quote
        folders = sorted(path for path, held in tree.items() if held is None)
        linked = {(self.point / path).resolve() for path, held in tree.items() if isinstance(held, str)}
        values = sorted(path for path, held in tree.items()
                        if isinstance(held, bytes) and Path(path).suffix in self.TEXTS)
        free = [path for path in values if (self.point / path) not in linked]
        into = pick([".", *folders])
        suffix = pick(sorted(self.TEXTS))
        commands = [f"echo {quote(pick(self.TEXTS[suffix]))} > {quote(self.new_name(into, suffix))}",
                    f"mkdir {quote(self.new_name(into, pick(['', '.list', '.array'])))}"]
        if len(tree) > 8:
            commands.append(f"rm -r {quote(pick(sorted(tree)))}")
        if values:
            value = pick(values)
            commands.append(f"echo {quote(pick(self.TEXTS[Path(value).suffix]))} > {quote(value)}")
        if texts := [path for path in values if path.endswith((".txt", ".atom"))]:
            commands.append(f"sed -i 's/^./Q/' {quote(pick(texts))}")
        if free:
            value = pick(free)
            retyped = ".txt" if value.endswith((".int", ".atom")) else Path(value).suffix
            commands.append(f"mv {quote(value)} {quote(self.new_name(into, retyped))}")
        if shareable := [path for path in folders + values
                         if SUFFIX.fullmatch(path)[2] in (None, ".list", ".txt", ".float")
                         and self.has_id(path)]:
            commands.append(f"ln -sr {quote(pick(shareable))} {quote(self.new_name(into, '.link'))}")
        if movable := [path for path in folders if not f"{into}/".startswith(f"{path}/")]:
            folder = pick(movable)
            new = quote(self.new_name(into, SUFFIX.fullmatch(folder)[2] or ""))
            commands.append(f"mv {quote(folder)} {new}")
            if not any(isinstance(held, str) for path, held in tree.items() if path.startswith(f"{folder}/")):
                commands.append(f"cp -r {quote(folder)} {new}")
        return pick(commands)

    def has_id(self, path):
        """A `[` string has no id to link to, and cannot be told from a String object by its name."""
        return not path.endswith(".txt") or not (self.point / ".relicfs/original/short.txt").exists()

"""XPAT's corpus and generated databases through a mount, judged by the reference reader."""

import csv
import os
import random
import re
import tempfile

import inputs
from harness import CORPUS, SAMPLES, Case, needs_shared, reference, walk


def expected_rows(*kinds):
    with (CORPUS / "xpat" / "expected.tsv").open() as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if row["kind"] in kinds]


def load(dictionary):
    """The text, and the ranges of each set whose file is there, as the reference reads them."""
    xpat = reference("xpat")
    tree, files, sets = xpat.parse_dictionary(dictionary.read_bytes()), {}, {}
    for entry in xpat.region_entries(tree):
        path = dictionary.parent / os.fsdecode(entry.file)
        if path.is_file():
            files[path] = files.get(path) or xpat.parse(path.read_bytes())
            sets[entry.name.decode()] = files[path].pairs(entry.offset, entry.count)
    text = dictionary.parent / os.fsdecode(tree.text("DB/Text/Files/File/SysName"))
    return text.read_bytes() if text.is_file() else None, sets


def covered(text, pairs):
    return [b"" if last == 0xFFFFFFFF else text[first:last + 1] for first, last in pairs]


def table(path):
    return [tuple(map(int, line.split())) for line in path.read_text().splitlines()]


def region_files(folder):
    return sorted(folder.glob("*.txt"), key=lambda path: float(re.match(r"\d+(\.\d+)?", path.name)[0]))


class Judged(Case):
    def assert_agrees(self, point, dictionary):
        """The reference loads what the mount shows."""
        text, sets = load(dictionary)
        self.assertEqual({path.parent.name: table(path) for path in point.glob("regions/*/ranges")}, sets)
        self.assertEqual((point / "text").read_bytes() if (point / "text").exists() else None, text)
        for name, pairs in sets.items():
            shown = [path.read_bytes() for path in region_files(point / "regions" / name)]
            self.assertEqual(shown, [data and data + b"\n" for data in covered(text, pairs)], name)


class AnyDatabase(Judged):
    def own(self):
        """A copy of the sample, and a generated database in each byte order."""
        return [self.copy(SAMPLES / "lighthouse") / "lighthouse.dd", *(inputs.xpat_database(self.dir, order) for order in "<>")]

    def real(self, *names):
        """Those files in a new copy of the corpus, if it is here."""
        copies = [self.copy(folder, tempfile.mkdtemp(dir=self.dir)) / "xpat" for folder in inputs.from_corpus("xpat")]
        return [copy / name for copy in copies for name in names]

    def test_words_inserted_into_a_paragraph_leave_every_other_region_on_its_words(self):
        self.assert_words_move_no_region(inputs.xpat_database(self.dir, ">"), 3)
        for manual in self.real("manual/index/manual.dd"):
            self.assert_words_move_no_region(manual, 21)

    def assert_words_move_no_region(self, manual, set_count):
        original, (text, sets) = manual.read_bytes(), load(manual)
        words = b" quite unheard-of words"
        point = self.mount(manual)
        paragraphs = [n for n, data in enumerate(covered(text, sets["PAR"])) if data.count(b"<CMD>") > 1 and b" the " in data]
        for number in paragraphs[:: len(paragraphs) // 5]:
            self.shell(f"sed -i 's/ the /{words.decode()}&/g' {region_files(point / 'regions/PAR')[number]}")
        self.unmount(point)
        new_text, new_sets = load(manual)
        self.assertGreaterEqual(new_text.count(words), 5)
        self.assertEqual((new_text.replace(words, b""), len(new_sets)), (text, set_count))
        for name, pairs in sets.items():
            self.assertEqual([data.replace(words, b"") for data in covered(new_text, new_sets[name])], covered(text, pairs))
        mask = re.compile(rb"<ModDate>\d+")
        self.assertEqual(mask.sub(b"", manual.read_bytes(), 1), mask.sub(b"", original, 1))

    def test_elements_deleted_from_the_whole_text_take_only_their_own_regions(self):
        for seed, name in enumerate(["ENT", "PAR", "CMD"]):
            for manual in [*self.real("manual/index/manual.dd"), inputs.xpat_database(self.dir / name, "<")]:
                with self.subTest(name, source=manual.name):
                    self.assert_deletion_takes_only_its_regions(manual, name, seed)

    def assert_deletion_takes_only_its_regions(self, manual, name, seed):
        text, sets = load(manual)
        cuts, edited = sorted(random.Random(seed).sample(sets[name], 12)), text
        for first, last in reversed(cuts):
            edited = edited[:first] + edited[last + 1:]
        point = self.mount(manual)
        (point / "text").write_bytes(edited)
        self.unmount(point)
        for other, pairs in load(manual)[1].items():
            kept = [pair for pair in sets[other] if not any(a <= pair[0] and pair[1] <= b for a, b in cuts)]
            self.assertEqual([(data[:3], data[-3:]) for data in covered(edited, pairs)],
                             [(data[:3], data[-3:]) for data in covered(text, kept)], other)

    def random_command(self, point, choose, turn):
        folders = sorted(point.glob("regions/*"))
        folder = choose.choice(folders)
        files = [path for path in region_files(folder) if path.stat().st_size]
        commands = [f"mkdir regions/new{turn}; printf '0 3\\n\\n5\\t9\\n' > regions/new{turn}/ranges",
                    f"mv {folder} regions/moved{turn}", f"echo 'set <{turn}> & co' > {folder}/description",
                    f"sed -i '{choose.randrange(1, 3)}s/\\([a-z]\\+\\)/\\1 é{turn}/' text"]
        if len(files) < 200:
            commands += [f"cp -r {folder} regions/copy{turn}"] + [f"rm -r {folder}"] * (len(folders) > 3)
        if files:
            file = choose.choice(files)
            commands += [f"sed -i 's/>/>word {turn} /' {file}", f"sed -i 's/[a-z]\\+ //' {file}", f"rm {file}",
                         f"mv {file} {choose.choice(folders)}/{choose.randrange(4)}.5-{turn}.txt",
                         f"sed -i {choose.randrange(len(files)) + 1}d {folder}/ranges"]
        return choose.choice(commands)

    def test_after_random_edits_the_reference_loads_what_the_mount_shows(self):
        real = self.real("manual/index/manual.dd", "generated/eebo/A00002-be.dd", "generated/nested/t.dd", "generated/sgmlrgn/t.dd")
        for seed, source in enumerate(real + self.own()):
            with self.subTest(source):
                choose = random.Random(seed)
                point = self.mount(source)
                for turn in range(40):
                    self.shell(self.random_command(point, choose, turn), cwd=point)
                self.sync(point)
                self.assert_agrees(point, source)
                for path, target in walk(point / "structure").items():
                    self.assertTrue(target is None or (point / "structure" / path).is_file(), path)
                self.unmount(point)

    def test_unpack_pack_unpack_gives_the_same_tree(self):
        rows = expected_rows("dictionary", "pointers") if CORPUS.is_dir() else []
        for source in self.own() + self.real(*(row["file"] for row in rows)):
            with self.subTest(source), self.repacked("xpat", source) as (first, packed, second):
                self.run_program("diff", "-r", "--no-dereference", first, second)
                if source.suffix == ".dd":
                    self.assertEqual(load(packed), load(source))


@needs_shared
class Corpus(Judged):
    def setUp(self):
        super().setUp()
        self.corpus = self.copy(CORPUS / "xpat")
        self.manual = self.corpus / "manual/index/manual.dd"

    def test_every_dictionary_mounts_with_its_expected_sets(self):
        counts = {row["file"]: int(row["pointers"]) // 2 for row in expected_rows("set", "set-not-flat")}
        for row in expected_rows("dictionary"):
            with self.subTest(row["file"]):
                point = self.mount(self.corpus / row["file"])
                self.assertEqual(len(os.listdir(point / "regions")), int(row["sets"]))
                self.assert_agrees(point, self.corpus / row["file"])
                for path in point.glob("regions/*/ranges"):
                    self.assertEqual(len(table(path)), counts.pop(f"{row['file']}#{path.parent.name}"))
                self.unmount(point)
        self.assertEqual(counts, {})
        self.assertEqual(walk(self.corpus), walk(CORPUS / "xpat"))

    def test_every_bare_file_mounts_and_is_rewritten_byte_for_byte(self):
        for row in expected_rows("pointers"):
            with self.subTest(row["file"]):
                source = self.corpus / row["file"]
                point = self.mount(source)
                ranges = point / "regions" / source.stem / "ranges"
                lines = table(ranges)
                self.assertEqual([p for line in lines for p in line], reference("xpat").parse(source.read_bytes()).pointers)
                self.assertEqual(len(lines) * (2 if row["file_type"] == "1" else 1), int(row["pointers"]))
                first = ranges.read_text().split("\n")[0]
                self.shell(f"sed -i 1d {ranges}; relicfs sync {point}; sed -i '1i {first}' {ranges}")
                self.unmount(point)
                self.assertEqual(source.read_bytes(), (CORPUS / "xpat" / row["file"]).read_bytes())

    def test_check_accepts_the_valid_files_and_names_what_the_others_are(self):
        report = self.relicfs("check", *(self.corpus / row["file"] for row in expected_rows("dictionary", "pointers"))).stdout
        for oddity in ["unclosed regions", "nested regions", "empty regions", "<OffSet>", "is missing", "many files"]:
            self.assertIn(oddity, report)
        for row in expected_rows("other-index"):
            result = self.relicfs("mount", self.corpus / row["file"], status=1)
            self.assertIn(f"file type {row['file_type']} is", result.stderr)
        self.relicfs("check", self.corpus)
        self.shell("sed -i 's/$/\\r/' xpat/manual/index/manual.rgn")
        for source in [self.manual, self.manual.with_suffix(".rgn")]:
            self.assertIn("text-mode transfer", self.relicfs("mount", source, status=1).stderr)

    def test_check_names_the_real_indexes_that_an_edit_leaves_stale(self):
        recorded = dict(re.findall(r"<SysName>(\S+)</SysName>\s*<ModDate>(\d+)", self.manual.read_text("latin-1")))
        for name, date in recorded.items():
            os.utime(self.manual.parent / name, (int(date), int(date)))
        self.assertNotIn("xpatbld", self.relicfs("check", self.manual).stdout)
        point = self.mount(self.manual)
        self.shell("sed -i 1d regions/CMD/ranges; relicfs sync .", cwd=point)
        self.assertEqual(re.findall(r"\w+\.f[rf][icw]", self.log(point)), ["CMD.fri"])
        self.assertIn("CMD.fri of the set CMD is stale if that set has changed", self.relicfs("check", self.manual).stdout)
        self.shell("sed -i '1s/^/A word. /' text", cwd=point)
        self.unmount(point)
        report = self.relicfs("check", self.manual).stdout
        self.assertIn(f"cd {self.manual.parent} && xpatbld -D manual.dd\n", report)
        self.assertEqual(re.findall(r"\w+\.f[rf][icw]", report), ["manual.ffc", "manual.ffi", "manual.ffw", "CMD.fri", "STRING.fri"])

    def test_a_set_with_unclosed_regions_is_copied(self):
        source = self.corpus / "generated/eebo/A00002.dd"
        text, sets = load(source)
        point = self.mount(source)
        self.shell("cp -r regions/div regions/copy; rm -r regions/hi regions/mainhead", cwd=point)
        self.unmount(point)
        del sets["hi"], sets["mainhead"]
        self.assertEqual(load(source), (text, {**sets, "copy": sets["div"]}))

    def test_as_a_folder_shared_files_are_read_only_and_the_rest_is_edited(self):
        point = self.mount(self.corpus)
        for path in ["manual/index/manual.dd/text", "generated/eebo/A00002.dd/regions/p/001.txt",
                     "generated/eebo/mainhead.rgn/regions/mainhead/ranges"]:
            self.assertEqual((point / path).stat().st_mode & 0o222, 0, path)
        self.assertTrue((point / "generated/eebo/loue-by-text.exp/regions/loue-by-text/ranges").stat().st_mode & 0o200)
        source = self.corpus / "generated/nested/t.dd"
        text, sets = load(source)
        self.shell("grep -rlw deep generated/nested/t.dd | xargs sed -i 's/\\<deep\\>/deepx/'", cwd=point)
        self.unmount(point)
        new_text, new_sets = load(source)
        for name, pairs in sets.items():
            self.assertEqual(covered(new_text, new_sets[name]), [data.replace(b"deep", b"deepx") for data in covered(text, pairs)])

"""The figures of Tioga documents: their pixels against the second reader's, their files, and their bounds."""

import errno
import json
import os
from xml.etree import ElementTree

import inputs
import test_pages
from harness import SAMPLES, Case, reference
from interpress import colour, figure, font, master, node, write_document

BITS = "2 3 1 1 1 30 SCALE b:a000000040000000 MAKEPIXELARRAY "
RGB = "255 1 MAKEVEC /Xerox /RGBLinear 2 MAKEVEC FINDCOLORMODELOPERATOR DO "
EVERY_MARK = {
    "curves": "3 15 ISET 2 16 ISET 10 10 MOVETO 30 40 50 10 ARCTO 70 90 90 10 4/5 CONICTO 90 LINETOY 20 LINETOX MASKSTROKECLOSED "
              "50 50 MOVETO 70 50 50 50 ARCTO 6 3 2 MAKEVEC 1 90 MASKDASHEDSTROKE",
    "fills": colour(200, 30, 0) + "0 0 MOVETO 90 0 LINETO 45 90 LINETO 30 10 MOVETO 60 10 LINETO 45 50 LINETO 2 MAKEOUTLINEODD MASKFILL "
    "DOSAVESIMPLEBODY { 50 50 -30 30 CLIPRECTANGLE 1/2 SETGRAY 0 60 100 10 MASKRECTANGLE } 90 90 8 8 MASKRECTANGLE",
    "text": font("Modern-bold", 16) + "10 10 SETXY «One» SHOW 10 8 30 1 MASKRECTANGLE 5 SETXREL «two \xff\x26\x61» SHOW 30 ROTATE CONCATT "
    "70 0 SETCORRECTMEASURE 30 20 SETXY CORRECT { «fitted» SHOW }",
    "calls": "MAKESIMPLECO { 0 0 20 20 MASKRECTANGLE 25 25 TRANSLATE CONCATT } 1 FSET 1 FGET DO 1 FGET DO 1 FGET DO",
    "mask": colour(0, 0, 200) + BITS + "MASKPIXEL",
    "black": BITS + "4 IGET 0 MAKESAMPLEDBLACK 13 ISET 5 5 50 70 MASKRECTANGLE",
    "planes": "2 2 3 255 0 40 SCALE v:ff00008000ff00800000ff80 MAKEPIXELARRAY 1 SCALE " + RGB + "SETSAMPLEDCOLOR 0 0 80 80 MASKRECTANGLE",
}
DOUBLING = "MAKESIMPLECO { %s } 1 FSET " + "MAKESIMPLECO { 1 FGET DO 1 FGET DO } 1 FSET " * 40 + "1 FGET DO"
UNDRAWABLE = [("UNKNOWN", "operator 999"), ("MASKFILL", "operand is missing"), ("1 MASKFILL", "wrong kind"), (b"%!PS", "not Interpress"),
              (master("1 2")[:-7], "ends inside a token"), (DOUBLING % "", "2000000 steps"),
              ("MAKESIMPLECO { 1 FSET 1 FGET 1 FGET DO } 1 FSET 1 FGET 1 FGET DO", "100 deep"),
              ("27000 27000 1 1 1 1 SCALE b:00 MAKEPIXELARRAY", "27000 by 27000 pixels"),
              (DOUBLING % ("1 8000 1 1 1 1 SCALE b:" + "00" * 1000 + " MAKEPIXELARRAY MASKPIXEL"), "bytes of drawing and pixels"),
              (DOUBLING % "0 0 9 9 CLIPRECTANGLE", "100 clips"), ("27000 SCALE CONCATT " * 80 + "0 0 1 1 MASKRECTANGLE", "out of range")]

# Gives how many pixels the second picture inks, and at how many the two differ.
COMPARE = """(async (...texts) => {
  const [ours, theirs] = await Promise.all(texts.map(async text => {
    const image = Object.assign(new Image(), {src: "data:image/svg+xml," + encodeURIComponent(text)});
    await image.decode();
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, image.width, image.height);
    pen.drawImage(image, 0, 0);
    return pen.getImageData(0, 0, image.width, image.height).data;
  }));
  let inked = 0, differing = Math.abs(ours.length - theirs.length);
  for (let at = 0; at < theirs.length; at += 4) {
    inked += Math.min(theirs[at], theirs[at + 1], theirs[at + 2]) < 250;
    differing += [0, 1, 2].some(part => Math.abs(ours[at + part] - theirs[at + part]) > 32);
  }
  return [inked, differing];
})"""


class Pixels(test_pages.BrowserCase):
    def test_every_figure_has_the_pixels_of_the_second_reader(self):
        tioga, figures = reference("tioga"), reference("figures")
        made = write_document(self.dir / "marks.tioga", *map(figure, EVERY_MARK.values()))
        real = inputs.from_corpus("tioga/*.tioga", "tioga-programs/*.mesa", "tioga-figures/*.tioga", "tioga-figures/*.mesa")
        count = 0
        for source in made, SAMPLES / "soundings.tioga", *(path for path in real if b"Interpress/Xerox" in path.read_bytes()):
            for number, (_, found) in enumerate(figures.figures(tioga.parse(source.read_bytes())), 1):
                ours = self.relicfs("cat", source, f".relicfs/figures/{number:03}.svg").stdout
                inked, differing = self.browser.value(f"{COMPARE}({json.dumps(ours)}, {json.dumps(figures.draw(found).svg())})")
                with self.subTest(f"{source.name} {number}"):
                    self.assertGreater(inked, 0)
                    self.assertLessEqual(differing, inked / 1000)
                count += 1
        self.assertGreater(count, len(EVERY_MARK))

    def test_figures_and_rules_stand_in_the_page_with_clips_of_their_own(self):
        rule = node("thickness: 3 bp length: 1 in", Artwork="Rule")
        marks = [figure(EVERY_MARK[name]) for name in ("fills", "black")]
        browser = self.open(write_document(self.dir / "a.tioga", *marks, figure("", 900, 90), rule), width=600)
        ids = browser.each("[id]", "e.id")
        self.assertEqual(len(ids), len(set(ids)))
        self.assertEqual(browser.each("figure svg", "[e.clientWidth, e.clientHeight]"), [[133, 133], [133, 133], [565, 56], [96, 4]])
        self.assertEqual(browser.one("main").strip(), "")

    def test_strings_and_font_names_stay_text(self):
        evil = test_pages.EVIL
        program = font(evil.replace(" ", "·"), 9) + f"«{evil}» SHOW"
        model = f"/{evil.replace(' ', '·')} 1 MAKEVEC FINDCOLORMODELOPERATOR"
        source = write_document(self.dir / "a.tioga", figure(program), figure(model))
        browser = self.open(source)
        self.assertEqual(browser.value("[window.hacked, document.querySelectorAll('img, [onerror]').length]"), [None, 0])
        self.assertEqual(browser.one("tspan", "e.textContent"), evil)
        self.assertIn("</script><img", browser.one("figcaption"))
        for name in "001.svg", "002.svg":
            svg = ElementTree.fromstring(self.relicfs("cat", source, f".relicfs/figures/{name}").stdout)
            self.assertIn("</script><img", "".join(svg.itertext()))


class Files(Case):
    def test_a_figure_that_cannot_be_drawn_says_why_and_check_counts_it(self):
        source = write_document(self.dir / "a.tioga", figure(""), *(figure(program) for program, _ in UNDRAWABLE), figure("", 0))
        [report] = json.loads(self.relicfs("check", "--json", source).stdout)["sources"]
        causes = [cause for _, cause in UNDRAWABLE] + ["no area"]
        self.assertEqual((report["status"], report["counts"]["figures"], report["counts"]["undrawn figures"]),
                         ("valid", len(causes) + 1, len(causes)))
        page = self.relicfs("cat", source, "-o", "view=html").stdout
        for number, (cause, oddity) in enumerate(zip(causes, report["oddities"], strict=True), 2):
            self.assertRegex(oddity, f"^figure {number} cannot be drawn: .*{cause}")
            self.assertIn(cause, page)
        self.assertIn("operator 999", self.relicfs("cat", source, ".relicfs/figures/002.svg").stdout)

    def test_many_figures_cannot_do_what_one_may_not(self):
        source = write_document(self.dir / "a.tioga", *[figure(DOUBLING % "")] * 500)
        self.assertIn("figure 500 cannot be drawn: with the figures before it", self.relicfs("check", source).stdout)

    def test_the_files_follow_edits(self):
        first, second = (figure(font("Classic", 9) + f"«{word}» SHOW") for word in ("first", "second"))
        first.text, second.text = b"a", b"b"
        point = self.mount(write_document(self.dir / "a.tioga", first, second), "labels")
        folder = point / "@figures"
        self.assertEqual(os.listdir(folder), ["001.svg", "002.svg"])
        self.assertIn(">first<", (folder / "001.svg").read_text())
        self.assertFails(errno.EACCES, (folder / "001.svg").write_text, "x")
        self.shell("mv 001* 009", cwd=point)
        self.assertIn(">second<", (folder / "001.svg").read_text())
        self.shell("rm -r 009*", cwd=point)
        self.assertEqual((os.listdir(folder), (folder / "002.svg").exists()), (["001.svg"], False))
        self.shell("echo Other > 002*/props/Artwork.txt", cwd=point)
        self.assertEqual(os.listdir(folder), [])

    def test_the_folder_comes_with_the_first_figure(self):
        point = self.mount(write_document(self.dir / "a.tioga", node("a", Artwork="Other")))
        self.assertNotIn("figures", os.listdir(point / ".relicfs"))
        self.assertFalse((point / ".relicfs/figures").exists())
        self.shell("echo Interpress > 001*/props/Artwork.txt", cwd=point)
        self.assertIn("figures", os.listdir(point / ".relicfs"))
        self.assertIn("it has no master", (point / ".relicfs/figures/001.svg").read_text())

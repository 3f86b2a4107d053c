"""Style commands and tables in Tioga pages, and what pandoc makes of a page."""

import os
import shutil
import unittest
import zipfile

import test_pages
from harness import CORPUS, SAMPLES, needs_shared
from interpress import node, write_document

# Gives the left edge and the top of a text within an element.
PLACE_OF = """text => {
  const parts = document.createTreeWalker(document.querySelector(%r), NodeFilter.SHOW_TEXT);
  while (parts.nextNode() && !parts.currentNode.data.includes(text));
  const range = new Range();
  range.setStart(parts.currentNode, parts.currentNode.data.indexOf(text));
  range.setEnd(parts.currentNode, range.startOffset + 1);
  return [Math.round(range.getBoundingClientRect().left), Math.round(range.getBoundingClientRect().top)];
}"""


class Styles(test_pages.BrowserCase):
    def show(self, *nodes, width=1280, dark=False, **properties):
        return self.open(write_document(self.dir / "a.tioga", *nodes, **properties), width=width, dark=dark)

    def places(self, *texts, within="main"):
        return self.browser.value(f"{list(texts)}.map({PLACE_OF % within})")

    def assert_in_one_column(self, *texts, within="main"):
        self.assertEqual(len({left for left, _ in self.places(*texts, within=within)}), 1, texts)

    def test_colour_reaches_descendants_and_stays_legible_in_the_dark(self):
        nodes = node("a", "body", [node("b", "body")], Postfix="2 3 .div 1 1 textColor 20 pt size"), node("c", "body")
        self.show(*nodes)
        self.assertEqual([self.style(f"[id='{at}']", "color") for at in ("1", "1.1", "2")], ["rgb(0, 0, 255)"] * 2 + ["rgb(31, 30, 27)"])
        self.assertEqual([self.style(f"[id='{at}']", "fontSize") for at in ("1", "1.1")], ["36px", "18px"])
        self.show(*nodes, dark=True)
        self.assertEqual(self.style("[id='1.1']", "color"), "rgb(140, 140, 255)")

    def test_each_command_of_the_table_is_drawn(self):
        rules = ('BeginStyle (Cedar) AttachStyle (wide) {3 em} .cvx .def (aside) "" {block wide bigger leftIndent} StyleRule '
                 '(aside) "" {1 in leftIndent} PrintRule EndStyle')
        cases = [("", "borderLeftWidth", "48px"), ("10 pt firstIndent 30 pt restIndent", "textIndent", "-32px"),
                 ("1 pc rightIndent", "paddingRight", "19.2px"), ("200 pt lineLength", "maxWidth", "320px"),
                 ("the leading 2 .mul leading", "lineHeight", "54px"), ("32 pt topLeading", "marginTop", "32px"),
                 ("4 pt bigger bottomLeading", "marginBottom", "16px"), ("2 pt smaller size", "fontSize", "14.4px"),
                 ("IF isPrint THEN {5 size} ELSE {15 size} FI", "fontSize", "27px"), ("20 size whatever 5 size", "fontSize", "36px"),
                 ("(loop) {loop} .cvx .def 20 size loop", "fontSize", "36px"), ("20 size 1 0 .div size", "fontSize", "36px")]
        self.show(*(node("a", "aside", Postfix=program) for program, _, _ in cases), node("a", "body", Postfix='"Gacha" family'),
                  StyleDef=rules)
        for number, (program, name, wanted) in enumerate(cases, 1):
            self.assertEqual(self.style(f"[id='{number}']", name), wanted, program)
        self.assertIn("monospace", self.style("p:last-child", "fontFamily"))

    def test_characters_have_boxes_and_backgrounds_of_their_own(self):
        program = b"1 pt outlineBoxThickness 5 pt outlineBoxBearoff 0 1 1 backgroundColor 9 backgroundAscent 5 pt vShift"
        self.show(node("a go b", "body", CharProps=b"\2\0\2\1\7Postfix" + bytes([len(program)]) + program + b"\2\0"),
                  node("bare", "body", Postfix="0 1 1 backgroundColor"))
        self.assertEqual(self.browser.one("main span"), "go")
        self.assertEqual([self.style("main span", name) for name in ("borderTopStyle", "paddingLeft", "backgroundColor", "verticalAlign")],
                         ["solid", "8px", "rgb(255, 0, 0)", "8px"])

    def test_a_line_with_tabs_keeps_its_columns_and_scrolls(self):
        stops = "clearTabStops 100 pt flushLeft tabStop 150 pt tabStop 300 pt flushLeft tabStop"
        self.show(node("A1\tB1\tC1\tD1", "body", Postfix=stops), node("A2\t\tC2", "body", Postfix=stops),
                  node("x: INT,\t\t\t-- E1", "code"), node("aMuchLongerName: CARDINAL,\t-- E2 " + "word " * 30 + "F2", "code"), width=360)
        (a, top), (b, _), (d, last_top), (_, code_top), (_, last_code_top) = self.places("A1", "B1", "D1", "E2", "F2")
        self.assertEqual((b - a, d - a, last_top, last_code_top), (160, 480, top, code_top))
        self.assert_in_one_column("C1", "C2")
        self.assert_in_one_column("E1", "E2")
        self.assertEqual(self.browser.value("document.documentElement.scrollWidth"), 360)

    def test_an_item_of_a_list_still_wraps(self):
        self.show(node("1.\tfirst " + "word " * 30 + "last", "item"), width=360)
        (_, first), (_, last) = self.places("first", "last")
        self.assertGreater(last, first)

    @needs_shared
    def test_real_tables_have_their_values_under_their_headings(self):
        self.open(CORPUS / "tioga/ThreadsStudy.tioga")
        for column in ("Wait-CVs", "121", "130", "119"), ("% of CV", "82%", "72%", "61%"), ("ML-enters", "414", "2739", "691"):
            self.assert_in_one_column(*column, within="[id='11.3.17']")
        for column in ("Cedar", "108", "48", "67", "348"), ("GVX", "77", "78", "234"):
            self.assert_in_one_column(*column, within="table:has([id='12.23.4'])")
        self.open(CORPUS / "tioga/TiogaDoc.tioga")
        self.assert_in_one_column("Repeat last", "Undo last", "Delete next word", "from previous", within="[id='28.3.1']")
        for column in ("MIDDLE", "Select word", "Select branch"), ("RIGHT", "Extend sel", "Reduce sel", "Increase sel"):
            self.assert_in_one_column(*column, within="table:has([id='28.4.2'])")


@unittest.skipUnless(shutil.which("pandoc") or os.environ.get("CI"), "pandoc is not installed")
class Exports(test_pages.PageCase):
    def markdown(self, source):
        """What follows the name of the file."""
        made = self.run_program("pandoc", "-f", "html-native_divs", "-t", "gfm-raw_html", "--wrap=none", self.page_of(source)).stdout
        name, rest = made.split("\n\n", 1)
        self.assertEqual(name, source.name)
        return rest

    def test_a_program_is_one_block_with_its_indentation_and_comments(self):
        lines = [node("A: PROC ~ {", children=[node("one\ntwo", comment=True), node(""), node("IF a\nTHEN b", children=[node("c")])])]
        for source in SAMPLES / "Tides.mesa", write_document(self.dir / "A.mesa", *lines):
            text = self.relicfs("cat", source).stdout
            self.assertEqual([line[4:].expandtabs(4) for line in self.markdown(source).splitlines()], text.expandtabs(4).splitlines())

    def test_a_document_keeps_its_looks_table_and_figure(self):
        markdown = self.markdown(SAMPLES / "soundings.tioga")
        self.assertIn("\n# Soundings\n\n## The channel\n\nThe **fairway** is", markdown)
        for wanted in r"\*the bar\*", r"\| North pier +\| 5.2 m +\| 2.2 m +\| sand +\|", r"!\[\]\(data:image/svg", r"\n\*Written for.*\*\n":
            self.assertRegex(markdown, wanted)

    def test_a_word_file_has_the_looks(self):
        self.run_program("pandoc", "-o", "a.docx", self.page_of(SAMPLES / "harbour.tioga"))
        with zipfile.ZipFile(self.dir / "a.docx") as made:
            self.assertRegex(made.read("word/document.xml").decode(), r"<w:b ?/>(<[^>]*>)*High water")

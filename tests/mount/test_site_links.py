"""The links between the pages of a site, its paths, and its search."""

import html
import re
from urllib.parse import unquote

import test_pages
from harness import CORPUS, SAMPLES, needs_shared
from interpress import node, write_document

CLIENT = '''DIRECTORY Rope USING [Concat, Absent], Text: TYPE Rope, Lost, Twin, Far;
Client: CEDAR PROGRAM IMPORTS r: Rope, Lost ~ BEGIN OPEN t: Text;
a: Rope.ROPE = r.Concat[Text.Other, t.Size, Rope.inner, x.Rope.Size, Lost.Name, Twin.Here, Far.Away, [0..Rope.Size)];
"Rope.Size \\" Rope.Size" '" $Rope.Size -- Rope.Size -- Rope.Other << Rope.Size
Rope.Size >> END.'''


def links_in(page):
    text = page.read_text()
    main = text[text.index("<main"):text.index("</main>")]
    return [(html.unescape(re.sub("<.*?>", "", label)), address) for address, label in re.findall(r'<a href="(.*?)">(.*?)</a>', main)]


class Archive(test_pages.PageCase):
    def make_site(self):
        archive, self.site = self.copy(SAMPLES, "archive"), self.dir / "site"
        write_document(archive / "rope/Rope.mesa!2", node("Rope.mesa\nCopyright 1985\nImmutable strings", comment=True),
                       node("Rope: CEDAR DEFINITIONS = {", children=[node("ROPE: TYPE = RECORD [inner: INT];"), node("Concat: PROC;"),
                                                                     node("Size, Other: INT;")]), node("}."))
        write_document(archive / "rope/RopeImpl.mesa", node("DIRECTORY Rope; RopeImpl: PROGRAM EXPORTS Rope = {}."))
        write_document(archive / "use/Client.mesa", *map(node, CLIENT.splitlines()))
        for folder, module in ("use", "Twin"), ("rope", "Twin"), ("one", "Far"), ("two", "Far"):
            write_document(archive / folder / f"{module}.mesa", node(f"{module}: DEFINITIONS = {{ Here, Away: INT; }}."))
        write_document(archive / "RopeDoc.tioga", node("All about ropes", "title"), node(
            "See [Cedar]<Old>client.MESA!12, Rope.Concat. Rope.Absent, RopeDoc, Lost.tioga, Rope-Suite.df, lighthouse.sgm.", "body"))
        (archive / "RopeDoc.tioga.html").write_text("theirs")
        write_document(archive / "use/Notes.tioga", node("Read RopeDoc.", "body"))
        self.relicfs("unpack", archive, self.site, "-o", "view=html")


class Links(Archive):
    def assert_unbroken(self, site):
        pages = {path: path.read_text() for path in site.rglob("*.html")}
        anchors = {path: set(re.findall(r' id="(.*?)"', text)) for path, text in pages.items()}
        for path, text in pages.items():
            for file, anchor in set(re.findall(r'<a [^>]*href="([^"#]*)#?([^"]*)"', text)):
                target = (path.parent / unquote(file)).resolve() if file else path
                self.assertTrue(target.is_file() and (not anchor or anchor in anchors[target]), f"{path}: {file}#{anchor}")

    def test_code_leads_to_modules_and_declarations(self):
        self.make_site()
        rope = "../rope/Rope.mesa%212.html"
        self.assertEqual(links_in(self.site / "use/Client.mesa.html"), [
            ("Rope", rope), ("Concat", f"{rope}#2.2"), ("Text", rope), ("Rope", rope), ("Twin", "Twin.mesa.html"), ("Rope", rope),
            ("Text", rope), ("Rope.ROPE", f"{rope}#2.1"), ("r.Concat", f"{rope}#2.2"), ("Text.Other", f"{rope}#2.3"),
            ("t.Size", f"{rope}#2.3"), ("Twin.Here", "Twin.mesa.html#1"), ("Rope.Size", f"{rope}#2.3"), ("Rope.Other", f"{rope}#2.3")])
        self.assertRegex((self.site / "rope/Rope.mesa!2.html").read_text(),
                         r"(?s)Exported by.*>RopeImpl.mesa<.*Imported by.*>Client.mesa<")
        self.assert_unbroken(self.site)

    def test_a_document_leads_to_the_files_that_it_names(self):
        self.make_site()
        self.assertEqual(links_in(self.site / "RopeDoc.tioga.html.html"), [
            ("client.MESA", "use/Client.mesa.html"), ("Rope.Concat", "rope/Rope.mesa%212.html#2.2"), ("Rope-Suite.df", "rope/index.html"),
            ("lighthouse.sgm", "lighthouse/lighthouse.sgm")])
        self.assertEqual(links_in(self.site / "use/Notes.tioga.html"), [("RopeDoc", "../RopeDoc.tioga.html.html")])

    def test_an_index_gives_each_document_its_own_name_and_title(self):
        self.make_site()
        self.assertIn('"RopeDoc.tioga.html.html">RopeDoc.tioga</a> <span>All about ropes<', (self.site / "index.html").read_text())
        self.assertIn(">Rope.mesa!2</a> <span>Immutable strings<", (self.site / "rope/index.html").read_text())

    @needs_shared
    def test_real_uses_are_links_and_none_is_broken(self):
        (self.dir / "archive").mkdir()
        for folder in "tioga-tree", "tioga-programs", "tioga":
            self.copy(CORPUS / folder, self.dir / "archive" / folder)
        self.relicfs("unpack", "archive", "site", "-o", "view=html")
        self.assert_unbroken(self.dir / "site")
        sources = sorted((self.dir / "archive").rglob("*.mesa"))
        modules, uses, linked = {source.stem for source in sources}, 0, 0
        for source in sources:
            code = re.sub(r'''(?s)'\\?.|"(?:\\.|[^"\\])*"|--[^\n]*?(?:--|\n)|<<.*?>>''', " ", self.relicfs("cat", source).stdout)
            named = modules & set(re.findall(r"\w+", "".join(re.findall(r"DIRECTORY[^;]*", code)[:1])))
            wanted = [use for use, module in re.findall(r"(?<![\w$])(?<![^.]\.)((\w+)\.[A-Za-z]\w*)", code) if module in named]
            labels = [label for label, _ in links_in(self.dir / "site" / f"{source.relative_to(self.dir / 'archive')}.html")]
            uses += len(wanted)
            linked += sum(min(wanted.count(use), labels.count(use)) for use in set(wanted))
        self.assertGreater(uses, 500)
        self.assertGreaterEqual(linked / uses, 0.99, (linked, uses))


class Indexes(Archive, test_pages.BrowserCase):
    def test_every_page_shows_its_path(self):
        self.make_site()
        for page, path in [("use/Client.mesa.html", "archive/use/Client.mesa"), ("planets.html", "archive/planets"),
                           ("lighthouse/lighthouse.dd.html", "archive/lighthouse/lighthouse.dd"), ("rope/index.html", "archive/rope"),
                           ("toolbar.gadgets.html", "archive/toolbar.gadgets"), ("observatory.sd.html", "archive/observatory.sd")]:
            self.browser.open(self.site / page)
            self.assertEqual(self.browser.one("header .name"), path)
            self.browser.loading(lambda: self.browser.click("header .name a:first-child"))
            self.assertEqual(self.browser.one("h1"), "archive")

    def test_the_search_finds_files_titles_and_declarations_from_the_disk(self):
        self.make_site()
        browser = self.browser
        for query, wanted in ("client", "use/Client.mesa"), ("about ROPES", "RopeDoc.tioga"), ("rope.conc", "Rope.Concat"):
            browser.open(self.site / "index.html")
            browser.click("input")
            browser.call("Input.insertText", text=query)
            self.assertEqual(browser.each("#found a")[0], wanted)
        browser.open(self.site / "use/index.html")
        browser.click("input")
        browser.call("Input.insertText", text="Concat")
        browser.loading(lambda: browser.call("Input.dispatchKeyEvent", type="keyDown", key="Enter", text="\r", windowsVirtualKeyCode=13))
        browser.loading(lambda: browser.click("#found a"))
        self.assertEqual(browser.one(":target"), "Concat: PROC;")

"""The web pages: in a browser, as files of a mount, and as the site that `unpack` makes."""

import errno
import os
import re
import sys
import unicodedata
import unittest
from html.parser import HTMLParser
from urllib.parse import unquote_to_bytes

from browser import CHROMIUM, Browser
import inputs
from harness import EDITABLE, ROOT, SAMPLES, Case, reference, walk

EVIL = "</script><img src=x onerror=window.hacked=1>'\"&lt;<!--{{body}}</noscript></title></pre>"
EVIL_NAME = "<img src=x onerror=window.hacked=1>'\"&lt;{{body}} #?%41"


class Reading(HTMLParser):
    """A page's links, and the text of each element that has an id."""

    def __init__(self, page):
        super().__init__()
        self.links, self.texts, self.open = [], {}, None
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag == "a":
            self.links.append(attributes["href"])
        if re.fullmatch(r"[\d.]+", attributes.get("id", "")):
            self.open = tag, attributes["id"]
            self.texts[attributes["id"]] = ""

    def handle_endtag(self, tag):
        if self.open and self.open[0] == tag:
            self.open = None

    def handle_data(self, data):
        if self.open:
            self.texts[self.open[1]] += data


class PageCase(Case):
    def page_of(self, source, options="view=html"):
        page = self.dir / "page.html"
        page.write_text(self.relicfs("cat", source, "-o", options).stdout)
        return page

    def packed(self, kind, name, content):
        """A new source from a text, or from a tree's files by their paths."""
        if isinstance(content, str):
            self.relicfs("pack", kind, "-", self.dir / name, input=content)
            return self.dir / name
        for path, text in content.items():
            (self.dir / "tree" / path).parent.mkdir(parents=True, exist_ok=True)
            (self.dir / "tree" / path).write_text(text)
        self.relicfs("pack", kind, self.dir / "tree", self.dir / name)
        return self.dir / name


@unittest.skipUnless(CHROMIUM or os.environ.get("CI"), "Chromium is not installed")
class BrowserCase(PageCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = None

    def setUp(self):
        super().setUp()
        # It starts here so that a test's time limit covers that.
        if not self.browser:
            type(self).browser = Browser()
            self.addClassCleanup(self.browser.close)
        self.browser.trouble.clear()

    def tearDown(self):
        self.assertEqual(self.browser.trouble, [])

    def open(self, source, *words, **more):
        self.browser.open(self.page_of(SAMPLES / source), *words, **more)
        return self.browser

    def is_seen(self, anchor):
        return self.browser.one(f"[id='{anchor}']", "e.checkVisibility()")

    def style(self, selector, name):
        return self.browser.one(selector, f"getComputedStyle(e).{name}")


class InABrowser(BrowserCase):
    def cursor(self):
        return self.browser.one(".cell.cursor span")

    def boxes(self):
        """The boxes' texts, row by row."""
        rows = {}
        for top, _, text in sorted(self.browser.each(".cell", "[e.offsetTop, e.offsetLeft, e.firstChild.textContent]")):
            rows.setdefault(top, []).append(text)
        return list(rows.values())

    def test_the_keys_move_the_cursor(self):
        browser = self.open("planets")
        for keys, text in [("", "The solar system"), ("i", "The solar system"), (",,,", "Earth"), ("l", "rocky planet"), ("j", "Earth"),
                           ("k", "spring"), ("K", "Earth"), ("i", "Venus"), (["ArrowDown"], "Earth"), (["Home"], "The solar system")]:
            browser.press(*keys)
            self.assertEqual(self.cursor(), text, keys)

    def test_the_mouse_moves_the_cursor(self):
        browser = self.open("planets")
        browser.click(".cell[data-id='5']")
        self.assertEqual((self.cursor(), browser.value("location.hash")), ("Mars", "#5"))
        browser.click("#neighbours [data-id='39']")
        self.assertEqual(self.cursor(), "Phobos")
        browser.click("#home")
        self.assertEqual(self.cursor(), "The solar system")

    def test_the_planets_and_their_moons_show_at_once(self):
        browser = self.open("planets")
        self.assertEqual(self.boxes()[3], ["Earth", "rocky planet", "365 days"])
        self.assertEqual(browser.one(".cell[data-id='5'] small"), "d.moons: Phobos, Deimos")
        # Each of the nine links on d.2 is drawn from both its ends.
        self.assertEqual(browser.one("#y-links", "e.getAttribute('d')").count("M"), 18)

    def test_a_dimension_and_the_view_change(self):
        browser = self.open("planets", "#5")
        for key, alt, wanted in [("x", False, "d.3 d.2 d.3"), ("x", True, "d.1 d.2 d.3"), ("y", False, "d.1 d.3 d.3"),
                                 ("z", False, "d.1 d.3 d.clone"), ("y", True, "d.1 d.2 d.clone")]:
            browser.press(key, alt=alt)
            self.assertEqual(" ".join(browser.each("#x, #y, #z", "e.selectedOptions[0].text")), wanted)
        browser.choose("#x", "d.moons")
        self.assertEqual(self.boxes()[3:6], [["Earth", "Moon"], ["Mars", "Phobos", "Deimos"], ["Jupiter"]])
        browser.press("v")
        self.assertEqual(self.boxes()[3:6], [["Earth"], ["Mars", "Phobos", "Deimos"], ["Jupiter"]])

    def test_a_ring_ends_before_it_repeats(self):
        self.open("planets", "#41").choose("#x", "d.seasons")
        self.assertEqual(self.boxes(), [["winter", "spring", "summer", "autumn"]])

    def test_a_clone_is_marked_and_leads_to_its_original(self):
        browser = self.open("planets", "#46")
        self.assertEqual((browser.one(".cell.clone", "e.dataset.id"), self.cursor()), ("46", "Mars"))
        browser.press("o")
        self.assertEqual(browser.one(".cursor", "e.dataset.id"), "5")

    def test_the_slider_goes_through_the_timestamps(self):
        browser = self.open("planets")
        browser.click("#time", across=0.01)
        seen = []
        for _ in range(int(browser.one("#time", "e.max")) + 1):
            stamp = re.match(r"timestamp (\d+)", browser.one("#stamp"))[1]
            table = self.relicfs("cat", SAMPLES / "planets", ".relicfs/tables/d.1/d.2/1.tsv", "-o", f"at={stamp}").stdout
            seen.append(self.boxes())
            self.assertEqual(seen[-1], [row.split("\t") for row in table.splitlines()], stamp)
            browser.press("ArrowRight")
        self.assertNotEqual(seen[0], seen[-1])

    def test_a_search_finds_texts(self):
        browser = self.open("planets")
        browser.press(*"/ICE gi")
        self.assertEqual(browser.each("#found button"), ["17: ice giant", "18: ice giant"])
        self.assertEqual(self.cursor(), "The solar system")
        browser.press("Enter", "Enter", "Escape", "j")
        self.assertEqual(self.cursor(), "Neptune")
        browser.click("#found [data-id='17']")
        self.assertEqual(browser.one("#cursor-name"), "Cell 17")

    def test_without_javascript_a_space_is_a_table(self):
        browser = self.open("planets", scripts=False)
        header, *rows = browser.each("tr", "[...e.cells].map(cell => cell.innerText)")
        mars = {name: field for name, field in zip(header, rows[4]) if field}
        self.assertEqual(mars, {"id": "5", "text": "Mars", "d.1": "14", "d.2": "6", "d.clone": "46", "d.moons": "39"})
        self.assertEqual(browser.each("table, #explorer, #home", "e.checkVisibility()"), [False, False, True])

    def test_a_branch_folds_even_without_javascript(self):
        for scripts in True, False:
            browser = self.open("harbour.tioga", scripts=scripts)
            self.assertTrue(self.is_seen("3.1.1"))
            browser.click("[id='3']")
            self.assertEqual([self.is_seen(anchor) for anchor in ("2.1", "3", "3.1", "3.1.1")], [True, True, False, False])

    def test_branches_fold_by_level_and_the_contents_lead_into_them(self):
        browser = self.open("harbour.tioga", height=200)
        self.assertEqual(browser.each("nav a"), browser.each("main h2, main h3"))
        self.assertEqual(browser.each("nav a"), ["Tides", "Lights"])
        browser.choose("#levels", "2")
        self.assertEqual([self.is_seen(anchor) for anchor in ("3.2", "3.2.1")], [True, False])
        browser.choose("#levels", "1")
        self.assertFalse(self.is_seen("3.2"))
        browser.click("nav a[href='#3']")
        self.assertEqual((browser.one(":target"), self.is_seen("3.2"), self.is_seen("3.2.1")), ("Lights", True, False))
        browser.value("new Promise(done => { onhashchange = event => event.newURL.endsWith('#3.2.1') && done(); "
                      "location.hash = '3.2.1'; })")
        self.assertTrue(self.is_seen("3.2.1"))
        self.assertTrue(browser.one(":target", "e.getBoundingClientRect().top > 0 && e.getBoundingClientRect().top < innerHeight"))

    def test_hiding_comments_leaves_the_code_below_them(self):
        browser = self.open(self.packed("tioga", "A.mesa", "-- note\n\tcode;\n\t-- more\n"))
        browser.click("[id='1']")
        browser.click("#comments")
        self.assertEqual([self.is_seen(anchor) for anchor in ("1", "1.1", "1.2")], [False, True, False])

    def test_looks_formats_and_figures_are_drawn(self):
        looks = "".join(f"{at} {at} {letter}\n" for at, letter in enumerate("bizyuhmge"))
        browser = self.open(self.packed("tioga", "a.tioga", {
            "1/text": "123456<a9 ␓ ␋e", "1/looks": looks, "1/format": "Block", "2/text": "why", "2/looks": "0 2 e", "2/comment": "",
            "3/text": "stand-in", "3/props/Artwork.txt": "Interpress", "4/text": "Fixed", "4/format": "head3"}))
        self.assertEqual(unicodedata.normalize("NFC", browser.one("[id='1']")), "123456≤α9 — é")
        for selector, name, wanted in [(".b", "fontWeight", "700"),
                                       (".i", "fontStyle", "italic"), (".z", "textDecorationLine", "underline"),
                                       (".y", "textDecorationLine", "line-through"), (".u", "verticalAlign", "super"),
                                       (".block .e", "fontStyle", "italic"), (".comment", "fontStyle", "italic"),
                                       (".comment .e", "fontStyle", "normal"), ("[id='1']", "textAlign", "justify"),
                                       ("h4", "fontStyle", "italic"), ("figure", "borderTopStyle", "solid")]:
            self.assertEqual(self.style(selector, name), wanted, selector)
        self.assertEqual(browser.one("figure", "getComputedStyle(e, '::before').content"), '"Figure: Interpress"')
        self.assertEqual(browser.one(".h", "e.offsetWidth"), 0)
        browser.click("#hidden")
        self.assertGreater(browser.one(".h", "e.offsetWidth"), 0)

    def test_a_colour_has_a_swatch(self):
        browser = self.open(self.packed("golded", "a", '1:\n\t560 = 0x0080FF\n\t2 = 255\n\t3 = " = 0x12"\n'))
        self.assertEqual(self.style(".swatch", "backgroundColor"), "rgb(255, 128, 0)")
        browser.choose("#levels", "1")
        self.assertEqual(browser.one("main").strip(), "1:")

    def test_each_page_has_its_text_and_fits_a_narrow_dark_window(self):
        for name, (source, _) in EDITABLE.items():
            browser = self.open(source, width=360, dark=True)
            self.assertEqual(browser.value("document.documentElement.scrollWidth"), 360, name)
            self.assertEqual(self.style("body", "backgroundColor"), "rgb(25, 26, 28)")
            if name in ("golded", "aqua", "xpat"):
                self.assertEqual(browser.one("main").split(), self.relicfs("cat", SAMPLES / source).stdout.split())

    def assert_harmless(self, text, times):
        self.assertEqual(self.browser.value("[window.hacked, document.querySelectorAll('img, [onerror]').length]"), [None, 0])
        self.assertGreaterEqual(self.browser.one("body").count(text), times)
        self.assertIn(EVIL_NAME, self.browser.value("document.title"))

    def test_markup_in_a_tioga_document_stays_text(self):
        files = {"1/format": "head", "1/1/format": EVIL, "2/props/Artwork.txt": EVIL, "3/props/Mark.txt": EVIL, "3/looks": "2 9 b",
                 "3/props/%3C%2Fscript%3E%3Cimg%20onerror%3Dx%3E.txt": EVIL, **{f"{node}/text": EVIL for node in ("1", "1/1", "2", "3")}}
        browser = self.open(self.packed("tioga", EVIL_NAME, files))
        self.assert_harmless(EVIL, 5)
        self.assertEqual(browser.one("figure", "e.ariaLabel"), f"Figure: {EVIL}")

    def test_markup_in_a_space_stays_text(self):
        dimension = "d.<img src=x onerror=hacked=1>"
        space = self.packed("zigzag", EVIL_NAME, f"id\ttext\td.1\t{dimension}\n1\t{EVIL}\t2\t2\n2\t{EVIL}\t\t\n")
        browser = self.open(space)
        browser.press(*"/img")
        self.assert_harmless(EVIL, 7)
        self.assertIn(dimension, browser.each("#x option", "e.text"))
        self.open(space, scripts=False)
        self.assert_harmless(EVIL, 2)

    def test_markup_in_the_other_formats_stays_text(self):
        spelt = EVIL.replace('"', '\\"')
        self.open(self.packed("golded", EVIL_NAME + "g", f'1 "{spelt}":\n\t560 "{spelt}" = 1\n\t2 = "{spelt}"\n'))
        self.assert_harmless(spelt, 3)
        self.open(self.packed("aqua", EVIL_NAME + "a", {"%3C%2Fscript%3E%3Cimg%20onerror%3Dx%3E.txt": EVIL}))
        self.assert_harmless(spelt, 1)
        folder = self.copy(SAMPLES / "lighthouse")
        text = folder / "lighthouse.sgm"
        text.write_bytes(EVIL.encode() + text.read_bytes()[len(EVIL):])
        self.open((folder / "lighthouse.dd").rename(folder / f"{EVIL_NAME}.dd"))
        self.assert_harmless(EVIL, 1)

    def test_markup_in_file_names_stays_text_and_the_links_work(self):
        folder = self.dir / f"{EVIL_NAME}top" / EVIL_NAME
        folder.mkdir(parents=True)
        self.copy(SAMPLES / "harbour.tioga", folder / f"javascript:{EVIL_NAME}")
        self.relicfs("unpack", folder.parent, "site", "-o", "view=html")
        browser = self.browser
        browser.open(self.dir / "site" / "index.html")
        for _ in range(2):
            self.assert_harmless(EVIL_NAME, 3)
            browser.loading(lambda: browser.click("main a"))
        self.assertEqual(browser.one("h1"), "Harbour Notes")


class AsFiles(PageCase):
    def test_a_page_follows_edits_and_cannot_be_written(self):
        for name in EDITABLE:
            with self.subTest(name):
                source, point, text = self.mount_sample(name)
                page = point / ".relicfs" / "document.html"
                self.assertNotIn("Zanzibar", page.read_text())
                text.write_text("Zanzibar\n")
                self.assertIn("Zanzibar", re.sub("</?span.*?>", "", page.read_text()))
                self.assertFails(errno.EACCES, page.write_text, "x")
                self.sync(point)
                saved = page.read_text()
                self.assertEqual(page.stat().st_size, len(saved.encode()))
                self.unmount(point)
                # Only a mount knows to the second when it saved.
                undated = [re.sub(r", [-\d: ]+ UTC", "", one) for one in (saved, self.page_of(source).read_text())]
                self.assertEqual(*undated)

    def test_a_tioga_page_follows_formats_looks_and_moves(self):
        _, point = self.mount_copy("harbour.tioga")
        page = point / ".relicfs" / "document.html"
        for command, wanted in [("echo note > 002*/format", 'id="2" class="note"'), ("echo '0 1 v' > 002-Tides/looks", '"v">Ti<'),
                                ("mv 002-Tides 009", 'id="3" class="note"'), ("touch 009/comment", 'class="note comment"')]:
            self.assertNotIn(wanted, page.read_text())
            self.shell(command, cwd=point)
            self.assertIn(wanted, page.read_text())

    def test_a_past_state_has_a_page_that_ends_there(self):
        past = self.relicfs("cat", SAMPLES / "planets", ".relicfs/versions/2/document.html").stdout
        for page in past, self.page_of(SAMPLES / "planets", "view=html,at=2").read_text():
            self.assertEqual(re.findall(r'"timestamp (\d+)', page), ["2"])

    def test_past_100000_cells_the_page_says_so(self):
        self.run_program(sys.executable, "-B", "-c",
                         "import make_zigzag, pathlib, sys; make_zigzag.grid(pathlib.Path(sys.argv[1]), 100_100)",
                         self.dir / "grid", cwd=ROOT / "tests" / "bench")
        page = self.page_of("grid").read_text()
        self.assertIn("has 100,105 cells, and the page shows the first 100,000", page)
        self.assertEqual((page.count("<tr id="), len(re.findall(r'\n\["\d', page))), (100_000, 100_000))

    def test_every_tioga_file_of_the_corpus_shows_its_text(self):
        """Against the reference reader, node by node. Only symbols and control codes may be drawn otherwise."""
        tioga = reference("tioga")
        count = 0
        for folder, sources in ("documents", inputs.tioga_documents(self.dir)), ("programs", inputs.tioga_programs(self.dir)):
            self.relicfs("unpack", self.gather(sources, f"{folder}-sources"), folder, "-o", "view=html")
            for source in sources:
                shown = Reading((self.dir / folder / f"{source.name}.html").read_text()).texts
                places, wanted = [], {}
                for node, depth in list(tioga.walk(tioga.parse(source.read_bytes())))[1:]:
                    places = [*places[:depth - 1], (places[depth - 1] if depth <= len(places) else 0) + 1]
                    wanted[".".join(map(str, places))] = node
                self.assertEqual(list(shown), list(wanted), source.name)
                for anchor, node in wanted.items():
                    text = tioga.decode_text(node, b"\n").replace("␍", "\n")
                    if node.prop(b"Artwork") in (b"Interpress", b"Rule"):
                        self.assertNotIn(text.strip() or "Artwork", shown[anchor], f"{source.name}#{anchor}")
                    elif shown[anchor] != text:
                        self.assertRegex(shown[anchor], self.pattern_for(node, text), f"{source.name}#{anchor}")
                count += 1
        self.assertGreater(count, 100)

    @staticmethod
    def pattern_for(node, text):
        looks = [letters for letters, length in node.runs or [("", len(text))] for _ in range(length)]
        drawn = {"␁": "‹", "␂": "›", "␃": "ç", "␇": "‘", "␓": "—", "␔": "fi", "␕": "fl", "␖": "–", "␅": "", "␋": ""}
        # The reference reader has fewer characters, and puts the others in the private use area.
        parts = ["." if {"m", "g"} & set(letters) or ord(character) >= 0xF0000 else
                 f"(?:{character}|{drawn[character]})" if character in drawn else re.escape(character)
                 for character, letters in zip(text, looks, strict=True)]
        return re.compile(r"\A" + ("[\u0300\u0301]?" if {"␅", "␋"} & set(text) else "").join([*parts, r"\Z"]), re.DOTALL)


class Sites(PageCase):
    def setUp(self):
        super().setUp()
        self.archive, self.site = self.copy(SAMPLES, "archive"), self.dir / "site"

    def unpack(self):
        self.relicfs("unpack", self.archive, self.site, "-o", "view=html")

    def reached(self, index="index.html"):
        """Every file that the indexes lead to."""
        seen, todo = set(), [self.site / index]
        while todo:
            path = todo.pop()
            self.assertTrue(path.is_file(), path)
            if path not in seen and b"Up one folder" in path.read_bytes() or path == self.site / index and not seen:
                for link in Reading(path.read_text()).links:
                    self.assertRegex(link, r"^[\w.~/%-]+$")
                    todo.append((path.parent / os.fsdecode(unquote_to_bytes(link))).resolve())
            seen.add(path)
        return {str(path.relative_to(self.site)) for path in seen}

    def test_the_indexes_lead_to_every_file(self):
        (self.archive / "empty/a b").mkdir(parents=True)
        for name in "a:b#c?d%20&", os.fsdecode(b"caf\xe9\n"):
            self.copy(SAMPLES / "Tides.mesa", self.archive / "empty" / name)
        self.unpack()
        files = {path for path, content in walk(self.site).items() if content is not None}
        self.assertEqual(self.reached(), files)
        self.assertLess({"empty/a b/index.html", "planets.html", "lighthouse/lighthouse.dd.html", "lighthouse/lighthouse.sgm"}, files)

    def test_an_index_of_the_archive_is_never_overwritten(self):
        (self.archive / "index.html").write_text("theirs")
        self.copy(SAMPLES / "Tides.mesa", self.archive / "journals" / "index")
        self.unpack()
        self.assertEqual((self.site / "index.html").read_text(), "theirs")
        self.assertIn("Names one high water", (self.site / "journals/index.html").read_text())
        self.assertLess({"index.html", "journals/index.html", "journals/index-2.html"}, self.reached("index-2.html"))

    def test_symlinks_to_documents_lead_to_their_pages(self):
        (self.archive / "Tides.mesa.html").write_text("theirs")
        for name, target in [("journals/latest", "../harbour.tioga"), ("chain", "journals/latest"), ("tides", "Tides.mesa"),
                             ("space", "planets"), ("folder", "lighthouse"), ("dead", "nowhere"), ("plain", "Tides.mesa.html")]:
            (self.archive / name).symlink_to(target)
        self.unpack()
        links = {path: target for path, target in walk(self.site).items() if isinstance(target, str)}
        self.assertEqual(links, {"journals/latest.html": "../harbour.tioga.html", "chain.html": "harbour.tioga.html",
                                 "tides.html": "Tides.mesa.html.html", "space.html": "planets.html", "folder": "lighthouse",
                                 "dead": "nowhere", "plain": "Tides.mesa.html"})
        self.assertIn("Tides.mesa.html.html", self.reached())

    def test_only_a_site_has_indexes(self):
        self.relicfs("unpack", self.archive, self.site, "-o", "view=text")
        self.assertEqual(list(self.site.rglob("*.html")), [])

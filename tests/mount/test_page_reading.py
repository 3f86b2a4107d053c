"""Reading a long Tioga page: keeping one's place, the keyboard, printing, copying, and a phone."""

import test_pages
from harness import SAMPLES
from interpress import node, write_document


class LongPage(test_pages.BrowserCase):
    def setUp(self):
        super().setUp()
        sections = [node(f"Part {number}", "head", [node("Section", "head", [node("word " * 150, "body")] * 4),
                                                    node("aside", "body", comment=True)]) for number in range(1, 41)]
        self.source = write_document(self.dir / "long.tioga", *sections)

    def settle(self, condition="true"):
        self.browser.value("new Promise(done => requestAnimationFrame(() => setTimeout(done, 20)))")
        self.wait_until(lambda: self.browser.value(condition))

    def assert_in_sight(self, anchor):
        self.settle()
        self.assertTrue(self.is_seen(anchor))
        self.assertTrue(0 <= self.browser.one(f"[id='{anchor}']", "e.getBoundingClientRect().top") < 400)

    def test_fewer_levels_show_the_outline_near_where_the_reader_was(self):
        browser = self.open(self.source)
        browser.one("[id='30.1.3']", "e.scrollIntoView()")
        browser.click("[id='30.1.3']")
        browser.choose("#levels", "2")
        self.assert_in_sight("30.1")
        self.assertLess(browser.value("document.documentElement.scrollHeight - document.querySelector('main').offsetHeight"), 100)

    def test_print_has_all_the_text_and_no_controls(self):
        browser = self.open(self.source)
        browser.choose("#levels", "1")
        browser.click("#comments")
        browser.value("addEventListener('beforeprint', () => window.folded = document.querySelectorAll('details:not([open])').length)")
        browser.call("Page.printToPDF", pageRanges="1")
        self.assertEqual((browser.value("folded"), self.is_seen("1.1")), (0, False))
        browser.call("Emulation.setEmulatedMedia", media="print")
        self.assertEqual([self.is_seen("1.1.1"), self.is_seen("1.2")], [True, True])
        self.assertEqual(set(browser.each("nav summary, #levels, #comments, #anchor, .skip", "e.checkVisibility()")), {False})

    def test_after_a_jump_space_turns_the_page(self):
        browser = self.open(self.source)
        for _ in range(2):
            browser.click("nav a[href='#3']")
            self.assert_in_sight("3")
            before = browser.value("scrollY")
            browser.press(" ")
            self.settle(f"scrollY > {before} + 600")
            self.assertTrue(self.is_seen("3.1"))

    def test_the_first_link_skips_to_the_text(self):
        browser = self.open(self.source)
        browser.press("Tab")
        self.assertEqual(browser.one(":focus", "[e.innerText, e.getBoundingClientRect().top]"), ["Skip to the text", 0])
        browser.press("Enter")
        self.settle("location.hash == '#text'")
        browser.press("Tab")
        self.assertEqual(browser.one(":focus", "e.id"), "1")

    def test_after_back_the_levels_say_what_is_shown(self):
        browser = self.open(self.source)
        browser.choose("#levels", "1")
        # With this the browser loads the page again, rather than keeping it.
        browser.value("addEventListener('unload', () => {})")
        (self.dir / "other.html").write_text("other")
        browser.open(self.dir / "other.html")
        browser.loading(lambda: browser.value("history.back()"))
        self.settle()
        self.assertEqual((browser.one("#levels", "e.value"), self.is_seen("1.1")), ("1", False))

    def test_after_a_reload_with_folds_the_cited_paragraph_is_in_sight(self):
        browser = self.open(self.source, "#30.1.3")
        self.settle()
        browser.choose("#levels", "1")
        browser.loading(lambda: browser.call("Page.reload"))
        self.assert_in_sight("30.1.3")

    def test_a_link_to_a_hidden_comment_shows_it(self):
        browser = self.open(self.source)
        browser.click("#comments")
        browser.value("location.hash = '20.2'")
        self.assert_in_sight("20.2")

    def test_a_link_is_offered_on_a_phone_and_to_the_keyboard(self):
        browser = self.open(self.source, width=360)
        browser.click("[id='2.2']")
        self.settle()
        self.assertEqual(browser.one("#anchor", "[e.hash, e.checkVisibility(), e.getBoundingClientRect().bottom < innerHeight]"),
                         ["#2.2", True, True])
        self.open(self.source)
        browser.one("[id='9.1.2']", "e.scrollIntoView()")
        self.settle("document.getElementById('anchor').hash.startsWith('#9.1.')")
        browser.press(*["Tab"] * 4)
        self.assertEqual(browser.one(":focus", "e.id"), "anchor")

    def test_deep_code_keeps_room_on_a_phone(self):
        deepest = line = node("x" * 25)
        for _ in range(25):
            line = node("{", children=[line])
        browser = self.open(write_document(self.dir / "A.mesa", line), width=360)
        self.assertEqual(browser.one("pre div code", "[e.textContent, e.getClientRects().length]"), [deepest.text.decode(), 1])

    def test_copied_code_is_as_in_the_text(self):
        lines = node("A ~ {", children=[node("one\ntwo", comment=True), node(""), node("a,\t\t b"), node("c\nd", children=[node("e")])])
        for source in SAMPLES / "Tides.mesa", write_document(self.dir / "A.mesa", lines):
            copied = self.open(source).one("main", "(getSelection().selectAllChildren(e), getSelection().toString())")
            self.assertEqual(copied.rstrip("\n"), self.relicfs("cat", source).stdout.rstrip("\n"))

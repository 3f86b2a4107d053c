"""The README's examples, the manual, and what gets installed."""

import os
import re
import shlex
import shutil

from harness import EDITABLE, PROGRAM, ROOT, SAMPLES, Case, needs_root, walk, without_sanitizers
from terminal import in_terminal

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("man/*.md"))]
INSTALLED_SAMPLES = "/usr/share/relicfs/samples"

# The indented commands that other tests take from a page and run, since they need more than the samples.
RUN_ELSEWHERE = {
    "README.md": r"^    (?:scripts/|cmake |ctest ).*",  # by .ci/run, and by Installed below
    "relicfs-aqua.5.md": r"^    echo .*timeout.*",  # test_aqua.py
    "relicfs-tioga.5.md": r"^    tr .*",  # test_tioga.py
    "relicfs-zigzag.5.md": r"^# RECIPES\n(?:(?!# ).*\n)*|^    relicfs cat default .*",  # test_zigzag.py, test_zigzag_views.py
}
# A row of figures, and the first line of a journal.
NO_COMMAND = r".*  +[\d.]+|relicfs journal \d+"


def examples_of(text):
    """Each command of the console blocks, with the output that they show.

    A command follows `$ `. One after `# ` needs root or another machine, and is left out.
    """
    examples = []
    for indent, block in re.findall(r"^( *)```console\n(.*?)^ *```", text, re.MULTILINE | re.DOTALL):
        before, *rest = re.split(r"^([$#]) (.*\n)", re.sub(f"(?m)^{indent}", "", block), flags=re.MULTILINE)
        if before:
            raise ValueError(f"no command comes before {before!r}")
        examples += [(command, shown) for prompt, command, shown in zip(*[iter(rest)] * 3) if prompt == "$"]
    return examples


def matches(shown, output):
    """`...` stands for anything, and on a line of its own also for no line. Blanks at the ends of lines do not count.

    `tree` indents with no-break spaces, which a page shows as plain ones.
    """
    pattern = "".join(r"(?:.*\n)?" if line == "..." else ".*".join(map(re.escape, line.rstrip().split("..."))) + r"\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in output.replace("\xa0", " ").splitlines()), re.DOTALL) is not None


def commands_not_run(name, text):
    """The lines that look like shell commands and stand in no console block."""
    text = re.sub(RUN_ELSEWHERE.get(name, r"\A\Z"), "", text, flags=re.MULTILINE)
    text = re.sub(r"(?ms)^# SYNOPSIS\n.*?(?=^# )|^ *```console\n.*?^ *```", "", text)
    return re.findall(r"(?m)^ *```(?:sh|bash|shell)$", text) + [
        line for line, word in re.findall(r"(?m)^ {4,}(\(?(\S+) \S.*)", text)
        if (word in ("$", "cd", "for", "export", "relicfs") or shutil.which(word)) and not re.fullmatch(NO_COMMAND, line)]


class Examples:
    """Runs a page's examples in order, in one shell, in a copy of the samples. The README's start in a checkout."""

    page = None

    def test_they_print_what_they_show(self):
        self.require_fuse()
        examples = examples_of(self.page.read_text())
        folder = self.dir / "examples"
        shutil.copytree(SAMPLES, folder / "tests/samples" if self.page.parent == ROOT else folder,
                        ignore=shutil.ignore_patterns("journals"))
        # `next` hands the status on, for an example that prints `$?`.
        script = "exec 2>&1; next() { local status=$?; echo \"<next $status>\"; return $status; }\n" + "".join(
            f"{command.replace(INSTALLED_SAMPLES, shlex.quote(str(SAMPLES)))}next\n" for command, _ in examples)
        printed = self.run_program("bash", "-c", script, cwd=folder, status=None).stdout
        results = re.findall(r"(?s)(.*?)<next (\d+)>\n", re.sub(r"bash: line \d+:", "bash:", printed))
        self.assertEqual(len(results), len(examples), printed)
        # A command may fail only where the page shows a message.
        wrong = [f"$ {command}--- the page shows\n{shown}--- it printed, with status {status}\n{output}"
                 for (command, shown), (output, status) in zip(examples, results)
                 if not matches(shown, output) or (status != "0" and not shown.strip(".\n"))]
        self.assertFalse(bool(wrong), "\n" + "\n".join(wrong))


# A class for each page, so that they run side by side.
for each in PAGES:
    if examples_of(each.read_text()):
        title = "ExamplesOf" + re.sub(r"[^A-Za-z]", "", each.stem.removeprefix("relicfs-").title())
        globals()[title] = type(title, (Examples, Case), {"page": each})


class Pages(Case):
    def test_every_example_is_run(self):
        self.assertGreater(len(examples_of((ROOT / "README.md").read_text())), 10)
        self.assertEqual({page.name: lines for page in PAGES if (lines := commands_not_run(page.name, page.read_text()))}, {})
        self.assertEqual(commands_not_run("x", "Type:\n\n    cat a\n    id      its id\n"), ["cat a"])

    def test_other_output_does_not_match(self):
        self.assertEqual([matches("a\n...\nb ...\n", output) for output in ("a\nb c\n", "a\n1\n2\nb c\n", "a\n", "x\na\nb c\n")],
                         [True, True, False, False])
        self.assertFalse(matches("", "a\n"))

    def test_every_format_has_a_page_and_a_sample(self):
        formats = re.search(r"FORMAT is one of (.*)\.", self.relicfs("--help").stdout)[1].split(", ")
        self.assertCountEqual(formats, EDITABLE)
        self.assertCountEqual([f"relicfs-{name}.5.md" for name in formats], [page.name for page in ROOT.glob("man/*.5.md")])

    def test_the_readme_links_to_every_page(self):
        links = set(re.findall(r"\]\((man/[^)]*)\)", (ROOT / "README.md").read_text()))
        self.assertEqual(links, {f"man/{name}" for name in os.listdir(ROOT / "man")})


class WithoutApt(Case):
    def test_run_names_what_is_missing(self):
        tools = self.dir / "tools"
        tools.mkdir()
        for name in "dirname", "cmake", "pkg-config":
            (tools / name).symlink_to(shutil.which(name))
        result = self.run_program("env", f"PATH={tools}", f"PKG_CONFIG_LIBDIR={tools}", ROOT / "scripts/run", status=1)
        self.assertEqual(re.findall(r"Debian calls it (\S+)\)", result.stderr),
                         ["g++", "ninja-build", "fuse3", "libfuse3-dev", "libutf8proc-dev", "libmd-dev", "lowdown"])


@without_sanitizers
class Installed(Case):
    def setUp(self):
        super().setUp()
        self.prefix = self.dir / "usr"
        self.share = self.prefix / "share"
        self.run_program("cmake", "--install", PROGRAM.parent, "--prefix", self.prefix)

    def test_the_samples_are_where_the_tutorial_says(self):
        wanted = {path: content for path, content in walk(SAMPLES).items() if not path.startswith("journals")}
        self.assertEqual(walk(self.dir / INSTALLED_SAMPLES.lstrip("/")), wanted)

    def test_ctest_runs_a_module(self):
        # From a folder of its own, since a ctest that runs this test has its log in the build's.
        (self.dir / "CTestTestfile.cmake").write_text(f'include("{PROGRAM.parent}/CTestTestfile.cmake")\n')
        self.require_fuse()
        self.assertRegex(self.run_program("ctest", "-L", "mount", "-R", "test_large_offsets").stdout, r"test_large_offsets \.+ +Passed")

    def test_the_pages_render_without_warnings(self):
        pages = sorted(self.share.glob("man/man*/*"))
        self.assertEqual(len(pages), len(list(ROOT.glob("man/*.md"))))
        for page in pages:
            result = self.run_program("env", "MANWIDTH=80", "man", "--warnings=w", "-E", "UTF-8", "-l", page)
            self.assertEqual(result.stderr, "", page.name)
            self.assertRegex(result.stdout, rf"NAME\s+{re.escape(page.stem)} +. +\w")

    def test_the_page_and_the_completions_name_every_command_option_and_format(self):
        shown = self.relicfs("--help").stdout
        words = {*re.findall(r"^  relicfs \[?([a-z]+)", shown, re.MULTILINE), *re.findall(r"^    ([a-z]+)  ", shown, re.MULTILINE),
                 *re.findall(r"^  ([a-z]+)(?:=[A-Z]+)?  ", shown, re.MULTILINE)}
        self.assertEqual(len(words), 15 + 11 + 1)  # Of the views, only html is not an option's name too.
        self.assertEqual(words - set(re.findall(r"[a-z]+", (self.share / "man/man1/relicfs.1").read_text())), set())
        for path in "bash-completion/completions/relicfs", "zsh/site-functions/_relicfs", "fish/vendor_completions.d/relicfs.fish":
            self.assertEqual({*words, *EDITABLE} - set(re.findall(r"[a-z]+", (self.share / path).read_text())), set(), path)

    def test_bash_completes(self):
        for line, wanted in [("relicfs un", ["unmount", "unpack"]), ("relicfs new z", ["zigzag"]), ("relicfs x -o ro,outl", ["ro,outline"]),
                             ("relicfs x -o format = t", ["tioga"]), ("relicfs check --j", ["--json"]), ("relicfs ed", ["edit"]),
                             ("relicfs x -o view = h", ["html"]), ("relicfs op", ["open"]), ("relicfs open x -o la", ["labels"]),
                             ("relicfs edit x -o vi", ["view="]), ("relicfs edit -", ["--help", "-o"]),
                             ("relicfs res", ["restore"]), ("relicfs forget x --b", ["--before"]), ("relicfs x -o noh", ["nohistory"])]:
            result = self.run_program("bash", "-c", f"""source {self.share}/bash-completion/completions/relicfs
                COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}; _relicfs; echo "${{COMPREPLY[@]}}" """)
            self.assertEqual(result.stdout.split(), wanted)

    def test_fish_completes(self):
        for line, wanted in [("relicfs unm", "unmount"), ("relicfs new z", "zigzag"), ("relicfs x -o ro,format=t", "ro,format=tioga"),
                             ("relicfs edi", "edit"), ("relicfs edit x -o view=h", "view=html"), ("relicfs x -o outp", "output="),
                             ("relicfs op", "open"), ("relicfs open x -o la", "labels"), ("relicfs forget x --b", "--before")]:
            script = f"source {self.share}/fish/vendor_completions.d/relicfs.fish; complete -C {shlex.quote(line)}"
            result = self.run_program("fish", "--no-config", "-c", script)
            self.assertEqual((result.stdout.split()[:1], result.stderr), ([wanted], ""))

    def test_zsh_completes(self):
        (self.dir / ".zshrc").write_text(f"fpath+=({self.share}/zsh/site-functions); autoload compinit; compinit -u -D; PS1='ready '\n")
        terminal = self.enterContext(in_terminal(self, "zsh -d"))
        for typed, wanted in [("", "ready"), ("relicfs unm\t", "relicfs unmount"),
                              ("relicfs new z\t", "new zigzag"), ("relicfs x -o ro,outl\t", "ro,outline"),
                              ("relicfs edi\t", "relicfs edit"), ("relicfs cat x -o view=h\t", "view=html"),
                              ("relicfs op\t", "relicfs open"), ("relicfs open x -o la\t", "-o labels"),
                              ("relicfs res\t", "relicfs restore"), ("relicfs forget x --b\t", "--before")]:
            terminal.press("C-u", typed, then=wanted)

    def test_files_get_their_mime_types(self):
        self.env["XDG_DATA_DIRS"] = str(self.share)
        self.run_program("update-mime-database", self.share / "mime")
        for sample, wanted in [("toolbar.gadgets", "application/x-golded-registry"), ("planets/CONTENT", "application/x-gzigzag-stream"),
                               ("lighthouse/lighthouse.rgn", "application/x-xpat-regions"),
                               ("lighthouse/lighthouse.dd", "text/x-xpat-dictionary"),
                               ("observatory.sd", "application/x-aqua-simpledata")]:
            self.assertIn(f"content-type: {wanted}\n",
                          self.run_program("gio", "info", "-a", "standard::content-type", SAMPLES / sample).stdout)

    @needs_root
    def test_mount_8_and_fstab_find_the_helper(self):
        self.require_fuse()
        source = self.copy(SAMPLES / "harbour.tioga")
        (self.dir / "point").mkdir()
        (self.dir / "fstab").write_text(f"{source} {self.dir}/point relicfs outline,nofail,user,noauto,x-note=1 0 0\n")
        umount = shutil.which("umount")
        # In a namespace of its own, the installed helper stands where mount looks.
        result = self.run_program("unshare", "--mount", "bash", "-e", "-c", f"""
            mkdir links; ln -s {self.prefix}/sbin/* links/; mount --bind links /sbin
            mount -t relicfs -o ro {source} point; cat point/002*/text; findmnt -no SOURCE point; {umount} point
            mount --fstab fstab {self.dir}/point; ls point; {umount} point
            mount -t relicfs missing point || echo $?""")
        self.assertEqual(result.stdout.split(), ["Tides", str(source), "harbour.tioga", "32"])

    def with_helpers(self, script):
        self.require_fuse()
        self.copy(SAMPLES / "toolbar.gadgets")
        return self.run_program("unshare", "--mount", "bash", "-e", "-c", f"""
            mkdir point links; ln -s {self.prefix}/sbin/* links/; mount --bind links /sbin; trap 'umount -l point 2> /dev/null || :' EXIT
            {script}""")

    @needs_root
    def test_mount_8_takes_its_usual_options_and_explains_remount(self):
        result = self.with_helpers("""
            mount -t relicfs -o nosymfollow,iversion,silent,noatime,atime toolbar.gadgets point; findmnt -no VFS-OPTIONS point
            mount -o remount,ro point || echo $?; umount point
            mount -t relicfs -o unheard-of toolbar.gadgets point || echo $?
            mount -s -t relicfs -o unheard-of,ro toolbar.gadgets point; cat point/name""")
        self.assertRegex(result.stdout, r"^rw,\S*relatime,nosymfollow\n1\n1\ntoolbar.gadgets\n$")
        self.assertIn("unmount it, and mount it again", result.stderr)

    @needs_root
    def test_umount_8_waits_for_the_last_save_and_reports(self):
        result = self.with_helpers("""
            relicfs toolbar.gadgets point; rm point/002-707.txt; umount point; grep -ca Hafen toolbar.gadgets || :
            relicfs toolbar.gadgets point; echo junk > point/001-1351.int || :
            (exec 3< point/name; umount point) || echo $?
            umount point || echo $?; ls point
            relicfs toolbar.gadgets point; daemon=$(sed -n 's/process: //p' point/.relicfs/status)
            kill -STOP $daemon; timeout 20 umount -f -c $PWD/point || echo $?; kill -CONT $daemon; ls point""")
        self.assertEqual(result.stdout.split(), ["0", "32", "1"])
        self.assertIn("refused 001-1351.int", result.stderr)

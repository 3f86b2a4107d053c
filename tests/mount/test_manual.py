"""The README's examples, the manual, and what gets installed."""

import os
import re
import shlex
import shutil

from harness import EDITABLE, PROGRAM, ROOT, SAMPLES, Case, needs_root, without_sanitizers


class Readme(Case):
    def test_the_examples_print_what_they_show(self):
        self.require_fuse()
        blocks = "".join(re.findall(r"```console\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL))
        examples = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", blocks, re.MULTILINE)
        self.assertGreater(len(examples), 10)
        (self.dir / "tests").mkdir()
        self.copy(SAMPLES, "tests/samples")
        script = "exec 2>&1\n" + "".join(f"{command}\necho '<next>'\n" for command, _ in examples)
        outputs = re.sub(r"bash: line \d+:", "bash:", self.run_program("bash", input=script).stdout).split("<next>\n")
        for (command, shown), output in zip(examples, outputs[:-1], strict=True):
            self.assertRegex(output, "^" + re.escape(shown).replace(re.escape("..."), ".*") + "$", command)

    def test_it_links_to_every_page(self):
        links = set(re.findall(r"\]\((man/[^)]*)\)", (ROOT / "README.md").read_text()))
        self.assertEqual(links, {f"man/{name}" for name in os.listdir(ROOT / "man")})


@without_sanitizers
class Installed(Case):
    def setUp(self):
        super().setUp()
        self.prefix = self.dir / "usr"
        self.share = self.prefix / "share"
        self.run_program("cmake", "--install", PROGRAM.parent, "--prefix", self.prefix)

    def test_the_pages_render_without_warnings(self):
        pages = sorted(self.share.glob("man/man*/*"))
        self.assertEqual(len(pages), len(list(ROOT.glob("man/*.md"))))
        for page in pages:
            result = self.run_program("env", "MANWIDTH=80", "man", "--warnings=w", "-E", "UTF-8", "-l", page)
            self.assertEqual(result.stderr, "", page.name)
            self.assertRegex(result.stdout, rf"NAME\s+{re.escape(page.stem)} +. +\w")

    def test_the_page_and_the_completions_name_every_command_option_and_format(self):
        shown = self.relicfs("--help").stdout
        words = {*re.findall(r"^  relicfs \[?([a-z]+)", shown, re.MULTILINE), *EDITABLE,
                 *re.findall(r"^  ([a-z]+)(?:=[A-Z]+)?  ", shown, re.MULTILINE)}
        self.assertEqual(len(words), 10 + 5 + 9)
        for path in "man/man1/relicfs.1", "bash-completion/completions/relicfs", "zsh/site-functions/_relicfs", "fish/vendor_completions.d/relicfs.fish":
            self.assertEqual(words - set(re.findall(r"[a-z]+", (self.share / path).read_text())), set(), path)

    def test_bash_completes(self):
        for line, wanted in [("relicfs un", ["unmount", "unpack"]), ("relicfs new z", ["zigzag"]), ("relicfs x -o ro,outl", ["ro,outline"]),
                             ("relicfs x -o format = t", ["tioga"]), ("relicfs check --j", ["--json"])]:
            result = self.run_program("bash", "-c", f"""source {self.share}/bash-completion/completions/relicfs
                COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}; _relicfs; echo "${{COMPREPLY[@]}}" """)
            self.assertEqual(result.stdout.split(), wanted)

    def test_fish_completes(self):
        for line, wanted in [("relicfs unm", "unmount"), ("relicfs new z", "zigzag"), ("relicfs x -o ro,format=t", "ro,format=tioga")]:
            script = f"source {self.share}/fish/vendor_completions.d/relicfs.fish; complete -C {shlex.quote(line)}"
            result = self.run_program("fish", "--no-config", "-c", script)
            self.assertEqual((result.stdout.split()[:1], result.stderr), ([wanted], ""))

    def test_zsh_completes(self):
        tmux = ["tmux", "-S", self.dir / "tmux", "-f", "/dev/null"]
        (self.dir / ".zshrc").write_text(f"fpath+=({self.share}/zsh/site-functions); autoload compinit; compinit -u -D; PS1='ready '\n")
        self.run_program(*tmux, "new-session", "-d", "zsh -d")
        self.addCleanup(self.run_program, *tmux, "kill-server")
        for typed, wanted in [("", "ready"), ("relicfs unm\t", "relicfs unmount"), ("relicfs new z\t", "new zigzag"), ("relicfs x -o ro,outl\t", "ro,outline")]:
            self.run_program(*tmux, "send-keys", "C-u", typed)
            self.wait_until(lambda: wanted in self.run_program(*tmux, "capture-pane", "-p").stdout)

    def test_files_get_their_mime_types(self):
        self.env["XDG_DATA_DIRS"] = str(self.share)
        self.run_program("update-mime-database", self.share / "mime")
        for sample, wanted in [("toolbar.gadgets", "application/x-golded-registry"), ("planets/CONTENT", "application/x-gzigzag-stream"),
                               ("lighthouse/lighthouse.rgn", "application/x-xpat-regions"), ("lighthouse/lighthouse.dd", "text/x-xpat-dictionary"),
                               ("observatory.sd", "application/x-aqua-simpledata")]:
            self.assertIn(f"content-type: {wanted}\n", self.run_program("gio", "info", "-a", "standard::content-type", SAMPLES / sample).stdout)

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

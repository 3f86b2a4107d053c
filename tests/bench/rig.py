"""What every measurement needs: inputs that are made once, mounts that go away, a stopwatch and a table."""

import contextlib
import mmap
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

Command = Sequence[str | Path]
MIB = 1 << 20


def run(command: Command, timeout: float = 1800, cwd: Path | None = None) -> float:
    """The seconds that a command takes. grep may find nothing; any other failure ends the run."""
    start = time.perf_counter()
    # A pipe, because grep stops at its first hit when it writes to /dev/null.
    result = subprocess.run(command, capture_output=True, check=False, timeout=timeout, cwd=cwd)
    seconds = time.perf_counter() - start
    if result.returncode != 0 and not (command[0] in ("grep", "rg") and result.returncode == 1):
        raise RuntimeError(f"{command[:6]}: {result.stderr.decode(errors='replace')[-500:]}")
    return seconds


def medians(measure: Callable[[], Sequence[float]], times: int = 3) -> list[float]:
    return [statistics.median(column) for column in zip(*(measure() for _ in range(times)))]


def touch_memory() -> None:
    """A virtual machine may hand free memory back to its host, and then pays many times over to use it again."""
    with mmap.mmap(-1, 1024 * MIB, flags=mmap.MAP_PRIVATE) as memory:
        with contextlib.suppress(OSError):
            memory.madvise(mmap.MADV_HUGEPAGE)
        memory[::mmap.PAGESIZE] = bytes(len(memory) // mmap.PAGESIZE)


def files_in(source: Path) -> list[Path]:
    return sorted(path for path in source.rglob("*") if path.is_file()) if source.is_dir() else [source]


def md5sum(source: Path) -> float:
    names = [path.relative_to(source.parent) for path in files_in(source)]
    return sum(run(["md5sum", *names[start:start + 20_000]], cwd=source.parent) for start in range(0, len(names), 20_000))


class Daemon:
    """A running relicfs, as /proc shows it."""

    def __init__(self, point: Path) -> None:
        self.folder = Path("/proc", (point / ".relicfs" / "status").read_text().rsplit("process: ", 1)[1].strip())

    def _number(self, file: str, key: str) -> int:
        return int((self.folder / file).read_text().split(f"{key}:")[1].split()[0])

    def peak(self) -> float:
        return self._number("status", "VmHWM") / 1024

    def cpu(self) -> float:
        """The seconds that all its threads have run."""
        return sum(int(task.read_text().split()[0]) for task in self.folder.glob("task/*/schedstat")) / 1e9

    def requests(self) -> int:
        """Each request is one read; loading a source adds a few."""
        return self._number("io", "syscr")


class Rig:
    def __init__(self, program: Path, work: Path, memory: Path, rival: Path | None = None) -> None:
        self.program, self.work, self.memory, self.rival = program, work, memory, rival
        self.missed = 0

    def made(self, name: str, make: Callable[[Path], object]) -> Path:
        """An input, which later runs find again. It has a folder to itself."""
        folder = self.work / "inputs" / name
        if not (folder / ".done").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            make(folder / name)
            (folder / ".done").touch()
            os.sync()
        return folder / name

    @contextlib.contextmanager
    def copy(self, source: Path) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self.work) as folder:
            shutil.copytree(source.parent, folder, dirs_exist_ok=True)
            os.sync()
            yield Path(folder) / source.name

    @contextlib.contextmanager
    def on_tmpfs(self, source: Path, *options: str) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self.memory) as folder:
            run([self.program, "unpack", source, folder, *options])
            yield Path(folder)

    @contextlib.contextmanager
    def mounted(self, command: Command, ours: bool = False) -> Iterator[tuple[Path, float]]:
        """Runs a command with a mount point added. Gives that, and the seconds that mounting took."""
        point = Path(tempfile.mkdtemp(dir=self.work))
        try:
            seconds = run([*command, point])
            try:
                yield point, seconds
            finally:
                run([self.program, "unmount", point] if ours else ["fusermount3", "-u", "-z", point])
        finally:
            point.rmdir()

    def ours(self, source: Path, options: str = "rw") -> contextlib.AbstractContextManager[tuple[Path, float]]:
        return self.mounted([self.program, "mount", "-o", options, source], ours=True)

    def heading(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def show(self, label: str, figure: float, unit: str, most: float | None = None, least: float | None = None, note: str = "") -> None:
        verdict = ""
        if most is not None or least is not None:
            holds = (most is None or figure <= most) and (least is None or figure >= least)
            self.missed += not holds
            verdict = f"{'at most' if least is None else 'at least'} {least if most is None else most:.4g}{'' if holds else '  MISSED'}"
        print(f"  {label:<44}{figure:>9.2f} {unit:<12}{verdict:<24}{note}".rstrip(), flush=True)

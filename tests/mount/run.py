"""Runs the tests on real mounts, a few classes at a time.

Arguments name modules or classes. The default is all, or all but the modules after --except.
"""

import ctypes
import io
import multiprocessing
import sys
import time
import unittest
from pathlib import Path

from harness import CORPUS


def classes_in(module):
    if "." in module:
        return [module]
    suites = unittest.defaultTestLoader.loadTestsFromName(module)
    return [f"{module}.{type(next(iter(suite))).__name__}" for suite in suites if suite.countTestCases()]


def keep_mounts_apart():
    """A test that makes a mount namespace would copy the other workers' mounts into it, and so hold them. Only root can do either."""
    libc, new_mounts, recursive_slave = ctypes.CDLL(None), 0x20000, 0x84000
    if libc.unshare(new_mounts) == 0:
        libc.mount(None, b"/", None, ctypes.c_ulong(recursive_slave), None)


def run_class(name):
    output, start = io.StringIO(), time.monotonic()
    result = unittest.TextTestRunner(output).run(unittest.defaultTestLoader.loadTestsFromName(name))
    failed = len({getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors})
    reasons = "".join(f"\n  skipped: {reason}" for reason in sorted({reason for _, reason in result.skipped}))
    text = f"{name}: {result.testsRun} in {time.monotonic() - start:.1f} s{reasons}"
    if failed:
        text += "\n" + output.getvalue()
    return max(0, result.testsRun - failed - len(result.skipped)), failed, len(result.skipped), text


def main():
    modules = sys.argv[1:]
    if not modules or modules[0] == "--except":
        modules = sorted({path.stem for path in Path(__file__).parent.glob("test_*.py")} - set(modules))
    totals = [0, 0, 0]
    with multiprocessing.Pool(3, keep_mounts_apart) as pool:
        for *counts, text in pool.imap_unordered(run_class, [name for module in modules for name in classes_in(module)]):
            print(text, flush=True)
            totals = [total + count for total, count in zip(totals, counts)]
    if not CORPUS.is_dir():
        print("The corpus is not here, so the second readers judged only the samples and generated files.")
    print("{} passed, {} failed, {} skipped".format(*totals))
    return 1 if totals[1] or not totals[0] else 0


if __name__ == "__main__":
    sys.exit(main())

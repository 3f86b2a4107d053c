"""Refuses `! command` in the shell scripts of Python tests, unless it is a script's last command.

`bash -e` goes on after a negated command whatever its status, so anywhere else the check cannot fail. In a script
that has a file of its own, shellcheck finds the same (SC2251). The arguments are the Python files to check.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A negated command, unless `||` acts on its status, and what follows it.
NEGATION = re.compile(r"""(?:^|[;\n'"({]|&&|\|\||\b(?:then|else|do)\s)\s*!\s(?:(?!\|\|)[^;\n])*[;\n]\s*[^\s'")}]""")
REFUSED = ["! grep a b; ls", "rm a; ! grep a b; ls", "\n  ! echo x > a\n  ls\n", "owner '! cat a; ls'", "for a in b; do ! cat $a; done"]
ALLOWED = ["! grep a b", "rm a; ! grep a b\n  ", "test ! -e a; ls", "if ! cat a; then ls; fi", "! cat a || exit 1; ls"]


def strings_in(node: ast.AST) -> Iterator[tuple[int, str]]:
    """Each string with its line. A word stands for each field of an f-string."""
    if isinstance(node, ast.JoinedStr):
        yield node.lineno, "".join(str(part.value) if isinstance(part, ast.Constant) else "field" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.lineno, node.value
    else:
        for child in ast.iter_child_nodes(node):
            yield from strings_in(child)


def main() -> int:
    assert all(map(NEGATION.search, REFUSED)) and not any(map(NEGATION.search, ALLOWED))
    faults = [f"{path}:{line}" for path in sys.argv[1:]
              for line, text in strings_in(ast.parse(Path(path).read_text())) if NEGATION.search(text)]
    for fault in faults:
        print(f"{fault}: bash -e ignores a command that follows `!`; write `if COMMAND; then exit 1; fi`", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

"""A real terminal, for the programs that need one."""

import contextlib


class Terminal:
    def __init__(self, case):
        self.case, self.command = case, ["tmux", "-S", case.dir / "tmux", "-f", "/dev/null"]

    def tmux(self, *arguments, **more):
        return self.case.run_program(*self.command, *arguments, **more)

    def press(self, *keys, then):
        """Types the keys, if there are any, and waits until the screen shows `then`."""
        if keys:
            self.tmux("send-keys", *keys)
        self.case.wait_until(lambda: then in self.tmux("capture-pane", "-p").stdout)


@contextlib.contextmanager
def in_terminal(case, script):
    """Runs a shell script, after which the screen shows "ended" and its status."""
    terminal = Terminal(case)
    terminal.tmux("new-session", "-d", "-x", "200", "-y", "60", f"{script}; echo ended $?; cat")
    try:
        yield terminal
    finally:
        terminal.tmux("kill-server", status=None)

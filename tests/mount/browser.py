"""Drives a headless Chromium through its DevTools pipe, with the network switched off."""

import fcntl
import json
import os
import shutil
import subprocess
import tempfile

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-extensions", "--disable-dev-shm-usage",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--hide-scrollbars", "--remote-debugging-pipe",
         # Chromium does not start as root with its sandbox.
         *(["--no-sandbox"] if os.geteuid() == 0 else [])]
KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}


class Browser:
    """One tab. `trouble` gathers each error of a script, and each request for anything but the page."""

    def __init__(self):
        self.profile = tempfile.TemporaryDirectory(prefix="relicfs-browser-", ignore_cleanup_errors=True)
        (their_input, our_output), (our_input, their_output) = os.pipe(), os.pipe()
        # Chromium reads descriptor 3 and writes 4.
        theirs = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 10) for end in (their_input, their_output)]
        self.process = subprocess.Popen(
            ["bash", "-c", f'exec "$@" 3<&{theirs[0]} 4>&{theirs[1]}', "bash", CHROMIUM, *FLAGS,
             f"--user-data-dir={self.profile.name}", "about:blank"],
            pass_fds=theirs, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            env={**os.environ, "HOME": self.profile.name})
        for end in their_input, their_output, *theirs:
            os.close(end)
        self.output, self.input = os.fdopen(our_output, "wb"), our_input
        self.unread, self.serial, self.session, self.loads, self.trouble = b"", 0, {}, 0, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Runtime", "Network":
            self.call(f"{domain}.enable")

    def close(self):
        # It ends when its pipe does.
        self.output.close()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        os.close(self.input)
        self.profile.cleanup()

    def _receive(self):
        while b"\0" not in self.unread:
            part = os.read(self.input, 1 << 20)
            if not part:
                raise RuntimeError("Chromium has ended")
            self.unread += part
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        method, details = message.get("method"), message.get("params")
        self.loads += method == "Page.loadEventFired"
        is_request = method == "Network.requestWillBeSent" and not details["request"]["url"].startswith("data:")
        if method == "Runtime.exceptionThrown" or (is_request and details["type"] != "Document"):
            self.trouble.append(details)
        return message

    def call(self, method, **parameters):
        self.serial += 1
        self.output.write(json.dumps({"id": self.serial, "method": method, "params": parameters, **self.session}).encode() + b"\0")
        self.output.flush()
        while (answer := self._receive()).get("id") != self.serial:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def loading(self, action):
        """Does something that loads a page, and waits for that."""
        before = self.loads
        action()
        while self.loads == before:
            self._receive()

    def open(self, path, fragment="", width=1280, height=800, dark=False, scripts=True):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": "dark" if dark else "light"}])
        self.call("Emulation.setScriptExecutionDisabled", value=not scripts)
        # The query makes it a new page even if only the fragment differs.
        self.loading(lambda: self.call("Page.navigate", url=f"{path.as_uri()}?{self.serial}{fragment}"))

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{expression}: {answer['result'].get('description')}")
        return answer["result"].get("value")

    def each(self, selector, expression="e.innerText"):
        """The value of an expression for each element `e` that matches."""
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => {expression})")

    def one(self, selector, expression="e.innerText"):
        [found] = self.each(selector, expression)
        return found

    def click(self, selector, across=0.5):
        """Clicks with the mouse, that far across the element."""
        x, y = self.one(selector, f"""{{ e.scrollIntoView({{block: "nearest"}}); const box = e.getBoundingClientRect();
                                         return [box.left + box.width * {across}, box.top + box.height / 2]; }}""")
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def press(self, *keys, alt=False):
        for key in keys:
            more = {"text": key, "code": f"Key{key.upper()}"} if len(key) == 1 else {"windowsVirtualKeyCode": KEY_CODES[key]}
            if key == " ":
                more.update(code="Space", windowsVirtualKeyCode=32)
            for kind in "keyDown", "keyUp":
                self.call("Input.dispatchKeyEvent", type=kind, key=key, modifiers=int(alt), **more)

    def choose(self, selector, text):
        """Picks an option of a list by its text."""
        self.one(selector, f"""{{ e.value = [...e.options].find(option => option.text === {json.dumps(text)}).value;
                                  return e.dispatchEvent(new Event("change", {{bubbles: true}})); }}""")

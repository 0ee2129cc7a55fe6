"""What the screen tests share. Designs are checked by the command-line tests' own recomputation."""
import re
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))

from harness import PROGRAM, SHARED, SOURCE, Case, Plant, bundled, needs, needs_shared, oracle_faults, parse  # noqa: E402
from tmux import Terminal  # noqa: E402

__all__ = ["PROGRAM", "SHARED", "SOURCE", "Plant", "ScreenCase", "Terminal", "bundled", "needs", "needs_shared",
           "oracle_faults", "parse"]

TITLES = ["Residuals", "Gain K", "Topology", "Trade-off"]
# Branch and bound on 300 blocks does not end within a test.
ENDLESS = ["example2", "--certify"]


class ScreenCase(Case):
    def start(self, *arguments, **options):
        self.terminal = Terminal([PROGRAM, *arguments], self.directory, **options)
        self.addCleanup(self.terminal.close)
        self.addCleanup(self.assert_sound, self.terminal)
        self.press, self.type, self.wait = self.terminal.press, self.terminal.type, self.terminal.wait
        return self.terminal

    def solved(self, *arguments, **options):
        self.start(*arguments, **options)
        self.cost()
        return self.terminal

    def assert_sound(self, terminal):
        """Ends a program that still runs in the orderly way, which is when leaks are reported."""
        if not terminal.recorded("status") and terminal.recorded("before") and terminal.tmux("ls", check=False):
            terminal.press("C-c")
            self.assertEqual(terminal.exit_status(), 130, terminal.recorded("stderr"))
        self.assertNotRegex(terminal.recorded("stderr"), "Sanitizer|runtime error")

    def cost(self, above=""):
        """Waits for a verified design, on a screen whose earlier rows match `above`."""
        return float(self.wait(rf"(?s){above}.*Stable\. H2 cost (?:at most )?([\d.e+-]*\d)").groups()[-1])

    def answer(self, key, title, text):
        self.type(key)
        self.wait(title)
        self.type(text + "\r")

    def set_gamma(self, gamma):
        self.answer("g", "The price of one block", str(gamma))
        return self.cost(rf"γ {gamma} ")

    def export(self, name="gain.yaml", key="e"):
        self.answer(key, "Export the|Save the model", name)
        self.wait(rf"(Wrote|Saved) .* to {re.escape(name)}\.")
        return parse(self.read(name)) if name.endswith(".yaml") else self.read(name)

    def escape(self, gone):
        """A key that follows Esc at once could be taken for part of a sequence."""
        self.press("Escape")
        self.terminal.wait_gone(gone)

    def assert_shown(self, shown, expected):
        self.assert_close(shown, expected, 1e-4)

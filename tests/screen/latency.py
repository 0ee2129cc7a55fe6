"""How quickly the explorer answers: latency.py PROGRAM prints label, value and target, split by tabs.

Times run from sending a key to seeing its effect in tmux's copy of the screen, which is read every
millisecond, so they include the terminal.
"""
import contextlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

from tmux import MID_FRAME, PATIENCE, Terminal

SMALL_PLANTS = ["example1", "quadtank_min", "uncertain_springs", "pendula", "platoon", "power_areas", "mass_spring", "network"]
VERIFIED = r"Stable\.|Best so far"
FILLING, FULL = r"designs? so far", r"wins for γ"


class Probe:
    """Talks to tmux in control mode, which spares a process for each look."""

    def __init__(self, terminal: Terminal, client: "subprocess.Popen[str]") -> None:
        self.terminal, self.client = terminal, client
        self.reply()

    def reply(self) -> str:
        assert self.client.stdout
        lines = []
        while not (line := self.client.stdout.readline()).startswith(("%end", "%error")):
            if not line:
                raise RuntimeError("tmux has gone")
            lines.append(line)
        return "".join(lines)

    def command(self, text: str) -> str:
        print(text, file=self.client.stdin, flush=True)
        return self.reply()

    def screen(self) -> str:
        """Empty in the middle of a frame."""
        text = self.command(f"capture-pane -p ; display-message -p '{MID_FRAME}'")
        return text if self.reply().endswith("0\n") else ""

    def wait(self, pattern: str, since: float | None = None) -> float:
        since = since or time.perf_counter()
        while not re.search(pattern, screen := self.screen(), re.S):
            if time.perf_counter() - since > PATIENCE:
                raise RuntimeError(f"waited in vain for {pattern!r}\n{screen}")
            time.sleep(0.001)
        return time.perf_counter() - since

    def time(self, keys: str, pattern: str) -> float:
        began = time.perf_counter()
        self.command(f"send-keys {keys}")
        return self.wait(pattern, began)

    def step_gamma(self, key: str) -> tuple[float, float]:
        """The seconds to the first verified design for the next gamma, and to the end of its run.
        The dense gain that a search starts from does not count, as the explorer does not show it."""
        old = re.search(r"γ (\S+)  ", self.command("capture-pane -p"))
        assert old
        moved = rf"sparselq[^\n]*γ (?!{re.escape(old[1])} )\d.*"
        began = time.perf_counter()
        return self.time(key, f"{moved}({VERIFIED})"), self.wait(moved + r"Stable\.", began)

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.terminal.pid()}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        pages = Path(f"/proc/{self.terminal.pid()}/statm").read_text().split()[1]
        return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6


@contextlib.contextmanager
def explorer(program: Path, *arguments: str) -> Iterator[Probe]:
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Terminal([program, *arguments], Path(folder), (120, 40))) as terminal:
        attach = ["tmux", "-u", "-S", str(terminal.home / "socket"), "-C", "attach", "-f", "no-output,ignore-size"]
        with subprocess.Popen(attach, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as client:
            yield Probe(terminal, client)


def report(label: str, value: str, target: str = "") -> None:
    print(label, value, target, sep="\t", flush=True)


def report_times(label: str, seconds: list[float], most: float) -> None:
    worst = 1e3 * max(seconds)
    report(label, f"{worst:.0f} ms (median {1e3 * statistics.median(seconds):.0f})", f"at most {most:g} ms" + "  MISSED" * (worst > most))


def while_solving(program: Path) -> None:
    keys, escapes, cancels = [], [], []
    with explorer(program, "example2", "--certify") as probe:
        for trial in range(8):
            probe.wait(r"Solving\.")
            for _ in range(1 + trial):
                time.sleep(0.13)
                keys.append(probe.time("?", "Help: Keys"))
                escapes.append(probe.time("Escape", "Residuals ─"))
            cancels.append(probe.time("x", r"Stable\.|No design\."))
            probe.time("r", r"Solving\.")
    report_times("a key, while Example 2 solves", keys, 50)
    report_times("Esc, while Example 2 solves", escapes, 25)
    report_times("a cancel of Example 2", cancels, 100)


def new_gammas(program: Path) -> None:
    steps = []
    for name in SMALL_PLANTS:
        with explorer(program, name) as probe:
            probe.wait(r"Stable\.")
            steps += [probe.step_gamma("Right") for _ in range(3)]
    report_times("a verified design for a new gamma, to 20 states", [first for first, _ in steps], 100)
    report("the end of that run", f"{1e3 * max(end for _, end in steps):.0f} ms (median {1e3 * statistics.median(end for _, end in steps):.0f})")
    with explorer(program, "example2") as probe:
        probe.wait(r"Stable\.")
        steps = [probe.step_gamma("Right") for _ in range(3)]
    report("next verified design after gamma moves one step", f"{max(first for first, _ in steps):.3g} s", "a tenth of one CSDP solve")
    report("the end of that run", f"{max(end for _, end in steps):.3g} s")


def while_filling(program: Path) -> None:
    keys = []
    with explorer(program, "example2") as probe:
        probe.wait(FILLING)
        while not re.search(FULL, probe.command("capture-pane -p")):
            keys.append(probe.time("?", "Help: Keys"))
            probe.time("Escape", "Residuals ─")
            time.sleep(0.13)
        report_times("a key, while the curve of Example 2 fills in", keys, 50)
        steps = [probe.step_gamma(key)[0] for key in ["Right"] * 3 + ["Left"] * 6]
        report_times("a step of gamma on its full curve", steps, 50)
        report_idle_cpu(probe, "CPU in three idle seconds after that")


def report_idle_cpu(probe: Probe, label: str) -> None:
    probe.wait(r"\A[^◐◓◑◒]+\Z")  # a run goes on beside the design that is shown at once
    time.sleep(1)
    before = probe.cpu_seconds()
    time.sleep(3)
    used = probe.cpu_seconds() - before
    report(label, f"{used:.2f} s", "none" + "  MISSED" * (used > 0))


def over_time(program: Path) -> None:
    with explorer(program, "example1") as probe:
        sizes = []
        for run in range(1, 601):
            gamma = f"{0.01 * 1.01 ** run:.4g}"
            probe.time(f"-l g{gamma}", f"▸ {gamma}")
            probe.time("Enter", rf"γ {gamma}  .*Stable\.")
            sizes.append(probe.megabytes())
        growth = sizes[-1] - sizes[199]
        report("memory growth from run 200 to run 600", f"{growth:.2f} MB", "under 1 MB" + "  MISSED" * (growth >= 1))
        report_idle_cpu(probe, "CPU in three idle seconds")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for measure in (while_solving, new_gammas, while_filling, over_time):
        measure(Path(sys.argv[1]).resolve())

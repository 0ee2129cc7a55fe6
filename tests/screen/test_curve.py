"""The curve that fills in by itself, the best known design, and the command that gives it."""
import os
import re
from pathlib import Path

from screen_case import PROGRAM, ScreenCase, bundled, parse

FULL = r"Trade-off [─━]+ \d+ designs [─━]"


class Filling(ScreenCase):
    def full(self, *arguments):
        self.solved(*arguments, size=(200, 50))
        self.wait("loss +wins for γ")

    def test_it_becomes_the_sweep_and_then_every_thread_rests(self):
        self.full("platoon")
        self.wait(FULL)
        seen = []
        # ThreadSanitizer has a thread of its own, which wakes ten times a second.
        foreign = int("/libtsan" in Path(f"/proc/{self.terminal.pid()}/maps").read_text())

        def never_wakes():
            tasks = Path(f"/proc/{self.terminal.pid()}/task").glob("*/status")
            seen.append([re.findall(r"ctxt_switches:\s+(\d+)", task.read_text()) for task in tasks])
            return (len(seen) > 20 and len(seen[-1]) == len(seen[-15])
                    and sum(now != then for now, then in zip(seen[-1], seen[-15])) <= foreign)

        self.terminal.until(never_wakes, "a second without waking")
        self.assertIn("PSGD", self.terminal.screen().splitlines()[1], "the design's own run stays on show")
        designs = self.export("curve.yaml", "E")["designs"]
        self.assertNotIn("interrupted", [design["status"] for design in designs])
        for swept in parse(self.call("sweep", "platoon", "--objective", "h2").stdout)["designs"]:
            self.assertLessEqual(min(d["h2_cost"] for d in designs if d["blocks"] <= swept["blocks"]), swept["h2_cost"])

    def test_a_step_shows_the_best_known_design_before_any_iteration(self):
        self.full("platoon")
        designs = self.export("curve.yaml", "E")["designs"]
        best = min(designs, key=lambda design: design["h2_cost"] + design["blocks"])
        self.press("Right")
        seen = self.wait(r"(?s)γ 0\.32 .*(now stale:|Best so far:|Stable\.)")[1]
        self.assertNotEqual(seen, "now stale:")
        self.assertLessEqual(self.set_gamma(1) + self.export()["blocks"], (best["h2_cost"] + best["blocks"]) * (1 + 2e-4))

    def test_no_point_wins_before_the_curve_is_full(self):
        self.solved("lesson", self.write("one.yaml", "title: One\nsteps:\n  - {title: Cars, text: Look., model: platoon}\n"), size=(200, 50))
        for gamma in (0.01, 0.05, 1):
            self.set_gamma(gamma)
        self.assertNotIn("wins for", self.wait("Trade-off ─+ [34] designs").string)
        self.press("s")
        self.wait("Sweep done")
        self.press("4", "End")
        self.wait("wins for γ")

    def test_a_known_better_design_is_the_answer(self):
        self.full("platoon")
        best = self.cost()
        self.press("t", *["Down"] * 15)
        self.type("\r1e-9\r")
        self.escape("Settings")
        self.press("r")
        self.wait("● Curve +10 ")
        self.assertEqual(self.cost(), best, "a cold run without time cannot find it")

    def test_fragile_designs_are_marked(self):
        # One block must hold the unstable state, which leaves the spring ringing. A second one damps it.
        self.full(self.write("two.yaml", {"A": [[0, 1, 0], [-1, -0.001, 0], [0, 0, 1]], "B2": [[0, 0], [1, 0], [0, 1]],
                                          "partition": {"states": [2, 1]}}))
        self.assertEqual(re.findall(r" (\d+) +\S+ % !", self.wait("! fragile").string), ["1"])
        self.press("4", "End")
        self.wait("(?s)with 1 block:.*Require --min-decay")


class CommandLine(ScreenCase):
    def run_command(self):
        self.answer("C", "The command line", "command.sh")
        self.wait("Wrote the command")
        os.symlink(PROGRAM, self.directory / "sparselq")
        design = parse(self.execute("env", f"PATH={self.directory}:/usr/bin:/bin", "sh", "command.sh").stdout)
        self.assertEqual(design["K"], self.export()["K"])
        return self.read("command.sh")

    def test_it_gives_the_design(self):
        self.solved(self.write("my plant's.yaml", bundled("example1")), "--period", 0.1, "--states", 1, "--min-decay", 0.3)
        self.set_gamma(0.02)
        self.assertIn("--period 0.1", self.run_command())

    def test_a_point_of_the_curve_comes_from_the_sweep(self):
        self.solved("platoon")
        self.press("s")
        self.wait("Sweep done")
        self.press("4", "Home", "Right", "Right")
        self.wait("Point 3 of")
        self.assertIn("sparselq sweep platoon", self.run_command())

    def test_an_edited_model_must_be_saved_first(self):
        self.solved("example1")
        self.press("W", "Right", "q")
        self.cost("edited")
        self.press("C")
        self.wait("Save it with w")
        self.export("mine.yaml", "w")
        self.assertIn("solve mine.yaml", self.run_command())

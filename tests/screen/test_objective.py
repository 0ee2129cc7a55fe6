"""The true cost as the explorer's default, with the paper's own design beside it."""
import csv
import re

from screen_case import SHARED, ScreenCase, bundled, needs_shared, oracle_faults

# With a group for each state, no block-diagonal Lyapunov matrix serves a double integrator.
NO_BOUND = {"A": [[0, 1], [0, 0]], "B2": [[0], [1]], "gamma": 0.1}
LESSON = "title: One step\nsteps:\n  - {title: Cars, text: Look., model: platoon}\n"
SPINNER = "[◐◓◑◒]"


class Default(ScreenCase):
    def test_platoon_opens_on_the_design_for_the_true_cost(self):
        self.solved("platoon")
        self.wait(r"(?s)γ 0\.15  h2.*10 of 25 blocks.*4\.0 % above LQR")
        self.assert_holds(bundled("platoon"), self.export())

    def test_a_model_sets_its_own_and_a_reload_follows_it(self):
        model = bundled("platoon")
        self.solved(self.write("plant.yaml", model | {"objective": "bound"}))
        self.wait(r"(?s)γ 0\.15  bound.*17\.4 % above LQR")
        self.write("plant.yaml", model | {"objective": "h2"})
        self.wait(r"(?s)γ 0\.15  h2.*4\.0 % above LQR")

    def test_a_lesson_keeps_the_bound_until_another_model_is_opened(self):
        self.solved("lesson", self.write("one.yaml", LESSON))
        self.wait(r"(?s)γ 0\.15  bound.*17\.4 % above LQR")
        self.type("o\r")
        self.wait(r"(?s)γ 0\.15  h2.*4\.0 % above LQR")


class PapersDesign(ScreenCase):
    def test_it_is_a_point_and_a_row_although_it_is_beaten(self):
        paper = self.solve("platoon", "--no-refine", "--no-polish")
        self.solved("platoon")
        self.assertGreater(paper["h2_cost"], self.cost())
        (x, y), (own_x, own_y) = self.terminal.find("□"), self.terminal.find("●")
        self.assertEqual(x, own_x, "both have 10 blocks")
        self.assertLess(y, own_y)
        self.press("7", "z")
        blocks, bound, cost = self.wait(r"(?s)DR [^\n]* bound .*H2 search [^\n]* h2 .*□ Paper +(\d+) +(\S+) +(\S+)").groups()
        self.assertEqual(int(blocks), paper["blocks"])
        self.assert_shown(float(bound), paper["relaxation"]["bound"])
        self.assert_shown(float(cost), paper["h2_cost"])

    @needs_shared
    def test_a_warm_start_that_stalls_hands_over(self):
        self.solved(SHARED / "plants" / "pst_ne.yaml")
        self.wait(r"PSGD ▸ \d+ +DR ")
        self.assertEqual({stage["name"]: stage["status"] for stage in self.export()["stages"]}["psgd"], "stalled")
        self.press("7", "z")
        self.wait(r"PSGD [^\n]* handed over")


class WithoutTheBound(ScreenCase):
    def watch_psgd_and_then_dr(self):
        self.press("Space", "r")
        self.wait(r"Paused\.")
        for stage in ["PSGD", "DR"]:
            self.terminal.until(lambda: re.search(rf"{stage} {SPINNER} \d", self.terminal.screen()) or self.press("n"), stage)
        self.press("Space")
        self.cost()

    def test_it_is_a_note_and_no_warning(self):
        self.solved(self.write("plant.yaml", NO_BOUND))
        self.wait(r"Note: [^\n]*PSGD and DR")
        self.assertNotIn("□", self.terminal.screen())
        self.press("i")
        self.assertNotIn("Warnings", self.wait("Notes on the run").string)

    def test_the_setting_starts_a_new_run_whose_jumps_are_marked(self):
        self.call("solve", "platoon", "--no-relaxation", "--trace", "trace.csv")
        self.assertIn("1", [row["jump"] for row in csv.DictReader(self.read("trace.csv").splitlines())])
        self.assertNotIn("jump", self.solved("platoon").screen())
        self.press("t", "End", "Enter")
        self.cost("no relaxation +on")
        self.escape("Settings")
        self.watch_psgd_and_then_dr()
        self.wait("(?s)▾.*▾ jump")
        stages = {stage["name"]: stage.get("objective") for stage in self.export()["stages"]}
        self.assertEqual([stages["psgd"], stages["dr"], "dft-lq" in stages], ["h2", "h2", False])

    @needs_shared
    def test_the_oracle_accepts_a_helicopter(self):
        path = SHARED / "plants" / "he4.yaml"
        self.solved(path)
        self.watch_psgd_and_then_dr()
        self.assertEqual(oracle_faults(path, self.export()), [])

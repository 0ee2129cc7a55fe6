"""Every panel shows the same design, for the settings in the header."""
import re

import numpy as np
from screen_case import ScreenCase, bundled


class AfterASweep(ScreenCase):
    def sweep(self, *arguments, **options):
        self.solved(*arguments, **options)
        self.press("s")
        self.wait("Sweep done")

    def test_no_design_is_interrupted(self):
        self.sweep("platoon")
        designs = self.export("curve.yaml", "E")["designs"]
        self.assertGreater(len(designs), 10)
        self.assertNotIn("interrupted", [design["status"] for design in designs])

    def test_the_panels_go_back_to_the_run_of_the_design(self):
        def residuals():
            return [row[:40] for row in self.terminal.screen().splitlines()[1:12]]

        self.solved("platoon")
        before = residuals()
        self.press("s")
        self.wait("Sweep done")
        self.assertEqual(residuals(), before)

    def test_a_pin_on_a_block_in_use_keeps_the_chosen_design(self):
        self.sweep("platoon")
        self.press("4", "Home", *["Right"] * 9)
        self.wait("Point 10 of")
        cost = self.cost("chosen: ")
        chosen = self.export("chosen.yaml")
        row, col = np.argwhere(chosen["pattern"])[0]
        self.press("2", *["Down"] * row, *["Right"] * col, "p")
        self.wait(", pinned")
        self.assertEqual(self.cost(), cost)
        self.assertEqual(self.export("pinned.yaml")["K"], chosen["K"])

    def test_solving_again_for_a_chosen_point_gives_that_point(self):
        self.sweep("platoon")
        self.press("4", "Home", *["Right"] * 6)
        blocks = self.wait(r"Point 7 of \d+, with (\d+) blocks")[1]
        cost = self.cost()
        self.press("r")
        self.terminal.wait_gone("chosen")
        self.assert_close(self.cost(rf" {blocks} of 25 blocks"), cost, 2e-3)

    def test_the_right_arrow_is_sparser_in_the_trade_off_too_and_moves_the_mark_right(self):
        self.sweep("platoon", size=(120, 40))
        self.press("4", "Home")
        seen = []
        for point in (1, 4):
            blocks = self.wait(rf"Point {point} of \d+, with (\d+) blocks")
            seen.append((int(blocks[1]), next(row.index("●") for row in blocks.string.splitlines() if "●" in row and "wins" not in row)))
            self.press(*["Right"] * 3)
        self.assertLess(seen[1][0], seen[0][0])
        self.assertGreater(seen[1][1], seen[0][1])

    def test_the_table_follows_the_design(self):
        self.sweep("platoon", size=(200, 24))
        self.press("4", "z")
        for key in ("Home", "End"):
            self.press(key)
            self.wait(r"(?s)● (\d+) .*Point " + ("1" if key == "Home" else r"\d\d") + r" of \d+, with \1 block")


class DuringARun(ScreenCase):
    def test_an_iterate_is_named_so_beside_the_best_design(self):
        self.solved("platoon", size=(120, 40))
        self.press("Space", "r", "n", "n", "n")
        self.wait(r"(?s)iterate: \d+ of 25 blocks.*iterate: \d+ links?.*Paused")
        self.press("Space")
        self.cost()
        self.assertNotIn("iterate", self.terminal.screen())

    def test_the_header_and_the_axis_count_alike(self):
        for method, limit in [("admm", 300), ("dr", 20), ("psgd-dr", 1000)]:
            with self.subTest(method):
                self.solved("example1", "--method", method, "--max-iter", limit, "--objective", "bound", size=(200, 50))
                header, *rows = self.terminal.screen().splitlines()[1:]
                labels = re.findall(r"(ADMM|PSGD|DR|DFT-LQ) (\d+)", next(row[:100] for row in rows if re.search(r"(ADMM|DR) \d", row[:100])))
                self.assertTrue(labels)
                for stage, count in labels:
                    self.assertRegex(header, rf"{stage} \D+ {count} ")
                self.assertNotRegex(rows[0], r"\d iterations")

    def test_a_ban_on_a_plant_without_a_bound_leaves_no_stalled_stage(self):
        self.solved(self.write("mass.yaml", {"A": [[0, 1, 0], [0, 0, 0], [0, 0, -1]], "B2": [[0], [1], [1]], "gamma": 0.01}))
        self.press("2", "End", "f")
        self.cost("edited")
        self.assertNotIn("Full stalled", self.wait(", forbidden").string)


class Edits(ScreenCase):
    def test_a_rule_that_the_design_obeys_keeps_it_and_its_run(self):
        self.solved("platoon")
        first = self.export("first.yaml")
        self.assertEqual([first["pattern"][0][0], first["pattern"][0][4]], [1, 0])
        self.press("2", "p", "End", "f")
        self.wait(", forbidden")
        second = self.export("second.yaml")
        self.assertEqual(second.pop("links"), {"pin": [[1, 1]], "forbid": [[1, 5]]})
        self.assertEqual(second, first, "even the seconds are the same")

    def test_a_pinned_link_no_longer_fails_in_the_export(self):
        self.solved("example1")
        self.assertIn("outage_cost", self.export("free.yaml")["robustness"])
        self.press("2", "Down", "p")
        self.wait(", pinned")
        self.assertNotIn("outage_cost", self.export("pinned.yaml")["robustness"])
        self.call("check", "example1", "pinned.yaml")

    def test_a_change_in_the_file_that_keeps_the_plant_is_a_new_problem(self):
        model = bundled("example1")
        self.solved(self.write("plant.yaml", model))
        for change in [{"require": {"min_decay": 0.01}}, {"period": 0.1}, {"period": 0.2}]:
            model |= change
            self.write("plant.yaml", model)
            self.wait("Reloaded the model")
            self.press("m")
            self.wait("The mouse is")

    def test_a_parameter_that_was_set_outlasts_a_reload(self):
        model = {"parameters": {"a": 1}, "A": "[a]", "B2": [[1]], "B1": [[1]], "Q": 1, "R": 1, "gamma": 0.1}
        self.solved(self.write("plant.yaml", model), "--set", "a=3")
        self.write("plant.yaml", model | {"Q": 16})
        self.wait("Reloaded the model")
        self.wait(r"H2 cost 8\b")  # a + sqrt(a² + Q)


class Reopened(ScreenCase):
    def test_a_design_has_no_other_run_beside_it(self):
        self.call("solve", "platoon", "--gamma", 1, "--objective", "bound", "-o", "design.yaml")
        self.solved("platoon", "design.yaml")
        cost = self.cost()
        self.wait("No iterations are recorded")
        self.press("R", "7")
        self.assertIsNone(re.search("Replay|objective", self.wait("┏ Stages").string))
        self.press("r")
        self.assertEqual(self.cost("γ 1  bound"), cost)

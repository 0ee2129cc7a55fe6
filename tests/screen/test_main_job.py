"""Load a plant, change gamma and the partition, and export the gain."""
import csv

import numpy as np
from screen_case import SHARED, TITLES, ScreenCase, bundled, needs_shared, oracle_faults, parse

UNSTABILISABLE = {"A": [[1, 0], [0, -1]], "B2": [[0], [1]]}
# The first automatic gamma leaves this plant's gain dense, so the run tries a higher one.
RETRIED = {"A": [[-1.4, -0.3], [1.0, -1.6]], "B2": [[-1.2], [-0.7]]}


class FirstScreen(ScreenCase):
    def test_shows_the_panels_and_the_design_of_solve(self):
        screen = self.solved("platoon").screen()
        design = self.solve("platoon", "--objective", "h2")
        for text in [*TITLES, "9 states", "5 inputs", "5×5 blocks", f"γ {design['gamma']:g} ", f"{design['blocks']} of 25 blocks", "q quit"]:
            self.assertIn(text, screen)
        self.assertRegex(screen, "PSGD.*DR.*DFT-LQ.*H2 search.*Polish")
        self.assertRegex(screen, "[\u2801-\u28ff]")
        self.assert_shown(self.cost(), design["h2_cost"])
        self.press("q")
        self.assertEqual(self.terminal.exit_status(), 0)

    def test_takes_the_options_of_the_command_line(self):
        self.solved("example1", "--states", "3", "--pattern", "1/1")
        self.wait("2×1 blocks.*given topology")
        self.assertEqual(self.export()["pattern"], [[1], [1]])

    def test_chooses_a_gamma_where_the_model_has_none(self):
        model = {key: value for key, value in bundled("example1").items() if key != "gamma"}
        self.solved(self.write("plant.yaml", model))
        self.assert_close(float(self.wait(r"γ ([\d.e-]+) +h2")[1]), self.solve("plant.yaml", "--objective", "h2")["gamma"], 1e-3)

    @needs_shared
    def test_the_oracle_accepts_an_export(self):
        path = SHARED / "plants" / "dis1.yaml"
        self.solved(path)
        self.assertEqual(oracle_faults(path, self.export()), [])


class Gamma(ScreenCase):
    def test_keys_step_on_a_log_scale_and_come_back(self):
        self.solved("example1")
        for key, gamma in [("Right", "0.18"), ("+", "0.32"), ("Left", "0.18"), ("-", "0.1"), ("-", "0.056")]:
            self.press(key)
            self.cost(f"γ {gamma} ")

    def test_a_typed_value_is_solved_and_undone(self):
        self.solved("example1", "--objective", "bound")
        before = self.cost()
        self.assert_shown(self.set_gamma(1), self.solve("example1", "--gamma", 1)["h2_cost"])
        self.wait("Against the design before: 1 block dropped")
        self.press("u")
        self.assertEqual(self.cost("γ 0.1 "), before)

    def test_a_bad_value_keeps_the_prompt_open(self):
        self.solved("example1")
        self.answer("g", "The price of one block", "abc")
        self.wait("'abc' is not a number")
        self.type("-1\r")
        self.wait("It cannot be -1")
        self.type("1/4\r")
        self.cost("γ 0.25 ")

    def test_a_gamma_seen_before_is_not_solved_again(self):
        self.solved("example1")
        first = self.export("first.yaml")
        self.set_gamma(1)
        self.set_gamma(0.1)
        self.assertEqual(self.export("second.yaml")["stages"], first["stages"], "even the seconds are the same")


class AutomaticGamma(ScreenCase):
    def shown(self):
        gamma, blocks = self.wait(r"(?s)γ ([\d.e-]+) .* (\d) of 2 blocks.*Stable").groups()
        return float(gamma), int(blocks)

    def test_the_header_has_the_gamma_of_the_last_try(self):
        path = self.write("plant.yaml", RETRIED)
        design = self.solve(path, "--objective", "bound", "--trace", "trace.csv")
        tried = [float(row["gamma"]) for row in csv.DictReader(self.read("trace.csv").splitlines()) if row["gamma"]]
        self.assertLess(tried[0], design["gamma"])
        self.solved(path, "--objective", "bound")
        self.assertEqual(self.shown(), (design["gamma"], design["blocks"]))
        self.press("r")
        self.assertEqual(self.export()["gamma"], design["gamma"])
        # The run must not be cached under the gamma that it gave up.
        self.set_gamma(tried[0])
        self.assertEqual(self.shown(), (tried[0], 2))

    def test_a_reopened_design_keeps_its_gamma(self):
        path = self.write("plant.yaml", RETRIED)
        self.call("solve", path, "--gamma", 0.001, "-o", "design.yaml")
        self.solved(path, "design.yaml")
        self.terminal.wait_gone("[◐◓◑◒]")
        self.press("r")
        self.assertEqual(self.shown(), (0.001, 2))


class Export(ScreenCase):
    def test_enter_accepts_the_offered_name(self):
        self.solved("example1")
        self.answer("e", r"example_1_design\.yaml", "")
        self.wait("Wrote the design")
        self.assert_holds(bundled("example1"), parse(self.read("example_1_design.yaml")))

    def test_every_format_is_that_of_the_command_line(self):
        self.solved("example1")
        self.export()
        for tabs, (name, extension) in enumerate([("c", "h"), ("matlab", "m"), ("python", "py"), ("csv", "csv"), ("dot", "dot")], 1):
            self.answer("e", "Export the design", "out" + "\t" * tabs)
            self.wait(rf"Wrote the design to out\.{extension}\.")
            self.assertEqual(self.read(f"out.{extension}"), self.call("export", "gain.yaml", "--format", name).stdout)

    def test_asks_before_it_overwrites(self):
        self.solved("example1")
        self.write("old.yaml", "precious")
        self.answer("e", "Export the design", "old.yaml")
        self.answer("", "already exists", "n")
        self.terminal.wait_gone("already exists")
        self.assertEqual(self.read("old.yaml"), "precious")
        self.answer("e", "Export the design", "old.yaml")
        self.answer("", "already exists", "y")
        self.terminal.until(lambda: "sparselq-design" in self.read("old.yaml"), "the new file")

    def test_a_failure_is_a_sentence(self):
        self.solved("example1")
        self.answer("e", "Export the design", "nowhere/gain.yaml")
        self.wait("Cannot write 'nowhere/gain.yaml'")
        self.assertEqual(self.files(), [])

    def test_waits_for_the_run_even_when_quitting(self):
        self.solved("platoon")
        self.press("Space", "r")
        self.wait(r"Paused\.")
        self.type("elate.yaml\rq")
        self.assertEqual(self.terminal.exit_status(), 0)
        self.assert_close(parse(self.read("late.yaml"))["h2_cost"], self.solve("platoon", "--objective", "h2")["h2_cost"])


class Failures(ScreenCase):
    def test_a_model_that_cannot_be_read_is_reported_with_its_place(self):
        terminal = self.start(self.write("ragged.yaml", "A: [[1, 2], [3]]\nB2: [1, 1]\n"))
        self.assertEqual(terminal.exit_status(), 2)
        self.assertRegex(terminal.recorded("stderr"), r"ragged\.yaml:1:\d+: ")

    def test_an_unstabilisable_plant_is_named_and_not_exported(self):
        self.start(self.write("plant.yaml", UNSTABILISABLE))
        self.wait(r"(?s)No design\..*stabilis")
        self.press("e")
        self.wait("no verified design to export")

    def test_a_redundant_state_is_suspected_and_no_gain_is_drawn(self):
        # The three flows around a ring always add up to the same.
        ring = np.eye(3) - np.roll(np.eye(3), 1, axis=1)
        A = np.block([[-np.eye(3), -ring.T], [ring, 0 * ring]])
        self.start(self.write("ring.yaml", {"A": A.tolist(), "B2": np.eye(6)[:, :3].tolist()}))
        screen = self.wait(r"(?s)No design\..*follows\s+from\s+the\s+others,\s+remove\s+it").string
        self.assertNotIn("·", screen)

    def test_a_failed_run_keeps_the_edit_and_the_last_design(self):
        self.solved("example1", "--objective", "bound")
        self.type("2")
        self.press("f", "Down", "f")
        self.wait(r"No design\.")
        screen = self.wait("stale: . of 4 blocks").string
        self.assertIn("edited", screen)
        self.assertNotIn("Stable", screen)
        self.press("u")
        self.cost()
        self.assertFalse(np.array(self.export()["K"])[0, :2].any())

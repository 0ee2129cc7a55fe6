"""Requirements, the kind of controller and the weights, as the settings edit them."""
import numpy as np
from screen_case import Plant, ScreenCase, bundled

SPRING = """\
# A comment that must survive.
A: [[0, 1], [-1, -0.1]]
B2: [[0], [1]]
C2: [[1, 0]]
state_names: [position, speed]
"""


class Requirements(ScreenCase):
    def test_one_is_met_undone_and_saved(self):
        self.solved("example1")
        free = self.cost()
        self.press("t", "Tab", "Tab")
        self.type("\rfast\r")
        self.wait("needs a finite number")
        self.type("1.2\r")
        self.wait(r"(?s)1 requirement.*requirements met")
        self.escape("Settings")
        (A, B), = Plant(bundled("example1")).vertices
        self.assertLess(np.linalg.eigvals(A - B @ np.array(self.export()["K"])).real.max(), -1.2 * 0.999)
        self.press("6")
        self.wait("┏ Poles")
        self.press("z")
        self.wait("required")
        self.assertEqual(self.export("mine.yaml", "w")["require"], {"min_decay": 1.2})
        self.press("u")
        self.terminal.wait_gone("requirement")
        self.assertEqual(self.cost(), free)

    def test_a_weak_design_is_warned_of_with_its_remedy(self):
        self.solved(self.write("ringing.yaml", {"A": [[0, 1], [-1, -0.001]], "B2": [[0], [1]], "R": 1e6, "gamma": 0}))
        self.wait(r"(?s)A mode rings.*--min-damping")
        self.press("i")
        self.wait("Weaknesses of the design")

    def test_a_weakness_that_sampled_lqr_shares_is_laid_to_the_period(self):
        self.solved(self.write("rod.yaml", {"A": [[0, 1], [9, 0]], "B2": [[0], [1]], "gamma": 0}), "--period", 0.5, size=(200, 40))
        self.wait("LQR has the same weakness.*The period or the weights")


class Controller(ScreenCase):
    def test_each_kind_is_set_shown_and_exported(self):
        self.solved(self.write("spring.yaml", SPRING), "--gamma", 0.001, size=(120, 40))
        self.press("t", "Tab", "Down", "Right")
        self.wait("needs a period")
        self.press("Up")
        self.type("\r0.1\r")
        self.press("Down", "Down", "Enter", "Down", "Right")
        self.cost(r"T 0\.1 s · outputs · order 1")
        self.escape("Settings")
        design = self.export()
        self.assertEqual([design["period"], design["feedback"], len(design["Ac"])], [0.1, "output", 1])
        self.call("check", "spring.yaml", "gain.yaml")
        self.press("q")
        self.wait("not saved")

    def test_a_reload_keeps_the_command_line_and_the_edits(self):
        model = bundled("example1") | {"period": 0.1}
        self.solved(self.write("plant.yaml", model), "--period", 0.1, "--states", 1, "--min-decay", 0.1, size=(120, 40))
        self.press("t", "Tab", "Down", "Right", "q")
        self.cost("delay 1")
        self.write("plant.yaml", model | {"name": "changed", "period": 0.5})
        self.cost(r"changed.*T 0\.1 s · delay 1 · 1 requirement.*2×3 blocks")

    def test_a_reopened_design_brings_its_kind(self):
        self.call("solve", "example1", "--period", 0.2, "--min-decay", 0.1, "-o", "design.yaml")
        self.solved("example1", "design.yaml", size=(120, 40))
        self.wait(r"T 0\.2 s · 1 requirement")

    def test_a_polytope_says_what_is_covered(self):
        self.solved(self.write("two.yaml", {"vertices": [{"A": [[1]]}, {"A": [[2]]}], "B2": [[1]]}))
        self.wait("on the whole polytope")
        self.press("t", "Tab")
        self.type("\r0.05\r")
        self.wait(r"at each vertex.*not proved")


class Weights(ScreenCase):
    def test_they_are_scaled_set_by_name_undone_and_saved(self):
        self.solved(self.write("spring.yaml", SPRING + "Q: [[4, 1], [1, 1]]\nN: [[0.5], [0]]\n"), "--gamma", 0)
        first = self.cost()
        self.press("k", "W", "Down", "Right", "Right", "Right", "u")
        self.type("/position\rb0.25\r")
        self.wait("position +16")
        self.escape("Settings")
        self.wait("other weights")
        saved = self.export("mine.yaml", "w")
        for name, expected in {"Q": [[16, 2], [2, 1]], "R": 4, "N": [[2], [0]]}.items():
            np.testing.assert_allclose(saved[name], expected, rtol=1e-14)
        self.assertIn(SPRING, self.read("mine.yaml"))
        self.assert_shown(self.cost(), Plant(saved).lqr_cost())
        self.press("u", "u", "u")
        self.terminal.until(lambda: self.cost() == first, "the first design")

    def test_those_of_an_output_and_of_an_integrator_are_saved(self):
        self.solved(self.write("spring.yaml", SPRING + "C: [[1, 0], [0, 0]]\nD: [[0], [1]]\nintegrate: {position: 3}\n"), "--gamma", 0)
        self.press("W", "Right", "q")
        cost = self.cost("edited")
        saved = self.export("mine.yaml", "w")
        self.assertEqual([saved["Q"], saved["integrate"], "C" in saved], [[2, 0], {"position": 6}, False])
        self.assert_shown(cost, self.solve("mine.yaml")["h2_cost"])


class Parameters(ScreenCase):
    # LQR costs R (a + sqrt(a² + Q/R)).
    MODEL = "parameters:\n  a: 1.5  # the pole\n  q: 4*a + 4\nA: '[a]'\nB2: [[1]]\nB1: [[1]]\nQ: '[q]'\nR: 1\ngamma: 0\n"

    def costs(self, a, Q, R=1):
        expected = R * (a + np.sqrt(a * a + Q / R))
        self.terminal.until(lambda: abs(self.cost() / expected - 1) < 1e-4, f"a cost of {expected}")

    def test_the_design_follows_and_the_edit_is_undone_and_saved(self):
        self.solved(self.write("plant.yaml", self.MODEL))
        self.press("t", "BTab", "Right")
        self.costs(3, 16)
        self.press("Down", "Enter", "C-u")
        self.type("nothing\r")
        self.wait("'nothing'")
        self.press("C-u")
        self.type("a^3\r")
        self.costs(3, 27)
        self.press("u")
        self.costs(3, 16)
        self.escape("Settings")
        self.press("C")
        self.wait("solve plant.yaml --set 'a=3' ")
        self.escape("The command line")
        self.export("mine.yaml", "w")
        self.assertIn("a: 3  # the pole\n  q: 4*a + 4\n", self.read("mine.yaml"))
        self.assert_shown(self.solve("mine.yaml")["h2_cost"], 8)

    def test_an_edited_weight_stays_and_the_other_follows(self):
        self.solved(self.write("plant.yaml", self.MODEL))
        self.press("W", "Down", "Right")
        self.costs(1.5, 10, 2)
        self.press("Tab", "Right")
        self.costs(3, 16, 2)
        self.write("plant.yaml", self.MODEL.replace("+ 4", "+ 8"))
        self.costs(3, 20, 2)
        self.press("d")
        self.costs(1.5, 14, 2)

    def test_a_model_without_any_says_how_to_name_one(self):
        self.solved("example1")
        self.press("t", "BTab", "Right", "Enter")
        self.wait(r"(?s)no parameters.*parameters: \{m: 2\}")
